"""Seven methods on the same problems. nbs/method/12_comparison.ipynb states the rules, and shows the record."""

from __future__ import annotations

import json
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle, islice, pairwise
from typing import Any

import numpy as np
from qiskit.quantum_info import Operator, SparsePauliOp
from scipy.linalg import expm

import fsvff
from benchmarks.timing import ROOT
from fsvff.checks.goal import Goal
from fsvff.circuits.ansatz import Ansatz
from fsvff.circuits.coupling import Coupling
from fsvff.circuits.diagonal import decode_ansatz, encode_ansatz
from fsvff.circuits.echo import evolution_ops
from fsvff.circuits.layers import Family
from fsvff.devices.means import shared_bases
from fsvff.engine.evolver import Evolver
from fsvff.engine.exact_echo import GlobalEcho
from fsvff.engine.krylov import System
from fsvff.engine.optimisers import Objective, quasi_newton
from fsvff.engine.parallel import run_tasks
from fsvff.engine.program import Program
from fsvff.engine.sector import Sector
from fsvff.method.baselines import trotter_cost, vff_cost, vhd_cost
from fsvff.method.cost import EchoCost, training_times
from fsvff.method.svqs import SubspaceEnergy
from fsvff.problem.basics import Array
from fsvff.problem.native import to_qiskit
from fsvff.problem.problem import Evolution, read_problem
from fsvff.problem.readers import read_hamiltonian
from fsvff.problem.storage import package_versions, to_json, write_atomically
from fsvff.runs.records import read_record
from fsvff.training.keeper import total_cnots

Row = dict[str, Any]
RECORD = ROOT / "data/comparison.json"
GOAL, TOLERANCE, SHOTS, SEEDS = Goal(100, 0.99), 0.05, 10**7, 3
STRIDE, FOLLOWED = 0.5, 1000  # between training states and between judged times; and the last of those
TROTTER, DEVICE_STEPS = Evolution("trotter2", 0.05), (0.1, 0.05, 0.02)
BLOCKS, STARTS, STEPS, LOOK_EVERY = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48), 3, 1500, 5


@dataclass(frozen=True)
class Case:
    """A problem. Its state is a bitstring, or the equal sum of the levels with these numbers."""

    name: str
    terms: dict[str, float]
    start: str | tuple[int, ...]
    free: bool = False

    @property
    def matrix(self) -> Array:
        return np.asarray(SparsePauliOp.from_list(self.terms.items()).to_matrix().real)

    @property
    def vector(self) -> Array:
        if isinstance(self.start, str):
            return np.asarray(np.eye(len(self.matrix))[int(self.start, 2)])
        levels = np.linalg.eigh(self.matrix)[1][:, self.start]
        return np.asarray(levels @ np.sign(levels[0]) / np.sqrt(len(self.start)))

    @property
    def system(self) -> System:
        return System(read_problem(self.terms, self.start if isinstance(self.start, str) else self.vector))


def cases() -> list[Case]:
    def labelled(source: Any) -> dict[str, float]:
        return {label: float(c.real) for label, c in read_hamiltonian(source).to_qiskit().to_list()}

    fields = {f"X{q}": 0.9 for q in range(4)} | {f"Z{q}": 0.5 + 0.1 * q for q in range(4)}
    tilted = labelled(fields | {f"Z{q} Z{q + 1}": 1.0 for q in range(3)})
    return [
        Case("`ising:2,h=0.7` from 00", labelled("ising:2,h=0.7"), "00"),
        Case("`xxz:3,delta=0.5` from 001", labelled("xxz:3,delta=0.5"), "001"),
        Case("`xy:4` from 0011", labelled("xy:4"), "0011", free=True),
        Case("Tilted Ising, levels 0 and 1", tilted, (0, 1)),
        Case("Tilted Ising, levels 7 and 8", tilted, (7, 8)),
    ]


def horizons(case: Case, step: Array, true_step: Array, until: float = FOLLOWED) -> tuple[float, float]:
    """For how long repeating `step` keeps the fidelity with `true_step`, and for how long it keeps ⟨Z0⟩."""
    matrices, path = np.array([step, true_step]), [np.array([case.vector] * 2, complex)[..., None]]
    for _ in range(round(until / STRIDE)):
        path.append(matrices @ path[-1])
    ours, true = np.array(path[1:])[..., 0].transpose(1, 0, 2)
    lost = np.abs(np.sum(ours.conj() * true, axis=1)) ** 2 < GOAL.fidelity
    off = np.abs((np.abs(ours) ** 2 - np.abs(true) ** 2) @ (-1) ** np.arange(len(step))) > TOLERANCE
    return STRIDE * int(np.argmax(np.r_[lost, True])), STRIDE * int(np.argmax(np.r_[off, True]))


def judged(case: Case, ansatz: Ansatz) -> Row:
    state, z0 = horizons(case, Operator(ansatz.unitary(STRIDE)).data, expm(-1j * STRIDE * case.matrix))
    cnots = total_cnots(ansatz, Coupling(ansatz.qubits))
    return {"cnots": cnots, "horizon": state, "z0_horizon": z0, "ansatz": encode_ansatz(ansatz)}


@dataclass(frozen=True)
class Variational:
    """A method that descends on exact values of its cost.

    Args:
        cost: On as many qubits as are `simulated`.
        qubits: What a device would need.
        circuits: For one gradient, from the rotations in W and the strings in D.
        step: The evolution that it learns, over one stride.
        strings: Of D.
        finish: Makes a trained ansatz whole.
    """

    cost: Objective
    simulated: int
    qubits: int
    circuits: Callable[[int, int], int]
    step: Array
    strings: list[int]
    family: str
    finish: Callable[[Ansatz], Ansatz] = lambda ansatz: ansatz


def variational(case: Case, method: str) -> Variational:
    system, exact = case.system, expm(-1j * STRIDE * case.matrix)
    hamiltonian, n, n_eig = system.problem.hamiltonian, system.problem.qubits, len(system.require_levels().energies)
    stepped = Operator(to_qiskit(evolution_ops(hamiltonian, TROTTER, STRIDE), n)).data
    singles, family = [1 << q for q in range(n)], "givens" if case.free else "generic"
    whole, terms = singles if case.free else list(range(1, 2**n)), len(hamiltonian.terms)
    if method == "VFF":
        cost: Objective = vff_cost(hamiltonian, TROTTER, STRIDE)
        return Variational(cost, 2 * n, 2 * n, lambda w, d: 4 * w + 2 * d + 1, stepped, whole, family)
    if method == "VHD":
        cost = vhd_cost(hamiltonian)
        return Variational(cost, n, 2 * n + 1, lambda w, d: terms * d * (2 * w + 1), exact, whole, family)
    if method == "fsVFF":
        cost = EchoCost(GlobalEcho(Evolver(system, TROTTER)), training_times(n_eig, STRIDE))
        strings = singles if n_eig <= n + 1 else whole
        return Variational(cost, n, n, lambda w, d: n_eig * (4 * w + 2 * d + 1), stepped, strings, family)
    weights = np.abs(case.vector @ np.linalg.eigh(case.matrix)[1]) ** 2
    levels = n_eig if method == "SVQS, n_eig levels" else 1 + int(np.flatnonzero(weights > 1e-12)[-1])
    energy, bases = SubspaceEnergy(hamiltonian, levels), len(shared_bases([hamiltonian]))
    return Variational(
        energy, n, n, lambda w, d: levels * bases * (2 * w + 1), exact, [], "generic", energy.with_phases
    )


class _Reached(Exception):
    pass


class _Watched:
    """A method's cost, which counts its gradients, and stops the descent once the circuit meets the goal."""

    def __init__(self, case: Case, method: Variational, layout: Ansatz) -> None:
        self._method, self._qubits, self.gradients = method, layout.qubits, 0
        self._program = Program(Sector(layout.qubits, np.arange(2**layout.qubits)), layout.gates)
        self._start, self._steps = case.vector, np.arange(1, round(GOAL.horizon / STRIDE) + 1)
        self._wanted = np.array([np.linalg.matrix_power(method.step, k) @ self._start for k in self._steps]).T
        self.best, self._lowest = layout, -1.0

    def value(self, ansatz: Ansatz) -> float:
        return self._method.cost.value(ansatz)

    def gradient(self, ansatz: Ansatz) -> tuple[float, Array]:
        self.gradients += 1
        if self.gradients % LOOK_EVERY == 0:
            whole = self._method.finish(replace(ansatz, qubits=self._qubits))
            w = self._program.apply(whole.theta, np.eye(len(self._start), dtype=complex))
            phases = np.exp(-1j * STRIDE * np.outer(whole.energies(np.arange(len(w))), self._steps))
            states = w @ (phases * (w.conj().T @ self._start)[:, None])
            lowest = np.abs(np.sum(states.conj() * self._wanted, axis=0)).min() ** 2
            if lowest > self._lowest:
                self.best, self._lowest = whole, lowest
            if lowest >= GOAL.fidelity:
                raise _Reached
        return self._method.cost.gradient(ansatz)


def descended(case: Case, name: str, seed: int) -> Row:
    """The first size on the ladder at which one of a few random starts meets the goal."""
    method, n, rng = variational(case, name), case.system.problem.qubits, np.random.default_rng(seed)
    family, pairs = Family(method.family, True), sorted(pairwise(range(n)), key=lambda pair: pair[0] % 2)
    for blocks in BLOCKS:
        layout = Ansatz.identity(n, family.opening(range(n)) + family.on(islice(cycle(pairs), blocks)), method.strings)
        watched, rotations = _Watched(case, method, layout), sum(op.slot >= 0 for op in layout.ops()[0])
        try:
            for _ in range(STARTS):
                start = replace(layout.randomised(rng), qubits=method.simulated)
                quasi_newton(watched, start, steps=STEPS, target=-np.inf, stall=0.0)
        except _Reached:
            circuits = watched.gradients * method.circuits(rotations, len(layout.strings))
            return {"qubits": method.qubits, "circuits": circuits} | judged(case, watched.best)
    return {"qubits": method.qubits, "circuits": None} | judged(case, watched.best)


def fitted(case: Case, name: str, seed: int, **options: Any) -> Row:
    """What `fsvff.fit` makes of the problem."""
    problem, options = case.system.problem, options | {"horizon": GOAL.horizon, "seed": seed, "progress": False}
    state = case.start if isinstance(case.start, str) else case.vector
    with warnings.catch_warnings(action="ignore", category=fsvff.Notice), tempfile.TemporaryDirectory() as folder:
        record = read_record(fsvff.fit(case.terms, state, **options).save(folder))
    circuits = record["device"]["circuits"] if record["device"] else 0
    return {"qubits": problem.qubits, "circuits": circuits} | judged(case, decode_ansatz(record["ansatz"]))


def stepped(case: Case, name: str, seed: int) -> Row:
    qubits = case.system.problem.qubits
    found = trotter_cost(case.system, GOAL, Coupling(qubits))
    return {"qubits": qubits, "circuits": 0, "cnots": found.cnots, "horizon": GOAL.horizon, "steps": found.steps}


ON_A_DEVICE: dict[str, Any] = {"device": "aer", "max_shots": SHOTS, "review": id}
METHODS: dict[str, Callable[[Case, str, int], Row]] = {
    "Trotter": stepped,
    **dict.fromkeys(["VFF", "VHD", "SVQS, n_eig levels", "SVQS, all levels below", "fsVFF"], descended),
    "fsVFF, compiled": fitted,
    "Fixed observable": partial(fitted, observable="Z0", tolerance=TOLERANCE),
    **{
        f"fsVFF from shots, step {dt}": partial(fitted, dt=dt, evolution="trotter2", **ON_A_DEVICE)
        for dt in DEVICE_STEPS
    },
    "Diagonalization from shots": partial(fitted, evolution="exact", **ON_A_DEVICE),
}


def run(task: tuple[Case, str, int]) -> Row:
    """Only the first seed's circuit is kept."""
    case, name, seed = task
    found = {"problem": case.name, "method": name, "seed": seed} | METHODS[name](case, name, seed)
    brief = {key: value for key, value in found.items() if key != "ansatz"}
    print(brief, flush=True)
    return brief if seed else found


def main() -> None:
    tasks = [(case, name, seed) for case in cases() for name in METHODS for seed in range(SEEDS)]
    problems = [{"name": case.name, "terms": case.terms, "state": case.vector} for case in cases()]
    rules = {"horizon": GOAL.horizon, "fidelity": GOAL.fidelity, "tolerance": TOLERANCE, "stride": STRIDE}
    record = {"simulated": True, "versions": package_versions(), **rules, "followed": FOLLOWED, "problems": problems}
    write_atomically(RECORD, json.dumps(json.loads(to_json(record | {"runs": list(run_tasks(run, tasks))}))) + "\n")


if __name__ == "__main__":
    main()
