"""Lines from measured curves, over seeds, against the formula or NumPy's diagonalisation."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

import fsvff
from benchmarks.chips import Row
from benchmarks.timing import store
from fsvff.measuring.spectrum import spectrum_of
from fsvff.problem.basics import Array

SEEDS, TIMES = range(3), np.linspace(0, 100, 150)
STRONG, NEAR = 0.05, 0.01  # the weight of a line that must be found, and how closely
X, Y, Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])


def _on(qubits: int, factors: dict[int, Array]) -> Array:
    return np.asarray(reduce(np.kron, [factors.get(q, np.eye(2)) for q in reversed(range(qubits))]))


def _exact_lines(matrix: Array, observable: Array, kick: Array) -> tuple[Array, Array]:
    """The energies above the ground state, and the weight of each in the response."""
    energies, states = np.linalg.eigh(matrix)
    weights = ((states[:, 0].conj() @ observable @ states) * (states.conj().T @ kick @ states[:, 0])).real
    gaps, level = np.unique((energies - energies[0]).round(9), return_inverse=True)
    return gaps, np.bincount(level, weights)


def _anderson(u: float, v: float, seed: int, **options: Any) -> tuple[int, Array, Array, float]:
    """The two-qubit gates that ran, the two strongest poles, their weights, and the poles' larger error bar."""
    terms = dict.fromkeys(["X0 X1", "Y0 Y1", "X2 X3", "Y2 Y3"], v / 2) | {"Z0 Z2": u / 4}
    result = fsvff.fit(terms, "ground", kick="X0", horizon=100, seed=seed, progress=False, **options)
    measured = result.measure("X0", TIMES, "ibm:fake_manila", shots=2000, calibrate=True, seed=seed)
    lines = measured.spectrum()
    strongest = np.sort(np.argsort(-lines.amplitudes.imag)[:2])
    bar = lines.frequency_errors[strongest].max()
    return measured.two_qubit_gates, lines.frequencies[strongest], lines.amplitudes.imag[strongest], bar


def poles() -> list[Row]:
    rows = []
    for u, v in [(each, hop) for each in (1, 4, 5) for hop in (0.5, np.sqrt(1 - each**2 / 36))]:
        matrix = u / 4 * _on(4, {0: Z, 2: Z}) + v / 2 * sum(_on(4, {q: p, q + 1: p}) for q in (0, 2) for p in (X, Y))
        gaps, weights = _exact_lines(matrix, _on(4, {0: X}), _on(4, {0: X}))
        for seed, options in zip(SEEDS, ({}, {"coupling": "linear"}, {"chip": "ibm:fake_manila"})):
            gates, found, heights, bar = _anderson(u, v, seed, **options)
            errors = np.abs([found - gaps[weights > 1e-9], heights - weights[weights > 1e-9]]).max(axis=1)
            rows.append(
                {"model": f"U = {u}, V = {v:.3g}", "options": options, "gates": gates, "bar": bar}
                | dict(zip(("pole", "weight"), errors))
            )
            print(rows[-1], flush=True)
    return rows


def loop() -> list[Row]:
    """Two tries, and the secant through them, as in the example."""
    rows, tries = [], np.array([1.0, 0.4])
    for u in range(1, 6):
        for seed in SEEDS:
            squares = np.array([_anderson(u, np.sqrt(each), seed, coupling="linear")[1] ** 2 for each in tries])
            ratios = tries**2 * (squares.sum(axis=1) - tries) / squares.prod(axis=1)
            v = np.sqrt(max(0, np.polyfit(ratios, tries, 1).sum()))
            rows.append({"U": u, "error": abs(v - np.sqrt(1 - u**2 / 36))})
            print(rows[-1], flush=True)
    return rows


def structure_factor() -> list[Row]:
    rows, sites, centre = [], 6, 2
    terms = {f"{p}{j} {p}{j + 1}": 0.25 for j in range(sites - 1) for p in "XYZ"}
    matrix = np.sum([_on(sites, {j: p, j + 1: p}) / 4 for j in range(sites - 1) for p in (X, Y, Z)], axis=0)
    for seed in SEEDS:
        result = fsvff.fit(
            terms, "ground", kick=f"Z{centre}", horizon=100, seed=seed, coupling="linear", progress=False
        )
        measured = result.measure([f"Z{j}" for j in range(sites)], TIMES, "ibm:fake_fez", calibrate=True, seed=seed)
        misses, false = [], 0
        for j, lines in enumerate(measured.spectrum()):
            gaps, weights = _exact_lines(matrix, _on(sites, {j: Z}), _on(sites, {centre: Z}))
            misses += [np.abs(lines.frequencies - gap).min() for gap in gaps[np.abs(weights) >= STRONG]]
            strong = lines.frequencies[np.abs(lines.amplitudes) >= STRONG]
            false += sum(np.abs(gaps[np.abs(weights) > 1e-9] - each).min() > NEAR for each in strong)
        rows.append({"gates": measured.two_qubit_gates, "lines": len(misses), "miss": max(misses), "false": int(false)})
        print(rows[-1], flush=True)
    return rows


def pure_noise() -> list[Row]:
    errors = np.full(len(TIMES), 0.02)
    draws = (np.random.default_rng(seed).normal(0, errors) for seed in range(1000, 1100))
    return [{"lines": len(spectrum_of("noise", TIMES, values, errors, "").frequencies)} for values in draws]


def main() -> None:
    """Run the sections that are named on the command line, or all."""
    warnings.simplefilter("ignore", fsvff.Notice)
    sections: dict[str, Callable[[], list[Row]]] = {
        "spectra_poles": poles,
        "spectra_loop": loop,
        "spectra_chain": structure_factor,
        "spectra_noise": pure_noise,
    }
    for name in sys.argv[1:] or sections:
        store(**{name: sections[name]()})


if __name__ == "__main__":
    main()
