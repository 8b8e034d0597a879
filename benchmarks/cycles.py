"""Repeated circuits: their size, a referee's fidelity at every count, a noisy curve, and training from counts."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector, random_unitary

import fsvff
from benchmarks.chips import Row, rms
from benchmarks.evidence import measured, over_the_window
from benchmarks.referee import LIMITS, fidelity
from benchmarks.timing import store
from benchmarks.waiting import WaitingSnapshot

CYCLES, FIDELITY = 100, 0.9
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


EXAMPLE, WINDOWS = (0.92, "01101001"), [(2, 10), (10, 30), (30, 100)]


def _example_cycle() -> Any:
    """That of the worked example, whose kick was chosen so that the state really moves."""
    rng, cycle = np.random.default_rng(0), QuantumCircuit(spins := len(EXAMPLE[1]))
    cycle.rx(np.pi * EXAMPLE[0], range(spins))
    for q in [*range(0, spins - 1, 2), *range(1, spins - 1, 2)]:
        cycle.rzz(rng.uniform(-1.5, -0.5) * np.pi / 2, q, q + 1)
    for q in range(spins):
        cycle.rz(rng.uniform(-np.pi, np.pi), q)
    return cycle


def on_fez() -> list[Row]:
    """At four even counts in each window. Doing nothing predicts that the first pattern is back."""
    cycle, bits, fez = _example_cycle(), EXAMPLE[1], WaitingSnapshot("fake_fez")
    result = fsvff.fit(cycle, bits, horizon=CYCLES, fidelity=FIDELITY, coupling="linear", progress=False)
    states = map(Statevector, [Statevector.from_label(bits), *islice(repeated(cycle, bits), CYCLES)])
    exact = np.array([[2 * state.probabilities([q])[0] - 1 for q in range(len(bits))] for state in states]).T
    rows = []
    for window in WINDOWS:
        counts = 2 * np.linspace(window[0] / 2, window[1] / 2, 5)[1:].round().astype(int)
        row: Row = {"window": window, "nothing": rms(exact[:, counts] - exact[:, :1])}
        for name, each in [("learned", result), ("repeated", result.trotter(2 * len(bits) * CYCLES))]:
            row[name] = over_the_window(measured(each, counts, exact[:, counts], fez))
        print(row, flush=True)
        rows.append(row)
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
