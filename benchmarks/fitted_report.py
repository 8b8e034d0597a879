"""The part of the benchmarks' page that is about the fitted form."""

from __future__ import annotations

from itertools import groupby
from statistics import median
from typing import Any

from benchmarks.tables import Rows, at_most, between, column, grouped, span, table

SECTION = """## The fitted form

Its search was tuned on Ising and Heisenberg chains, so those rows favour it. A range is over three seeds.

**A few qubits** on a line, at F ≥ 0.99 up to t = 1000. Each further time is solved in at most {a_time} s.

{few}

**Chains**, at F ≥ 0.9, beside [the best Trotter circuit](forms.md#beside-trotter) with the same CNOTs. The first rows
have Σ (XX + YY + ZZ)/4 from Néel, and Σ ZZ − 1.05 Σ X + 0.5 Σ Z from zeros. The last eight are problems on which the
diagonal form loses to Trotter, and their Heisenberg chains have no factor of a quarter. There Trotter also gets the
referee's 18 formulas, and the median gain is {gain:.1f} times. No run took over {peak_gb} GB.

{chains}

Fidelities multiply along a chain, so F = 0.9 on 50 spins corresponds to {scaled[fidelity]:.2f} on 500. With that goal,
500 Heisenberg spins reach t = {scaled[horizon]:.3g} in {scaled[seconds]:.0f} s, which is {slower:.0f} times as long as
50 take.

**A ramp** through the Ising chain's critical point takes {ramps[0][cnots]} CNOTs on {ramps[0][qubits]} spins, where
Trotter needs {ramps[0][trotter_cnots]}. On {ramps[1][qubits]} it takes {ramps[1][cnots]}, against
{ramps[1][trotter_cnots]}.

**AQC-Tensor's own cases**, for a curve of 50 times. Its seconds are scaled up from three times: first as its tutorial
runs it, and then starting from the last answer. Its circuit has the tutorial's size, and only ours is minimised.

{published}

On its third case, neutron scattering on 50 spins, it reports F = 0.673 at t = 6 with 1,104 CNOTs, after 5.8 hours. We
did not run that again, and **we do not reach that time**. The fitted form keeps F ≥ 0.85 to t = {neutron[horizon]:.2f},
with {neutron[cnots]:,} CNOTs, in {neutron[seconds]:.0f} s. Our simulation then gives out. The start is our own circuit,
whose fidelity with the ground state is {neutron[ground]:.2f}.
"""


def trotter_horizon(row: dict[str, Any]) -> float:
    return float(max(row["trotter"], row.get("referee_trotter", 0)))


def _sizes(rows: Rows) -> list[str]:
    return [span(column(rows, "cnots")), f"{min(column(rows, 'referee')):.4f}", span(column(rows, "seconds"))]


def fitted_section(results: dict[str, Any]) -> str:
    sizes, quenches = "CNOTs | Lowest F | Seconds", results["fitted_quenches"]
    runs = [row for row in results["fitted_long"] + quenches if row["fidelity"] == 0.9]
    chains = (
        [name, between(column(rows, "horizon"), ".3g"), between(map(trotter_horizon, rows), ".3g"), *_sizes(rows)]
        for (name, _), group in groupby(runs, lambda row: (row["problem"], row["goal"]))
        for rows in [list(group)]
    )
    published = (
        [r["problem"], f"{r['cnots']} at {r['referee']:.5f}", f"{r['seconds']:.0f}"]
        + ["{cnots} at {fidelity:.5f}".format_map(r["theirs"])]
        + ["{seconds:,.0f}; {least_seconds:,.0f}".format_map(r["theirs"])]
        for r in results["fitted_published"]
    )
    few = ([name, *_sizes(rows)] for name, rows in grouped(results["fitted_few"], "problem"))
    scaled = min(results["fitted_long"], key=lambda row: row["fidelity"])  # 500 spins, with the goal scaled to them
    fifty_spins = [row for row in runs if row["problem"] == "Heisenberg 50"]
    return SECTION.format(
        a_time=at_most(column(results["fitted_few"], "a_time")),
        few=table(f"Problem | {sizes}", few),
        chains=table(f"Problem | Horizon | Trotter's | {sizes}", chains),
        gain=median(row["horizon"] / trotter_horizon(row) for row in quenches),
        peak_gb=at_most(column(runs, "peak_gb")),
        scaled=scaled,
        slower=scaled["seconds"] / median(column(fifty_spins, "seconds")),
        ramps=results["fitted_ramps"],
        published=table("Problem | CNOTs and F | Seconds | Its CNOTs and F | Its seconds", published),
        neutron=results["fitted_neutron"][0],
    )
