"""AQC-Tensor on the six-qubit XY chain: one compressed circuit for one time, at F ≥ 0.99."""

from __future__ import annotations

import math
import time
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import expm
from scipy.optimize import minimize

from fsvff.problem.models import xy


class Compressed(NamedTuple):
    """`seconds` is with the faster backend. `compiled_seconds` is JAX's optimisation without its compilation."""

    seconds: float
    compiled_seconds: float
    cnots: int


def layers(steps: list[tuple[int, float]]) -> Any:
    """The domain wall, then XX + YY on the even (0) or odd (1) bonds for each given time."""
    from qiskit import QuantumCircuit

    circuit = QuantumCircuit(6)
    circuit.x([0, 1, 2])
    for first, dt in steps:
        for a in range(first, 5, 2):
            circuit.rxx(2 * dt, a, a + 1)
            circuit.ryy(2 * dt, a, a + 1)
    return circuit


def optimise(simulator: Any, t: float, depth: int) -> tuple[Any, float, float]:
    """The circuit, the seconds in all, and those after the first evaluation. The target state is not charged."""
    from qiskit_addon_aqc_tensor import generate_ansatz_from_circuit
    from qiskit_addon_aqc_tensor.objective import MaximizeStateFidelity
    from qiskit_addon_aqc_tensor.simulation import tensornetwork_from_circuit

    def stop(intermediate_result: Any) -> None:
        if intermediate_result.fun < 0.008:
            raise StopIteration

    count = math.ceil(5 * t**1.5)
    dt = t / count
    target = tensornetwork_from_circuit(
        layers([(0, dt / 2), *[(1, dt), (0, dt)] * (count - 1), (1, dt), (0, dt / 2)]), simulator
    )
    coarse = layers([(k % 2, 2 * t / depth) for k in range(depth)])
    ansatz, start = generate_ansatz_from_circuit(coarse, qubits_initially_zero=True)
    began = time.perf_counter()
    objective = MaximizeStateFidelity(target, ansatz, simulator)
    objective.loss_function(np.array(start))
    ready = time.perf_counter()
    found = minimize(
        objective.loss_function, start, jac=True, method="L-BFGS-B", callback=stop, options={"maxiter": 150}
    )
    ended = time.perf_counter()
    return ansatz.assign_parameters(found.x), ended - began, ended - ready


def compress(t: float) -> Compressed:
    """With the shortest ansatz that works; those that proved too short are not charged."""
    import quimb.tensor
    from qiskit import transpile
    from qiskit.quantum_info import Statevector, state_fidelity
    from qiskit_addon_aqc_tensor.simulation.quimb import QuimbSimulator
    from qiskit_aer import AerSimulator

    exact = expm(-1j * t * xy(6).to_qiskit().to_matrix()) @ np.eye(64)[0b000111]
    for depth in range(6, 12):
        circuit, seconds, compiled = optimise(QuimbSimulator(quimb.tensor.CircuitMPS, autodiff_backend="jax"), t, depth)
        if state_fidelity(Statevector(circuit), exact) >= 0.99:
            other, other_seconds, _ = optimise(AerSimulator(method="matrix_product_state"), t, depth)
            if state_fidelity(Statevector(other), exact) >= 0.99:
                seconds = min(seconds, other_seconds)
            cnots = transpile(circuit, basis_gates=["cx", "u"], optimization_level=3).count_ops()["cx"]
            return Compressed(seconds, compiled, cnots)
    raise RuntimeError(f"AQC-Tensor did not reach F = 0.99 at t = {t}")
