"""Circuits on a chip's snapshot: their two-qubit gates, and the error of their measured curves."""

from __future__ import annotations

import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from multiprocessing import get_context
from typing import Any

import numpy as np
from qiskit import transpile
from qiskit.quantum_info import Statevector

import fsvff
from benchmarks.problems import neel
from benchmarks.timing import ROOT, store
from fsvff.devices.ibm import load_snapshot
from fsvff.engine.parallel import run_tasks

Row = dict[str, Any]
SHARED, SEEDS, LATE_TIMES = ROOT.parent / "shared", range(5), np.linspace(90, 100, 8)
TO_100 = {"horizon": 100}


@dataclass(frozen=True)
class Case:
    name: str
    hamiltonian: Any
    state: str
    options: dict[str, Any] = field(default_factory=dict)
    snapshot: str = "fake_fez"
    seed: int = 0

    @property
    def device(self) -> str:
        return f"ibm:{self.snapshot}"

    def fit(self, **options: Any) -> fsvff.Result:
        result = fsvff.fit(self.hamiltonian, self.state, seed=self.seed, progress=False, **self.options, **options)
        assert result.goal_met, self
        return result


XY_6, XXZ_6 = Case("xy:6", "xy:6", "000111", TO_100), Case("xxz:6", "xxz:6", neel(6), TO_100)
H4 = Case("H4", SHARED / "hamiltonians/tangelo_mol_H4_qubitham.data", "00010111")
WEAK_CHAIN = Case("quasi_50_weak", fsvff.disordered(50, strength=5, seed=None), neel(50), TO_100 | {"fidelity": 0.9})


def cases() -> list[Case]:
    """Those that were in view while the method was built, with five seeds; then others, on other chips, with three."""
    seen = [
        Case("LiH", SHARED / "problems/LiH.fcidump", "hf"),
        XXZ_6,
        H4,
        Case("HeH+", SHARED / "hamiltonians/symmer_HeH.json", "11000000", {"order": "left"}),
        Case("hubbard:3", "hubbard:3,J=1,U=4", "010101", TO_100),
        Case("H2", ROOT / "data/examples/H2.fcidump", "hf"),
        XY_6,
        Case("xy:8", "xy:8", "00001111", TO_100),
    ]
    unseen = [
        Case("xxz:4", "xxz:4,delta=2", "0011", TO_100, "fake_brisbane"),
        Case("xxz:5, a ring", "xxz:5,delta=0.5,periodic", "00101", TO_100, "fake_torino"),
        Case("ising:5", "ising:5,h=0.7", "00000", TO_100, "fake_marrakesh"),
        Case("hubbard:2", "hubbard:2,J=1,U=3", "0110", TO_100, "fake_miami"),
    ]
    seeded = [
        replace(case, seed=seed)
        for group, seeds in [(seen, SEEDS), (unseen, range(3))]
        for case in group
        for seed in seeds
    ]
    return [case for case in seeded if isinstance(case.hamiltonian, str) or case.hamiltonian.exists()]


def every_spin(result: fsvff.Result) -> list[str]:
    return [f"Z{q}" for q in range(result.circuit(0.0).num_qubits)]


def rms(values: Any) -> float:
    return float(np.sqrt(np.mean(np.abs(values) ** 2)))


def curve_errors(measured: Any, truth: Any) -> Row:
    """With the shares of the points that lie within one and within two error bars."""
    misses = np.abs(measured.values - truth)
    covered = [float(np.mean(misses <= bars * measured.errors + 1e-9)) for bars in (1, 2)]
    return {
        "raw": rms(measured.raw - truth),
        "calibrated": rms(misses),
        "bar": rms(measured.errors),
        "covered": covered,
    }


def spins_by_qiskit(result: fsvff.Result, times: Any) -> Any:
    states = [Statevector(circuit) for circuit in result.circuit(times)]
    return np.array([[2 * state.probabilities([q])[0] - 1 for state in states] for q in range(states[0].num_qubits)])


def on_a_chip(case: Case) -> Row:
    backend, plain = load_snapshot(case.snapshot), case.fit()

    def gates(circuit: Any) -> int:
        return sum(circuit.count_ops().get(name, 0) for name in ("cz", "ecr", "cx"))

    def by_qiskit(circuit: Any) -> list[int]:
        return [gates(transpile(circuit, backend, optimization_level=3, seed_transpiler=seed)) for seed in SEEDS]

    began, compiled = time.process_time(), case.fit(chip=case.device)
    found = {"problem": case.name, "chip": case.snapshot, "seed": case.seed, "seconds": time.process_time() - began}
    routed = plain.measure("Z0", 1.0, case.device, shots=10).two_qubit_gates
    measured = compiled.measure(every_spin(compiled), LATE_TIMES, case.device, calibrate=True, seed=case.seed)
    found |= {"all_to_all": plain.cnots["total"], "routed": routed}
    found |= {"qiskit": by_qiskit(plain.circuit()), "qiskit_one_time": by_qiskit(plain.circuit(95.0))}
    return (
        found | {"compiled": measured.two_qubit_gates} | curve_errors(measured, spins_by_qiskit(compiled, LATE_TIMES))
    )


def long_chain() -> list[Row]:
    """One circuit, routed by `measure`, with five seeds of shots."""
    result, rows = WEAK_CHAIN.fit(), []
    for seed in SEEDS:
        began = time.perf_counter()
        measured = result.measure(
            every_spin(result), np.linspace(4, 100, 25), "ibm:fake_fez", calibrate=True, seed=seed
        )
        found: Row = {"seconds": time.perf_counter() - began, "peak_gb": resource.getrusage(0).ru_maxrss / 2**20}
        found |= {"cnots": result.cnots["total"], "gates": measured.two_qubit_gates, "truncation": measured.truncation}
        rows.append(found | curve_errors(measured, measured.noise_free))
    return rows


def hundred_qubits() -> list[Row]:
    """The errors are read from the vendor's own table, for the circuit that `pub` gives."""
    result, rows = (
        fsvff.fit(fsvff.disordered(100, seed=None), neel(100), horizon=100, fidelity=0.9, coupling="linear"),
        [],
    )
    for name in ("fake_fez", "fake_marrakesh", "fake_brisbane"):
        backend = load_snapshot(name)
        circuit = result.pub("Z0", 1.0, backend).circuit
        steps = [(item.name, tuple(circuit.find_bit(q).index for q in item.qubits)) for item in circuit.data]
        errors = [(len(qubits), backend.target[gate][qubits].error or 0.0) for gate, qubits in steps]
        found = {"chip": name, "cnots": result.cnots["total"], "gates": sum(size == 2 for size, _ in errors)}
        rows.append(found | {"worst": max(error for _, error in errors)})
    return rows


def _printed(work: Callable[[Any], Row]) -> Callable[[Any], Row]:
    def printing(case: Any) -> Row:
        print(found := work(case), flush=True)
        return found

    return printing


def _in_a_fresh_process(work: Callable[[], list[Row]]) -> list[Row]:
    """So that the peak memory is its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work).result()


def main() -> None:
    """Run the sections that are named on the command line, or all."""
    sections: dict[str, Callable[[], list[Row]]] = {
        "on_chips": lambda: list(run_tasks(_printed(on_a_chip), cases())),
        "measured_chain": lambda: _in_a_fresh_process(long_chain),
        "hundred_qubits": hundred_qubits,
    }
    for name in sys.argv[1:] or sections:
        store(**{name: sections[name]()})


if __name__ == "__main__":
    main()
