"""Training from shots: how long each offline device takes, and what each option gains."""

from __future__ import annotations

import tempfile
import time
from dataclasses import replace
from typing import Any

import numpy as np

import fsvff
from benchmarks.timing import store
from fsvff.circuits.ansatz import two_qubit_ansatz
from fsvff.circuits.echo import Echo
from fsvff.devices.counts import Readout
from fsvff.devices.sampler import Sampler, open_device
from fsvff.engine.horizon import LevelCheck
from fsvff.engine.krylov import System
from fsvff.engine.parallel import run_tasks
from fsvff.method.gradients import ShotEcho
from fsvff.method.training import PAPER_PLAN, train_with_plan
from fsvff.problem.problem import Evolution, read_problem
from fsvff.records import read_record
from fsvff.search.under_noise import GROWING_PLAN

PLANS = {
    "the paper's plan": PAPER_PLAN,
    "averaging alone": replace(PAPER_PLAN, average=0.5),
    "growing k and averaging": GROWING_PLAN,
    "the same, twirled": GROWING_PLAN,
    "the same, readout corrected": GROWING_PLAN,
}


def timed_run(device: str) -> dict[str, Any]:
    began = time.perf_counter()
    result = fsvff.fit("xy:2", "01", evolution="trotter1", dt=0.5, shots=30_000, device=device, progress=False)
    seconds = time.perf_counter() - began
    with tempfile.TemporaryDirectory() as folder:
        use = read_record(result.save(folder))["device"]
    return {"device": device, "seconds": seconds, "noise_free_cost": use and use["noise_free_cost"]}


def steps_reached(task: tuple[str, int]) -> dict[str, Any]:
    """The steps for which the trained circuit, run without noise, keeps F ≥ 0.9."""
    (name, seed), system = task, System(read_problem("xy:2", "01"))
    sampler = Sampler(open_device("aer:ibm-like"), seed=seed)
    evaluator = ShotEcho(sampler, Echo(system.problem, Evolution("trotter1", 0.5), share=False), 30_000)
    evaluator.twirling = np.random.default_rng([seed, 1]) if "twirled" in name else None
    evaluator.readout = Readout(sampler, 2, 30_000) if "readout" in name else None
    ansatz = train_with_plan(evaluator, two_qubit_ansatz(), 2, 0.5, PLANS[name], seed=seed).ansatz
    return {"plan": name, "seed": seed, "steps": LevelCheck(system.require_levels()).horizon(ansatz, 0.9, 1e5) / 0.5}


def main() -> None:
    runs = [timed_run(device) for device in ("ibm:fake_toronto", "ibm:fake_rome", "rigetti:pyqvm")]
    store(devices=runs, plans=list(run_tasks(steps_reached, [(name, seed) for name in PLANS for seed in range(5)])))


if __name__ == "__main__":
    main()
