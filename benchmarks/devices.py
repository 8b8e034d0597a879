"""What each addition to plain descent gains on a noisy two-qubit echo."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from benchmarks.timing import store
from fsvff.checks.horizon import LevelCheck
from fsvff.circuits.ansatz import two_qubit_ansatz
from fsvff.circuits.echo import Echo
from fsvff.counts.under_noise import GROWING_PLAN
from fsvff.devices.counts import Readout
from fsvff.devices.device import Device
from fsvff.devices.sampler import Sampler, open_device
from fsvff.engine.krylov import System
from fsvff.engine.parallel import run_tasks
from fsvff.method.gradients import ShotEcho
from fsvff.method.training import PAPER_PLAN, train_with_plan
from fsvff.problem.problem import Evolution, read_problem

PLANS = {
    "the paper's plan": PAPER_PLAN,
    "averaging alone": replace(PAPER_PLAN, average=0.5),
    "growing k and averaging": GROWING_PLAN,
    "the same, twirled": GROWING_PLAN,
    "the same, readout corrected": GROWING_PLAN,
}


@cache
def opened_device(name: str) -> Device:
    """Once in each worker. It lives outside the script that is run, where a cache could not be sent to them."""
    return open_device(name)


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
    store(plans=list(run_tasks(steps_reached, [(name, seed) for name in PLANS for seed in range(5)])))


if __name__ == "__main__":
    main()
