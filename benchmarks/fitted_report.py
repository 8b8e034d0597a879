"""The part of the benchmarks' page that is about the fitted form."""

from __future__ import annotations

from statistics import median
from typing import Any

from benchmarks.tables import Rows, grouped, span, table

SECTION = """## The fitted form

Seconds are on one core, with the check. *Lowest F* is the referee's, for the exported circuit. A range is over three
seeds. The search's constants were chosen on the Ising and Heisenberg chains below, so those rows favour it.

**A few qubits**, on a line, at F ≥ 0.99 up to t = 1000. The last column is the slowest of 20 further times.

{few}

**Long chains.** Heisenberg is Σ (XX + YY + ZZ)/4 from Néel, and Ising is Σ ZZ − 1.05 Σ X + 0.5 Σ Z from zeros.
Trotter's horizon is that of [its best circuit](forms.md#beside-trotter) with the same CNOTs.

{long}

**Where the diagonal form loses.** These ran with `--form shortest` at F ≥ 0.9, each within the CNOTs that the diagonal
form had taken. Here Heisenberg has no factor of a quarter. Trotter's horizon is the longer of our own and that of the
referee's 18 formulas. The median gain is {gain:.1f} times.

{quenches}

**A ramp** from −Σ X to −Σ ZZ, through the critical point, over a time of 5. The referee is an ODE solver, or TEBD.
Trotter's steps have to be right only at the end.

{ramps}

**AQC-Tensor's own cases**, for a curve of 50 times. It ran at three of them, and its time is scaled up. The first
figure repeats its tutorial at each time. The second compiles once, and starts each time from the last answer.

{published}

On its third case, neutron scattering on 50 spins, it reports F = 0.673 at t = 6 with 1,104 CNOTs, after 5.8 hours. We
did not run that again. From a circuit of our own with as many layers, whose fidelity with the ground state is
{neutron[ground]:.2f}, the fitted form keeps F ≥ 0.85 to t = {neutron[horizon]:.2f}, with {neutron[cnots]:,} CNOTs, in
{neutron[seconds]:.0f} s. The referee finds {neutron[referee]:.3f} there. Past that time our simulation gives out.

**Horizons.** Of {drawn} drawn problems, {overstated} had an overstated horizon. {chains} were chains or rings of 17 to
26 qubits, and {driven} had a drive. {proved} of the horizons were proved. None of these problems was used for tuning.
"""


def _horizons(rows: Rows, key: str = "horizon") -> str:
    low, high = (f"{pick(row[key] for row in rows):.3g}" for pick in (min, max))
    return low if low == high else f"{low} to {high}"


def _shared(rows: Rows) -> list[str]:
    return [span(r["cnots"] for r in rows), f"{min(r['referee'] for r in rows):.5f}", span(r["seconds"] for r in rows)]


def _trotter(row: dict[str, Any]) -> float:
    return float(max(row["trotter"], row["referee_trotter"]))


def fitted_section(results: dict[str, Any]) -> str:
    shared, drawn, quenches = "CNOTs | Lowest F | Seconds", results["fitted_horizons"], results["fitted_quenches"]
    few = (
        [name, *_shared(rows), f"{max(r['a_time'] for r in rows):.2f}"]
        for name, rows in grouped(results["fitted_few"], "problem")
    )
    goals = [
        row | {"goal": f"{row['problem']}, F ≥ {row['fidelity']:.2g} to {row['goal']:g}"}
        for row in results["fitted_long"]
    ]
    long = (
        [name, _horizons(rows), _horizons(rows, "trotter"), *_shared(rows), f"{max(r['peak_gb'] for r in rows):.1f}"]
        for name, rows in grouped(goals, "goal")
    )
    published = (
        [r["problem"], *_shared([r]), r["theirs"]["cnots"], f"{r['theirs']['fidelity']:.5f}"]
        + [f"{r['theirs']['seconds']:,.0f}; {r['theirs']['least_seconds']:,.0f}"]
        for r in results["fitted_published"]
    )
    return SECTION.format(
        few=table(f"Problem | {shared} | A further time", few),
        long=table(f"Goal | Horizon | Trotter's | {shared} | Peak GB", long),
        quenches=table(
            f"Problem | Form | Horizon | Trotter's | {shared}",
            ([r["problem"], r["form"], _horizons([r]), f"{_trotter(r):.3g}", *_shared([r])] for r in quenches),
        ),
        gain=median(r["horizon"] / _trotter(r) for r in quenches),
        ramps=table(
            f"Spins | Goal | {shared} | Trotter's CNOTs",
            ([r["qubits"], r["fidelity"], *_shared([r]), r["trotter_cnots"]] for r in results["fitted_ramps"]),
        ),
        published=table(f"Problem | {shared} | Its CNOTs | Its F | Its seconds", published),
        neutron=results["fitted_neutron"][0],
        drawn=len(drawn),
        chains=sum(r["qubits"] > 12 for r in drawn),
        **{key: sum(r[key] for r in drawn) for key in ("overstated", "driven", "proved")},
    )
