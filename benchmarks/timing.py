"""Timing on a noisy machine, and the file that the results go to."""

from __future__ import annotations

import json
import os
import platform
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from fsvff.problem.storage import package_versions, to_json, write_atomically

ROOT = Path(__file__).resolve().parent.parent
RESULTS = ROOT / "data/benchmarks.json"


def race(calls: Mapping[str, Callable[[], object]], seconds: float = 1.5) -> dict[str, float]:
    """The best time of each call. They take turns, so that a slow spell of the machine hits them all."""
    best, began, rounds = dict.fromkeys(calls, float("inf")), time.perf_counter(), 0
    while rounds < 2 or time.perf_counter() < began + seconds * len(calls):
        for name, call in calls.items():
            for _ in range(5 if best[name] < 0.01 else 1 if best[name] < 15 or not rounds else 0):
                start = time.perf_counter()
                call()
                best[name] = min(best[name], time.perf_counter() - start)
        rounds += 1
    return best


def store(**sections: Any) -> None:
    """Replace these sections of the results, and keep the others."""
    results = json.loads(RESULTS.read_text()) if RESULTS.exists() else {}
    machine = {"cores": os.cpu_count(), "architecture": platform.machine(), "versions": package_versions()}
    write_atomically(
        RESULTS, json.dumps(json.loads(to_json(results | {"machine": machine} | sections)), indent=1) + "\n"
    )
