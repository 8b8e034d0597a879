"""Long chains and larger problems, judged by an independent simulation and set beside Trotter and AQC-Tensor."""

from __future__ import annotations

import os
import resource
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from typing import Any
from unittest import mock

import numpy as np
from qiskit import QuantumCircuit

import fsvff
from benchmarks.compression import compress_chain
from benchmarks.problems import Large, budgeted, held_out, neel, other_shapes, pxp_ring, quasi, resonant, tuned_on
from benchmarks.referee import evolved, fidelity
from benchmarks.timing import store
from benchmarks.trotter import fewest_cnots, longest_horizon
from fsvff.checks.chain_check import ChainCheck
from fsvff.circuits.coupling import Coupling
from fsvff.dense.folding import whole_cnots
from fsvff.growth.perturbation import perturbative_circuit
from fsvff.problem.pauli import qubits_of
from fsvff.problem.problem import read_problem
from fsvff.problem.readers import read_hamiltonian

Row = dict[str, Any]
JUDGED_TIMES, BUDGET, LONGEST_TROTTER = 200, 500, 20_000
WITH_BASELINES = ("quasi_50", "quasi_50_weak", "quasi_100", "random_50_strong", "random_16")


def _fit(case: Large) -> tuple[fsvff.Result, Row]:
    options = {key: getattr(case, key) for key in ("horizon", "fidelity", "max_cnots", "seed")}
    began, result = time.process_time(), fsvff.fit(case.hamiltonian, case.state, progress=False, **options)
    found = {"problem": case.name, "goal": options, "target": case.target, "seconds": time.process_time() - began}
    found |= {"cnots": result.cnots["total"], "horizon": min(result.horizon, case.horizon)}
    return result, found | {"error": result.horizon_error, "peak_gb": resource.getrusage(0).ru_maxrss / 2**20}


def _lowest(case: Large, end: float, circuits: dict[str, Callable[[float], QuantumCircuit]]) -> dict[str, float]:
    """The lowest fidelity of each circuit up to `end`. One time is drawn in each part, so that no period is missed."""
    qubits, rng = len(case.state), np.random.default_rng(0)
    times = (end * np.r_[(np.arange(JUDGED_TIMES) + rng.random(JUDGED_TIMES)) / JUDGED_TIMES, 1]).tolist()
    line = case.line or tuple(range(qubits))
    places, bits = np.argsort(line).tolist(), "".join(case.state[::-1][q] for q in line)[::-1]
    operator = read_hamiltonian(case.hamiltonian).to_qiskit().apply_layout(places)
    lowest = dict.fromkeys(circuits, 1.0)
    for moment, exact in zip(times, evolved(operator, bits, times)):
        for name, circuit in circuits.items():
            lowest[name] = min(lowest[name], fidelity(QuantumCircuit(qubits).compose(circuit(moment), places), exact))
    return lowest


def judged(case: Large) -> Row:
    """With the lowest fidelity that the referee finds up to the horizon that fsvff claims."""
    result, found = _fit(case)
    if case.name in WITH_BASELINES and result.goal_met:
        return found | _beside_untrained(case, result)
    found |= _lowest(case, found["horizon"], {"lowest": result.circuit})
    if case.max_cnots:
        operator = read_hamiltonian(case.hamiltonian).to_qiskit()
        found["trotter"] = longest_horizon(operator, case.state, case.fidelity, case.max_cnots)
    return found


def _beside_untrained(case: Large, result: fsvff.Result) -> Row:
    """The same for doing nothing, for the perturbative circuit, and for fsvff within that one's CNOTs."""
    problem = read_problem(case.hamiltonian, case.state)
    untrained, idle = perturbative_circuit(problem), QuantumCircuit(problem.qubits)
    idle.x(qubits_of(int(case.state, 2)))
    size = whole_cnots(problem, untrained, Coupling(problem.qubits))
    equal = _fit(replace(case, fidelity=(1 + case.fidelity) / 2, max_cnots=size))[0]
    circuits = {
        "lowest": result.circuit,
        "idle": lambda moment: idle,
        "untrained": lambda moment: idle.compose(untrained.unitary(moment)),
        "equal": equal.circuit,
    }
    return _lowest(case, case.horizon, circuits) | {"untrained_cnots": size, "equal_cnots": equal.cnots["total"]}


def by_length(qubits: int) -> Row:
    """The same fidelity for each qubit, with the check's time apart."""
    checking, estimate = [], ChainCheck.estimate

    def timed(*arguments: Any) -> Any:
        began, found = time.process_time(), estimate(*arguments)
        checking.append(time.process_time() - began)
        return found

    with mock.patch.object(ChainCheck, "estimate", timed):
        found = _fit(replace(quasi(qubits), fidelity=0.95 ** (qubits / 50)))[1]
    return found | {"qubits": qubits, "checking": sum(checking)}


def one_time(case: Large) -> Row:
    """The circuit for the horizon alone, beside the best Trotter circuit."""
    operator = read_hamiltonian(case.hamiltonian).to_qiskit()
    result = fsvff.fit(case.hamiltonian, case.state, horizon=case.horizon, max_seconds=20, progress=False)
    single, (exact,) = result.circuit(case.horizon, single=True), evolved(operator, case.state, [case.horizon])
    found = {"problem": case.name, "time": case.horizon, "cnots": result.cnots["total"] if result.goal_met else None}
    found |= {"single": single.count_ops()["cx"], "fidelity": fidelity(single, exact)}
    return found | {"trotter": fewest_cnots(operator, case.state, case.horizon, case.fidelity, LONGEST_TROTTER)}


def _printed(work: Callable[[Any], Row], case: Any) -> Row:
    warnings.filterwarnings("ignore", module="cotengra")
    print(found := work(case), flush=True)
    return found


def main() -> None:
    """Run the sections that are named on the command line, or all."""
    singles = [Large("XY, 6 qubits", "xy:6", "000111", 0.99, t) for t in (10, 100)]
    sections: dict[str, tuple[Callable[[Any], Row], list[Any]]] = {
        "lengths": (by_length, [500, 200, 100, 50]),
        "budgeted": (judged, budgeted(BUDGET)),
        "held_out": (judged, sorted([*held_out(0), *held_out(1)], key=lambda case: case.name)),
        "large": (judged, tuned_on()),
        "shapes": (judged, other_shapes()),
        "resonant": (judged, resonant()),
        "compressed": (compress_chain, [quasi(50)]),
        "one_time": (one_time, [*singles, Large("pxp_12", pxp_ring(12), neel(12), 0.99, 10)]),
    }
    sections = {name: sections[name] for name in sys.argv[1:] or sections}
    os.environ["FSVFF_THREADS"] = "1"
    # Each in a fresh process, so that the peak memory is its own.
    with ProcessPoolExecutor(None, get_context("spawn"), max_tasks_per_child=1) as pool:
        running = {name: [pool.submit(_printed, work, c) for c in cases] for name, (work, cases) in sections.items()}
        for name, tasks in running.items():
            store(**{name: [task.result() for task in tasks]})


if __name__ == "__main__":
    main()
