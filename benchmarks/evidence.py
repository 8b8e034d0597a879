"""The error of a measured curve against time: both forms, Trotter with the same calibration, and running nothing.

Every circuit runs on the Fez snapshot, with noise on waiting qubits, and is judged against exact evolution. The
problems were fixed before any result was seen. Each form has one circuit for all times. The rivals get their best
choice at each time, picked by looking at the exact answer.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np
from qiskit.primitives import BitArray, DataBin, SamplerPubResult
from qiskit.quantum_info import SparsePauliOp

import fsvff
from benchmarks.chips import H4, XXZ_6, XY_6, Case, Row, every_spin, rms, spins_by_qiskit
from benchmarks.problems import ising_chain, neel
from benchmarks.referee import evolved, exact_mean
from benchmarks.timing import store
from benchmarks.waiting import WaitingSnapshot
from fsvff.engine.krylov import System
from fsvff.engine.parallel import run_tasks
from fsvff.problem.basics import Array
from fsvff.problem.problem import read_problem

WINDOWS = list(pairwise([0.2, 1.0, 3.0, 10.0, 30.0, 100.0]))
TIMES_A_WINDOW, SETS_OF_SHOTS = 8, 20
GOAL: dict[str, Any] = {"horizon": 100, "max_cnots": 500, "max_seconds": 240, "progress": False}
TROTTER_FIDELITY = 0.9  # its order is chosen for this goal; the noise would hide a finer one
TROTTER_SIZES = np.geomspace(3, 250, 18)  # CNOTs a qubit; past these no signal is left
SWAMPED = 1.5  # times the least error so far


def _drawn_ising(qubits: int, seed: int) -> dict[str, float]:
    rng = np.random.default_rng(seed)
    return ising_chain(rng.uniform(0.5, 1.5, qubits - 1), 1.0, rng.uniform(-1, 1, qubits))


CASES = {
    "xy": XY_6,
    "heisenberg": XXZ_6,
    "molecule": H4,
    "ising": Case("Drawn Ising", _drawn_ising(6, 3901), "000000"),
    "disordered": Case("Drawn disordered", fsvff.disordered(8, strength=4, seed=3902), neel(8)),
}


def _drawn(chances: Array, shots: int, rng: np.random.Generator) -> SamplerPubResult:
    """What a Sampler would return for circuits with these rows of chances."""
    bits, outcomes = chances.shape[1].bit_length() - 1, np.array([rng.choice(len(p), shots, p=p) for p in chances])
    packed = outcomes.astype(">u2")[..., None].view(np.uint8)[..., -((bits + 7) // 8) :]
    return SamplerPubResult(DataBin(meas=BitArray(packed, bits), shape=(len(chances),)))


def measured(result: fsvff.Result, times: Array, truth: Array, fez: WaitingSnapshot) -> Row:
    """The errors at each time, as root mean squares over the qubits and the sets of shots."""
    pubs, rng = result.pubs(every_spin(result), times, fez, calibrate=True), np.random.default_rng(0)
    chances = [(np.array(list(fez.chances(circuit, rows))), shots) for circuit, rows, shots in pubs]
    runs = [pubs.read([_drawn(*each, rng) for each in chances]) for _ in range(SETS_OF_SHOTS)]
    raw, calibrated = np.sqrt(np.mean([(np.array([run.raw, run.values]) - truth) ** 2 for run in runs], axis=(0, 2)))
    return {"gates": runs[0].two_qubit_gates, "raw": raw, "calibrated": calibrated}


def over_the_window(row: Row) -> Row:
    return row | {key: rms(row[key]) for key in ("raw", "calibrated")}


def _trotter_circuits(model: fsvff.Result, until: float) -> Iterator[fsvff.Result]:
    cnots = 0
    for size in TROTTER_SIZES:
        with suppress(fsvff.InputError):  # not one step fits
            steps = model.trotter(round(size * len(every_spin(model))), until=until)
            if steps.cnots["total"] > cnots:
                cnots = steps.cnots["total"]
                yield steps


def best_trotter(model: fsvff.Result, times: Array, truth: Array, fez: WaitingSnapshot) -> Row | None:
    """Each time gets its best size, raw or calibrated. None if not even one step fits.

    A size is run only at the times where it could win by a tenth without noise, and until the noise has taken over.
    """
    least, gates, is_open = np.full(len(times), np.inf), np.zeros(len(times), int), np.ones(len(times), bool)
    for steps in _trotter_circuits(model, float(times[-1])):
        noise_free = np.sqrt(np.mean((steps.expectation(every_spin(model), times) - truth) ** 2, axis=0))
        if len(places := np.flatnonzero(is_open & (noise_free < 0.9 * least))):
            row = measured(steps, times[places], truth[:, places], fez)
            errors = np.minimum(row["raw"], row["calibrated"])
            gates[places[errors < least[places]]] = row["gates"]
            least[places] = np.minimum(least[places], errors)
            is_open[places] = errors < SWAMPED * least[places]
        if not is_open.any():
            break
    return {"error": rms(least), "gates": int(gates.max())} if gates.any() else None


def nothing(problem: Any, truth: Array) -> float:
    """At each time the better of two guesses: the initial values, or the means over the state's sector."""
    signs = 1 - 2 * (np.r_[problem.state.bits, System(problem).sector.basis] >> np.arange(problem.qubits)[:, None] & 1)
    guesses = np.array([signs[:, 0], signs[:, 1:].mean(axis=1)])[..., None]
    return float(np.sqrt(np.mean((guesses - truth) ** 2, axis=1).min(axis=0).mean()))


def _exact_spins(operator: Any, bits: str, times: Array) -> Array:
    spins = [SparsePauliOp.from_sparse_list([("Z", [q], 1)], len(bits)) for q in range(len(bits))]
    return np.array([[exact_mean(state, z) for z in spins] for state in evolved(operator, bits, list(times))]).T


def compared(case: Case) -> Row:
    warnings.simplefilter("ignore", fsvff.Notice)
    problem, fez = read_problem(case.hamiltonian, case.state), WaitingSnapshot(case.snapshot)
    forms = {
        form: fsvff.fit(case.hamiltonian, case.state, form=form, chip=case.device, **GOAL)
        for form in ("diagonal", "fitted")
    }
    model = fsvff.fit(case.hamiltonian, case.state, form="fitted", fidelity=TROTTER_FIDELITY, coupling="linear", **GOAL)
    found: Row = {"problem": case.name, "horizons": {form: result.horizon for form, result in forms.items()}}
    for window in WINDOWS:
        times = np.linspace(*window, TIMES_A_WINDOW + 1)[1:]
        truth = _exact_spins(problem.hamiltonian.to_qiskit(), case.state, times)
        row: Row = {"window": window, "nothing": nothing(problem, truth)}
        for form, result in forms.items():
            row[form] = over_the_window(measured(result, times, truth, fez)) | {
                "noise_free": rms(spins_by_qiskit(result, times) - truth)
            }
        found.setdefault("windows", []).append(row | {"trotter": best_trotter(model, times, truth, fez)})
        print(case.name, found["windows"][-1], flush=True)
    return found


def main(names: Sequence[str]) -> None:
    """Run the problems that are named, or all."""
    names = names or list(CASES)
    for name, found in zip(names, run_tasks(compared, [CASES[name] for name in names])):
        store(**{f"evidence_{name}": found})


if __name__ == "__main__":
    main(sys.argv[1:])
