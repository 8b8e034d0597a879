"""Does a looser request get a longer circuit than a stricter one of the same problem?

The rule was fixed beforehand. Two goals are out of order if the looser one's median exceeds the stricter one's by more
than the larger of their ranges over the seeds.
"""

from __future__ import annotations

import warnings
from itertools import permutations, product
from statistics import median
from typing import Any

import fsvff
from benchmarks.problems import ising_chain, neel
from benchmarks.search import random_case
from benchmarks.timing import store
from fsvff.engine.parallel import run_tasks
from fsvff.problem.models import disordered

SEEDS, FIDELITIES, HORIZONS = range(3), (0.9, 0.99), (3.0, 100.0)
PROBLEMS: dict[str, tuple[Any, Any]] = {
    "Heisenberg, 6 qubits": ("xxz:6", neel(6)),
    "Fields within 4, 6 qubits": (disordered(6, strength=4), neel(6)),
    "Hubbard, 3 sites": ("hubbard:3,J=1,U=4", neel(6)),
    "Random, 4 qubits": (random_case(6).hamiltonian, random_case(6).state),
    "Tilted Ising, 4 qubits": (ising_chain([1] * 3, 0.9, [0.5] * 4), "0000"),
    "XY, 6 qubits": ("xy:6", "000111"),
}


def cnots(task: tuple[str, float, float]) -> list[int]:
    name, fidelity, horizon = task
    with warnings.catch_warnings(action="ignore", category=fsvff.Notice):
        results = [
            fsvff.fit(*PROBLEMS[name], fidelity=fidelity, horizon=horizon, seed=s, progress=False) for s in SEEDS
        ]
    assert all(result.goal_met for result in results)
    return [result.cnots["total"] for result in results]


def out_of_order(found: dict[tuple[float, float], list[int]]) -> int:
    return sum(
        median(found[loose]) - median(found[strict])
        > max(max(found[goal]) - min(found[goal]) for goal in (loose, strict))
        for loose, strict in permutations(found, 2)
        if loose[0] <= strict[0] and loose[1] <= strict[1]
    )


def main() -> None:
    goals, rows = list(product(FIDELITIES, HORIZONS)), []
    for name in PROBLEMS:
        found = dict(zip(goals, run_tasks(cnots, [(name, *goal) for goal in goals])))
        rows.append(
            {"problem": name, "goals": goals, "cnots": list(found.values()), "out_of_order": out_of_order(found)}
        )
        print(rows[-1], flush=True)
    store(looser=rows)


if __name__ == "__main__":
    main()
