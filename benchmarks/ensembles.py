"""Ensembles and correlations, against dense matrices. Each part can be run by itself; all devices are simulated."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from joblib import cpu_count
from scipy.linalg import expm

import fsvff
from benchmarks.tables import Rows
from benchmarks.timing import store
from fsvff.problem.basics import Array


def _matrix(terms: dict[str, complex], qubits: int) -> Array:
    from qiskit.quantum_info import SparsePauliOp

    strings = [("".join(w[0] for w in key.split()), [int(w[1:]) for w in key.split()], c) for key, c in terms.items()]
    return np.asarray(SparsePauliOp.from_sparse_list(strings, qubits).to_matrix())


def _drawn_sum(qubits: int, count: int, rng: np.random.Generator, complex_too: bool = False) -> dict[str, complex]:
    sites = (np.sort(rng.choice(qubits, rng.integers(1, 3), replace=False)) for _ in range(count))
    strings = [" ".join(f"{rng.choice(list('XYZ'))}{q}" for q in each) for each in sites]
    return {each: rng.normal() + complex_too * 1j * rng.normal() for each in strings}


def _heisenberg(qubits: int, coupling: float = 0.25) -> dict[str, complex]:
    return {f"{p}{q} {p}{q + 1}": coupling for q in range(qubits - 1) for p in "XYZ"}


STATES = ("ground", "degenerate, one of them", "degenerate, mixed", "thermal", "amplitudes")


def _correlation(number: int) -> dict[str, Any]:
    """The error is the largest over 40 times, beside the product of the norms of A and B."""
    rng, kind = np.random.default_rng([371, number]), STATES[number % 5]
    qubits = 3 if "degenerate" in kind else int(rng.integers(2, 4 if kind == "thermal" else 5))
    terms = _heisenberg(3, rng.uniform(0.3, 1)) if "degenerate" in kind else _drawn_sum(qubits, 4 * qubits, rng)
    first, second = (_drawn_sum(qubits, int(rng.integers(1, 5)), rng, rng.random() < 0.4) for _ in "AB")
    h, a, b = (_matrix(each, qubits) for each in (terms, first, second))
    beta, vector = rng.uniform(0.1, 2), rng.normal(size=(2**qubits, 2)) @ [1, 1j]
    energies, levels = np.linalg.eigh(h)
    lowest, one_up = levels[:, energies < energies[0] + 1e-9], np.diag(np.bitwise_count(np.arange(len(h))) == 1)
    state, rho = {
        "ground": ("ground", lowest @ lowest.conj().T),
        "degenerate, one of them": ("ground:001", one_up @ lowest @ lowest.conj().T @ one_up),
        "degenerate, mixed": ("thermal:inf", lowest @ lowest.conj().T),
        "thermal": (f"thermal:{beta}", expm(-beta * h)),
        "amplitudes": (vector / np.linalg.norm(vector), np.outer(vector, vector.conj())),
    }[kind]
    times, began = np.linspace(0, 20, 40), time.perf_counter()
    found = fsvff.correlation(terms, first, second, state, horizon=20, qubits=qubits, progress=False)
    truth = [np.trace(expm(1j * t * h) @ a @ expm(-1j * t * h) @ b @ rho) / rho.trace() for t in times]
    error = np.abs(found.expectation(times) - truth).max() / np.linalg.norm(a, 2) / np.linalg.norm(b, 2)
    return {"state": kind, "runs": len(found.runs), "error": error, "seconds": time.perf_counter() - began}


def correlations() -> Rows:
    return [_correlation(number) for number in range(50)]


def at_pi() -> Rows:
    """S(π, ω) of six spins. A line is strong if it has a twentieth of the weight."""
    staggered: dict[str, complex] = {f"Z{q}": (-1) ** q / 2 / 6**0.5 for q in range(6)}
    energies, levels = np.linalg.eigh(_matrix(_heisenberg(6), 6))
    weights = np.abs(levels.conj().T @ _matrix(staggered, 6) @ levels[:, 0]) ** 2
    strong, rows = weights > 0.05 * weights.sum(), []
    for seed in range(3):
        found = fsvff.correlation(_heisenberg(6), staggered, staggered, horizon=60, seed=seed, progress=False)
        measured = found.measure(np.linspace(0, 60, 100), "ibm:fake_fez", calibrate=True, seed=seed)
        lines, gaps = measured.spectrum(), (energies - energies[0])[strong]
        nearest = np.abs(np.subtract.outer(gaps, lines.frequencies)).argmin(axis=1)
        misses = np.abs([lines.frequencies[nearest] - gaps, np.abs(lines.amplitudes[nearest]) / weights[strong] - 1])
        rows.append({"gates": measured.two_qubit_gates, "lines": len(gaps), "found": len(lines.frequencies)})
        rows[-1] |= dict(zip(("frequency", "weight"), misses.max(axis=1)))
    return rows


def nmr() -> Rows:
    """Shifts of 265, 280 and 296 Hz, and couplings of 7, 4 and 2 Hz."""
    terms: dict[str, complex] = {f"Z{q}": np.pi * hertz for q, hertz in enumerate([265, 280, 296])}
    terms |= {f"{p}{a} {p}{b}": np.pi / 2 * j for a, b, j in [(0, 1, 7), (1, 2, 4), (0, 2, 2)] for p in "XYZ"}
    began, times = time.perf_counter(), np.linspace(0, 1, 1001)
    runs = fsvff.fit_ensemble(terms, "thermal:1e-8", kick="Y0 + Y1 + Y2", horizon=1, progress=False)
    lines = runs.curves("X0 + X1 + X2", times).spectrum()
    seconds, (energies, levels) = time.perf_counter() - began, np.linalg.eigh(_matrix(terms, 3))
    weights = np.abs(levels.conj().T @ _matrix(dict.fromkeys(["X0", "X1", "X2"], 1), 3) @ levels) ** 2
    gaps = np.subtract.outer(energies, energies)[np.tril(weights > 0.01 * weights.max(), -1)]
    strong = lines.frequencies[np.abs(lines.amplitudes) > 0.05 * np.abs(lines.amplitudes).max()]
    miss = np.abs(np.subtract.outer(gaps, strong)).min(axis=1).max() / (2 * np.pi)
    return [{"exact": len(gaps), "found": len(strong), "hertz": miss, "runs": len(runs), "seconds": seconds}]


IMBALANCE: dict[str, complex] = {f"Z{q}": (-1) ** (q + 1) / 10 for q in range(10)}


def _chains() -> list[Any]:
    return [fsvff.disordered(10, strength=8, seed=seed) for seed in range(100, 120)]


def _averaged(**options: Any) -> Any:
    return fsvff.fit_ensemble(_chains(), "neel", horizon=100, progress=False, fidelity=0.95, **options)


def disorder() -> Rows:
    times, began = np.linspace(0, 100, 401), time.perf_counter()
    runs = _averaged()
    mean, seconds = runs.expectation(IMBALANCE, times), time.perf_counter() - began
    diagonal, truth = _matrix(IMBALANCE, 10).diagonal().real, []
    for chain in _chains():
        energies, levels = np.linalg.eigh(chain.to_qiskit().to_matrix())
        states = levels @ (np.exp(-1j * np.outer(energies, times)) * levels[0b0101010101, :, None].conj())
        truth.append(diagonal @ np.abs(states) ** 2)
    row = {"error": np.abs(mean - np.mean(truth, axis=0)).max(), "seconds": seconds, "cores": cpu_count()}
    row |= {"idle": np.abs(1 - np.mean(truth, axis=0)).max(), "cnots": [run.cnots["total"] for run in runs]}
    return [row | {"missed": len(runs.missed)} | _killed_and_resumed_on_dask(mean, times)]


def _killed_and_resumed_on_dask(mean: Array, times: Array) -> dict[str, Any]:
    from distributed import LocalCluster

    with tempfile.TemporaryDirectory() as folder:
        script = f"from benchmarks.ensembles import _averaged; _averaged(out={folder!r})"
        child = subprocess.Popen([sys.executable, "-c", script], start_new_session=True)
        while len(list(Path(folder).glob("run-*/result.json"))) < 5 and child.poll() is None:
            time.sleep(0.1)
        os.killpg(child.pid, signal.SIGKILL)
        child.wait()
        kept = {path: path.stat().st_mtime_ns for path in Path(folder).glob("run-*/result.json")}
        private = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
        with LocalCluster(n_workers=2, threads_per_worker=1, **private) as cluster:
            again = _averaged(out=folder, scheduler=cluster.scheduler_address).expectation(IMBALANCE, times)
        untouched = sum(path.stat().st_mtime_ns == stamp for path, stamp in kept.items())
    return {"finished": len(kept), "kept": untouched, "on_dask": np.abs(again - mean).max()}


def neighbours() -> Rows:
    """Four runs as an ensemble, and each by itself. The seconds are the processor's."""
    rng, rows, steps = np.random.default_rng(372), [], np.linspace(1, 1.3, 4)
    base, change = _drawn_sum(4, 16, rng), _drawn_sum(4, 4, rng)
    cases: dict[str, tuple[list[Any], list[str]]] = {
        "Heisenberg 6, over Δ": ([fsvff.xxz(6, delta=each) for each in steps], ["neel"]),
        "Tilted Ising 4, over the field": ([f"ising:4,hz=0.5,h={each}" for each in steps], ["zeros"]),
        "Random 4": ([fsvff.read_hamiltonian(base) + s * fsvff.read_hamiltonian(change) for s in steps], ["zeros"]),
        "Random 4, four states": ([base], ["0000", "0110", "+0-1", "1111"]),
    }
    os.environ["FSVFF_THREADS"], options = "1", dict[str, Any](horizon=100, form="diagonal", progress=False)
    for name, (hamiltonians, states) in cases.items():
        began, together = time.process_time(), fsvff.fit_ensemble(hamiltonians, states, **options)
        middle, apart = time.process_time(), [fsvff.fit(*each, **options) for each in product(hamiltonians, states)]
        cnots = [sum(run.cnots["total"] for run in each) / 4 for each in (together, apart)]
        rows.append({"problem": name, "cnots": cnots, "seconds": [middle - began, time.process_time() - middle]})
    return rows


PARTS: dict[str, Callable[[], Rows]] = {
    each.__name__: each for each in (correlations, at_pi, nmr, disorder, neighbours)
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", fsvff.Notice)
    for part in sys.argv[1:] or PARTS:
        store(**{f"ensembles_{part}": (rows := PARTS[part]())})
        print(*rows, sep="\n", flush=True)
