"""The echo on a chain of ten qubits, with no classical solution, beside the formula that needs no training.

On the first chain the formula is already good. The others are picked by a rule that was fixed before any was trained:
the first four draws of random fields on which the formula's fidelity falls below the goal's 0.9 by t = 20.
"""

from __future__ import annotations

import sys
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from itertools import count, islice
from typing import Any

import numpy as np
from qiskit.quantum_info import Statevector

import fsvff
from benchmarks.chips import Row
from benchmarks.problems import Terms, neel, spin_chain
from benchmarks.timing import store
from benchmarks.waiting import WaitingSnapshot
from fsvff.circuits.coupling import Coupling
from fsvff.dense.folding import whole_cnots
from fsvff.devices.budget import Spending
from fsvff.engine.parallel import run_tasks
from fsvff.growth.perturbation import perturbative_circuit
from fsvff.problem.problem import read_problem

FIELD, PHASE = 5.0, 4.0  # the trainer's constants were chosen on other phases
QUBITS, SEEDS, TIMES = 10, 5, np.linspace(0, 20, 100)  # to five times the longest evolution that a device may run
RANDOM_FIELD, DRAWS, NOISY_SEEDS = 8.0, 4, 2
OPTIONS: dict[str, Any] = {"training": "echo", "horizon": 100, "fidelity": 0.9, "progress": False}


def chain(qubits: int) -> Terms:
    return spin_chain(FIELD * np.cos(np.pi * (5**0.5 - 1) * np.arange(qubits) + PHASE))


def drawn_chain(draw: int) -> Terms:
    return spin_chain(np.random.default_rng(3900 + draw).uniform(-RANDOM_FIELD, RANDOM_FIELD, QUBITS))


def _judge(terms: Terms) -> Callable[[Callable[[float], Any]], float]:
    """Gives the least fidelity of a state that depends on the time, against NumPy's diagonalisation."""
    energies, vectors = np.linalg.eigh(read_problem(terms, neel(QUBITS)).hamiltonian.to_qiskit().to_matrix().real)
    exact = (np.exp(-1j * np.outer(TIMES, energies)) * vectors[int(neel(QUBITS), 2)]) @ vectors.T
    return lambda at: float(min(abs(np.vdot(state, Statevector(at(t)))) ** 2 for t, state in zip(TIMES, exact)))


def untrained(terms: Terms) -> Row:
    """The least fidelity of doing nothing and of the formula, and that one's CNOTs."""
    problem, start, lowest = read_problem(terms, neel(QUBITS)), Statevector.from_label(neel(QUBITS)), _judge(terms)
    formula = perturbative_circuit(problem)
    found = {"still": lowest(lambda t: start), "formula": lowest(lambda t: start.evolve(formula.unitary(t)))}
    return found | {"formula_cnots": whole_cnots(problem, formula, Coupling(QUBITS))}


def trained(case: tuple[int | None, str, Any, int]) -> Row:
    """The circuit is judged without noise, whatever it was trained with. No `draw` means the first chain."""
    draw, device, cost, seed = case
    terms, uses = chain(QUBITS) if draw is None else drawn_chain(draw), list[Spending]()
    machine = device if device == "aer" else WaitingSnapshot(device)
    with warnings.catch_warnings(action="ignore", category=fsvff.Notice):
        result = fsvff.fit(terms, neel(QUBITS), device=machine, cost=cost, seed=seed, review=uses.append, **OPTIONS)
        row = {"draw": draw, "device": device, "cost": cost, "seed": seed, "lowest": _judge(terms)(result.circuit)}
    record: Any = result._record
    row |= {key: record["device"]["outcome"][key] for key in ("longest", "interval", "succeeded")}
    row |= {key: record["device"][key] for key in ("circuits", "shots")} | {"cnots": record["cnots"]["total"]}
    row |= {"horizon": result.horizon, "trotter_horizon": record["trotter_horizon"]} | untrained(terms)
    print(row, flush=True)
    return row


def where_the_formula_fails() -> list[Row]:
    draws = islice((k for k in count() if untrained(drawn_chain(k))["formula"] < OPTIONS["fidelity"]), DRAWS)
    runs = [("aer", 0), *(("fake_fez", seed) for seed in range(NOISY_SEEDS))]
    return list(run_tasks(trained, [(draw, device, "local", seed) for draw in draws for device, seed in runs]))


def planned(qubits: int, cost: Any) -> Row:
    row: Row = {"qubits": qubits, "cost": cost}

    def call_off(spending: Spending) -> None:
        row.update(circuits=spending.circuits, seconds=time.perf_counter() - began)
        raise InterruptedError

    began = time.perf_counter()
    with suppress(InterruptedError), warnings.catch_warnings(action="ignore", category=fsvff.Notice):
        fsvff.fit(chain(qubits), "neel", device="ibm:fake_fez", cost=cost, review=call_off, **OPTIONS)
    return row


def main() -> None:
    """Run the sections that are named on the command line, or all."""
    costs = ("local", "global")
    sections: dict[str, Callable[[], list[Row]]] = {
        "wide_echo_plans": lambda: [planned(qubits, cost) for qubits in (16, 50) for cost in costs],
        "wide_echo": lambda: list(run_tasks(trained, [(None, "aer", cost, k) for cost in costs for k in range(SEEDS)])),
        "wide_echo_noisy": lambda: [trained((None, "fake_fez", "local", seed)) for seed in range(NOISY_SEEDS)],
        "wide_echo_formula": lambda: [untrained(chain(QUBITS))],
        "wide_echo_failing": where_the_formula_fails,
    }
    for name in sys.argv[1:] or sections:
        store(**{name: sections[name]()})


if __name__ == "__main__":
    main()
