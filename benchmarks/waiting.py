"""IBM's snapshots with the noise that they lack: a qubit relaxes while it waits for others.

Gates are scheduled as late as possible, as on hardware, with the snapshot's own gate times. Each wait then decays by
that qubit's T1 and T2. The density matrix is exact, so this serves up to about ten qubits.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np
from qiskit.circuit.library import RZGate
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes import ALAPScheduleAnalysis, PadDelay

from fsvff.circuits.placement import Placement
from fsvff.circuits.routing import line_orders
from fsvff.devices.device import Counts, Job
from fsvff.devices.ibm import IBMDevice, _same_gates
from fsvff.devices.wide_circuits import NoisyGates, _channels
from fsvff.problem.basics import Array
from fsvff.problem.native import Op

Step = tuple[Any, tuple[int, ...]]  # an operation, and its physical qubits
ZERO: Array = np.array([1, 0, 0, 1], np.float32)  # |0⟩⟨0| in the letters I, X, Y, Z


def _applied(state: Array, matrix: Array, site: int) -> Array:
    """`matrix` acts on the letters of `site`, and of the next site if it is large enough for two."""
    matrix, blocks = matrix.astype(np.float32), state.reshape(4**site, len(matrix), -1)
    return (blocks[..., 0] @ matrix.T if blocks.shape[2] == 1 else matrix @ blocks).ravel()


def _evolved(state: Array, gates: Iterable[tuple[Array, Sequence[int]]], sites: int) -> tuple[Array, Array]:
    """The state after the gates' channels, and the matrix that each site has still to be given."""
    channels, last = _channels(gates, sites)
    for channel in channels:
        state = _applied(state, channel.matrix, channel.site)
    return state, last


def _shared_and_rest(steps: Sequence[Step], varied: set[int]) -> tuple[list[int], list[int]]:
    """The places of the steps that no varied angle has reached yet, and of the others."""
    shared, rest, reached = [], [], set[int]()
    for place, (_, qubits) in enumerate(steps):
        if place in varied or reached.intersection(qubits):
            reached.update(qubits)
            rest.append(place)
        else:
            shared.append(place)
    return shared, rest


class WaitingSnapshot(IBMDevice):
    """The snapshot `fake_NAME`, on which waiting qubits relax."""

    def __init__(self, snapshot: str) -> None:
        super().__init__(snapshot)
        target = self.backend.target
        self._schedule = PassManager([ALAPScheduleAnalysis(target=target), PadDelay(target=target)])
        self._noise: dict[int, NoisyGates] = {}  # for each of the device's noise models, which it keeps

    def _relaxation(self, qubit: int, ticks: int) -> Array:
        facts, seconds = self.backend.target.qubit_properties[qubit], ticks * self.backend.target.dt
        phase, energy = (math.exp(-seconds / time) for time in (min(facts.t2, 2 * facts.t1), facts.t1))
        return np.array([[1, 0, 0, 0], [0, phase, 0, 0], [0, 0, phase, 0], [1 - energy, 0, 0, energy]])

    def chances(self, circuit: Any, rows: Array) -> Iterator[Array]:
        """The chance of each outcome of a transpiled circuit, for each row of its parameters."""
        model, timed = self._simulator([circuit]).options.noise_model, self._schedule.run(circuit)
        noise = self._noise.setdefault(id(model), NoisyGates(model))
        index = {qubit: k for k, qubit in enumerate(timed.qubits)}
        steps = [(item.operation, tuple(index[q] for q in item.qubits)) for item in timed.data]
        used = sorted({q for operation, qubits in steps if operation.name not in ("delay", "barrier") for q in qubits})
        pairs = [Op("cx", tuple(map(used.index, on))) for gate, on in steps if len(on) == 2 and gate.name != "barrier"]
        line = [used[wire] for wire in line_orders(Placement(pairs, len(used)))[0]]
        read = {timed.find_bit(item.clbits[0]).index: index[item.qubits[0]] for item in timed.data if item.clbits}

        places = [place for place, (operation, _) in enumerate(steps) if operation.is_parameterized()]
        bound = (timed.assign_parameters(row).data for row in rows)
        angles = np.array([[data[place].params[0] for place in places] for data in bound], float)
        steps = [(gate, on if gate.name != "barrier" and on[0] in used else ()) for gate, on in steps]

        def gates(which: Iterable[int], row: Array) -> Iterator[tuple[Array, list[int]]]:
            own = dict(zip(places, row))
            for place in which:
                gate, on = (RZGate(own[place]) if place in own else steps[place][0]), steps[place][1]
                if on:
                    is_wait = gate.name == "delay"
                    matrix = self._relaxation(on[0], gate.duration) if is_wait else noise.matrix(gate, on)
                    yield matrix, [line.index(q) for q in on]

        shared, rest = _shared_and_rest(steps, {place for place, each in zip(places, angles.T) if np.ptp(each)})
        zeros = reduce(lambda state, _: np.outer(state, ZERO).ravel(), line[1:], ZERO)
        begun, pending = _evolved(zeros, gates(shared, angles[0]), len(line))
        for row in angles:
            opening = [(matrix, [site]) for site, matrix in enumerate(pending)]
            state, last = _evolved(begun, [*opening, *gates(rest, row)], len(line))
            for site, (qubit, matrix) in enumerate(zip(line, last)):
                readings = noise.misread(qubit).T @ np.array([[1, 0, 0, 1], [1, 0, 0, -1]]) / 2 @ matrix
                state = readings @ state.reshape(2**site, 4, -1)
            slowest_first = [line.index(read[bit]) for bit in sorted(read, reverse=True)]
            chances = np.einsum(state.reshape((2,) * len(line)), range(len(line)), slowest_first).ravel().clip(0)
            yield chances / chances.sum()

    def fetch(self, job: Job, job_id: str) -> list[Counts]:
        rng, found = np.random.default_rng(job.seed), {}
        for places, (circuit, rows) in zip(_same_gates(job), self.compile(job)):
            for place, chances in zip(places, self.chances(circuit, rows)):
                drawn = rng.multinomial(job.shots, chances)
                found[place] = {f"{k:0{job.qubits}b}": int(drawn[k]) for k in np.flatnonzero(drawn)}
        return [found[place] for place in sorted(found)]
