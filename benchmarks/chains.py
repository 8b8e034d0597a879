"""Long chains and larger problems, judged by an independent simulation and set beside Trotter and AQC-Tensor."""

from __future__ import annotations

import os
import resource
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from typing import Any
from unittest import mock

import numpy as np

import fsvff
from benchmarks.compression import compress_chain
from benchmarks.problems import Large, budgeted, held_out, neel, pxp_ring, quasi, resonant, tuned_on
from benchmarks.referee import evolved, fidelity
from benchmarks.timing import store
from benchmarks.trotter import fewest_cnots, longest_horizon
from fsvff.checks.chain_check import ChainCheck
from fsvff.problem.readers import read_hamiltonian

Row = dict[str, Any]
JUDGED_TIMES, BUDGET, LONGEST_TROTTER = 20, 500, 20_000


def _fit(case: Large) -> tuple[fsvff.Result, Row]:
    options = {key: getattr(case, key) for key in ("horizon", "fidelity", "max_cnots", "seed")}
    began, result = time.perf_counter(), fsvff.fit(case.hamiltonian, case.state, progress=False, **options)
    found = {"problem": case.name, "goal": options, "target": case.target, "seconds": time.perf_counter() - began}
    found |= {"cnots": result.cnots["total"], "horizon": min(result.horizon, case.horizon)}
    return result, found | {"error": result.horizon_error, "peak_gb": resource.getrusage(0).ru_maxrss / 2**20}


def judged(case: Large) -> Row:
    """With the lowest fidelity that the referee finds up to the horizon that fsvff claims."""
    (result, found), operator = _fit(case), read_hamiltonian(case.hamiltonian).to_qiskit()
    times = np.linspace(0, found["horizon"], JUDGED_TIMES + 1)[1:].tolist()
    found["lowest"] = min(map(fidelity, map(result.circuit, times), evolved(operator, case.state, times)))
    if case.max_cnots:
        found["trotter"] = longest_horizon(operator, case.state, case.fidelity, case.max_cnots)
    return found


def by_length(qubits: int) -> Row:
    """The same fidelity for each qubit, with the check's time apart."""
    checking, estimate = [], ChainCheck.estimate

    def timed(*arguments: Any) -> Any:
        began, found = time.perf_counter(), estimate(*arguments)
        checking.append(time.perf_counter() - began)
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
    singles = [Large("XY, 6 qubits", "xy:6", "000111", 0.99, t) for t in (10, 100)]
    sections: dict[str, tuple[Callable[[Any], Row], list[Any]]] = {
        "lengths": (by_length, [500, 200, 100, 50]),
        "budgeted": (judged, budgeted(BUDGET)),
        "held_out": (judged, sorted([*held_out(0), *held_out(1)], key=lambda case: case.name)),
        "large": (judged, tuned_on()),
        "resonant": (judged, resonant()),
        "compressed": (compress_chain, [quasi(50)]),
        "one_time": (one_time, [*singles, Large("pxp_12", pxp_ring(12), neel(12), 0.99, 10)]),
    }
    os.environ["FSVFF_THREADS"] = "1"
    # Each in a fresh process, so that the peak memory is its own.
    with ProcessPoolExecutor(None, get_context("spawn"), max_tasks_per_child=1) as pool:
        running = {name: [pool.submit(_printed, work, c) for c in cases] for name, (work, cases) in sections.items()}
        for name, tasks in running.items():
            store(**{name: [task.result() for task in tasks]})


if __name__ == "__main__":
    main()
