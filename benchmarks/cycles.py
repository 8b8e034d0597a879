"""Repeated circuits: their size, a referee's fidelity at every count, a noisy curve, and training from counts."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Pauli, Statevector, random_unitary

import fsvff
from benchmarks.chips import Row, rms
from benchmarks.referee import LIMITS, fidelity
from benchmarks.timing import store
from fsvff.circuits.placement import Placement
from fsvff.circuits.routing import route
from fsvff.devices.counts import Readout, readout_circuits
from fsvff.devices.ibm import IBMDevice
from fsvff.devices.means import Reading
from fsvff.devices.sampler import Sampler
from fsvff.problem.native import from_qiskit
from fsvff.problem.pauli import Pauli as String
from fsvff.runs.for_a_chip import read_chip

CYCLES, FIDELITY, SHOTS = 100, 0.9, 4000
VECTOR_QUBITS = 16


def time_crystal(qubits: int, kick: float, seed: int) -> tuple[Any, str]:
    """One cycle with the kick Rx(π·`kick`), and a bitstring to start from."""
    rng, cycle = np.random.default_rng(seed), QuantumCircuit(qubits)
    couplings, fields = rng.uniform(-1.5 * np.pi, -0.5 * np.pi, qubits - 1), rng.uniform(-np.pi, np.pi, qubits)
    cycle.rx(np.pi * kick, range(qubits))
    for q in [*range(0, qubits - 1, 2), *range(1, qubits - 1, 2)]:
        cycle.rzz(couplings[q] / 2, q, q + 1)
    for q, field in enumerate(fields):
        cycle.rz(field, q)
    return cycle, "".join(map(str, rng.integers(0, 2, qubits)[::-1]))


def repeated(cycle: Any, bits: str) -> Iterator[Any]:
    """The exact state after 1, 2, 3, … cycles: by Qiskit, or on a long chain by quimb."""
    if len(bits) <= VECTOR_QUBITS:
        state = Statevector.from_label(bits)
        while True:
            yield (state := state.evolve(cycle)).data
    import quimb.tensor as qtn

    made = qtn.CircuitMPS(psi0=qtn.MPS_computational_state(bits[::-1], dtype=complex), max_bond=LIMITS["max_bond"])
    while True:
        for each in cycle.data:
            made.apply_gate_raw(each.matrix, [cycle.find_bit(q).index for q in each.qubits[::-1]])
        yield made.psi


def _size(qubits: int, kick: float, seed: int) -> Row:
    cycle, bits = time_crystal(qubits, kick, seed)
    began = time.perf_counter()
    result = fsvff.fit(cycle, bits, horizon=CYCLES, fidelity=FIDELITY, progress=False)
    seconds, counts = time.perf_counter() - began, range(1, int(min(result.horizon, CYCLES)) + 1)
    lowest = min((fidelity(result.circuit(k), exact) for k, exact in zip(counts, repeated(cycle, bits))), default=1.0)
    found = {"qubits": qubits, "kick": kick, "seed": seed, "cnots": result.cnots, "horizon": len(counts)}
    print(found := found | {"repeated": 2 * (qubits - 1) * CYCLES, "referee": lowest, "seconds": seconds}, flush=True)
    return found


TUNED_ON = [(16, 0.94, 0), (20, 0.97, 0), (57, 0.97, 0), (20, 0.05, 0), (16, 0.94, 11), (16, 0.94, 12), (16, 0.94, 13)]
FRESH = [(16, 0.94, 101), (16, 0.94, 102), (20, 0.97, 103), (30, 0.95, 104), (57, 0.97, 105)]
TOO_STRONG = [(16, 0.7, 106)]


def _spins(state: Any, qubits: int) -> list[float]:
    return [float((state.H @ state.gate(Pauli("Z").to_matrix(), q, contract=True)).real) for q in range(qubits)]


def _plainly_repeated(cycle: Any, bits: str, count: int, seed: int) -> tuple[int, Any]:
    """The two-qubit gates, and every ⟨Z⟩ with its readout corrected. The circuit is routed as fsvff's is."""
    qubits, device, whole = len(bits), IBMDevice("fake_fez"), QuantumCircuit(len(bits))
    whole.x([q for q, bit in enumerate(bits[::-1]) if bit == "1"])
    for _ in range(count):
        whole.compose(cycle, inplace=True)
    placed = route([Placement(from_qiskit(whole), qubits)], read_chip(device), effort=0.1)
    counts = Sampler(device, seed=seed).run([placed.ops, *readout_circuits(qubits)], placed.wires, SHOTS, placed.layout)
    measured, zeros, ones = map(placed.read, counts)
    reading = Reading(measured, [String(0, 1 << q) for q in range(qubits)], Readout.from_counts(zeros, ones))
    return placed.two_qubit_gates, reading.means


def on_fez() -> list[Row]:
    cycle, bits = time_crystal(*TUNED_ON[1])
    result = fsvff.fit(cycle, bits, horizon=CYCLES, fidelity=FIDELITY, progress=False)
    states, rows = dict(zip(range(1, CYCLES + 1), repeated(cycle, bits))), []
    for count in (CYCLES - 1, CYCLES):
        exact, names = np.array(_spins(states[count], len(bits))), [f"Z{q}" for q in range(len(bits))]
        ours = result.measure(names, count, "ibm:fake_fez", shots=SHOTS, calibrate=True)
        gates, plain = _plainly_repeated(cycle, bits, count, 0)
        curves = {"calibrated": ours.values, "raw": ours.raw, "repeated": plain}
        rows.append(
            {"count": count, "gates": ours.two_qubit_gates, "repeated_gates": gates}
            | {name: rms(values - exact) for name, values in curves.items()}
            | {"signal": {name: np.mean(each * np.sign(exact)) for name, each in (curves | {"exact": exact}).items()}}
        )
        print(rows[-1], flush=True)
    return rows


def small_steps() -> dict[str, tuple[Any, str]]:
    ising, generic = QuantumCircuit(3), QuantumCircuit(3)
    ising.rx(0.7, range(3))
    ising.rzz(0.9, 0, 1)
    ising.rzz(0.5, 1, 2)
    ising.rz(0.3, 0)
    for seed, pair in enumerate([(0, 1), (1, 2)]):
        generic.unitary(random_unitary(4, seed), pair)
    return {
        "a kicked Ising step": (ising, "000"),
        "a time crystal": time_crystal(3, 0.9, 0),
        "two random gates": (generic, "010"),
    }


def from_counts() -> list[Row]:
    rows = []
    for name, (cycle, bits) in small_steps().items():
        for seed in range(5):
            options: dict[str, Any] = {"horizon": CYCLES, "fidelity": FIDELITY, "seed": seed, "progress": False}
            result = fsvff.fit(cycle, bits, device="ibm:fake_fez", review=lambda _: None, **options)
            circuits = (Statevector(result.circuit(k)) for k in range(1, CYCLES + 1))
            lowest = min(abs(np.vdot(ours.data, exact)) ** 2 for ours, exact in zip(circuits, repeated(cycle, bits)))
            rows.append({"step": name, "cnots": result.cnots["total"], "horizon": result.horizon, "referee": lowest})
            print(rows[-1], flush=True)
    return rows


def main() -> None:
    """Run the sections that are named on the command line, or all."""
    sections: dict[str, Callable[[], list[Row]]] = {
        "cycles_tuned": lambda: [_size(*each) for each in TUNED_ON],
        "cycles_fresh": lambda: [_size(*each) for each in FRESH + TOO_STRONG],
        "cycles_on_fez": on_fez,
        "cycles_from_counts": from_counts,
    }
    for name in sys.argv[1:] or sections:
        store(**{name: sections[name]()})


if __name__ == "__main__":
    main()
