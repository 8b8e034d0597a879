"""`fsvff.spectrum` on drawn curves whose lines are known, on long ones, and on one from real hardware."""

from __future__ import annotations

import sys
import time
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import fsvff
from benchmarks.tables import Rows
from benchmarks.timing import ROOT, store
from fsvff.problem.basics import Array

DRAWN = range(2000, 2500)  # the search was tuned on draws below 2000
MANILA = ROOT.parent / "shared/inputs/manila_greens_function.npz"
SAMPLINGS = ("even", "jittered", "random", "gaps")


class Drawn(NamedTuple):
    """What `spectrum` is given, and the frequencies, amplitudes and decays that it should find."""

    arguments: tuple[Array, Array, Array | None, bool]
    truth: tuple[Array, Array, Array]


def _times(sampling: str, count: int, rng: np.random.Generator) -> Array:
    """About one apart. With gaps there are two or three stretches, which cover 15% to 80% of the span."""
    if sampling == "random":
        return np.sort(rng.uniform(0, count, count))
    times = np.arange(count) + (sampling == "jittered") * rng.uniform(-0.4, 0.4, count)
    if sampling == "gaps":
        cuts = np.sort(rng.choice(np.arange(count // 5, 4 * count // 5), rng.integers(1, 3), replace=False))
        for cut in cuts:
            times[cut:] += count * (1 / rng.uniform(0.15, 0.8) - 1) / len(cuts)
    return times


def drawn(number: int, count: int | None = None, lines: int | None = None) -> Drawn:
    """One to five lines of size 0.2 to 1, at least a Fourier width of the unbroken times apart; noise to 0.15."""
    rng = np.random.default_rng([37, number])
    count, lines = count or int(rng.integers(60, 400)), lines or int(rng.integers(1, 6))
    times, decay, is_complex = _times(SAMPLINGS[number % 4], count, rng), rng.random() < 0.5, rng.random() < 0.3
    frequencies, width = np.zeros(lines + 1), 2 * np.pi / count
    while np.diff(frequencies).min() < width:
        frequencies[1:] = np.sort(rng.uniform(width, 2.8, lines))
    frequencies = frequencies[1:] * (rng.choice([-1, 1], lines) if is_complex else 1)
    amplitudes = rng.uniform(0.2, 1, lines) * np.exp(2j * np.pi * rng.random(lines))
    decays = decay * rng.uniform(0, 5, lines) / count
    if rng.random() < 0.3:
        frequencies, amplitudes, decays = np.r_[frequencies, 0], np.r_[amplitudes, 0.4], np.r_[decays, 0]
    values = np.exp(np.outer(times, -1j * frequencies - decays)) @ amplitudes
    bars, is_known = np.full(count, np.exp(rng.uniform(np.log(0.005), np.log(0.1)))), rng.random() < 0.7
    bars *= rng.uniform(0.5, 1.5, count) if is_known else 1
    values = values + bars * (rng.normal(size=(count, 2)) @ [1, 1j])
    return Drawn(
        (times, values if is_complex else values.real, bars if is_known else None, bool(decay)),
        (frequencies, amplitudes, decays),
    )


def judged(case: Drawn) -> dict[str, Any]:
    """Each true line is compared with the nearest found one, so a line that is missed counts as far off."""
    began = time.perf_counter()
    with warnings.catch_warnings(action="ignore", category=fsvff.Notice):
        found = fsvff.spectrum(*case.arguments)
    seconds, truth = time.perf_counter() - began, np.array(case.truth)
    if not len(found.frequencies):
        misses = np.full(truth.shape, np.inf)
    else:
        nearest = np.abs(np.subtract.outer(case.truth[0], found.frequencies)).argmin(axis=1)
        errors = np.array([found.frequency_errors, found.amplitude_errors, found.decay_errors])[:, nearest]
        estimates = np.array([found.frequencies, found.amplitudes, found.decays])[:, nearest]
        misses = np.abs(estimates - truth) / (errors + 1e-300)
    moving, decaying = case.truth[0] != 0, case.truth[2] != 0
    within = [int(np.sum(row[which] <= 2)) for row, which in zip(misses, (moving, moving, decaying))]
    return {
        "lines": int(moving.sum()),
        "decaying": int(decaying.sum()),
        "within": within,
        "far": bool((misses > 5).any()),
        "false": max(0, len(found.frequencies) - len(moving)),
        "notice": bool(found.doubts),
        "seconds": seconds,
    }


def coverage() -> Rows:
    rows = [judged(drawn(number)) | {"sampling": SAMPLINGS[number % 4]} for number in DRAWN]
    totals = []
    for sampling in SAMPLINGS:
        own = [row for row in rows if row["sampling"] == sampling]
        total = {key: np.sum([row[key] for row in own], axis=0).tolist() for key in own[0] if key != "sampling"}
        silent = sum(1 for row in own if row["far"] and not row["notice"])
        totals.append({"sampling": sampling, "curves": len(own), **total, "silent": silent})
    return totals


def long() -> Rows:
    """Five lines, for each way of sampling, with and without decay."""
    cases = {(number % 4, drawn(number).arguments[3]): number for number in DRAWN[:40]}
    return [
        {"times": count} | judged(drawn(number, count, 5)) for count in (500, 5000, 50_000) for number in cases.values()
    ]


def manila() -> Rows:
    """Only what was found is stored, since the curve is not part of the project."""
    data, exact = np.load(MANILA), (np.hypot(5, 4) + np.array([-1, 1]) * np.hypot(5, 2)) / 4
    found = fsvff.spectrum(data["times"], data["iGreal"])
    (amplitudes, errors), period = found.amplitudes_at(exact), 2 * np.pi / np.median(np.diff(data["times"]))
    peak = found.next_peak._asdict() if found.next_peak else {}
    known = {"exact": exact.tolist(), "sizes": np.abs(amplitudes).tolist(), "errors": errors.tolist()}
    return [{"lines": found.frequencies.tolist(), "scatter": found.scatter, "period": period, "peak": peak} | known]


PARTS: dict[str, Callable[[], Rows]] = {each.__name__: each for each in (coverage, long, manila)}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        if part != "manila" or MANILA.exists():
            store(**{f"curves_{part}": (rows := PARTS[part]())})
            print(*rows, sep="\n")
