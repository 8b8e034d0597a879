"""Calibrated sums of Pauli strings: are they linear, and do their error bars hold? Every device is simulated."""

from __future__ import annotations

import sys
import warnings
from functools import cache
from typing import Any

import numpy as np

import fsvff
from benchmarks.tables import Rows
from benchmarks.timing import store

DEVICES = ("aer:ibm-like", "aer:trapped-ion", "ibm:fake_toronto")
PROBLEMS = [
    ("X0 X1 + Y0 Y1 + X1 X2 + Y1 Y2 + X2 X3 + Y2 Y3 + Z4", "+0011"),
    ("xxz:3,delta=0.6", "0+1"),
    ("ising:3,h=0.8,hz=0.4", "000"),
    ("xxz:4", "0101"),
]
SUMS_A_BATCH, TIMES = 4, 12


@cache
def _result(number: int) -> Any:
    return fsvff.fit(*PROBLEMS[number], horizon=20, coupling="linear", progress=False)


def batch(number: int) -> dict[str, Any]:
    """Four sums of two to four strings, each on one or two qubits. Their strings are measured beside them."""
    rng, result, device = np.random.default_rng([384, number]), _result(number % 4), DEVICES[number % 3]

    def string() -> str:
        sites = np.sort(rng.choice(len(PROBLEMS[number % 4][1]), rng.integers(1, 3), replace=False))
        return " ".join(f"{rng.choice(list('XYZ'))}{q}" for q in sites)

    sums = [{string(): rng.normal() for _ in range(rng.integers(2, 5))} for _ in range(SUMS_A_BATCH)]
    strings, times = sorted({name for each in sums for name in each}), np.sort(rng.uniform(0, 20, TIMES))
    asked = dict(enumerate(sums)) | {name: name for name in strings}
    found = result.measure(asked, times, device, calibrate=True, seed=number)
    apart = [
        abs(found.values[k] - sum(c * found.values[name] for name, c in each.items())) for k, each in enumerate(sums)
    ]
    misses = np.concatenate(
        [(np.abs(found.values[k] - found.noise_free[k]) / found.errors[k])[found.trusted[k]] for k in range(len(sums))]
    )
    counts = {"values": len(sums) * TIMES, "unmarked": len(misses), "covered": int(np.sum(misses <= 2))}
    return {"device": device, "sums": len(sums), **counts, "nonlinear": np.max(apart), "worst": misses.max(initial=0)}


def coverage(first: int) -> Rows:
    rows, totals = [batch(number) for number in range(first, first + 51)], []
    for device in DEVICES:
        own = [row for row in rows if row["device"] == device]
        total = {key: sum(row[key] for row in own) for key in ("sums", "values", "unmarked", "covered")}
        totals.append(
            {"device": device, **total} | {key: max(row[key] for row in own) for key in ("nonlinear", "worst")}
        )
    return totals


if __name__ == "__main__":
    warnings.simplefilter("ignore", fsvff.Notice)
    store(calibrated_sums=(found := coverage(int(sys.argv[1]) if sys.argv[1:] else 1000)))  # tuned on draws below 1000
    print(*found, sep="\n")
