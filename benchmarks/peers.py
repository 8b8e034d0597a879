"""The paper's cost and its gradient on other simulators, each in its best form.

Every peer gets fsvff's algebra: W† is applied once to each training state, W never, and D is done in NumPy.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, Protocol

import numpy as np
from scipy.linalg import expm

from fsvff.circuits.ansatz import Ansatz
from fsvff.circuits.gates import Gate
from fsvff.problem.basics import Array
from fsvff.problem.pauli import Hamiltonian
from fsvff.problem.states import z_signs


class Peer(Protocol):
    """W† on one state, and the derivative by θ of Re⟨dual|W†|state⟩."""

    def pull(self, state: Array) -> Any: ...

    def amplitudes(self, pulled: Any) -> Array: ...

    def slopes(self, pulled: Any, dual: Array) -> Array: ...


def generator(gate: Gate) -> Array:
    """The gate's generator on its own qubits, the first of them least significant."""
    local = Gate(gate.kind, tuple(range(len(gate.qubits))))
    return np.asarray(Hamiltonian(len(gate.qubits), local.generator).to_qiskit().to_matrix())


class Echoes:
    """The cost and gradient for the rows `states` (ψ0 first), with a peer doing the gates."""

    def __init__(self, peer: Peer, ansatz: Ansatz, states: Array, dt: float) -> None:
        self.peer, self.ansatz, self.states, self.dt = peer, ansatz, states, dt
        self.signs = np.array([z_signs(np.arange(states.shape[1]), m) for m in ansatz.strings], float)

    def gradient(self) -> tuple[float, Array]:
        pulled = [self.peer.pull(state) for state in self.states]
        phi, *rest = (self.peer.amplitudes(one) for one in pulled)
        turn, count = np.exp(1j * self.dt * (self.ansatz.gamma @ self.signs)), len(rest)
        phase, cost, duals = np.ones_like(turn), 1.0, [np.zeros_like(turn)]
        by_energy = np.zeros(len(turn))
        for k, vector in enumerate(rest, 1):
            phase *= turn
            turned = phase * vector
            overlap = np.vdot(phi, turned)
            cost -= abs(overlap) ** 2 / count
            turned *= -2 / count * overlap.conjugate()
            duals[0] += turned
            duals.append(-2 / count * overlap * phi * phase.conj())
            by_energy -= k * self.dt * (phi.conj() * turned).imag
        slopes = np.sum([self.peer.slopes(one, dual) for one, dual in zip(pulled, duals)], axis=0)
        return cost, np.concatenate([slopes, self.signs @ by_energy])


class Qulacs:
    """The adjoint method on Qulacs's kernels, with each Givens gate fused into one matrix.

    Qulacs's own `backprop` makes the same passes, but only from |0…0⟩ and with two rotations to a Givens gate.
    """

    def __init__(self, ansatz: Ansatz) -> None:
        import qulacs

        def turn(gate: Gate, angle: float, slope: bool = False) -> Any:
            if gate.kind == "givens":
                matrix = -0.5j * generator(gate) if slope else expm(-0.5j * angle * generator(gate))
                return qulacs.gate.DenseMatrix(list(gate.qubits), 2 * matrix if slope else matrix)
            if len(gate.kind) == 1:
                return getattr(qulacs.gate, "R" + gate.kind)(gate.qubits[0], -angle)
            return qulacs.gate.PauliRotation(list(gate.qubits), ["IXYZ".index(p) for p in gate.kind], -angle)

        self.new = partial(qulacs.QuantumState, ansatz.qubits)
        self.inner, self.spare, self.dual = qulacs.state.inner_product, self.new(), self.new()
        self.inverse = qulacs.QuantumCircuit(ansatz.qubits)
        for gate, angle in zip(ansatz.gates[::-1], ansatz.theta[::-1]):
            self.inverse.add_gate(turn(gate, -angle))
        self.steps = [(turn(g, a), turn(g, np.pi, True)) for g, a in zip(ansatz.gates, ansatz.theta)]
        self.loaded: dict[int, Any] = {}

    def pull(self, state: Array) -> Any:
        # Loading from NumPy is slow in Qulacs, so the training states are loaded once.
        if (key := state.ctypes.data) not in self.loaded:
            self.loaded[key] = self.new()
            self.loaded[key].load(state)
        vector = self.loaded[key].copy()
        self.inverse.update_quantum_state(vector)
        return vector

    def amplitudes(self, pulled: Any) -> Array:
        return np.asarray(pulled.get_vector())

    def slopes(self, pulled: Any, dual: Array) -> Array:
        self.dual.load(dual)
        slopes = []
        for undo, derivative in self.steps:
            self.spare.load(pulled)
            derivative.update_quantum_state(self.spare)
            slopes.append(-0.5 * self.inner(self.dual, self.spare).real)
            undo.update_quantum_state(pulled)
            undo.update_quantum_state(self.dual)
        return np.array(slopes)


class Lightning:
    """Lightning's C++ state vector and its own adjoint vector-Jacobian product, without PennyLane's tapes."""

    def __init__(self, ansatz: Ansatz) -> None:
        from pennylane_lightning import lightning_qubit_ops as lightning

        names = {"givens": "SingleExcitation", "XX": "IsingXX", "YY": "IsingYY", "Y": "RY", "Z": "RZ"}
        self.qubits, self.lightning = ansatz.qubits, lightning
        self.gates = [
            (names[gate.kind], [ansatz.qubits - 1 - q for q in gate.qubits[::-1]], [-angle])
            for gate, angle in zip(ansatz.gates[::-1], ansatz.theta[::-1].tolist())
        ]
        kinds, wires, angles = zip(*self.gates)
        nothing: list[list[int]] = [[]] * len(kinds)
        matrices = [np.zeros(0, complex)] * len(kinds)
        self.ops = lightning.algorithms.create_ops_listC128(
            kinds, angles, wires, [False] * len(kinds), matrices, nothing, nothing
        )

    def pull(self, state: Array) -> Any:
        vector = self.lightning.StateVectorC128(self.qubits)
        vector.updateData(state)
        for kind, wires, angles in self.gates:
            getattr(vector, kind)(wires, False, angles)
        return vector

    def amplitudes(self, pulled: Any) -> Array:
        out = np.empty(2**self.qubits, complex)
        pulled.getState(out)
        return out

    def slopes(self, pulled: Any, dual: Array) -> Array:
        product = self.lightning.algorithms.VectorJacobianProductC128()
        return -np.asarray(product(pulled, self.ops, dual, list(range(len(self.gates))))).real[::-1]


class Aer:
    """Aer has no adjoint method, so its gradient is two costs for each Pauli rotation in W."""

    def __init__(self, ansatz: Ansatz, states: Array, threads: int) -> None:
        from qiskit import QuantumCircuit
        from qiskit_aer import AerSimulator

        self.simulator = AerSimulator(method="statevector", max_parallel_threads=threads)
        self.costs_per_gradient = 1 + 2 * sum(len(gate.generator) for gate in ansatz.gates)
        self.energies = ansatz.energies(np.arange(states.shape[1]))
        self.circuits = []
        for state in states:
            circuit = QuantumCircuit(ansatz.qubits)
            circuit.set_statevector(state)
            for gate, angle in zip(ansatz.gates[::-1], ansatz.theta[::-1]):
                circuit.unitary(expm(0.5j * angle * generator(gate)), gate.qubits)
            circuit.save_statevector()
            self.circuits.append(circuit)

    def cost(self, times: Sequence[float]) -> float:
        result = self.simulator.run(self.circuits, shots=1).result()
        phi, *rest = (np.asarray(result.get_statevector(k)) for k in range(len(self.circuits)))
        overlaps = [np.vdot(phi, np.exp(1j * t * self.energies) * u) for t, u in zip(times, rest)]
        return 1 - float(np.mean(np.abs(overlaps) ** 2))
