"""The fitted form: on a few qubits, on long chains, beside Trotter, under a ramp, and its horizons.

Each part can be run by itself, as `python -m benchmarks.fitted few ramps`.
"""

from __future__ import annotations

import resource
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from typing import Any

import numpy as np
from joblib import cpu_count
from qiskit import QuantumCircuit, qasm2
from qiskit.quantum_info import SparsePauliOp, random_hermitian
from scipy.linalg import expm

import fsvff
from benchmarks.problems import Large, Terms, heisenberg, neel, pxp_ring, resonant, tilted_ising
from benchmarks.referee import driven, evolved, fidelity
from benchmarks.tables import Rows
from benchmarks.timing import store
from benchmarks.trotter import longest_horizon
from fsvff.problem.readers import read_hamiltonian

SEEDS = range(3)
BOND = 160  # the referee's; well above fsvff's own, since a clean chain is followed to where that only just suffices


def timed_fit(*problem: Any, **options: Any) -> tuple[Any, dict[str, Any]]:
    """The result, and what every row says of it."""
    began = time.perf_counter()
    options.setdefault("form", "fitted")
    with warnings.catch_warnings(action="ignore", category=fsvff.Notice):
        result: Any = fsvff.fit(*problem, progress=False, **options)
    row = {"seconds": time.perf_counter() - began, "horizon": result.horizon, "form": result.form}
    row |= {"cnots": result.cnots["total"], "peak_gb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20}
    return result, row | {"trotter": result._record["rival"]["horizon"]}


def exported(result: Any, moment: float) -> Any:
    circuit = qasm2.loads(result.export(moment, "qasm2"))
    assert circuit.count_ops().get("cx", 0) == result.cnots["total"]
    return circuit


def lowest_fidelity(result: Any, times: Sequence[float], truth: Iterator[Any]) -> float:
    return min(fidelity(exported(result, moment), exact, BOND) for moment, exact in zip(times, truth))


def up_to(horizon: float, count: int) -> list[float]:
    """Times that are not the run's own knots, and the horizon itself."""
    return [*(horizon * (np.arange(count - 1) + 0.618) / (count - 1)).tolist(), horizon]


def in_own_processes(function: Callable[[Any], Any], cases: Sequence[Any], cases_each: int = 1) -> Rows:
    """Up to two at a time, so that each has one core and its own peak of memory."""
    rows = []
    with ProcessPoolExecutor(min(2, cpu_count()), max_tasks_per_child=cases_each) as pool:
        for row in pool.map(function, cases):
            print(row, flush=True)
            rows.append(row)
    return rows


def _few(case: tuple[str, int]) -> dict[str, Any]:
    name, seed = case
    if name.startswith("Heisenberg"):
        matrix, bits = read_hamiltonian(heisenberg(qubits := int(name[-1]))).to_qiskit().to_matrix(), neel(qubits)
    else:
        matrix, bits = random_hermitian(32, seed=seed).data, "00000"
    result, row = timed_fit(matrix, bits, coupling="linear", seed=seed)
    times, seconds = np.random.default_rng(seed).uniform(0, 1000, 20).tolist(), []
    for moment in times:
        began, circuit = time.perf_counter(), result.circuit(moment)
        seconds.append(time.perf_counter() - began)
    pairs = [[circuit.find_bit(q).index for q in each.qubits] for each in circuit.data if each.name == "cx"]
    assert all(abs(a - b) == 1 for a, b in pairs)
    truth = (expm(-1j * moment * matrix)[:, int(bits, 2)] for moment in times)
    return {"problem": name, **row, "a_time": max(seconds), "referee": lowest_fidelity(result, times, truth)}


def few() -> Rows:
    return in_own_processes(_few, list(product(["Heisenberg 6", "Heisenberg 8", "Random 5"], SEEDS)))


def _operator(case: Large) -> Any:
    return read_hamiltonian(case.hamiltonian).to_qiskit()


def _judged(case: Large, form: str = "fitted", count: int = 8) -> dict[str, Any]:
    goal = {"horizon": case.horizon, "fidelity": case.fidelity, "max_cnots": case.max_cnots}
    result, row = timed_fit(case.hamiltonian, case.state, form=form, seed=case.seed, **goal)
    times = up_to(min(result.horizon, case.horizon), count)
    referee = lowest_fidelity(result, times, evolved(_operator(case), case.state, times, BOND))
    return {"problem": case.name, "goal": case.horizon, "fidelity": case.fidelity, **row, "referee": referee}


def _long(case: Large) -> dict[str, Any]:
    return _judged(case, count=8)


def long() -> Rows:
    """The longest chain has the same fidelity for each spin as the first, and as many CNOTs for each."""
    cases = [Large("Heisenberg 500", heisenberg(500, 0.25), neel(500), 0.9**10, 3, max_cnots=4410)]
    cases += [Large("Heisenberg 500", heisenberg(500, 0.25), neel(500), 0.9, 3, max_cnots=4410)]
    cases += [Large("Heisenberg 50", heisenberg(50, 0.25), neel(50), 0.9, 3, max_cnots=441, seed=k) for k in SEEDS]
    for (horizon, cnots), seed in product([(1.9, 392), (3.4, 784)], SEEDS):
        cases.append(Large("Ising 50", tilted_ising(50), "0" * 50, 0.9, horizon, max_cnots=cnots, seed=seed))
    return in_own_processes(_long, cases)


def _beside_trotter(case: Large) -> dict[str, Any]:
    row = _judged(case, "shortest")
    return row | {"referee_trotter": longest_horizon(_operator(case), case.state, case.fidelity, row["cnots"])[0]}


def quenches() -> Rows:
    """Where the diagonal form lost to Trotter, each within the CNOTs that that form took."""
    cases = [
        Large("Heisenberg 40", heisenberg(40), neel(40), max_cnots=866),
        Large("Ising 40", tilted_ising(40), "0" * 40, max_cnots=424),
        Large("Heisenberg 10", heisenberg(10), neel(10), max_cnots=3016),
        Large("Ising 10", tilted_ising(10), "0" * 10, max_cnots=850),
        Large("PXP ring 12", pxp_ring(12), neel(12), max_cnots=500),
        Large("PXP ring 12, three revivals", pxp_ring(12), neel(12), horizon=15),
    ]
    for k, cnots in [(8, 1253), (9, 892)]:
        weak = resonant()[k]
        cases.append(Large(f"Fields within 5, draw {k}", weak.hamiltonian, weak.state, max_cnots=cnots))
    return in_own_processes(_beside_trotter, cases)


RAMP_TIME = 5.0


def _ramp(qubits: int) -> dict[str, Any]:
    """From −ΣX to −ΣZZ at an even pace. Trotter's steps are second order, with the fields at each step's middle."""
    field, bonds = {f"X{q}": -1.0 for q in range(qubits)}, {f"Z{q} Z{q + 1}": -1.0 for q in range(qubits - 1)}
    goal = 0.99 if qubits < 20 else 0.9
    drives = [(field, lambda t: 1 - t / RAMP_TIME), (bonds, [(0, 0), (RAMP_TIME, 1)])]
    result, row = timed_fit(drives, "ground", fidelity=goal)
    x, zz = (read_hamiltonian(each, qubits=qubits).to_qiskit() for each in (field, bonds))
    times = up_to(RAMP_TIME, 12)
    truth = list(driven(lambda t: (1 - t / RAMP_TIME) * x + t / RAMP_TIME * zz, "+" * qubits, times))

    def trotter(steps: int) -> Any:
        circuit, dt = QuantumCircuit(qubits), RAMP_TIME / steps
        circuit.h(range(qubits))
        for share in (np.arange(steps) + 0.5) / steps:
            circuit.rx(-(1 - share) * dt, range(qubits))
            for q in [*range(0, qubits - 1, 2), *range(1, qubits - 1, 2)]:
                circuit.rzz(-2 * share * dt, q, q + 1)
            circuit.rx(-(1 - share) * dt, range(qubits))
        return circuit

    steps = next(steps for steps in range(4, 100) if fidelity(trotter(steps), truth[-1]) >= goal)
    row |= {
        "trotter_cnots": 2 * (qubits - 1) * steps - qubits // 2,
        "referee": lowest_fidelity(result, times, iter(truth)),
    }
    return {"qubits": qubits, "fidelity": goal, **row}


def ramps() -> Rows:
    return in_own_processes(_ramp, [40, 8])


def _drawn_terms(rng: np.random.Generator, qubits: int, chain: bool) -> Terms:
    """A chain or a ring of one of four kinds, clean or not; or, for a few qubits, any strings at all."""
    kind, ring, spread = rng.integers(4 if chain else 5), rng.random() < 0.3, rng.choice([0, 0.3, 1])
    bonds = [(q, (q + 1) % qubits) for q in range(qubits - (not ring or qubits < 3))]

    def near(mean: float) -> float:
        return float(mean + spread * rng.normal())

    a, b = rng.uniform(0.3, 1.5, 2)
    if kind == 0:
        return {f"Z{i} Z{j}": near(1) for i, j in bonds} | {
            f"{p}{q}": near(c) for q in range(qubits) for p, c in [("X", a), ("Z", b / 2)]
        }
    if kind in (1, 2):
        hops = {pair: near(1) / 2 for pair in bonds}
        terms = {
            f"{p}{i} {p}{j}": c * (a if p == "Z" else b if p == "Y" and kind == 2 else 1)
            for (i, j), c in hops.items()
            for p in "XYZ"
        }
        return terms | {f"Z{q}": 2 * near(0) for q in range(qubits)}
    if kind == 3:
        return {f"Z{q - 1} X{q} Z{q + 1}": near(a) for q in range(1, qubits - 1)} | {
            f"{p}{q}": near(0.5) for q in range(qubits) for p in "XZ"
        }
    return {"".join(rng.choice(list("IXYZ"), qubits)): rng.normal() for _ in range(2 * qubits)}


DRAWN, DRAWN_CHAINS = 300, 20
REFEREE_ERROR = 3e-4  # in F, for TEBD; a state vector gets none


def _drawn(number: int) -> dict[str, Any]:
    rng, chain = np.random.default_rng([2035, number]), number < DRAWN_CHAINS
    qubits = int(rng.choice([17, 19, 20, 26]) if chain else rng.choice([2, 3, 4, 5, 6, 7, 10, 11]))
    terms = _drawn_terms(rng, qubits, chain or qubits > 7)
    if qubits > 20:  # the referee's TEBD takes only open chains
        terms = {label: c for label, c in terms.items() if not (f"{qubits - 1} " in label and label.endswith("0"))}
    bits, goal = (
        "".join(rng.choice(["0", "1"], qubits)),
        float(rng.choice([0.8, 0.9, 0.99, 0.999][: 3 if chain else 4])),
    )
    options: dict[str, Any] = {
        "fidelity": goal,
        "horizon": float(10 ** rng.uniform(0.5, 1) if qubits > 7 else 10 ** rng.uniform(-1, 3)),
    }
    if qubits > 7 or rng.random() < 0.4:
        options["max_cnots"] = int(rng.integers(2, 9) * qubits)
    static = read_hamiltonian(terms, qubits=qubits).to_qiskit()
    drive, pace = SparsePauliOp.from_sparse_list([("X", [q], 0.5) for q in range(qubits)], qubits), rng.uniform(0.5, 6)
    if is_driven := qubits < 12 and options["horizon"] < 20 and rng.random() < 0.3:
        result, row = timed_fit([static, (drive, lambda t: np.cos(pace * t))], bits, **options)
    else:
        result, row = timed_fit(static, bits, **options)
    times = up_to(min(result.horizon, options["horizon"]), 16 if chain else 60)
    truth = (
        driven(lambda t: static + np.cos(pace * t) * drive, bits, times) if is_driven else evolved(static, bits, times)
    )
    with warnings.catch_warnings(action="ignore", category=fsvff.Notice):
        lowest = lowest_fidelity(result, times, truth)
    found = {"draw": number, "qubits": qubits, "driven": bool(is_driven), "method": result._record["method"]}
    found |= {"proved": result.horizon_error is None, "used": round((1 - lowest) / (1 - goal), 4)}
    return found | {
        "overstated": lowest < goal - (REFEREE_ERROR if qubits > 20 else 1e-9),
        "seconds": round(row["seconds"]),
    }


def horizons() -> Rows:
    return in_own_processes(_drawn, range(DRAWN), cases_each=DRAWN)


PARTS: dict[str, Callable[[], Rows]] = {each.__name__: each for each in (few, long, quenches, ramps, horizons)}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        store(**{f"fitted_{part}": PARTS[part]()})
