"""Trotter circuits as an expert would build them: the best of several groupings and orders of the terms."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import PauliEvolutionGate, UCRXGate
from qiskit.quantum_info import SparsePauliOp
from scipy.linalg import expm

from benchmarks.referee import FOURTH_ORDER, evolved, fidelity

Term = tuple[str, list[int], complex]
Groups = list[list[Term]]
ORDERS = (1, 2, 4)


class Formula(NamedTuple):
    name: str
    groups: Groups
    order: int
    clashes: list[list[int]]


def _support(group: list[Term]) -> list[int]:
    return sorted({q for _, qubits, _ in group for q in qubits})


def _flips(term: Term) -> tuple[int, ...]:
    return tuple(q for letter, q in zip(*term[:2]) if letter != "Z")


def _grouped(terms: list[Term], key: Callable[[Term], Any]) -> Groups:
    groups = defaultdict(list)
    for term in terms:
        groups[key(term)].append(term)
    return [groups[each] for each in sorted(groups)]


def _with_fields(terms: list[Term]) -> Groups:
    """A group for each pair that has a flip, which also takes its share of the fields; and the diagonal rest."""
    pairs = sorted({tuple(term[1]) for term in terms if len(term[1]) == 2 and _flips(term)})
    groups: dict[tuple[int, ...], list[Term]] = defaultdict(list)
    for letters, qubits, c in terms:
        homes = [pair for pair in pairs if set(qubits) <= set(pair)] or [_flips((letters, qubits, c))]
        for home in homes:
            groups[home].append((letters, qubits, c / len(homes)))
    return [groups[each] for each in sorted(groups)]


def _alternating(groups: Groups) -> Groups:
    """The diagonal group, the even ones and the odd ones."""
    return sorted(groups, key=lambda group: [q % 2 for q in max(map(_flips, group))[:1]])


def formulas(operator: Any) -> list[Formula]:
    terms = [term for term in operator.to_sparse_list() if term[1]]
    by_flips, bonds = _grouped(terms, _flips), _with_fields(terms)
    ways = {
        "as given": [[term] for term in terms],
        "by letters": [[term] for term in sorted(terms)],
        "by flips, in a staircase": by_flips,
        "by flips, even then odd": _alternating(by_flips),
        "whole bonds, in a staircase": bonds,
        "whole bonds, even then odd": _alternating(bonds),
    }
    distinct = {repr(groups): (name, groups) for name, groups in reversed(ways.items())}
    return [
        Formula(name, groups, order, _clashes(groups)) for order, (name, groups) in product(ORDERS, distinct.values())
    ]


def _exponential(group: list[Term], time: float) -> Any:
    """On the group's own qubits. Past two of them, its terms must commute."""
    support = _support(group)
    own = [(letters, [support.index(q) for q in qubits], c) for letters, qubits, c in group]
    local, circuit = SparsePauliOp.from_sparse_list(own, len(support)), QuantumCircuit(len(support))
    if len(support) <= 2:
        circuit.unitary(expm(-1j * time * local.to_matrix()), circuit.qubits)
    elif len(flips := _flips(own[0])) == 1 and all("Y" not in letters for letters, _, _ in own):
        rows = [b for b in range(2 ** len(support)) if not b >> flips[0] & 1]
        angles = [2 * time * local.to_matrix()[b, b | 1 << flips[0]].real for b in rows]
        circuit.append(UCRXGate(angles), [*flips, *(q for q in range(len(support)) if q not in flips)])
    else:
        circuit.append(PauliEvolutionGate(local, time), circuit.qubits)
    return circuit


def _clashes(groups: Groups) -> list[list[int]]:
    """For each group, the others that have a term which does not commute with one of its own."""
    words = [[dict(zip(qubits, letters)) for letters, qubits, _ in group] for group in groups]

    def clash(j: int, k: int) -> bool:
        return j != k and any(sum(b.get(q, a[q]) != a[q] for q in a) % 2 for a, b in product(words[j], words[k]))

    return [[k for k in range(len(groups)) if clash(j, k)] for j in range(len(groups))]


def trotter_circuit(formula: Formula, bits: str, time: float, steps: int) -> Any:
    """Qiskit's optimised circuit, in which each group meets its own next turn where they commute past the rest."""
    forth = list(range(len(formula.groups)))
    merged: list[list[Any]] = []
    shares = (FOURTH_ORDER if formula.order == 4 else (1.0,)) * steps
    sweep = [(k, 1.0) for k in forth] if formula.order == 1 else [(k, 0.5) for k in forth + forth[::-1]]
    supports, clashes = list(map(_support, formula.groups)), formula.clashes
    latest = [-1] * len(forth)
    for share, (k, part) in product(shares, sweep):
        if latest[k] <= max((latest[other] for other in clashes[k]), default=-1):
            latest[k] = len(merged)
            merged.append([k, 0.0])
        merged[latest[k]][1] += share * part
    circuit, made = QuantumCircuit(len(bits)), {}
    for q in np.flatnonzero([bit == "1" for bit in bits[::-1]]):
        circuit.x(q)
    for group, share in merged:
        if (group, share) not in made:
            made[group, share] = _exponential(formula.groups[group], share * time / steps)
        circuit.compose(made[group, share], supports[group], inplace=True)
    return transpile(circuit, basis_gates=["cx", "u"], optimization_level=2, seed_transpiler=0)


def _most_steps(formula: Formula, bits: str, cnots: float) -> int:
    one, two = (trotter_circuit(formula, bits, 0.7 * steps, steps).count_ops()["cx"] for steps in (1, 2))
    return int((cnots - one) // max(1, two - one)) + 1


def _described(formula: Formula, steps: int) -> str:
    return f"order {formula.order}, {formula.name}, {steps} steps"


def fewest_cnots(operator: Any, bits: str, time: float, goal: float, most: int) -> tuple[int, str]:
    """The shortest circuit of at most `most` CNOTs that has the fidelity `goal` at `time`, and its formula."""
    (exact,), best = evolved(operator, bits, [time]), (most, "none")
    for formula in sorted(formulas(operator), key=lambda each: (each.order != 2, "even" not in each.name)):
        low, high = 0, _most_steps(formula, bits, best[0] - 1) + 1
        steps = high - 1
        while high - low > 1:
            circuit = trotter_circuit(formula, bits, time, steps)
            if fidelity(circuit, exact) >= goal:
                high, best = steps, min(best, (circuit.count_ops()["cx"], _described(formula, steps)))
            else:
                low = steps
            steps = (low + high) // 2
    return best


_FIRST_TIME, _TIME_RATIO = 0.1, 1.08


def longest_horizon(operator: Any, bits: str, goal: float, cnots: int) -> tuple[float, str]:
    """The last time on a grid up to which `cnots` keep the fidelity `goal`. Each time has its own best formula."""
    choices = [(each, steps) for each in formulas(operator) if (steps := _most_steps(each, bits, cnots)) > 0]
    times, reached = _FIRST_TIME * _TIME_RATIO ** np.arange(100), (0.0, "none")
    for time, exact in zip(times, evolved(operator, bits, list(times))):
        passing = (each for each in choices if fidelity(trotter_circuit(each[0], bits, time, each[1]), exact) >= goal)
        if (winner := next(passing, None)) is None:
            break
        reached = float(time), _described(*winner)
        choices.sort(key=lambda each: each is not winner)
    return reached
