"""The ratchet: no problem may get a longer circuit, or a shorter horizon, than a release has reached.

data/ratchet.json has a *mark* for each problem: every seed's result in the release that did best. A problem fails if it
is worse than the mark's median by more than the mark's spread, which is its range over those seeds. The first seed is
run first. If that fails, so are the others, and their median decides.
"""

from __future__ import annotations

import argparse
import json
import sys
import time
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any, TypedDict

import fsvff
from benchmarks.lattices import eagle
from benchmarks.problems import Large, budgeted, heisenberg, held_out, neel, pxp_ring, resonant, tilted_ising, tuned_on
from benchmarks.search import random_case, wall
from benchmarks.timing import ROOT
from fsvff.engine.parallel import run_tasks
from fsvff.paper.hubbard import five_lowest
from fsvff.problem.storage import write_atomically

MARKS = ROOT / "data/ratchet.json"
SHARED = ROOT.parent / "shared"
SEEDS, SEEDS_WHEN_SLOW = 5, 3
ROUNDING = 0.01  # of a horizon; another processor moves it by about this much


@dataclass(frozen=True)
class Row:
    """A problem, and the options that `fit` gets for it."""

    name: str
    hamiltonian: Any
    state: Any
    options: dict[str, Any] = field(default_factory=dict)
    seeds: int = SEEDS


class Results(TypedDict):
    """One entry for each seed. A horizon counts only up to the goal."""

    cnots: list[int]
    horizons: list[float]


def quick_rows() -> list[Row]:
    """Those that take a few seconds each. `make test` runs them."""
    trained, fitted = {"free_fermions": False}, dict[str, Any](form="fitted")
    device = {"device": "aer", "horizon": 50, "fidelity": 0.9, "review": lambda spending: None}
    hubbard, random = five_lowest(), random_case(2)
    return [
        Row("Hubbard, five lowest states", hubbard.hamiltonian, hubbard.state),
        Row("Heisenberg 6", "xxz:6", neel(6)),
        Row("Random 4", random.hamiltonian, random.state),
        Row("H4", SHARED / "hamiltonians/tangelo_mol_H4_qubitham.data", "00010111"),
        Row("HeH+", SHARED / "hamiltonians/symmer_HeH.json", "11000000", {"order": "left"}),
        Row("NaH", SHARED / "hamiltonians/qedc_NaH_4_qubit.txt", "0101"),
        Row("H2", SHARED / "hamiltonians/qulacs_H2.txt", "0001", {"horizon": 10_000}),
        Row("H2 on a line", ROOT / "data/examples/H2.fcidump", "hf", {"coupling": "linear"}),
        Row("XY 6", "xy:6", wall(6)),
        Row("XY 8, trained", "xy:8", wall(8), trained),
        Row("XY 100", "xy:100", wall(100)),
        Row("Ising 6, trained", "ising:6,h=0.7", "000000", trained),
        Row("Heisenberg 4", "xxz:4", neel(4)),
        Row("Heisenberg 4, for Z0 and Z1", "xxz:4", neel(4), {"observable": ["Z0", "Z1"], "horizon": 100}),
        Row("Heisenberg 6, fitted on a line", "xxz:6", neel(6), fitted | {"coupling": "linear"}),
        Row("Ising 10, fitted", tilted_ising(10), "0" * 10, fitted | {"fidelity": 0.9, "horizon": 3}),
        Row("XY 4, on the paper's cost", "xy:4", wall(4), {"cost": "global"}),
        Row("Heisenberg 3, measured", "xxz:3", "001", device | {"dt": 0.1}),
        Row("XY 2, by the echo", "xy:2", "01", device | {"training": "echo", "dt": 0.5}),
        Row("Ising 2, from energies", "ising:2,h=0.7", "00", device | {"evolution": "exact", "max_shots": 10**7}),
    ]


def _from_benchmark(case: Large, name: str | None = None) -> Row:
    options = {"horizon": case.horizon, "fidelity": case.fidelity, "max_cnots": case.max_cnots}
    return Row(name or case.name, case.hamiltonian, case.state, options, SEEDS_WHEN_SLOW)


def slow_rows() -> list[Row]:
    """The longest first, so that the cores end together."""
    tuned = {case.name: case for case in tuned_on()}
    magnons, *_, random_50 = budgeted(500)
    fitted: dict[str, Any] = {"form": "fitted", "fidelity": 0.9}
    return [
        Row("Heisenberg 8", "xxz:8", neel(8), seeds=SEEDS_WHEN_SLOW),
        Row("H2O", SHARED / "problems/H2O.txt", "00001111111111", seeds=SEEDS_WHEN_SLOW),
        _from_benchmark(tuned["ising_12"]),
        _from_benchmark(random_50, "random_50, within 500 CNOTs"),
        _from_benchmark(tuned["quasi_100"]),
        Row(
            "random_50, for Z37",
            random_50.hamiltonian,
            neel(50),
            {"observable": "Z37", "horizon": 100},
            SEEDS_WHEN_SLOW,
        ),
        Row("LiH", SHARED / "problems/LiH.txt", "000000001111"),
        _from_benchmark(resonant()[3], "Random fields, 18 qubits"),
        _from_benchmark(tuned["quasi_50"]),
        _from_benchmark(held_out(0)[1], "Quasi-periodic 32, random bits"),
        Row("XY 14, trained", "xy:14", wall(14), {"free_fermions": False}, SEEDS_WHEN_SLOW),
        _from_benchmark(tuned["random_16"]),
        _from_benchmark(magnons, "magnons_12, within 500 CNOTs"),
        Row(
            "Heisenberg 8, fitted on a line",
            "xxz:8",
            neel(8),
            fitted | {"fidelity": 0.99, "coupling": "linear"},
            SEEDS_WHEN_SLOW,
        ),
        Row("PXP ring 12, fitted", pxp_ring(12), neel(12), fitted | {"horizon": 15}, SEEDS_WHEN_SLOW),
        Row("Ising 50, fitted", tilted_ising(50), "0" * 50, fitted | {"horizon": 3.4}, SEEDS_WHEN_SLOW),
        Row("Heisenberg 50, fitted", heisenberg(50, 0.25), neel(50), fitted | {"max_cnots": 330}, SEEDS_WHEN_SLOW),
        Row("Ising 6 by 6, fitted", "ising:6x6,J=-1,h=-3.04", "zeros", fitted | {"max_cnots": 240}, SEEDS_WHEN_SLOW),
        Row(
            "Heavy-hex 127, fitted",
            fsvff.ising(eagle(), J=-1, h=-1),
            "zeros",
            fitted | {"max_cnots": 576},
            SEEDS_WHEN_SLOW,
        ),
        Row("Ising 50, any state", "ising:50,h=0.75,hz=0.6", "any", fitted | {"max_cnots": 196}, SEEDS_WHEN_SLOW),
        Row(
            "Heisenberg 22, kicked",
            "xxz:22",
            "ground",
            fitted | {"kick": "Z11", "fidelity": 0.8, "horizon": 0.2},
            SEEDS_WHEN_SLOW,
        ),
    ]


def solve(row: Row, seeds: Sequence[int]) -> Results:
    found = Results(cnots=[], horizons=[])
    for seed in seeds:
        with warnings.catch_warnings(action="ignore", category=fsvff.Notice):
            result = fsvff.fit(row.hamiltonian, row.state, seed=seed, progress=False, **row.options)
        found["cnots"].append(result.cnots["total"])
        found["horizons"].append(float(f"{min(result.horizon, row.options.get('horizon', 1000)):.4g}"))
    return found


def _spread(values: Sequence[float]) -> float:
    return max(values) - min(values)


def faults(found: Results, mark: Results) -> Iterator[str]:
    """Each way in which `found` is worse than `mark`. A horizon that is clearly longer may take more CNOTs."""
    horizon, cnots = median(found["horizons"]), median(found["cnots"])
    usual = median(mark["horizons"])
    leeway = max(_spread(mark["horizons"]), ROUNDING * usual)
    if horizon < usual - leeway:
        yield f"the horizon is {horizon:g}, and must be at least {usual - leeway:g}"
    most = median(mark["cnots"]) + _spread(mark["cnots"])
    if cnots > most and horizon <= usual + leeway:
        yield f"it takes {cnots:g} CNOTs, and may take at most {most:g}"


def _hold(marks: dict[str, Any], row: Row) -> tuple[bool, str]:
    """Whether `row` holds its mark, and a line that says how it did."""
    if row.name not in marks:
        return False, f"FAILS {row.name}: it has no mark; give it one with --keep"
    began, mark = time.monotonic(), marks[row.name]
    found = solve(row, [0])
    if any(faults(found, mark)):
        others = solve(row, range(1, row.seeds))
        found = Results(cnots=found["cnots"] + others["cnots"], horizons=found["horizons"] + others["horizons"])
    wrong = list(faults(found, mark))
    line = (
        f"{'FAILS' if wrong else 'holds'} {row.name}: {median(found['cnots']):g} CNOTs to t = "
        f"{median(found['horizons']):g}; {mark['release']} took {median(mark['cnots']):g} to "
        f"{median(mark['horizons']):g} ({time.monotonic() - began:.0f} s)"
    )
    return not wrong, "; ".join([line, *wrong])


def check(rows: list[Row], marks: dict[str, Any]) -> int:
    """Run `rows`, and return how many fail."""
    failed = 0
    for held, line in run_tasks(partial(_hold, marks), rows):
        print(line, flush=True)
        failed += not held
    print(f"The ratchet: {len(rows) - failed} hold, {failed} fail.")
    return failed


def _rank(results: Results) -> tuple[float, float]:
    return -median(results["horizons"]), median(results["cnots"])


def _every_seed(row: Row) -> Results:
    return solve(row, range(row.seeds))


def keep(rows: list[Row], marks: dict[str, Any], release: str) -> None:
    """Run every seed, and raise each mark that this release beats. A mark is never lowered."""
    for row, found in zip(rows, run_tasks(_every_seed, rows)):
        print(row.name, found, flush=True)
        if row.name not in marks or _rank(found) < _rank(marks[row.name]):
            marks[row.name] = {"release": release, **found}
            lines = (f" {json.dumps(name)}: {json.dumps(mark)}" for name, mark in sorted(marks.items()))
            write_atomically(MARKS, "{\n" + ",\n".join(lines) + "\n}\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="PROBLEM", help="only these (all)")
    parser.add_argument("--quick", action="store_true", help="only the problems that take seconds")
    parser.add_argument("--keep", metavar="RELEASE", help="run every seed, and raise the marks that are beaten")
    arguments = parser.parse_args()

    rows = quick_rows() if arguments.quick else [*slow_rows(), *quick_rows()]
    if unknown := set(arguments.names) - {row.name for row in rows}:
        parser.error(f"there is no problem {unknown.pop()!r}; choose from {', '.join(row.name for row in rows)}")
    rows = [row for row in rows if row.name in arguments.names or not arguments.names]
    absent = [row.name for row in rows if isinstance(row.hamiltonian, Path) and not row.hamiltonian.exists()]
    if absent:
        print(f"Skipped, since their files are not part of the project: {', '.join(absent)}.")
    rows = [row for row in rows if row.name not in absent]

    marks = json.loads(MARKS.read_text("utf-8")) if MARKS.exists() else {}
    if arguments.keep:
        keep(rows, marks, arguments.keep)
        return 0
    return bool(check(rows, marks))


if __name__ == "__main__":
    sys.exit(main())
