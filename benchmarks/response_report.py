"""The parts of the benchmarks' page that are about spectra and repeated circuits."""

from __future__ import annotations

from typing import Any

from benchmarks.tables import Rows, grouped, span, table

SECTION = """## Spectra

Simulated, with calibration, from 150 times up to t = 100. The exact lines come from NumPy's diagonalisation.

The two-site Anderson model ran on the Manila snapshot at 2,000 shots, with V = 0.5 and with its self-consistent V. Each
row has three seeds: one with no option, one on a line, and one with `--chip`. The errors are the largest of the three.
At U = 1 one pole is faint, and the shots limit how well it is found.

{poles}

The self-consistent loop, for U = 1 to 5 with three seeds each, gave V within {loop:.4f} of √(1 − U²/36).

The Heisenberg chain of six spins ran on the Fez snapshot, at 4,000 shots, with {chain_gates} two-qubit gates. Over
three seeds, each of its {lines} lines of weight 0.05 or more was found within {miss:.4f}, and {false} false lines were
that strong. Of 100 curves of pure noise, {noisy} gave a line.

## Repeated circuits

A time crystal's cycle is Rx(πg) on every qubit, a random ZZ rotation on every bond, and a random Rz. The goal is F ≥
0.9 for 100 cycles, from a random bitstring. *Lowest F* is over every count up to the horizon, by Qiskit or quimb. The
seconds are on one core. These draws were in view while the settings were chosen:

{tuned}

These were not. The chain of 57 stops short of the goal. The last has a kick too strong to stay localised.

{fresh}

The second of the first draws, on the Fez snapshot at 4,000 shots. The repeated circuit has its readout corrected.
*Error* is the root mean square over every ⟨Z⟩, against exact evolution. *Signal* is the mean of ⟨Z⟩ times its exact
sign. This draw is so well localised that one-qubit gates follow it, so it is the easiest case.

{fez}

Steps on three qubits, trained from a million shots on the Fez snapshot, with five seeds each. A seed passes if Qiskit
finds F ≥ 0.9 at every count up to 100.

{counts}
"""


def _sizes(rows: Rows) -> str:
    return table(
        "Qubits | g | Draw | Horizon | CNOTs, even | Odd | Repeating it 100 times | Lowest F | Seconds",
        (
            [r["qubits"], r["kick"], r["seed"], r["horizon"], r["cnots"]["total"], r["cnots"].get("odd")]
            + [f"{r['repeated']:,}", f"{r['referee']:.3f}", round(r["seconds"])]
            for r in rows
        ),
    )


def _on_fez(rows: Rows) -> str:
    ways = {"fsvff, calibrated": "calibrated", "fsvff, raw": "raw", "repeated": "repeated"}
    return table(
        "Circuit | Cycles | Two-qubit gates | Error | Signal | Exact signal",
        (
            [name, r["count"], f"{r['repeated_gates' if key == 'repeated' else 'gates']:,}"]
            + [f"{number:.3f}" for number in (r[key], r["signal"][key], r["signal"]["exact"])]
            for r in rows
            for name, key in ways.items()
        ),
    )


def response_section(results: dict[str, Any]) -> str:
    poles = (
        [u, span(r["gates"] for r in runs), *(f"{max(r[key] for r in runs):.4f}" for key in ("pole", "bar", "weight"))]
        for u, runs in grouped(results["spectra_poles"], "model")
    )
    counts = (
        [name, sum(r["referee"] >= 0.9 for r in runs), *(span(r[key] for r in runs) for key in ("cnots", "horizon"))]
        for name, runs in grouped(results["cycles_from_counts"], "step")
    )
    chain = results["spectra_chain"]
    return SECTION.format(
        poles=table("Model | Two-qubit gates | Error of a pole | Its error bar | Error of a weight", poles),
        loop=max(r["error"] for r in results["spectra_loop"]),
        chain_gates=span(r["gates"] for r in chain),
        lines=chain[0]["lines"],
        miss=max(r["miss"] for r in chain),
        false=sum(r["false"] for r in chain),
        noisy=sum(r["lines"] > 0 for r in results["spectra_noise"]),
        tuned=_sizes(results["cycles_tuned"]),
        fresh=_sizes(results["cycles_fresh"]),
        fez=_on_fez(results["cycles_on_fez"]),
        counts=table("Step | Seeds that pass | CNOTs | Horizon", counts),
    )
