"""The larger problems, each built from its formula."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, product
from typing import Any

import numpy as np

from benchmarks.timing import ROOT
from fsvff.problem.models import disordered

WATER = ROOT.parent / "shared/problems/H2O.txt"
Terms = dict[str, float]


@dataclass(frozen=True)
class Large:
    """A problem, its goal, and the `target` for the whole circuit's CNOTs.

    `line` lists the qubits in an order in which the referee can evolve them, if their own is not one.
    """

    name: str
    hamiltonian: Any
    state: str
    fidelity: float = 0.9
    horizon: float = 100.0
    target: int | None = None
    max_cnots: int | None = None
    seed: int = 0
    line: tuple[int, ...] | None = None


def neel(qubits: int) -> str:
    return "01" * (qubits // 2)


def spin_chain(fields: Any, delta: float = 1.0, second: float = 0.0) -> Terms:
    """Σ (XX + YY + Δ ZZ)/4 + Σ h Z/2, and `second` times those bonds between second neighbours."""
    bonds = {
        f"{p}{q} {p}{q + reach}": strength * (delta if p == "Z" else 1) / 4
        for reach, strength in [(1, 1.0), (2, second)]
        for q, p in product(range(len(fields) - reach), "XYZ")
    }
    return {label: c for label, c in (bonds | {f"Z{q}": h / 2 for q, h in enumerate(fields)}).items() if c}


def ising_chain(bonds: Any, transverse: float, fields: Any) -> Terms:
    terms = {f"Z{q} Z{q + 1}": float(c) for q, c in enumerate(bonds)}
    return terms | {f"X{q}": transverse for q in range(len(fields))} | {f"Z{q}": h for q, h in enumerate(fields)}


def heisenberg(qubits: int, coupling: float = 1.0) -> Terms:
    return {f"{p}{q} {p}{q + 1}": coupling for q, p in product(range(qubits - 1), "XYZ")}


def tilted_ising(qubits: int) -> Terms:
    """The usual example of a chain that is far from any solvable one."""
    return ising_chain([1] * (qubits - 1), -1.05, [0.5] * qubits)


def pxp_ring(qubits: int) -> Terms:
    """Σ PXP with P = (1 + Z)/2."""
    sides = [(q, [f"Z{(q - 1) % qubits} ", ""], [f" Z{(q + 1) % qubits}", ""]) for q in range(qubits)]
    return {f"{left}X{q}{right}": 0.25 for q, lefts, rights in sides for left, right in product(lefts, rights)}


def schwinger(qubits: int) -> Terms:
    """Hopping 0.5, mass 1 and coupling 1: the field on a link is the charge to its left."""
    terms: Terms = defaultdict(float, {f"{p}{q} {p}{q + 1}": 0.25 for q in range(qubits - 1) for p in "XY"})
    for q in range(qubits):
        terms[f"Z{q}"] += (-1) ** q / 2 + len(range(q + q % 2, qubits - 1, 2)) / 4
    return terms | {f"Z{a} Z{b}": (qubits - 1 - b) / 4 for a, b in combinations(range(qubits - 1), 2)}


def quasi(qubits: int) -> Large:
    return Large(f"quasi_{qubits}", disordered(qubits, seed=None), neel(qubits), 0.95)


def tuned_on() -> list[Large]:
    """The problems on which the search's constants were chosen."""
    confining = ising_chain([-1] * 11, -0.25, [-0.2] * 12)
    return [
        Large("quasi_50", disordered(50, seed=None), neel(50), 0.95, target=300),
        Large("quasi_50_weak", disordered(50, strength=5, seed=None), neel(50), 0.95, target=300),
        Large("quasi_100", disordered(100, seed=None), neel(100), target=600),
        Large("random_50_strong", disordered(50, strength=16), neel(50), target=400),
        Large("random_16", disordered(16), neel(16), 0.95, target=90),
        Large("ising_12", confining, "0" * 12, 0.99, 10, target=200),
        Large("random_20", disordered(20), neel(20), target=1000),
        *[Large("H2O", WATER, "00001111111111", 0.99, 1000, target=2000)] * WATER.exists(),
    ]


def _quasi_field(site: int, phase: float = 0.0) -> float:
    return 8 * math.cos(math.pi * (math.sqrt(5) - 1) * site + 1 + phase)


def _heisenberg(bonds: Iterable[tuple[int, int]], fields: dict[int, float]) -> Terms:
    return {f"{p}{a} {p}{b}": 0.25 for a, b in bonds for p in "XYZ"} | {f"Z{q}": h / 2 for q, h in fields.items()}


def _with_ones_at(ones: Sequence[int], qubits: int) -> str:
    return f"{sum(1 << q for q in ones):0{qubits}b}"


def other_shapes() -> list[Large]:
    """The quasi-periodic chain as a ring, as a ladder that is numbered leg by leg, and with its qubits shuffled."""
    ring = _heisenberg(pairwise([*range(30), 0]), {q: _quasi_field(q) for q in range(30)})
    folded = tuple(q for k in range(15) for q in (k, 29 - k))

    legs = range(12), range(12, 24)
    fields = {q: _quasi_field(rung, 2.2 * k) for k, leg in enumerate(legs) for rung, q in enumerate(leg)}
    ladder = _heisenberg([*pairwise(legs[0]), *pairwise(legs[1]), *zip(*legs)], fields)
    chequerboard = _with_ones_at([*legs[0][0::2], *legs[1][1::2]], 24)
    by_rungs = tuple(q for rung in zip(*legs) for q in rung)

    line = tuple(np.random.default_rng(0).permutation(50).tolist())
    shuffled = _heisenberg(pairwise(line), {q: _quasi_field(site) for site, q in enumerate(line)})
    return [
        Large("A ring of 30", ring, neel(30), target=200, line=folded),
        Large("A ladder of 12 rungs", ladder, chequerboard, horizon=20, target=400, line=by_rungs),
        Large("quasi_50, shuffled", shuffled, _with_ones_at(line[0::2], 50), 0.95, target=275, line=line),
    ]


def held_out(seed: int) -> list[Large]:
    """Chains of 32 qubits whose fields and states are drawn from `seed`."""
    rng, n = np.random.default_rng([2027, seed]), 32
    bits, waves = "".join(rng.choice(["0", "1"], n)), math.pi * (math.sqrt(5) - 1) * np.arange(n)
    chains = {
        "Random fields within 12": (spin_chain(rng.uniform(-12, 12, n)), neel(n)),
        "Quasi-periodic 6, random bits": (spin_chain(6 * np.cos(waves + rng.uniform(0, 6))), bits),
        "Second neighbours, fields within 16": (spin_chain(rng.uniform(-16, 16, n), second=0.3), neel(n)),
        "Ising, fields within 4": (ising_chain(rng.uniform(0.2, 0.6, n - 1), 0.5, rng.uniform(-4, 4, n)), bits),
    }
    return [Large(name, *problem, seed=seed) for name, problem in chains.items()]


def resonant() -> list[Large]:
    """Chains whose fields are weak enough for several sites in a row to resonate."""
    draws = [(18, 7)] * 8 + [(16, 5)] * 6
    return [
        Large(
            f"{qubits} qubits, fields within {reach}",
            spin_chain(np.random.default_rng([2028, seed]).uniform(-reach, reach, qubits)),
            neel(qubits),
            seed=seed,
        )
        for seed, (qubits, reach) in enumerate(draws)
    ]


def budgeted(cnots: int) -> list[Large]:
    return [
        Large("magnons_12", spin_chain(np.zeros(12), delta=3), "000001100000", horizon=1000, max_cnots=cnots),
        Large("schwinger_12", schwinger(12), neel(12), horizon=1000, max_cnots=cnots),
        Large("pxp_12", pxp_ring(12), neel(12), horizon=1000, max_cnots=cnots),
        Large("random_50", disordered(50), neel(50), max_cnots=cnots),
    ]
