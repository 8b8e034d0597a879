"""docs/benchmarks.md and its two pictures, from data/benchmarks.json alone."""

from __future__ import annotations

import json
from typing import Any

from benchmarks.chip_report import chip_picture, chip_section
from benchmarks.cycle_report import cycle_section
from benchmarks.diagonal_report import diagonal_section
from benchmarks.ensemble_report import ensemble_section
from benchmarks.fitted_report import fitted_section
from benchmarks.lattice_report import lattice_section
from benchmarks.speed_report import speed_picture, speed_section
from benchmarks.tables import rewrapped
from benchmarks.timing import RESULTS, ROOT
from benchmarks.training_report import training_section
from benchmarks.trust_report import trust_section
from fsvff.problem.storage import write_atomically

OPENING = """# Benchmarks

![The error of a measured curve against time, for both forms, Trotter and running nothing](../data/on_a_chip.png)

| If you have | The best choice is |
|---|---|
| a few qubits, at any time | [the fitted form](#on-a-chip) |
| a state with few energies, as in a small molecule | [either form](#on-a-chip) |
| a clean chain, a lattice or a drive | [the fitted form](#the-fitted-form), up to a moderate time |
| a long chain of free fermions, or one in strong disorder | [the diagonal form](#the-diagonal-form) |
| a strong quasi-periodic field | [an untrained formula](#beside-an-untrained-circuit) |
| only early times | [Trotter steps](#on-a-chip), or the fitted form |
| a repeated circuit | [the diagonal form](#repeated-circuits) if it is localised, or else repetition |
| no classical solution | a formula; under noise, [training](#training-on-a-device) worked only up to six qubits |

**Every device here is simulated.** F is the [fidelity](glossary.md#fidelity), and a [horizon](glossary.md#horizon) is
the time up to which a circuit keeps the one that was asked for. *Lowest F* is by a *referee*, a simulation that shares
no code with fsvff. Seconds are on one core of a busy machine, so compare them only within a table. `make bench` makes
this page. `data/benchmarks.json` has every run, and each file in `benchmarks/` has its method. The runs are not all
repeated for each release; in between, `make ratchet` checks on a sample of problems that the searches get no worse.
"""
SECTIONS = [chip_section, fitted_section, lattice_section, diagonal_section, cycle_section, ensemble_section]
SECTIONS += [training_section, trust_section, speed_section]


def page(results: dict[str, Any]) -> str:
    return rewrapped("\n".join([OPENING, *(section(results) for section in SECTIONS)]))


def main() -> None:
    results = json.loads(RESULTS.read_text())
    write_atomically(ROOT / "docs/benchmarks.md", page(results))
    write_atomically(RESULTS.with_suffix(".png"), speed_picture(results["speed"]))
    write_atomically(ROOT / "data/on_a_chip.png", chip_picture(results))


if __name__ == "__main__":
    main()
