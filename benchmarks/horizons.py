"""Is a horizon ever overstated? Many drawn problems, each judged by exact evolution on a fine grid.

The rule was fixed beforehand: a horizon is overstated if F is below the goal's by more than rounding at any time of the
grid up to it. The grid takes a step of `PHASE_A_STEP` radians at the fastest frequency.
"""

from __future__ import annotations

import math
import warnings
from itertools import product
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp, Statevector
from qiskit_aer import AerSimulator

import fsvff
from benchmarks.problems import Terms, neel, spin_chain
from benchmarks.referee import evolved
from benchmarks.timing import store
from fsvff.engine.parallel import run_tasks
from fsvff.problem.readers import read_hamiltonian

Row = dict[str, Any]
SMALL_PROBLEMS, CHAINS = 2000, 30
ROUNDING = 1e-9
PHASE_A_STEP = {"small": 0.05, "chain": 0.7}
SMALL_KINDS = ("Random terms", "Whole-number couplings, with revivals", "Scales from 1 to 1e-12", "A carrier up to 1e9")
CHAIN_KINDS = ("Random fields within 10", "Random fields within 3", "Fields with revivals", "A ring", "Shuffled qubits")


def _small_problem(kind: str, rng: np.random.Generator) -> tuple[Terms, float]:
    """The slow terms, and the rate of a uniform field that commutes with them."""
    qubits = int(rng.integers(2, 4))
    labels = ["".join(rng.choice(list("IXYZ"), qubits)) for _ in range(3 * qubits)]
    if kind == SMALL_KINDS[0]:
        return dict(zip(labels, rng.normal(size=len(labels)))), 0.0
    if kind == SMALL_KINDS[1]:
        return {label: float(rng.integers(1, 4)) for label in labels[:4]}, 0.0
    if kind == SMALL_KINDS[2]:
        return {label: 10 ** -rng.choice([0, 0, rng.uniform(0, 12)]) for label in labels}, 0.0
    chain = read_hamiltonian(spin_chain(rng.integers(-64, 64, qubits) / 16, rng.integers(1, 8) / 4), qubits=qubits)
    return {pauli.label(qubits): c for pauli, c in chain.terms}, 2.0 ** rng.integers(10, 31)


def _circuit_levels(circuit: QuantumCircuit) -> tuple[Any, Any]:
    """The exported circuit's state is Σ column · exp(−i·energy·t). Its gates are replayed by Qiskit to find those."""
    parts = [(0.0, Statevector.from_int(0, 2**circuit.num_qubits).data)]
    for item in circuit.data:
        qubits = [circuit.find_bit(q).index for q in item.qubits]
        if not item.operation.is_parameterized():
            parts = [(energy, Statevector(part).evolve(item.operation, qubits).data) for energy, part in parts]
            continue
        assert item.name == "rz"
        (angle,) = item.params
        rate, is_one = (
            float(angle.bind(dict.fromkeys(angle.parameters, 1.0))),
            np.arange(len(parts[0][1])) >> qubits[0] & 1,
        )
        halves = [
            (energy + rate * (0.5 - bit), part * (is_one == bit)) for (energy, part), bit in product(parts, (0, 1))
        ]
        parts = [(energy, part) for energy, part in halves if part.any()]
    return np.array([energy for energy, _ in parts]), np.array([part for _, part in parts]).T


def small(number: int) -> Row:
    rng, kind = np.random.default_rng([2029, number]), SMALL_KINDS[number % len(SMALL_KINDS)]
    terms, carrier = _small_problem(kind, rng)
    slow = SparsePauliOp.from_list(terms.items())
    qubits = slow.num_qubits
    field = SparsePauliOp.from_sparse_list([("Z", [q], carrier) for q in range(qubits)], qubits)
    start = Statevector.from_label("".join(rng.choice(list("01+r"), qubits))).data
    goal: dict[str, Any] = {"horizon": float(rng.choice([3, 30])), "fidelity": float(rng.choice([0.8, 0.95, 0.995]))}
    with warnings.catch_warnings(action="ignore", category=fsvff.Notice):
        limit = [0, 2, 6, None][rng.integers(4)]
        result = fsvff.fit(slow + field, start, max_cnots=limit, max_seconds=0.5, progress=False, **goal)

    energies, vectors = np.linalg.eigh(slow.to_matrix())
    end, (own_energies, columns) = min(result.horizon, 10 * goal["horizon"]), _circuit_levels(result.circuit())
    count = 200 + math.ceil(end * np.ptp(energies) / PHASE_A_STEP["small"])
    times = end * np.r_[(np.arange(count) + rng.random(count)) / count, 1]  # drawn, so that a carrier's phase is too
    exact = vectors @ (np.exp(-1j * np.outer(energies, times)) * (start @ vectors.conj())[:, None])
    exact *= np.exp(-1j * np.outer(field.to_matrix().diagonal().real, times))
    lowest = np.min(np.abs(np.sum(exact.conj() * (columns @ np.exp(-1j * np.outer(own_energies, times))), axis=0)) ** 2)
    return {"kind": kind, "goal_met": result.goal_met, "proved": True, "margin": lowest - goal["fidelity"]}


def _chain_problem(kind: str, rng: np.random.Generator) -> tuple[Terms, str, int | None]:
    """Its terms, its state and a limit on CNOTs, which ends many horizons before the goal."""
    qubits = int(rng.choice([18] if kind == "A ring" else [14, 16, 18]))
    if kind == "Fields with revivals":
        fields = (np.arange(qubits) ** 2 + 2 * np.arange(qubits)) / (rng.integers(3, 6) * 4)
        hops = {f"{p}{q} {p}{q + 1}": 0.03 * gap for q, gap in enumerate(np.diff(fields)) for p in "XY"}
        return hops | {f"Z{q}": h for q, h in enumerate(fields)} | {"Z0 Z1": 0.01}, neel(qubits), 0
    reach = 3 if kind == "Random fields within 3" else 10
    terms, bits = spin_chain(rng.uniform(-reach, reach, qubits)), neel(qubits)
    if kind == "A ring":
        terms |= {f"{p}0 {p}{qubits - 1}": 0.25 for p in "XYZ"}
    if kind == "Shuffled qubits":
        places = rng.permutation(qubits)
        terms = {
            " ".join(f"{each[0]}{places[int(each[1:])]}" for each in label.split()): c for label, c in terms.items()
        }
        bits = "".join(bits[::-1][q] for q in np.argsort(places))[::-1]
    return terms, bits, int(rng.integers(3, 7)) * qubits


def chain(number: int) -> Row:
    rng, kind = np.random.default_rng([2030, number]), CHAIN_KINDS[number % len(CHAIN_KINDS)]
    terms, bits, limit = _chain_problem(kind, rng)
    horizon, fidelity = (40, 0.95) if kind == "Fields with revivals" else (10, 0.9)
    result = fsvff.fit(terms, bits, horizon=horizon, fidelity=fidelity, max_cnots=limit, max_seconds=30, progress=False)

    operator, end = read_hamiltonian(terms).to_qiskit(), min(result.horizon, horizon)
    fields = {int(label[1:]): c for label, c in terms.items() if " " not in label}
    bonds = [[int(each[1:]) for each in label.split()] for label in terms if label.startswith("X")]
    fastest = 2 + 2 * max(abs(fields[a] - fields[b]) for a, b in bonds)
    times = np.linspace(0, end, 20 + math.ceil(end * fastest / PHASE_A_STEP["chain"]))[1:].tolist()
    simulator, lowest = AerSimulator(method="statevector", max_parallel_threads=1), 1.0
    for time, exact in zip(times, evolved(operator, bits, times)):
        circuit = result.circuit(time)
        circuit.save_statevector()
        ours = np.asarray(simulator.run(circuit, shots=1).result().get_statevector())
        lowest = min(lowest, abs(np.vdot(ours, exact)) ** 2)
    found = {
        "kind": kind,
        "goal_met": result.goal_met,
        "proved": result.horizon_error is None,
        "margin": lowest - fidelity,
    }
    print(len(bits), f"{end:.3g}", found, flush=True)
    return found


def summary(rows: list[Row]) -> list[Row]:
    def of_kind(kind: str) -> Row:
        own = [row for row in rows if row["kind"] == kind]
        counts = {key: sum(row[key] for row in own) for key in ("goal_met", "proved")}
        margins = [row["margin"] for row in own]
        overstated = sum(margin < -ROUNDING for margin in margins)
        return {"kind": kind, "runs": len(own), **counts, "overstated": overstated, "margin": min(margins)}

    return [of_kind(kind) for kind in dict.fromkeys(row["kind"] for row in rows)]


def main() -> None:
    for name, work, count in [("horizons_small", small, SMALL_PROBLEMS), ("horizons_chains", chain, CHAINS)]:
        found = summary(list(run_tasks(work, range(count))))
        print(*found, sep="\n", flush=True)
        store(**{name: found})


if __name__ == "__main__":
    main()
