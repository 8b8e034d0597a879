"""Circuits for a few observables, beside the circuit for the whole state, and judged by the referee."""

from __future__ import annotations

import time
from dataclasses import dataclass
from typing import Any

import numpy as np

import fsvff
from benchmarks.problems import held_out, ising_chain, neel, pxp_ring, spin_chain
from benchmarks.referee import circuit_mean, evolved, exact_mean
from benchmarks.timing import store
from fsvff.engine.parallel import run_tasks
from fsvff.problem.models import disordered
from fsvff.problem.readers import read_hamiltonian

JUDGED_TIMES, TOLERANCE = 200, 0.05
WHOLE_QUBITS = 10  # up to here the whole state is trained too, at F ≥ 0.99


@dataclass(frozen=True)
class Watching:
    name: str
    hamiltonian: Any
    state: str
    observables: tuple[str, ...]
    horizon: float = 100
    seed: int = 0


def tuned_on() -> list[Watching]:
    heisenberg = [Watching("Heisenberg, 6 qubits", "xxz:6", neel(6), ("Z0",), seed=seed) for seed in range(3)]
    return [Watching("random_50", disordered(50), neel(50), ("Z37",)), *heisenberg]


def others() -> list[Watching]:
    """Their fields and their sites are drawn, and not chosen."""
    rng = np.random.default_rng(2028)
    quasi, site = held_out(2)[1], rng.integers(2, 10)
    cases = [
        Watching("Quasi-periodic, 32 qubits", quasi.hamiltonian, quasi.state, (f"Z{site}", f"Z{site + 21}")),
        Watching("PXP ring, 8 qubits", pxp_ring(8), neel(8), ("Z0",), horizon=20),
        Watching("Clean chain, 18 qubits", "xxz:18", neel(18), ("Z9",), horizon=10),
    ]
    for seed in range(2):
        q, tilted = rng.integers(4, 12), ising_chain(rng.uniform(0.5, 1, 4), 0.7, rng.uniform(-1, 1, 5))
        cases += [
            Watching("Fields within 8, 16 qubits", spin_chain(rng.uniform(-8, 8, 16)), neel(16), (f"Z{q}",), seed=seed),
            Watching(
                "Fields within 5, 16 qubits",
                spin_chain(rng.uniform(-5, 5, 16)),
                neel(16),
                (f"X{q} X{q + 1}",),
                seed=seed,
            ),
            Watching(
                "Fields within 2, 6 qubits", spin_chain(rng.uniform(-2, 2, 6)), neel(6), ("Z2", "Z2 Z3"), seed=seed
            ),
            Watching("Tilted Ising, 5 qubits", tilted, "00000", ("X2",), seed=seed),
        ]
    return sorted(cases, key=lambda case: case.name)


def judged(case: Watching) -> dict[str, Any]:
    options: dict[str, Any] = {"horizon": case.horizon, "seed": case.seed, "progress": False}
    began = time.process_time()
    result = fsvff.fit(case.hamiltonian, case.state, observable=list(case.observables), tolerance=TOLERANCE, **options)
    found = {"problem": case.name, "observables": case.observables, "seconds": time.process_time() - began}
    found |= {"goal": case.horizon, "horizon": result.horizon, "error": result.horizon_error, "whole": None}

    operator, times = read_hamiltonian(case.hamiltonian).to_qiskit(), np.linspace(0, result.horizon, JUDGED_TIMES + 1)
    watched = [read_hamiltonian({name: 1}, qubits=len(case.state)).to_qiskit() for name in case.observables]
    exact = [[exact_mean(state, each) for each in watched] for state in evolved(operator, case.state, list(times[1:]))]
    ours = [[circuit_mean(result.circuit(t), each) for each in watched] for t in times[1:]]
    found |= {"largest": np.abs(np.subtract(ours, exact)).max(), "swing": np.ptp(exact, axis=0).max()}
    if len(case.state) <= WHOLE_QUBITS:
        whole = fsvff.fit(case.hamiltonian, case.state, **options)
        found["whole"] = whole.cnots["total"] if whole.goal_met else None
    print(found := found | {"cnots": result.cnots["total"]}, flush=True)
    return found


def main() -> None:
    rows = list(run_tasks(judged, [*tuned_on(), *others()]))
    store(observed=rows[: len(tuned_on())], observed_held_out=rows[len(tuned_on()) :])


if __name__ == "__main__":
    main()
