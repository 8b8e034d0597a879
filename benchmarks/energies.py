"""Training on measured energies, beside training on Trotter states with as many shots."""

from __future__ import annotations

import warnings
from itertools import product
from typing import Any

import numpy as np
from qiskit.quantum_info import Statevector

import fsvff
from benchmarks.devices import opened_device
from benchmarks.referee import evolved
from benchmarks.timing import store
from fsvff.engine.parallel import run_tasks
from fsvff.problem.readers import read_hamiltonian

SHOTS, HORIZON, FIDELITY, JUDGED_TIMES = 10**7, 100, 0.9, 200
SEEDS, OTHER_SEEDS, DEFAULT_STEP = 5, 3, "Trotter, default step"
TRAININGS: dict[str, dict[str, Any]] = {
    "energies": {"evolution": "exact"},
    DEFAULT_STEP: {},
    **{f"Trotter, step {dt}": {"dt": dt} for dt in (0.1, 0.05, 0.02)},
}
OTHERS = [("hubbard:2,J=0.8,U=2", "0101"), ("ising:3,h=0.4", "001"), ("xxz:4,delta=1.5", "0011")]


def train(task: tuple[Any, ...]) -> dict[str, Any]:
    model, state, device, training, seed = task
    options: dict[str, Any] = {
        "max_shots": SHOTS,
        "horizon": HORIZON,
        "fidelity": FIDELITY,
        "seed": seed,
        **TRAININGS[training],
    }
    with warnings.catch_warnings(action="ignore", category=fsvff.Notice):
        result = fsvff.fit(model, state, device=opened_device(device), progress=False, review=lambda _: None, **options)
    times = np.linspace(0, HORIZON, JUDGED_TIMES + 1)[1:].tolist()
    exact = evolved(read_hamiltonian(model).to_qiskit(), state, times)
    lowest = min(abs(np.vdot(Statevector(result.circuit(t)).data, each)) ** 2 for t, each in zip(times, exact))
    found = {"problem": model, "device": device, "training": training, "seed": seed, "horizon": result.horizon}
    print(found := found | {"lowest": lowest, "cnots": result.cnots["total"]}, flush=True)
    return found


def main() -> None:
    tasks = [("ising:2,h=0.7", "00", *each) for each in product(("aer", "ibm:fake_fez"), TRAININGS, range(SEEDS))]
    chosen = [training for training in TRAININGS if training != DEFAULT_STEP]
    tasks += [(*case, "aer", *each) for case in OTHERS for each in product(chosen, range(OTHER_SEEDS))]
    store(energies=list(run_tasks(train, tasks)))


if __name__ == "__main__":
    main()
