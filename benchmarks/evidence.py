"""The error of a measured curve against time: fsvff, Trotter at its best step, and a state prepared for each time.

Every circuit runs on the Fez snapshot with the same shots, and is judged against exact evolution. A rival is given each
correction that it can have, and at each time the best of them is chosen by looking at the exact answer.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from typing import Any, cast

import numpy as np
from qiskit import transpile
from qiskit.quantum_info import SparsePauliOp, Statevector

from benchmarks.chips import H4, SEEDS, WEAK_CHAIN, XXZ_6, Case, Row, every_spin, rms
from benchmarks.compression import layers, optimise
from benchmarks.referee import evolved, exact_mean, fidelity
from benchmarks.timing import store
from benchmarks.trotter import formulas, trotter_circuit
from fsvff.circuits.chip import Chip
from fsvff.circuits.placement import Placement
from fsvff.circuits.routing import route
from fsvff.devices.counts import Readout, bit_values, readout_circuits
from fsvff.devices.device import Counts
from fsvff.devices.ibm import IBMDevice
from fsvff.devices.sampler import Sampler
from fsvff.engine.krylov import System
from fsvff.measuring.batch import amplified
from fsvff.problem.basics import Array
from fsvff.problem.native import from_qiskit
from fsvff.problem.problem import read_problem

TIMES, SHOTS = [0.3, 1.0, 3.0, 10.0, 30.0, 100.0], 4000
MOST_GATES_A_QUBIT = 250  # past this, the amplified circuit keeps no signal, and the plain one hardly any
STRETCH = 6


def spins(state: Any, qubits: int) -> Array:
    return np.array([exact_mean(state, SparsePauliOp.from_sparse_list([("Z", [q], 1)], qubits)) for q in range(qubits)])


def _split(counts: Counts, rng: np.random.Generator) -> Iterator[Counts]:
    """One set of counts for each seed."""
    for part in np.split(rng.permutation(np.repeat(list(counts), list(counts.values()))), len(SEEDS)):
        yield {str(bits): int(count) for bits, count in zip(*np.unique(part, return_counts=True))}


def _corrected(once: Counts, thrice: Counts, readout: Readout, allowed: set[int] | None) -> list[Array]:
    """Every ⟨Z⟩: raw, with the readout corrected, and with shots dropped; and the last two extrapolated to no noise."""

    def means(counts: Counts, readout: Readout | None) -> Array:
        return np.asarray(np.average(bit_values(counts, [1, -1], readout), 0, list(counts.values())))

    ways: list[Any] = [(means(once, readout), means(thrice, readout), 0.0)]
    if allowed:
        kept = ({bits: n for bits, n in each.items() if int(bits, 2) in allowed} or each for each in (once, thrice))
        mixed = means({f"{bits:0{len(next(iter(once)))}b}": 1 for bits in allowed}, None)
        ways.append((*(means(each, None) for each in kept), mixed))
    found = [means(once, None)]
    for a, b, mixed in ways:
        slope = (a - mixed) @ (b - mixed) / np.sum((a - mixed) ** 2)
        found += [a, mixed + (a - mixed) / math.sqrt(np.clip(slope, 1e-3, 1))]
    return found


def rival_misses(fez: IBMDevice, placement: Placement, truth: Array, allowed: set[int] | None) -> Array:
    """The error of every ⟨Z⟩, for each seed and correction."""
    ops, rng = list(placement.ops), np.random.default_rng(0)
    circuits = [ops, amplified(ops, placement.wires), *readout_circuits(placement.qubits)]
    counts = Sampler(fez).run(circuits, placement.wires, SHOTS * len(SEEDS), placement.layout)
    seeds = zip(*(_split(placement.read(each), rng) for each in counts))
    found = [_corrected(a, b, Readout.from_counts(zeros, ones), allowed) for a, b, zeros, ones in seeds]
    return np.asarray(found - truth)


def least_error(misses: Array) -> float:
    """The median over the seeds, for the best correction."""
    return float(np.median(np.sqrt(np.mean(misses**2, axis=-1)), axis=0).min())


def _placed(fez: IBMDevice, circuit: Any) -> Placement:
    return route([Placement(from_qiskit(circuit), circuit.num_qubits)], cast(Chip, fez.chip()), effort=0.5)


def trotter_choices(operator: Any, bits: str, time: float, truth: Array) -> list[tuple[int, float, Any]]:
    """CNOTs, noise-free error and circuit, of each Trotter circuit that is clearly better than all shorter ones."""
    tried = []
    for formula in (each for each in formulas(operator) if each.order < 4):
        for steps in [0, *np.unique(np.geomspace(1, 256, 17).round().astype(int))]:
            circuit = trotter_circuit(formula, bits, time, int(steps))
            if (cnots := circuit.count_ops().get("cx", 0)) > MOST_GATES_A_QUBIT * len(bits):
                break
            tried.append((cnots, rms(spins(Statevector(circuit).data, len(bits)) - truth), circuit))
            if tried[-1][1] < 0.003:
                break
    kept: list[tuple[int, float, Any]] = []
    for each in sorted(tried, key=lambda each: each[:2]):
        if not kept or each[1] < 0.9 * kept[-1][1]:
            kept.append(each)
    return kept


def best_trotter(fez: IBMDevice, operator: Any, bits: str, time: float, allowed: Any, layout: Any = None) -> Row:
    """No steps at all is one of the choices. With a `layout`, the circuit stays on that line of qubits."""
    truth, found = spins(next(evolved(operator, bits, [time])), len(bits)), []
    for _, noise_free, circuit in trotter_choices(operator, bits, time, truth):
        placement = Placement(from_qiskit(circuit), len(bits), layout) if layout else _placed(fez, circuit)
        found.append((least_error(rival_misses(fez, placement, truth, allowed)), placement.two_qubit_gates))
        if found[-1][0] > 2 * max(min(found)[0], noise_free):  # the noise has taken over
            break
    return dict(zip(("error", "gates"), min(found)))


def _ours(case: Case, truth: Array) -> Row:
    result = case.fit(chip=case.device)
    runs = [result.measure(every_spin(result), TIMES, case.device, calibrate=True, seed=seed) for seed in SEEDS]
    errors = {
        name: np.median([np.sqrt(np.mean((getattr(run, key) - truth.T) ** 2, axis=0)) for run in runs], axis=0)
        for name, key in [("raw", "raw"), ("calibrated", "values")]
    }
    return {"problem": case.name, "times": TIMES, "gates": runs[0].two_qubit_gates} | errors


def small(case: Case) -> Row:
    problem, fez = read_problem(case.hamiltonian, case.state), IBMDevice("fake_fez")
    operator, allowed = problem.hamiltonian.to_qiskit(), set(System(problem).sector.basis.tolist())
    truth = np.array([spins(state, problem.qubits) for state in evolved(operator, case.state, TIMES)])
    found = _ours(case, truth)
    on_a_line = replace(case, options=case.options | {"coupling": "linear"}).fit()
    found |= {"prepared": [], "trotter": []}
    for time, exact in zip(TIMES, truth):
        placement = _placed(fez, on_a_line.circuit(time, single=True))
        error = least_error(rival_misses(fez, placement, exact, allowed))
        found["prepared"].append({"error": error, "gates": placement.two_qubit_gates})
        found["trotter"].append(best_trotter(fez, operator, case.state, time, allowed))
        print(case.name, time, found["prepared"][-1], found["trotter"][-1], flush=True)
    return found


def _compressed(bits: str, exact: Any, goal: float) -> Any:
    """AQC-Tensor's shallowest circuit that has the same fidelity."""
    for depth in range(1, 7):
        if fidelity(circuit := optimise(exact, layers(bits, depth, 0.1), 1 - goal).circuit, exact) >= goal:
            return transpile(circuit, basis_gates=["cx", "u"], optimization_level=3)
    raise RuntimeError("AQC-Tensor did not reach the goal")


def _trotter_on_stretches(fez: IBMDevice, operator: Any, bits: str, time: float) -> Row:
    """A deep circuit on 50 noisy qubits cannot be simulated, so the chain is cut into short stretches."""
    line, found = fez.place(len(bits)), []
    for low in range(0, len(bits) - STRETCH + 1, STRETCH):
        inside = [term for term in operator.to_sparse_list() if all(low <= q < low + STRETCH for q in term[1])]
        stretch = SparsePauliOp.from_sparse_list([(p, [q - low for q in qs], c) for p, qs, c in inside], STRETCH)
        own_bits, layout = bits[::-1][low : low + STRETCH][::-1], tuple(line[low : low + STRETCH])
        found.append(best_trotter(fez, stretch, own_bits, time, None, layout))
    gates = np.mean([each["gates"] for each in found]) * (len(bits) - 1) / (STRETCH - 1)
    return {"error": rms([each["error"] for each in found]), "gates": round(gates)}


def chain(case: Case) -> Row:
    operator, fez = case.hamiltonian.to_qiskit(), IBMDevice("fake_fez")
    states = [state.copy() for state in evolved(operator, case.state, TIMES)]
    truth = np.array([spins(state, len(case.state)) for state in states])
    found: Row = _ours(case, truth) | {"prepared": [], "trotter": []}
    for time, state, exact in zip(TIMES, states, truth):
        placement = _placed(fez, _compressed(case.state, state, case.options["fidelity"]))
        error = least_error(rival_misses(fez, placement, exact, None))
        found["prepared"].append({"error": error, "gates": placement.two_qubit_gates})
        found["trotter"].append(_trotter_on_stretches(fez, operator, case.state, time))
        print(case.name, time, found["prepared"][-1], found["trotter"][-1], flush=True)
    return found


def main(names: Sequence[str]) -> None:
    """Run the problems that are named, or all."""
    problems = {"long_chain": (chain, WEAK_CHAIN), "spins": (small, XXZ_6), "molecule": (small, H4)}
    with ProcessPoolExecutor(None, get_context("spawn")) as pool:
        running = {name: pool.submit(*problems[name]) for name in names or problems}
        for name, task in running.items():
            store(**{f"evidence_{name}": task.result()})


if __name__ == "__main__":
    main(sys.argv[1:])
