"""Exact evolution and circuits, simulated by SciPy, Qiskit and quimb, and by nothing of fsvff's."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from qiskit import transpile
from qiskit.converters import circuit_to_dag
from qiskit.quantum_info import Operator, Pauli, SparsePauliOp, Statevector
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes import Collect2qBlocks, ConsolidateBlocks
from qiskit_aer import AerSimulator
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import expm_multiply
from scipy.special import jv

VECTOR_QUBITS, CHEBYSHEV_FROM = 21, 2**16  # the second counts amplitudes
BOND = 64
LIMITS = {"max_bond": BOND, "cutoff": 1e-9, "cutoff_mode": "rsum2"}
WIDE_LIMITS = LIMITS | {"max_bond": 48, "cutoff": 1e-8}  # for cells of several qubits, whose gates are far slower
SUZUKI = 1 / (4 - 4 ** (1 / 3))
FOURTH_ORDER = (SUZUKI, SUZUKI, 1 - 4 * SUZUKI, SUZUKI, SUZUKI)
PHASE_A_STEP = 1.8  # radians of the widest spectrum of two cells, for TEBD at fourth order


def cell_size(operator: Any) -> int:
    """The fewest qubits to a cell with which every term lies on two neighbouring cells."""
    return int(max(1, *(max(qubits) - min(qubits) for _, qubits, _ in operator.to_sparse_list() if qubits)))


def _bonds(operator: Any, cell: int) -> list[Any]:
    """The matrix on each pair of cells, with the lowest qubit first."""
    terms, last = defaultdict(list), operator.num_qubits // cell - 2
    for letters, qubits, c in operator.to_sparse_list():
        if qubits:
            homes = range(max(0, max(qubits) // cell - 1), min(last, min(qubits) // cell) + 1)
            for bond in homes:
                terms[bond].append((letters, [(bond + 2) * cell - 1 - q for q in qubits], c / len(homes)))
    return [SparsePauliOp.from_sparse_list(terms[bond], 2 * cell).to_matrix() for bond in range(last + 1)]


def _in_cells(state: Any, cell: int) -> Any:
    import quimb.tensor as qtn

    if cell == 1:
        return state
    cells, bonds = [], [None, *(state.bond(q - 1, q) for q in range(cell, state.L, cell)), None]
    for k in range(state.L // cell):
        sites, ends = range(k * cell, (k + 1) * cell), [bond for bond in bonds[k : k + 2] if bond]
        joined = qtn.tensor_contract(*(state[q] for q in sites))
        cells.append(joined.to_dense(*([end] for end in ends), [state.site_ind(q) for q in sites]))
    return qtn.MatrixProductState(cells, shape="lrp")


def _as_chain(circuit: Any, bond: int) -> Any:
    import quimb.tensor as qtn

    made = qtn.CircuitMPS(circuit.num_qubits, max_bond=bond, cutoff=LIMITS["cutoff"])
    circuit = PassManager([Collect2qBlocks(), ConsolidateBlocks(force_consolidate=True)]).run(circuit)
    for each in circuit.data:
        made.apply_gate_raw(Operator(each.operation).data, [circuit.find_bit(q).index for q in each.qubits[::-1]])
    return made.psi


def _evolved_chain(operator: Any, bits: Any, times: Sequence[float], bond: int) -> Iterator[Any]:
    import quimb.tensor as qtn

    cell = cell_size(operator)
    start = qtn.MPS_computational_state(bits[::-1], dtype=complex) if isinstance(bits, str) else _as_chain(bits, bond)
    bonds, state = _bonds(operator, cell), _in_cells(start, cell)
    longest = PHASE_A_STEP * cell / max(np.ptp(np.linalg.eigvalsh(each)) for each in bonds)
    limits = LIMITS | {"max_bond": bond} if cell == 1 else WIDE_LIMITS
    for span in np.diff([0, *times]):
        steps, info = int(np.ceil(span / longest)), {"cur_orthog": "calc"}
        halves = {share: [expm(-0.5j * share * span / steps * each) for each in bonds] for share in FOURTH_ORDER}
        for share in FOURTH_ORDER * steps:
            for k in range(len(bonds)):
                state.gate_split_(halves[share][k], (k, k + 1), absorb="right", **limits)
            for k in reversed(range(len(bonds))):
                state.gate_split_(halves[share][k], (k, k + 1), absorb="left", **limits)
        state.normalize()
        state.canonicalize_(0, info=info)
        yield state.copy()


def _by_chebyshev(matrix: Any, state: Any, time: float) -> Any:
    """exp(−iHt) on `state`, from its series in Chebyshev polynomials. It is several times quicker than SciPy's way."""
    bound = float(abs(matrix).sum(axis=1).max())
    weights = jv(np.arange(int(bound * time + 10 * (bound * time) ** (1 / 3)) + 20), bound * time)
    before, now = state, matrix @ state / bound
    total = weights[0] * before - 2j * weights[1] * now
    for order in range(2, len(weights)):
        before, now = now, matrix @ now * (2 / bound) - before
        total += 2 * (-1j) ** (order % 4) * weights[order] * now
    return total


def evolved(operator: Any, bits: Any, times: Sequence[float], bond: int = BOND) -> Iterator[Any]:
    """The exact state at ascending `times`. On a long chain it is a matrix product, and may start from a circuit."""
    if operator.num_qubits > VECTOR_QUBITS:
        yield from _evolved_chain(operator, bits, times, bond)
        return
    matrix = operator.to_matrix(sparse=True)
    matrix.data[np.abs(matrix.data) < 1e-12] = 0
    matrix.eliminate_zeros()
    reached = connected_components(abs(matrix))[1]
    inside = np.flatnonzero(reached == reached[int(bits, 2)])
    matrix, state = matrix[inside][:, inside], (inside == int(bits, 2)).astype(complex)
    for span in np.diff([0, *times]):
        is_large, whole = len(state) > CHEBYSHEV_FROM, np.zeros(2 ** len(bits), complex)
        state = _by_chebyshev(matrix, state, span) if is_large else expm_multiply(-1j * span * matrix, state)
        whole[inside] = state
        yield whole


DRIVEN_STEP = 0.01  # for TEBD at second order, with H at each step's middle


def driven(operator_at: Callable[[float], Any], letters: str, times: Sequence[float]) -> Iterator[Any]:
    """As `evolved`, for an H that changes with time, from a product state such as `0+1`."""
    if len(letters) <= VECTOR_QUBITS:

        def change(time: float, state: Any) -> Any:
            return -1j * (operator_at(time).to_matrix(sparse=True) @ state)

        start = Statevector.from_label(letters).data
        yield from solve_ivp(change, (0, times[-1]), start, "DOP853", times, rtol=1e-11, atol=1e-12).y.T
        return
    import quimb.tensor as qtn

    state = qtn.MPS_computational_state(letters[::-1], dtype=complex)
    for start, end in pairwise([0, *times]):
        for before, after in pairwise(np.linspace(start, end, 2 + int((end - start) / DRIVEN_STEP))):
            halves = [expm(-0.5j * (after - before) * bond) for bond in _bonds(operator_at((before + after) / 2), 1)]
            for k in range(len(halves)):
                state.gate_split_(halves[k], (k, k + 1), absorb="right", **LIMITS)
            for k in reversed(range(len(halves))):
                state.gate_split_(halves[k], (k, k + 1), absorb="left", **LIMITS)
        yield state / state.norm()


def fidelity(circuit: Any, exact: Any, bond: int = BOND) -> float:
    """Of the state that `circuit` makes from |0…0⟩, with one that `evolved` gave."""
    circuit = transpile(circuit, basis_gates=["cx", "u"], optimization_level=0)
    if isinstance(exact, np.ndarray):
        circuit.save_statevector()
        ours = AerSimulator(method="statevector").run(circuit, shots=1).result().get_statevector()
        return float(abs(np.vdot(np.asarray(ours), exact)) ** 2)
    return float(abs(_in_cells(_as_chain(circuit, bond), circuit.num_qubits // exact.L).H @ exact) ** 2)


SLICE = 0.1  # the longest fourth-order step for an operator


def mean_fidelity(circuit: Any, operator: Any, time: float) -> float:
    """Of a long open chain's circuit with exp(−iHt), over all states.

    Each site holds a qubit and its partner. The circuit acts on the partners as exact evolution acts on the qubits, and
    the two advance together, so the operator between them stays close to the identity.
    """
    import quimb.tensor as qtn

    blocks = PassManager([Collect2qBlocks(), ConsolidateBlocks(force_consolidate=True)]).run(circuit)
    layers, bonds = list(circuit_to_dag(blocks).layers()), _bonds(operator, 1)
    start = qtn.MPS_product_state([np.eye(2).ravel() / np.sqrt(2) + 0j] * circuit.num_qubits)
    state, steps = start.copy(), int(np.ceil(time / len(layers) / SLICE))

    def widened(on_qubits: Any, on_partners: Any) -> Any:
        return np.einsum("abcd,ijkl->aibjckdl", *(each.reshape([2] * 4) for each in (on_qubits, on_partners))).reshape(
            16, 16
        )

    halves = {
        s: [widened(expm(-0.5j * s * time / len(layers) / steps * each), np.eye(4)) for each in bonds]
        for s in FOURTH_ORDER
    }
    for layer in layers:
        for share in FOURTH_ORDER * steps:
            for k in range(len(bonds)):
                state.gate_split_(halves[share][k], (k, k + 1), absorb="right", **LIMITS)
            for k in reversed(range(len(bonds))):
                state.gate_split_(halves[share][k], (k, k + 1), absorb="left", **LIMITS)
        gates = {min(blocks.find_bit(q).index for q in node.qargs): node for node in layer["graph"].op_nodes()}
        for k in range(len(bonds)):
            matrix = np.eye(4)
            if node := gates.get(k):
                ascending = blocks.find_bit(node.qargs[0]).index == k
                matrix = (Operator(node.op).reverse_qargs() if ascending else Operator(node.op)).data
            state.gate_split_(widened(np.eye(4), matrix.conj()), (k, k + 1), absorb="right", **LIMITS)
        state.right_canonicalize_()
    return float(abs(start.H @ state) ** 2)


def exact_mean(exact: Any, observable: Any) -> float:
    """In a state that `evolved` gave. On a long chain its terms must be between neighbours."""
    if isinstance(exact, np.ndarray):
        return float(Statevector(exact).expectation_value(observable).real)
    total = 0.0
    for letters, qubits, c in observable.to_sparse_list():
        image = exact.copy()
        for letter, q in zip(letters, qubits):
            image.gate_(Pauli(letter).to_matrix(), q, contract=True)
        total += (c * (exact.H @ image)).real
    return total


def circuit_mean(circuit: Any, observable: Any) -> float:
    """In the state that `circuit` makes from |0…0⟩."""
    circuit = transpile(circuit, basis_gates=["cx", "u"], optimization_level=0)
    circuit.save_expectation_value(observable, circuit.qubits)
    return float(AerSimulator(method="matrix_product_state").run(circuit, shots=1).result().data()["expectation_value"])
