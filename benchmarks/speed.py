"""fsvff's engine beside other simulators, on one thread each, after checking that they agree.

The calls take turns, and each one's best time counts. The cost is the paper's, on five training states. Aer's gradient
is one timed cost, scaled to the parameter-shift rule. ffsim is given the rotation's matrix, and we its Givens angles.
AQC-Tensor is timed at three times, at its best depth, and scaled.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from importlib.metadata import version
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.testing import assert_allclose

import fsvff
from benchmarks.compression import compress
from benchmarks.peers import Aer, Echoes, Lightning, Qulacs
from benchmarks.timing import race, store
from fsvff.circuits.ansatz import Ansatz
from fsvff.circuits.gates import Gate
from fsvff.circuits.layers import Family, brickwork
from fsvff.engine.evolver import Evolver
from fsvff.engine.exact_echo import GlobalEcho
from fsvff.engine.krylov import System
from fsvff.engine.program import Program
from fsvff.engine.sector import Sector, find_sector
from fsvff.problem.problem import Evolution, read_problem

Row = dict[str, Any]
DT, TIMES = 0.5, [0.5, 1.0, 1.5, 2.0, 2.5]


def row(case: str, qubits: int, peer: str, theirs: float, ours: float, scaled: bool = False) -> Row:
    found = {"case": case, "qubits": qubits, "peer": peer, "ratio": theirs / ours}
    print(
        f"{case:11}{qubits:3} qubits  {peer:12}{theirs:10.3g} s  ours {ours:10.3g} s  ratio {theirs / ours:.1f}",
        flush=True,
    )
    return found | {"peer_seconds": theirs, "seconds": ours, "scaled": scaled}


def setting(case: str, qubits: int) -> tuple[GlobalEcho, Ansatz]:
    """`sector`: eight layers of Givens gates at half filling. `full`: four layers of general blocks."""
    model = f"xy:{qubits}" if case == "sector" else f"ising:{qubits},h=0.7"
    system = System(read_problem(model, "01" * (qubits // 2)))
    family, depth = (Family("givens", True), 8) if case == "sector" else (Family("generic", False), 4)
    layout = Ansatz.identity(qubits, family.on(brickwork(list(pairwise(range(qubits))), depth)))
    # Small angles keep the overlaps, and so the gradient that is compared, far from zero.
    ansatz = layout.randomised(np.random.default_rng(qubits), angle=0.3)
    return GlobalEcho(Evolver(system, Evolution("trotter1", DT))), ansatz


def gradients(case: str, qubits: int) -> Iterator[Row]:
    ours, ansatz = setting(case, qubits)
    cost, gradient = ours.gradient(ansatz, TIMES)
    whole = Sector(qubits, np.arange(2**qubits))
    states = whole.embed(ours.evolver.sector.basis, ours.evolver.states([0, *TIMES])).T.copy()
    peers = {
        "Qulacs": Echoes(Qulacs(ansatz), ansatz, states, DT),
        "Lightning": Echoes(Lightning(ansatz), ansatz, states, DT),
    }
    for peer in peers.values():
        their_cost, their_gradient = peer.gradient()
        assert_allclose(their_cost, cost, atol=1e-10)
        assert_allclose(their_gradient, gradient, atol=1e-8 * np.abs(gradient).max())
    aer = Aer(ansatz, states, threads=1)
    assert_allclose(aer.cost(TIMES), cost, atol=1e-10)
    calls = {"ours": lambda: ours.gradient(ansatz, TIMES), "Aer": lambda: aer.cost(TIMES)}
    seconds = race(calls | {name: peer.gradient for name, peer in peers.items()})
    for name in peers:
        yield row(case, qubits, name, seconds[name], seconds["ours"])
    yield row(case, qubits, "Aer", seconds["Aer"] * aer.costs_per_gradient, seconds["ours"], scaled=True)


def orbital_rotation(sites: int) -> Row:
    """One real rotation of the orbitals of both spins, in a half-filled Hubbard sector, in place."""
    import ffsim

    filling = ("0" * (sites - sites // 2) + "1" * (sites // 2)) * 2
    sector, rng = find_sector(read_problem(f"hubbard:{sites}", filling)), np.random.default_rng(sites)
    pairs = brickwork(list(pairwise(range(sites))), sites)
    angles, vector = rng.normal(size=len(pairs)), rng.normal(size=2 * len(sector)).view(complex)
    program = Program(sector, [Gate("givens", (a + spin, b + spin)) for a, b in pairs for spin in (0, sites)])
    doubled, rows, theirs = np.repeat(angles, 2), program.pack(vector[:, None]), vector.copy()
    rotation = np.eye(sites)
    for pair, angle in zip(pairs, angles / 2):
        rotation[list(pair)] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]] @ rotation[list(pair)]

    def peer() -> None:
        nonlocal theirs
        theirs = ffsim.apply_orbital_rotation(theirs, rotation, sites, (sites // 2,) * 2, copy=False)

    peer()
    assert_allclose(program.apply(doubled, vector[:, None])[:, 0], theirs, atol=1e-10)
    seconds = race({"ours": lambda: program.advance(doubled, rows), "ffsim": peer})
    return row("rotation", 2 * sites, "ffsim", seconds["ffsim"], seconds["ours"])


def many_times() -> Row:
    """Circuits for 100 times up to t = 10. fsvff trains, with the free-fermion shortcut off."""
    times = np.linspace(0.1, 10, 100)

    def ours() -> None:
        result = fsvff.fit("xy:6", "000111", horizon=10, free_fermions=False, progress=False)
        symbolic = result.circuit()
        assert len([symbolic.assign_parameters([t]) for t in times]) == 100 and result.goal_met

    sampled = [compress(t) for t in (2.0, 6.0, 10.0)]
    cold, warm = (len(times) * float(np.mean([one[k] for one in sampled])) for k in (0, 1))
    found = row("many-times", 6, "AQC-Tensor", warm, race({"ours": ours})["ours"], scaled=True)
    return found | {"ratio_cold": cold / found["seconds"], "peer_cnots": sampled[-1].cnots}


def kernel() -> dict[str, Any]:
    """Two threads against one at 20 qubits, and the kernel's rate beside a plain copy in memory."""
    found: dict[str, Any] = {}
    for case in ("sector", "full"):
        echo, ansatz = setting(case, 20)

        def on(threads: int, echo: GlobalEcho = echo, ansatz: Ansatz = ansatz) -> None:
            os.environ["FSVFF_THREADS"] = str(threads)
            echo.gradient(ansatz, TIMES)

        seconds = race({"one": lambda: on(1), "two": lambda: on(2)}, 5)
        found[f"two_threads_{case}"] = seconds["one"] / seconds["two"]
    os.environ["FSVFF_THREADS"] = "1"
    program = Program(echo.evolver.sector, ansatz.gates)
    rows = program.pack(echo.evolver.states([0, *TIMES]))
    spare = np.empty_like(rows)
    seconds = race({"gates": lambda: program.advance(ansatz.theta, rows), "copy": lambda: np.copyto(spare, rows)})
    found["kernel_gb_per_s"] = 2 * rows.nbytes * len(ansatz.gates) / seconds["gates"] / 1e9
    found["copy_gb_per_s"] = 2 * rows.nbytes / seconds["copy"] / 1e9
    print(found, flush=True)
    return found


def main() -> None:
    os.environ["FSVFF_THREADS"] = "1"
    speed = [found for case in ("sector", "full") for n in (8, 12, 16, 20) for found in gradients(case, n)]
    speed += [orbital_rotation(sites) for sites in (4, 6, 8, 10, 12)]
    peers = ["qulacs", "pennylane-lightning", "qiskit-aer", "ffsim", "qiskit-addon-aqc-tensor", "quimb"]
    store(speed=[*speed, many_times()], kernel=kernel(), peers={name: version(name) for name in peers})


if __name__ == "__main__":
    main()
