"""The fitted form on lattices, and for any state. Each part can be run by itself; `rqcopt` needs the peers."""

from __future__ import annotations

import csv
import sys
import time
import warnings
from collections.abc import Callable
from itertools import pairwise, product
from typing import Any
from unittest import mock

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, average_gate_fidelity
from scipy.linalg import expm

import fsvff
from benchmarks.fitted import exported, in_own_processes, lowest_fidelity, timed_fit, up_to
from benchmarks.problems import Terms
from benchmarks.referee import evolved, mean_fidelity
from benchmarks.tables import Rows
from benchmarks.timing import ROOT, store
from fsvff.problem.readers import read_hamiltonian

KICKED = ROOT.parent / "shared/problems/kicked_ising_127.csv"


def eagle() -> list[tuple[int, int]]:
    """All 144 bonds, dead or not."""
    from qiskit_ibm_runtime.fake_provider import FakeBrisbane

    return sorted({(min(pair), max(pair)) for pair in FakeBrisbane().coupling_map.get_edges()})


def two_hexagons() -> list[tuple[int, int]]:
    """A heavy-hex patch of 21: two rows of nine, with three links."""
    links = [pair for k, q in enumerate((0, 4, 8)) for pair in [(q, 18 + k), (9 + q, 18 + k)]]
    return [*pairwise(range(9)), *pairwise(range(9, 18)), *links]


def _large(case: tuple[str, int]) -> dict[str, Any]:
    name, cnots = case
    uneven = dict(zip(eagle(), np.random.default_rng(0).uniform(0.5, 1.5, 144)))
    models: dict[str, tuple[Any, str]] = {
        "Eagle": (fsvff.ising(eagle(), J=-1, h=-1), "zeros"),
        "6 by 6": ("ising:6x6,J=-1,h=-3.04", "zeros"),
        "Eagle, uneven": (
            {f"Z{a} Z{b}": -c for (a, b), c in uneven.items()} | {f"X{q}": -1 for q in range(127)},
            "zeros",
        ),
        "5 by 5, Heisenberg": ("xxz:5x5,J=0.25", "neel"),
    }
    result, row = timed_fit(*models[name], fidelity=0.9, max_cnots=cnots, chip=eagle() if "Eagle" in name else None)
    return {
        "problem": name,
        **row,
        "error": result.horizon_error,
        "on_chip": result.chip and result.chip["two_qubit_gates"],
    }


def large() -> Rows:
    cases = [("Eagle", 2304), ("Eagle", 1152), ("Eagle, uneven", 1152), ("6 by 6", 480), ("5 by 5, Heisenberg", 360)]
    return in_own_processes(_large, cases)


FORCED = 30


def _drawn_model(number: int) -> tuple[Terms, str, dict[str, Any]]:
    """The first two are the large lattices' own models. The others have drawn couplings, states and goals."""
    rng, bonds = np.random.default_rng([2037, number]), two_hexagons() if number % 2 else fsvff.grid(4, 5)
    qubits, field = 1 + max(map(max, bonds)), 1.0 if number % 2 else 3.04
    if number < 2:
        terms = {f"Z{a} Z{b}": -1.0 for a, b in bonds} | {f"X{q}": -field for q in range(qubits)}
        return terms, "0" * qubits, {"fidelity": 0.9, "max_cnots": 8 * len(bonds)}
    spread, letters = rng.choice([0, 0.3]), rng.choice(["Z", "Z", "XY", "XYZ"])
    terms = {f"{p}{a} {p}{b}": c / len(letters) for a, b in bonds for c in [1 + spread * rng.normal()] for p in letters}
    fields = {"X": field * rng.uniform(0.4, 1.5) * (letters == "Z"), "Z": rng.choice([0, 0.5])}
    terms |= {f"{p}{q}": c * (1 + spread * rng.normal()) for p, c in fields.items() for q in range(qubits) if c}
    bits = "0" * qubits if letters == "Z" and rng.random() < 0.5 else "".join(rng.choice(["0", "1"], qubits))
    return (
        terms,
        bits,
        {"fidelity": float(rng.choice([0.8, 0.9, 0.99])), "max_cnots": int(rng.choice([4, 6, 8])) * len(bonds)},
    )


def _forced(number: int) -> dict[str, Any]:
    terms, bits, options = _drawn_model(number)
    with mock.patch("fsvff.runs.conditions.needs_a_network", return_value=True):
        result, row = timed_fit(terms, bits, **options)
    times = up_to(result.horizon, 5)
    lowest = lowest_fidelity(result, times, evolved(read_hamiltonian(terms).to_qiskit(), bits, times))
    found = {"draw": number, "qubits": len(bits), "fidelity": options["fidelity"], **row, "referee": lowest}
    return found | {"error": result.horizon_error, "overstated": lowest < options["fidelity"]}


def forced() -> Rows:
    return in_own_processes(_forced, range(FORCED), cases_each=FORCED)


def _kicked(row: dict[str, str]) -> dict[str, Any]:
    cycle, began = QuantumCircuit(127), time.perf_counter()
    cycle.rx(float(row["theta"]), range(127))
    for pair in eagle():
        cycle.rzz(-np.pi / 2, *pair)
    with warnings.catch_warnings(action="ignore", category=fsvff.Notice):
        result = fsvff.fit(cycle, "zeros", horizon=5, form="repeated", progress=False)
        mean = result.expectation(read_hamiltonian({f"Z{q}": 1 / 127 for q in range(127)}), 5)
    return {
        "theta": float(row["theta"]),
        "miss": abs(mean - float(row["mean_z"])),
        "seconds": time.perf_counter() - began,
    }


def kicked() -> Rows:
    """The published values are not part of the project, so only the differences from them are stored."""
    return in_own_processes(_kicked, list(csv.DictReader(KICKED.read_text().splitlines())))


CHAINS = {"Ising": "ising:50,h=0.75,hz=0.6", "Heisenberg": "xxz:50,J=0.25"}


def _any_state(case: tuple[str, int]) -> dict[str, Any]:
    """The second run asks for a tenth of the error, at the time where Trotter's is 0.01."""
    model, cnots = CHAINS[case[0]], case[1]
    result, row = timed_fit(model, "any", fidelity=0.9, max_cnots=cnots)
    referee = mean_fidelity(exported(result, result.horizon), read_hamiltonian(model).to_qiskit(), result.horizon)
    moment = timed_fit(model, "any", fidelity=0.99, max_cnots=cnots)[1]["trotter"]
    for goal in (0.9999, 0.999, 0.997, 0.995, 0.99):
        if (strict := timed_fit(model, "any", fidelity=goal, horizon=moment, max_cnots=cnots)[0]).goal_met:
            break
    error = 1 - mean_fidelity(exported(strict, moment), read_hamiltonian(model).to_qiskit(), moment)
    return {"problem": case[0], **row, "referee": referee, "moment": moment, "error": error}


def any_state() -> Rows:
    return in_own_processes(_any_state, [("Ising", 784), ("Heisenberg", 882), ("Ising", 392), ("Heisenberg", 441)])


def _ring_of_six(name: str) -> tuple[Any, Any, float, dict[int, dict[str, Any]]]:
    """rqcopt's example: H, one bond with its share of the fields, the time, and each depth's settings."""
    bond, field, moment = ({"ZZ": 1}, 0.75, 1.0) if name == "Ising" else ({"XX": 1, "YY": 1, "ZZ": -0.5}, 0.75, 0.25)
    terms = {f"{p[0]}{q} {p[1]}{(q + 1) % 6}": c for q, (p, c) in product(range(6), bond.items())} | {
        f"X{q}": field for q in range(6)
    }
    local = read_hamiltonian(bond | {"XI": field / 2, "IX": field / 2}).to_qiskit().to_matrix()
    rounds = {3: 10, 5: 16, 7: 200} if name == "Ising" else {3: 15, 5: 40, 7: 40}
    return read_hamiltonian(terms), local, moment, {depth: {"niter": count} for depth, count in rounds.items()}


def _beside_rqcopt(name: str) -> Rows:
    """As in its examples, a depth starts from the last with two idle layers, or for Ising's five from two steps."""
    import rqcopt

    model, local, moment, depths = _ring_of_six(name)
    exact, rows, seconds, gates = expm(-1j * moment * model.to_qiskit().to_matrix()), [], 0.0, list[Any]()
    for depth, settings in depths.items():
        if depth == 3 or (name, depth) == ("Ising", 5):
            shares, seconds = np.array([0.5, *[1.0] * (depth - 2), 0.5]) / (depth // 2), 0.0
            gates, first = [expm(-1j * share * moment * local) for share in shares], 0
        else:
            gates, first = [np.eye(4), *gates, np.eye(4)], 1 - first
        orders, began = (
            [None if (k + first) % 2 == 0 else np.roll(range(6), 1) for k in range(depth)],
            time.perf_counter(),
        )
        gates = list(rqcopt.optimize_brickwall_circuit(6, exact, gates, orders, **settings)[0])
        seconds += time.perf_counter() - began
        theirs = 1 - average_gate_fidelity(Operator(rqcopt.brickwall_unitary(gates, 6, orders)), Operator(exact))
        for allowed in theirs * np.array([1, 1.01, 10, 1e2, 1e3, 1e4, 1e5]):  # their error, or the least that we reach
            result, row = timed_fit(model, "any", horizon=moment, fidelity=1 - allowed, max_cnots=9 * depth)
            if result.horizon > 0.95 * moment:
                break
        with warnings.catch_warnings(action="ignore", category=fsvff.Notice):
            ours = 1 - average_gate_fidelity(Operator(exported(result, moment)), Operator(exact))
        rows.append(
            {"problem": name, **row, "error": ours, "theirs": {"cnots": 9 * depth, "error": theirs, "seconds": seconds}}
        )
        print(rows[-1], flush=True)
    return rows


def rqcopt() -> Rows:
    fsvff.fit("xxz:3", "any", progress=False)  # so that compiling the kernels is not timed
    return [*_beside_rqcopt("Ising"), *_beside_rqcopt("Heisenberg")]


PARTS: dict[str, Callable[[], Rows]] = {each.__name__: each for each in (large, forced, kicked, any_state, rqcopt)}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        if part != "kicked" or KICKED.exists():
            store(**{f"lattice_{part}": PARTS[part]()})
