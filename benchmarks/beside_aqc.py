"""The fitted form on AQC-Tensor's own published cases, with AQC-Tensor run beside it on the first two."""

from __future__ import annotations

import sys
import time
from typing import Any

import numpy as np
from qiskit import QuantumCircuit, transpile

from benchmarks.compression import MARGIN, optimise
from benchmarks.fitted import BOND, exported, lowest_fidelity, timed_fit, up_to
from benchmarks.problems import Large, heisenberg, neel
from benchmarks.referee import evolved, fidelity
from benchmarks.tables import Rows
from benchmarks.timing import store
from fsvff.circuits.gates import Gate
from fsvff.circuits.lowering import lower
from fsvff.engine.ground import read_start
from fsvff.fitted.check import FittedCheck
from fsvff.fitted.circuits import FixedGates
from fsvff.fitted.paths import lower_the_loss
from fsvff.problem.native import bind, bitstring_ops, to_qiskit
from fsvff.problem.readers import read_hamiltonian
from fsvff.training.request import Request
from fsvff.training.task import Task

CURVE, SAMPLED = 50, (10, 30, 50)  # the times of a curve, and those of them at which AQC-Tensor is timed


def _published() -> list[tuple[Large, int]]:
    """Each with the second-order steps from which its tutorial makes the ansatz."""
    ring = {f"Z{q} Z{(q + 1) % 10}": 1.0 for q in range(10)} | {f"X{q}": 0.4 for q in range(10)}
    strengths = np.random.default_rng(0).uniform(0.5, 1.5, 49)
    chain = {f"{p}{q} {p}{q + 1}": c * (1 if p == "Z" else 0.5) for q, c in enumerate(strengths) for p in "XYZ"}
    return [
        (Large("A ring of 10", ring, "0" * 10, 0.99971, 4, max_cnots=165), 5),
        (Large("A chain of 50", chain, neel(50), 0.99973, 0.2, max_cnots=222), 1),
    ]


def _coarse(case: Large, moment: float, steps: int) -> Any:
    """Second-order steps with the bonds in two colours, as its tutorials' generator makes them."""
    terms = [term for term in read_hamiltonian(case.hamiltonian).to_qiskit().to_sparse_list() if term[1]]
    terms.sort(key=lambda term: (len(term[1]) == 1, (min(term[1]) + (np.ptp(term[1]) > 1)) % 2, term[1]))
    circuit = QuantumCircuit(len(case.state))
    for q in np.flatnonzero([bit == "1" for bit in case.state[::-1]]):
        circuit.x(q)
    for letters, qubits, c in [*terms, *terms[::-1]] * steps:
        getattr(circuit, f"r{letters.lower()}")(c.real * moment / steps, *qubits)
    return circuit


def _as_target(exact: Any) -> Any:
    import quimb.tensor

    if not isinstance(exact, np.ndarray):
        return exact
    return quimb.tensor.MatrixProductState.from_dense(exact.reshape([2] * 10).T, 2)


def _theirs(case: Large, steps: int) -> dict[str, Any]:
    """Its targets are not charged. A warm start is from the answer for the next time of the curve."""
    operator, allowed, seconds = read_hamiltonian(case.hamiltonian).to_qiskit(), (1 - case.fidelity) / MARGIN, []
    for place in SAMPLED:
        times = [case.horizon * (place - 1) / CURVE, case.horizon * place / CURVE]
        before, exact = evolved(operator, case.state, times)
        cold = optimise(_as_target(exact), coarse := _coarse(case, times[1], steps), allowed)
        warm = optimise(_as_target(before), coarse, allowed, cold.angles)
        seconds.append((cold.compiling + cold.optimising, min(cold.optimising, warm.optimising)))
    each, least = np.mean(seconds, axis=0)
    cnots = transpile(cold.circuit, basis_gates=["cx", "u"], optimization_level=3).count_ops()["cx"]
    found = {"seconds": CURVE * each, "least_seconds": cold.compiling + CURVE * least}
    return found | {"cnots": cnots, "fidelity": fidelity(cold.circuit, exact)}


def published() -> Rows:
    rows = []
    for case, steps in _published():
        theirs, began = _theirs(case, steps), time.perf_counter()
        goal = max(case.fidelity, theirs["fidelity"])
        result, row = timed_fit(
            case.hamiltonian, case.state, horizon=case.horizon, fidelity=goal, max_cnots=theirs["cnots"]
        )
        result.circuit(np.linspace(0, case.horizon, CURVE + 1)[1:])
        row["seconds"], times = time.perf_counter() - began, up_to(result.horizon, 10)
        truth = evolved(read_hamiltonian(case.hamiltonian).to_qiskit(), case.state, times)
        rows.append({"problem": case.name, **row, "referee": lowest_fidelity(result, times, truth), "theirs": theirs})
        print(rows[-1], flush=True)
    return rows


def _five_layers(qubits: int) -> tuple[Any, float]:
    """Singlets, and five pairs of layers fitted to the ground state; and their fidelity with it."""
    check = FittedCheck(Task.of(read_start(heisenberg(qubits, 0.25), "ground"), Request(fidelity=0.99)))
    turns = [(Gate("givens", (q, q + 1)), -np.pi / 2) for q in range(0, qubits, 2)]
    for layer in range(10):  # the fit starts from a ramp that slowly turns the odd bonds on
        strength = 1.0 if layer % 2 else (layer + 1) / 11
        for q in range(1 - layer % 2, qubits - 1, 2):
            turns += [(Gate("hop", (q, q + 1)), strength), (Gate("ZZ", (q, q + 1)), strength / 2)]
    gates, start = tuple(gate for gate, _ in turns), np.array([angle for _, angle in turns])
    fixed = FixedGates(np.eye(2)[[1, 0] * (qubits // 2)], gates)
    angles, loss = lower_the_loss(check.simulator, fixed, start, 0.0, 0.02, 120)
    return to_qiskit(bitstring_ops(int(neel(qubits), 2)) + bind(lower(gates), angles), qubits), float(np.exp(-loss))


def neutron() -> Rows:
    """The state is that circuit's own, as in the tutorial. AQC-Tensor's hours are not run again."""
    circuit, ground = _five_layers(50)
    circuit.rz(np.pi / 2, 25)
    result, row = timed_fit(heisenberg(50, 0.25), circuit, horizon=6, fidelity=0.85, max_cnots=1104, max_seconds=900)
    times = up_to(
        end := min(6, result.horizon), 16
    )  # only the last is judged; the others keep the referee's steps short
    *_, exact = evolved(read_hamiltonian(heisenberg(50, 0.25)).to_qiskit(), circuit, times, BOND)
    return [{**row, "ground": ground, "status": result.status, "referee": fidelity(exported(result, end), exact, BOND)}]


if __name__ == "__main__":
    for part in (published, neutron):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            store(**{f"fitted_{part.__name__}": (found := part())})
            print(found)
