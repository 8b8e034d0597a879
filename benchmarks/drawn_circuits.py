"""Circuits with a known unitary, written as other tools and people write them, and read back.

Each has gates of its own, with names and arguments that could mislead an importer. It may have modifiers and delays.
Its unitary comes from the matrices below, and from none of the libraries that write it.
"""

from __future__ import annotations

import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import block_diag, expm, fractional_matrix_power

from benchmarks.timing import store
from fsvff.problem.basics import Array, InputError, Notice
from fsvff.problem.cycle_reader import read_cycle
from fsvff.problem.formats.qasm import parse_qasm
from fsvff.problem.native import to_qiskit
from fsvff.problem.states import read_state

X, Y, Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
# The first qubit of a gate is the left one in its matrix.
TURNS: dict[str, Array] = {"rx": X, "ry": Y, "rz": Z, "rzz": np.kron(Z, Z), "ryy": np.kron(Y, Y)}
FIXED: dict[str, Array] = {"h": (X + Z) / 2**0.5, "s": np.diag([1, 1j]), "swap": np.eye(4)[[0, 2, 1, 3]]}
FIXED |= {"cx": block_diag(np.eye(2), X), "cy": block_diag(np.eye(2), Y), "ccx": block_diag(np.eye(6), X)}
OWN_NAMES = ["rzz", "rxx", "p", "u", "unitary", "ecr", "iswap", "kick", "xy", "sx", "layer"]
LOST_BY_QISKIT = ["rzz", "rxx", "p", "u", "sx"]  # qasm2.dumps writes no definition for these, so no reader can know it
ARGUMENTS = ["theta", "phi", "lam", "beta", "a10", "a2"]


class Own(NamedTuple):
    """A gate of the circuit's own. In its `body`, an angle is a factor times the argument with some number."""

    name: str
    arguments: list[str]
    qubits: int
    body: list[Step]


class Step(NamedTuple):
    """`modifiers` apply in turn; each is `ctrl`, `negctrl`, `inv` or a power. The gate `delay` does nothing."""

    gate: str | Own
    angles: list[Any]
    qubits: list[int]
    modifiers: tuple[Any, ...] = ()


def _size(gate: str | Own) -> int:
    return gate.qubits if isinstance(gate, Own) else len((TURNS | FIXED).get(gate, X)).bit_length() - 1


def _step(rng: np.random.Generator, qubits: int, own: Sequence[Own], angle: Callable[[], Any], modify: bool) -> Step:
    taken = {each.name for each in own}
    every: list[Any] = [*TURNS, *FIXED, *own, *own, *own]
    pool = [each for each in every if _size(each) <= qubits and str(each) not in taken]
    gate, modifiers = pool[rng.integers(len(pool))], list[Any]()
    size = _size(gate)
    while modify and rng.random() < 0.3:
        choices = [
            "inv",
            2,
            -3,
            *[0.3] * (gate in ("rx", "rzz") and not modifiers),
            *["ctrl", "negctrl"] * (size < qubits),
        ]
        modifiers.append(choices[rng.integers(len(choices))])
        size += str(modifiers[-1]).endswith("ctrl")
    count = len(gate.arguments) if isinstance(gate, Own) else gate in TURNS
    return Step(gate, [angle() for _ in range(count)], rng.permutation(qubits)[:size].tolist(), tuple(modifiers))


def drawn(rng: np.random.Generator, modify: bool, names: Sequence[str]) -> tuple[int, list[Own], list[Step]]:
    qubits, own = int(rng.integers(2, 6)), list[Own]()
    for name in rng.choice(names, rng.integers(1, 4), replace=False).tolist():
        arguments, size = (
            rng.choice(ARGUMENTS, rng.integers(1, 4), replace=False).tolist(),
            int(rng.integers(1, min(4, qubits + 1))),
        )

        def angle(count: int = len(arguments)) -> tuple[float, int]:
            return round(rng.uniform(-2, 2), 3), int(rng.integers(count))

        body = [_step(rng, size, own, angle, False) for _ in range(rng.integers(2, 5))]
        own.append(Own(name, arguments, size, [each for each in body if each.gate != name]))
    steps = [_step(rng, qubits, own, lambda: round(rng.uniform(-3, 3), 4), modify) for _ in range(rng.integers(2, 7))]
    steps.insert(rng.integers(len(steps)), Step("delay", [], [0]))
    return qubits, own, steps


def _bound(step: Step) -> list[Step]:
    assert isinstance(step.gate, Own)
    return [each._replace(angles=[c * step.angles[k] for c, k in each.angles]) for each in step.gate.body]


def _matrix(step: Step) -> Array:
    if isinstance(step.gate, Own):
        matrix = unitary(step.gate.qubits, _bound(step))
    else:
        matrix = expm(-0.5j * step.angles[0] * TURNS[step.gate]) if step.angles else FIXED.get(step.gate, np.eye(2))
    for each in step.modifiers:
        if str(each).endswith("ctrl"):
            matrix = block_diag(*[np.eye(len(matrix)), matrix][:: 1 if each == "ctrl" else -1])
        else:
            matrix = fractional_matrix_power(matrix, -1 if each == "inv" else each)
    return np.asarray(matrix)


def unitary(qubits: int, steps: Iterable[Step]) -> Array:
    whole = np.eye(2**qubits, dtype=complex).reshape([2] * qubits + [-1])
    for step in steps:
        moved = np.moveaxis(whole, step.qubits, range(len(step.qubits)))
        changed = (_matrix(step) @ moved.reshape(2 ** len(step.qubits), -1)).reshape(moved.shape)
        whole = np.moveaxis(changed, range(len(step.qubits)), step.qubits)
    return whole.reshape(2**qubits, -1)


def _by_hand(qubits: int, own: list[Own], steps: list[Step], version: int) -> str:
    def line(step: Step, wires: Sequence[str], arguments: Sequence[str] = ()) -> str:
        if step.gate == "delay":
            return "delay(100) q[0];" if version == 2 else "delay[100ns] q[0];"
        words = [each if isinstance(each, str) else f"pow({each})" for each in reversed(step.modifiers)]
        angles = ", ".join(f"{each[0]}*{arguments[each[1]]}" if arguments else str(each) for each in step.angles)
        gate = str(getattr(step.gate, "name", step.gate)) + f"({angles})" * bool(angles)
        return " @ ".join([*words, f"{gate} {', '.join(wires[q] for q in step.qubits)};"])

    opening = 'include "qelib1.inc";\nopaque delay(t) a;' if version == 2 else 'include "stdgates.inc";'
    lines = [f"// not OPENQASM {5 - version}.0\nOPENQASM {version}.0;", opening]
    for gate in own:
        wires, body = "zyx"[: gate.qubits], " ".join(line(each, "zyx", gate.arguments) for each in gate.body)
        lines.append(f"gate {gate.name}({', '.join(gate.arguments)}) {', '.join(wires)} {{ {body} }}")
    lines.append(f"qreg q[{qubits}];" if version == 2 else f"qubit[{qubits}] q;")
    return "\n".join([*lines, *(line(step, [f"q[{q}]" for q in range(qubits)]) for step in steps)])


def _in_qiskit(qubits: int, steps: Iterable[Step], annotated: bool = True) -> Any:
    from qiskit import QuantumCircuit
    from qiskit.circuit import AnnotatedOperation, ControlModifier, Gate, InverseModifier, PowerModifier
    from qiskit.circuit.library import UnitaryGate, get_standard_gate_name_mapping

    circuit = QuantumCircuit(qubits)
    for step in steps:
        if step.gate == "delay":
            circuit.delay(100, 0)
            continue
        if isinstance(step.gate, Own):
            gate: Any = Gate(step.gate.name, step.gate.qubits, step.angles)
            gate.definition = _in_qiskit(step.gate.qubits, _bound(step))
        else:
            gate = get_standard_gate_name_mapping()[step.gate].base_class(*step.angles)
        for each in step.modifiers if annotated else ():
            is_control = str(each).endswith("ctrl")
            how = (
                ControlModifier(1, int(each == "ctrl"))
                if is_control
                else InverseModifier()
                if each == "inv"
                else PowerModifier(each)
            )
            gate = AnnotatedOperation(gate, how)
        if step.modifiers and not annotated:  # its exporters take no annotated gate
            gate = UnitaryGate(_matrix(step))
        circuit.append(gate, step.qubits[:: -1 if step.modifiers and not annotated else 1])
    return circuit


def _flat(steps: Iterable[Step], wires: Sequence[int]) -> Iterable[Step]:
    for step in steps:
        own = [wires[q] for q in step.qubits]
        yield from _flat(_bound(step), own) if isinstance(step.gate, Own) else [step._replace(qubits=own)]


def _by_cirq(qubits: int, own: list[Own], steps: list[Step], version: int) -> str:
    import cirq

    wires = cirq.LineQubit.range(qubits)
    fixed = {"h": cirq.H, "s": cirq.S, "swap": cirq.SWAP, "cx": cirq.CX, "cy": cirq.Y.controlled(), "ccx": cirq.CCX}
    turns = {"rx": cirq.X, "ry": cirq.Y, "rz": cirq.Z, "rzz": cirq.ZZ, "ryy": cirq.YY}
    circuit = cirq.Circuit(cirq.I.on_each(wires))
    for name, angles, places, _ in _flat(steps, range(qubits)):
        gate = turns[str(name)] ** (angles[0] / np.pi) if angles else fixed.get(str(name), cirq.I)
        circuit.append(gate.on(*(wires[q] for q in places)))
    return str(circuit.to_qasm(version=f"{version}.0"))


def _by_pytket(qubits: int, own: list[Own], steps: list[Step], version: int) -> str:
    """Version 2 has its own gates as boxes. In place of version 3 it is compiled for Quantinuum."""
    from pytket import Circuit, OpType
    from pytket.circuit import CustomGateDef
    from pytket.passes import AutoRebase, DecomposeBoxes
    from pytket.qasm import circuit_to_qasm_str

    kinds = {"rx": "Rx", "ry": "Ry", "rz": "Rz", "rzz": "ZZPhase", "ryy": "YYPhase"}

    def built(count: int, steps: Iterable[Step], boxes: bool) -> Any:
        circuit = Circuit(count)
        for number, step in enumerate(
            each for each in (steps if boxes else _flat(steps, range(count))) if each.gate != "delay"
        ):
            if isinstance(step.gate, Own):
                inner = built(step.gate.qubits, _bound(step), False)
                circuit.add_custom_gate(CustomGateDef.define(f"{step.gate.name}{number}_", inner, []), [], step.qubits)
            else:
                kind = getattr(OpType, kinds.get(step.gate, step.gate.upper()))
                circuit.add_gate(kind, [each / np.pi for each in step.angles], step.qubits)
        return circuit

    circuit = built(qubits, steps, True)
    if version == 3:
        DecomposeBoxes().apply(circuit)
        AutoRebase({OpType.PhasedX, OpType.Rz, OpType.TK2 if qubits % 2 else OpType.ZZMax}).apply(circuit)
    return str(circuit_to_qasm_str(circuit, header="qelib1" if version == 2 else "hqslib1"))


def _by_qiskit(qubits: int, own: list[Own], steps: list[Step], version: int) -> str:
    from qiskit import qasm2, qasm3

    circuit = _in_qiskit(qubits, steps, annotated=False)
    try:
        return str((qasm2 if version == 2 else qasm3).dumps(circuit))
    except qasm3.QASM3ExporterError:  # it cannot write its own definition of some matrices on several qubits
        return _by_hand(qubits, own, steps, version)


# Each with its writer, its version, and whether it gets modifiers.
WAYS: dict[str, tuple[Callable[..., Any], int, bool]] = {
    "by hand, version 2": (_by_hand, 2, False),
    "by hand, version 3": (_by_hand, 3, True),
    "Qiskit, in Python": (lambda qubits, own, steps, _: _in_qiskit(qubits, steps), 0, True),
    "Qiskit, version 2": (_by_qiskit, 2, True),
    "Qiskit, version 3": (_by_qiskit, 3, True),
    "Cirq, version 2": (_by_cirq, 2, False),
    "Cirq, version 3": (_by_cirq, 3, False),
    "pytket, qelib1": (_by_pytket, 2, False),
    "pytket, hqslib1": (_by_pytket, 3, False),
}


def outcome(number: int) -> tuple[str, str]:
    """How circuit `number` was written, and `right`, or else what went wrong. It is read as a cycle and as a state."""
    from qiskit.quantum_info import Operator

    way, (write, version, modify) = list(WAYS.items())[number % len(WAYS)]
    names = [name for name in OWN_NAMES if way != "Qiskit, version 2" or name not in LOST_BY_QISKIT]
    qubits, own, steps = drawn(np.random.default_rng([38, number]), modify, names)
    source, truth = write(qubits, own, steps, version), unitary(qubits, steps)
    try:
        with warnings.catch_warnings(action="error", category=Notice):
            cycle, state = read_cycle(source), read_state(parse_qasm(source, "The state") if version else source)
    except (InputError, Notice) as error:
        return way, f"refused: {error}"
    assert cycle is not None
    found = Operator(to_qiskit(cycle.ops, qubits)).reverse_qargs().data
    overlaps = np.vdot(truth, found) / len(truth), np.vdot(truth[:, 0], state.dense().reshape([2] * qubits).T.ravel())
    keeps_phase = write is _by_hand or not version  # the exporters drop the global phase
    return way, "right" if np.allclose(
        overlaps if keeps_phase else np.abs(overlaps), 1, atol=1e-7, rtol=0
    ) else "misread"


def tally(numbers: Iterable[int]) -> Counter[tuple[str, str]]:
    return Counter(map(outcome, numbers))


if __name__ == "__main__":
    first = int(sys.argv[1]) if sys.argv[1:] else 10_000  # the reader was mended on draws below this
    counts = sorted(tally(range(first, first + 5000)).items())
    store(drawn_circuits=[{"way": way, "outcome": what, "circuits": count} for (way, what), count in counts])
    print(*counts, sep="\n")
