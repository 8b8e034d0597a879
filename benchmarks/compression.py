"""AQC-Tensor and its compressed circuit for one time, on the six-qubit XY chain and on a long disordered one."""

from __future__ import annotations

import time
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize

from benchmarks.problems import Large
from benchmarks.referee import evolved, fidelity
from fsvff.problem.models import xy

GOAL, SPACING = 0.99, 0.1
MARGIN = 0.8  # of the allowed infidelity, at which its optimiser stops


class Compressed(NamedTuple):
    """`cold` is from a Trotter start, compilation included. `warm` is from the last time's answer, without it."""

    cold: float
    warm: float
    cnots: int


class Fit(NamedTuple):
    circuit: Any
    angles: Any
    compiling: float
    optimising: float


def optimise(target: Any, coarse: Any, allowed: float, start: Any = None) -> Fit:
    """AQC-Tensor's ansatz for the circuit `coarse`, on its JAX backend. The target state is not charged."""
    import quimb.tensor
    from qiskit_addon_aqc_tensor import generate_ansatz_from_circuit
    from qiskit_addon_aqc_tensor.objective import MaximizeStateFidelity
    from qiskit_addon_aqc_tensor.simulation.quimb import QuimbSimulator

    def stop(intermediate_result: Any) -> None:
        if intermediate_result.fun < MARGIN * allowed:
            raise StopIteration

    ansatz, first = generate_ansatz_from_circuit(coarse, qubits_initially_zero=True)
    start, began = np.array(first) if start is None else start, time.perf_counter()
    simulator = QuimbSimulator(quimb.tensor.CircuitMPS, autodiff_backend="jax")
    objective = MaximizeStateFidelity(quimb.tensor.CircuitMPS(psi0=target), ansatz, simulator)
    objective.loss_function(start)
    ready = time.perf_counter()
    found = minimize(
        objective.loss_function, start, jac=True, method="L-BFGS-B", callback=stop, options={"maxiter": 300}
    )
    return Fit(ansatz.assign_parameters(found.x), found.x, ready - began, time.perf_counter() - ready)


def layers(bits: str, depth: int, angle: float) -> Any:
    """The bitstring, then XX + YY on the even and the odd bonds in turn."""
    from qiskit import QuantumCircuit

    circuit = QuantumCircuit(len(bits))
    circuit.x([q for q, bit in enumerate(bits[::-1]) if bit == "1"])
    for layer in range(depth):
        for a in range(layer % 2, len(bits) - 1, 2):
            circuit.rxx(angle, a, a + 1)
            circuit.ryy(angle, a, a + 1)
    return circuit


def _cnots(circuit: Any) -> int:
    from qiskit import transpile

    return int(transpile(circuit, basis_gates=["cx", "u"], optimization_level=3).count_ops()["cx"])


def compress(t: float) -> Compressed:
    """The XY chain at the least depth that works; those that proved too short are not charged."""
    import quimb.tensor

    before, exact = evolved(xy(6).to_qiskit(), "000111", [t - SPACING, t])
    targets = [quimb.tensor.MatrixProductState.from_dense(each.reshape([2] * 6).T, 2) for each in (before, exact)]
    for depth in range(2, 12):
        coarse = layers("000111", depth, 4 * t / depth)
        if fidelity((cold := optimise(targets[1], coarse, 1 - GOAL)).circuit, exact) >= GOAL:
            # A step back in time takes as long as a step on, and starts from an answer that is known to be good.
            warm = optimise(targets[0], coarse, 1 - GOAL, cold.angles)
            return Compressed(cold.compiling + cold.optimising, warm.optimising, _cnots(cold.circuit))
    raise RuntimeError(f"AQC-Tensor did not reach F = {GOAL} at t = {t}")


def compress_chain(chain: Large) -> dict[str, Any]:
    """A long chain at its last time alone, at the least depth that works."""
    began = time.perf_counter()
    (exact,) = evolved(chain.hamiltonian.to_qiskit(), chain.state, [chain.horizon])
    found = {"problem": chain.name, "target_seconds": time.perf_counter() - began}
    for depth in range(1, 6):
        fit = optimise(exact, layers(chain.state, depth, 0.1), 1 - chain.fidelity)
        if (reached := fidelity(fit.circuit, exact)) >= chain.fidelity:
            seconds = {"compiling": fit.compiling, "optimising": fit.optimising}
            return found | seconds | {"cnots": _cnots(fit.circuit), "fidelity": reached}
    raise RuntimeError(f"AQC-Tensor did not reach F = {chain.fidelity} on {chain.name}")
