"""The echo on a chain of ten qubits, with no classical solution, and the time that its plan takes on longer chains."""

from __future__ import annotations

import time
import warnings
from contextlib import suppress
from typing import Any

import numpy as np
from qiskit.quantum_info import SparsePauliOp, Statevector

import fsvff
from benchmarks.chips import Row
from benchmarks.timing import store
from fsvff.devices.budget import Spending

FIELD, PHASE = 5.0, 4.0  # the trainer's constants were chosen on other phases
QUBITS, SEEDS, BEYOND, TIMES = 10, 5, 5, 100
OPTIONS: dict[str, Any] = {"training": "echo", "horizon": 100, "fidelity": 0.9, "progress": False}


def chain(qubits: int) -> Any:
    fields = FIELD * np.cos(np.pi * (5**0.5 - 1) * np.arange(qubits) + PHASE)
    bonds = [(2 * letter, [q, q + 1], 0.25) for q in range(qubits - 1) for letter in "XYZ"]
    return SparsePauliOp.from_sparse_list(bonds + [("Z", [q], h / 2) for q, h in enumerate(fields)], qubits)


def trained(cost: Any, seed: int) -> Row:
    """`lowest` is the least fidelity up to five times the longest evolution, and `still` that of doing nothing."""
    bits, uses = "01" * (QUBITS // 2), list[Spending]()
    result = fsvff.fit(chain(QUBITS), bits, device="aer", cost=cost, seed=seed, review=uses.append, **OPTIONS)
    record: Any = result._record
    outcome, (energies, vectors) = record["device"]["outcome"], np.linalg.eigh(chain(QUBITS).to_matrix().real)
    times = np.linspace(0, BEYOND * outcome["longest"], TIMES)
    exact = (np.exp(-1j * np.outer(times, energies)) * vectors[int(bits, 2)]) @ vectors.T
    row = {"cost": cost, "seed": seed, "longest": outcome["longest"], "interval": outcome["interval"]}
    row |= {key: record["device"][key] for key in ("circuits", "shots")} | {"cnots": record["cnots"]["total"]}
    row |= {"horizon": result.horizon, "trotter_horizon": record["trotter_horizon"]}
    row["still"] = np.min(np.abs(exact[:, int(bits, 2)]) ** 2)
    row["lowest"] = min(abs(np.vdot(state, Statevector(result.circuit(t)))) ** 2 for t, state in zip(times, exact))
    print(row, flush=True)
    return row


def planned(qubits: int, cost: Any) -> Row:
    row: Row = {"qubits": qubits, "cost": cost}

    def call_off(spending: Spending) -> None:
        row.update(circuits=spending.circuits, seconds=time.perf_counter() - began)
        raise InterruptedError

    began = time.perf_counter()
    with suppress(InterruptedError):
        fsvff.fit(chain(qubits), "neel", device="ibm:fake_fez", cost=cost, review=call_off, **OPTIONS)
    return row


def main() -> None:
    costs = ("local", "global")
    with warnings.catch_warnings(action="ignore", category=fsvff.Notice):
        store(wide_echo_plans=[planned(qubits, cost) for qubits in (16, 50) for cost in costs])
        store(wide_echo=[trained(cost, seed) for cost in costs for seed in range(SEEDS)])


if __name__ == "__main__":
    main()
