"""The default search on many kinds of problem and at scale, with the free-fermion shortcut off."""

from __future__ import annotations

import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial, reduce
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
from qiskit import transpile
from qiskit.circuit.library import StatePreparation
from qiskit.quantum_info import Statevector

import fsvff
from benchmarks.timing import ROOT, race, store
from fsvff.engine.parallel import run_tasks
from fsvff.paper.hubbard import five_lowest
from fsvff.problem.problem import read_problem
from fsvff.problem.readers import parse_hamiltonian

MOLECULES = ROOT.parent / "shared/hamiltonians"
PREPARED_QUBITS = 10


@dataclass(frozen=True)
class Case:
    """`target` bounds the CNOT count named by `counted`."""

    name: str
    hamiltonian: Any
    state: Any
    target: int | None = None
    counted: str = "w"
    horizon: float = 1000.0
    order: str = "right"
    seed: int = 0
    free_fermions: bool = False


def wall(qubits: int) -> str:
    return "0" * (qubits // 2) + "1" * (qubits - qubits // 2)


def random_case(number: int) -> Case:
    """Complex, with no symmetry, from a random product state."""
    rng, qubits = np.random.default_rng(number), 2 + number % 4
    terms = {"".join(rng.choice(list("IXYZ"), qubits)): rng.normal() for _ in range(6 * qubits)}
    factors = [v / np.linalg.norm(v) for v in rng.normal(size=(qubits, 4)).view(complex)]
    return Case(f"Random, {qubits} qubits", terms, reduce(np.kron, factors), seed=number // 4)


def cases() -> list[Case]:
    hubbard = five_lowest()
    chains = [Case(f"XY, {n} qubits, to t = 10,000", f"xy:{n}", wall(n), n * (n - 1), horizon=1e4) for n in (4, 5, 6)]
    others = [Case(f"XY, {n} qubits", f"xy:{n}", wall(n), n * (n - 1)) for n in (8, 10)]
    others += [Case(f"Ising, {n} qubits", f"ising:{n},h=0.7", "0" * n, most) for n, most in [(4, 28), (6, 76)]]
    others += [Case(f"Heisenberg, {n} qubits", f"xxz:{n}", "01" * (n // 2), most) for n, most in [(4, 26), (6, 400)]]
    others.append(Case("Hubbard, five lowest states", hubbard.hamiltonian, hubbard.state, 400))
    if MOLECULES.is_dir():
        others += [
            Case("H2, to t = 10,000", MOLECULES / "qulacs_H2.txt", "0001", 6, "total", horizon=1e4),
            Case("NaH", MOLECULES / "qedc_NaH_4_qubit.txt", "0101", 37, "total"),
            Case("H4", MOLECULES / "tangelo_mol_H4_qubitham.data", "00010111", 665, "total"),
            Case("HeH+", MOLECULES / "symmer_HeH.json", "11000000", 1291, "total", order="left"),
        ]
    slow = [Case("Heisenberg, 8 qubits", "xxz:8", "01" * 4)]
    seeded = [
        (case, seed)
        for group, seeds in [(slow, 3), (chains, 10), (others, 5)]
        for case in group
        for seed in range(seeds)
    ]
    randoms = sorted(map(random_case, range(20)), key=lambda case: case.name)
    return [replace(case, seed=seed) for case, seed in seeded] + randoms


def one_time(case: Case, result: fsvff.Result) -> dict[str, int]:
    """CNOTs for the state at the horizon alone: by Qiskit's own preparation, and by `--single`."""
    problem = read_problem(case.hamiltonian, case.state, order=case.order)
    energies, vectors = np.linalg.eigh(problem.hamiltonian.to_qiskit().to_matrix())
    exact = vectors @ (np.exp(-1j * case.horizon * energies) * (problem.state.dense() @ vectors.conj()))
    direct = StatePreparation(np.where(np.abs(exact) < 1e-12, 0, exact), normalize=True).definition
    single = result.circuit(case.horizon, single=True)
    assert abs(np.vdot(Statevector(single).data, exact)) ** 2 >= 0.99
    circuits = {"direct": transpile(direct, basis_gates=["cx", "u"], optimization_level=2), "single": single}
    return {name: circuit.count_ops().get("cx", 0) for name, circuit in circuits.items()}


def solve(case: Case) -> dict[str, Any]:
    began = time.perf_counter()
    options = {key: getattr(case, key) for key in ("horizon", "order", "seed", "free_fermions")}
    result = fsvff.fit(case.hamiltonian, case.state, progress=False, **options)
    found = {"problem": case.name, "seed": case.seed, "n_eig": result.n_eig, "goal_met": result.goal_met}
    found |= {"cnots": result.cnots, "target": case.target, "counted": case.counted}
    found["seconds"] = round(time.perf_counter() - began, 1)
    found |= one_time(case, result) if not case.seed and result.circuit(0.0).num_qubits <= PREPARED_QUBITS else {}
    print(found, flush=True)
    return found


def solve_with_memory(case: Case) -> dict[str, Any]:
    return solve(case) | {"peak_gb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20}


def scale() -> list[dict[str, Any]]:
    """Each in a fresh process, so that the peak memory is its own."""
    large = [Case(f"XY, {n} qubits, trained", f"xy:{n}", wall(n)) for n in (14, 16)]
    large.append(Case("XY, 100 qubits, from the modes", "xy:100", wall(100), free_fermions=True))
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        return list(pool.map(solve_with_memory, large))


def responsiveness() -> dict[str, float]:
    """Seconds to read a long Hamiltonian, and for whole commands beside Qiskit's import."""
    rng = np.random.default_rng(0)
    lines = [f"{''.join(label)} {rng.normal()}" for label in rng.choice(list("IXYZ"), (100_000, 20))]
    short, long = "\n".join(lines[:10_000]), "\n".join(lines)
    program, run = (
        str(Path(sys.executable).with_name("fsvff")),
        partial(subprocess.run, check=True, capture_output=True),
    )
    found = race(
        {f"read {text.count(chr(10)) + 1:,} terms": partial(parse_hamiltonian, text) for text in (short, long)}
    )
    with tempfile.TemporaryDirectory() as folder:
        commands = {
            "import qiskit": [sys.executable, "-c", "import qiskit"],
            "fsvff --help": [program, "--help"],
            "fsvff run xy:6": [program, "run", "xy:6", "--state", "000111", "--out", f"{folder}/a", "--overwrite"],
            "fsvff circuit": [program, "circuit", f"{folder}/a", "--time", "750"],
        }
        return found | race({name: partial(run, command) for name, command in commands.items()}, 4)


def main() -> None:
    solve(Case("Compiling", "xxz:4", "0101"))
    store(search=list(run_tasks(solve, cases())))
    store(scale=scale(), seconds=responsiveness())


if __name__ == "__main__":
    main()
