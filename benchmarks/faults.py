"""The corrections under the faults that a snapshot lacks. Each fault's size was fixed before any result was seen."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from qiskit.circuit.library import CPhaseGate, RXGate, RZZGate
from qiskit_aer import AerSimulator
from qiskit_aer.noise import depolarizing_error

from benchmarks.chips import LATE_TIMES, XXZ_6, XY_6, Case, Row, curve_errors, every_spin, spins_by_qiskit
from benchmarks.timing import store
from fsvff.devices.device import Counts, Job
from fsvff.devices.ibm import IBMDevice, _same_gates
from fsvff.engine.parallel import run_tasks

OVER_CZ, OVER_SX = 0.1, 0.016  # radians; the first is about half of Fez's median error, the second 1% of the turn
CROSSTALK = 0.03  # radians in a gate, which is a ZZ coupling of 70 kHz
DRIFT = 0.003  # the depolarising error that a CZ has gained by the last circuit, which about doubles it
SEEDS = range(3)

Extra = Iterator[tuple[Any, list[int]]]
Fault = Callable[[str, list[int], dict[int, set[int]], float], Extra]
"""Gives the gates that follow one, from its name, its qubits, every qubit's neighbours, and how late it is, 0 to 1."""


def no_fault(name: str, qubits: list[int], neighbours: dict[int, set[int]], lateness: float) -> Extra:
    yield from ()


def over_rotation(name: str, qubits: list[int], neighbours: dict[int, set[int]], lateness: float) -> Extra:
    if name in ("cz", "sx"):
        yield (CPhaseGate(OVER_CZ) if name == "cz" else RXGate(OVER_SX)), qubits


def crosstalk(name: str, qubits: list[int], neighbours: dict[int, set[int]], lateness: float) -> Extra:
    if name == "cz":
        yield from ((RZZGate(CROSSTALK), [q, other]) for q in qubits for other in neighbours[q] - set(qubits))


def drift(name: str, qubits: list[int], neighbours: dict[int, set[int]], lateness: float) -> Extra:
    if name == "cz":
        yield depolarizing_error(DRIFT * lateness, 2).to_instruction(), qubits


FAULTS: dict[str, Fault] = {"none": no_fault, "over-rotation": over_rotation, "crosstalk": crosstalk, "drift": drift}


class FaultyFez(IBMDevice):
    """The Fez snapshot, with a `fault` on top of its own noise."""

    def __init__(self, fault: Fault) -> None:
        super().__init__("fake_fez")
        self._fault = fault

    def _faulty(self, circuit: Any, layout: tuple[int, ...], lateness: float) -> Any:
        neighbours = {q: set(self.backend.coupling_map.neighbors(q)) & set(layout) for q in layout}
        faulty = circuit.copy_empty_like()
        for item in circuit.data:
            faulty.append(item)
            for extra in self._fault(item.name, [circuit.find_bit(q).index for q in item.qubits], neighbours, lateness):
                faulty.append(*extra)
        return faulty

    def fetch(self, job: Job, job_id: str) -> list[Counts]:
        inputs = self.compile(job)
        bound = (circuit.assign_parameters(row) for circuit, rows in inputs for row in rows)
        in_order = sorted(zip((place for places in _same_gates(job) for place in places), bound))
        circuits = [self._faulty(circuit, job.layout or (), place / len(in_order)) for place, circuit in in_order]
        model = self._simulator([circuit for circuit, _ in inputs]).options.noise_model
        simulator = AerSimulator(noise_model=model, method="density_matrix", max_parallel_threads=1)
        simulator.set_max_qubits(self.backend.num_qubits)
        return list(simulator.run(circuits, shots=job.shots, seed_simulator=job.seed).result().get_counts())


def under_faults(case: Case) -> list[Row]:
    result, rows = case.fit(coupling="linear"), []
    truth = spins_by_qiskit(result, LATE_TIMES)
    for name, fault in FAULTS.items():
        device, found = FaultyFez(fault), {"problem": case.name, "fault": name, "seed": case.seed}
        for key, twirl in [("plain", False), ("twirled", True)]:
            measured = result.measure(
                every_spin(result), LATE_TIMES, device, calibrate=True, twirl=twirl, seed=case.seed
            )
            found[key] = curve_errors(measured, truth)
        print(found, flush=True)
        rows.append(found)
    return rows


def main() -> None:
    cases = [replace(case, seed=seed) for case in (XY_6, XXZ_6) for seed in SEEDS]
    store(faults=[row for rows in run_tasks(under_faults, cases) for row in rows])


if __name__ == "__main__":
    main()
