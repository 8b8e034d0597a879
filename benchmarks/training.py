"""Training on simulated devices over many problems and seeds, and whether the counts' own verdict was right."""

from __future__ import annotations

import sys
import tempfile
import time
import warnings
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from qiskit.quantum_info import Operator, Statevector

import fsvff
from benchmarks.devices import opened_device
from benchmarks.search import MOLECULES, random_case
from benchmarks.timing import store
from fsvff.circuits.diagonal import decode_ansatz
from fsvff.circuits.echo import evolution_ops
from fsvff.engine.parallel import run_tasks
from fsvff.problem.native import to_qiskit
from fsvff.problem.problem import Evolution, read_problem
from fsvff.runs.records import read_record

DT, MOST_STEPS = 0.5, 20_000


@dataclass(frozen=True)
class Trial:
    name: str
    hamiltonian: Any
    state: Any
    device: str = "ibm:fake_fez"
    training: Any = None
    shots: int | None = None
    max_shots: int | None = None
    seed: int = 0


def model(name: str, state: str, **options: Any) -> Trial:
    return Trial(name, name, state, **options)


def tuned_on() -> list[Trial]:
    """The problems on which the trainers' constants were chosen, from other seeds than these."""
    trials = [model("xy:2", "01"), model("0.8 X0 + 0.3 Z1", "10")]
    trials += [Trial("H2", MOLECULES / "qulacs_H2.txt", "0001")] * MOLECULES.is_dir()
    trials += [model("ising:2,h=0.7", "00"), model("xy:3", "011"), model("xxz:3", "001")]
    return [*trials, model("ising:3,h=0.7", "000"), model("xy:4", "0011")]


def held_out() -> list[Trial]:
    trials = [model("ising:3,h=0.4", "001"), model("xxz:4,delta=1.5", "0011"), model("hubbard:2,J=0.8,U=2", "0101")]
    for number in (4, 5):
        case = random_case(number)
        trials.append(Trial(case.name, {label: c / 3 for label, c in case.hamiltonian.items()}, case.state))
    others = [model("xxz:3,delta=0.4", "010", device=name) for name in ("ibm:fake_torino", "aer:trapped-ion")]
    return trials + others


def infidelities(trial: Trial, record: Any) -> Any:
    """1 − F against the Trotter state after each step, from Qiskit's matrices."""
    problem, ansatz = read_problem(trial.hamiltonian, trial.state), decode_ansatz(record["ansatz"])
    step = to_qiskit(evolution_ops(problem.hamiltonian, Evolution("trotter2", DT), DT), problem.qubits)
    matrices = np.array([Operator(step).data, Operator(ansatz.unitary(DT)).data])
    states, found = np.array([Statevector(problem.state.dense()).data] * 2)[..., None], []
    for _ in range(MOST_STEPS):
        states = matrices @ states
        found.append(1 - abs(np.vdot(*states)) ** 2)
    return np.array(found)


def train(trial: Trial) -> dict[str, Any]:
    began, options = (
        time.perf_counter(),
        {key: getattr(trial, key) for key in ("training", "shots", "max_shots", "seed")},
    )
    with warnings.catch_warnings(action="ignore", category=fsvff.Notice), tempfile.TemporaryDirectory() as folder:
        options |= {"device": opened_device(trial.device), "dt": DT, "progress": False, "review": lambda spending: None}
        record: Any = read_record(fsvff.fit(trial.hamiltonian, trial.state, **options).save(folder))
    seconds, use, errors = time.perf_counter() - began, record["device"], infidelities(trial, record)
    steps, strict = (int(np.argmax(np.r_[errors > limit, True])) for limit in (0.1, 0.01))
    found = {"problem": trial.name, "device": trial.device, "seed": trial.seed, "cost": use["noise_free_cost"]}
    found |= {key: use[key] for key in ("circuits", "shots", "rounds")} | {"steps": steps, "horizon": DT * strict}
    found |= {key: use["outcome"][key] for key in ("succeeded", "interval")}
    found |= {"cnots": record["cnots"]["total"], "seconds": round(seconds, 1)}
    print(found, flush=True)
    return found


def over_seeds(trials: list[Trial], seeds: int, **options: Any) -> list[dict[str, Any]]:
    return list(run_tasks(train, [replace(trial, seed=seed, **options) for trial in trials for seed in range(seeds)]))


def main() -> None:
    """Run the sections that are named on the command line, or all."""
    small = [trial for trial in tuned_on() if trial.name != "xy:4"]
    sections = {
        "echo_exact": partial(over_seeds, small, 10, device="exact", training="echo", shots=10**7),
        "measured": partial(over_seeds, tuned_on(), 10),
        "measured_held_out": partial(over_seeds, held_out(), 5),
        "measured_large": partial(over_seeds, [model("xy:6", "000111", max_shots=10**7)], 2),
        "echo_noisy": partial(over_seeds, [trial for trial in small if ":3" not in trial.name], 3, training="echo"),
    }
    for name in sys.argv[1:] or sections:
        store(**{name: sections[name]()})


if __name__ == "__main__":
    main()
