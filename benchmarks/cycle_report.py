"""The part of the benchmarks' page that is about repeated circuits."""

from __future__ import annotations

from typing import Any

from benchmarks.tables import Rows, column, share, span, table

SECTION = """## Repeated circuits

A time crystal's cycle is Rx(πg) on every qubit, then random ZZ and Z rotations. The goal is F ≥ 0.9 for 100 cycles.
These draws were not used for tuning. The last has a kick too strong to stay localised, and loses to plain repetition.

{fresh}

Of the draws that were used for tuning, {tuned} met the goal. Cycles on three qubits were also trained from a million
shots on Fez, and {counts} runs met it.

[The worked example's cycle](../nbs/examples/03_time_crystal.ipynb), on Fez as [above](#on-a-chip). Both circuits are
calibrated, and their most two-qubit gates are in brackets. The counts are even, and an odd one would add one plain
cycle. Repetition wins for the first ten cycles.

{fez}
"""


def _sizes(rows: Rows) -> str:
    lines = (
        [r["qubits"], r["kick"], r["horizon"], span([r["cnots"]["odd"]]), f"{r['repeated'] * r['horizon'] // 100:,}"]
        for r in rows
    )
    return table("Qubits | g | Horizon | CNOTs | CNOTs by plain repetition", lines)


def _on_fez(rows: Rows) -> str:
    cell = "{calibrated:.3f} ({gates:,})".format_map
    lines = (
        ["{} to {}".format(*r["window"]), cell(r["learned"]), cell(r["repeated"]), f"{r['nothing']:.3f}"] for r in rows
    )
    return table("Cycles | Learned | Repeated | Nothing", lines)


def cycle_section(results: dict[str, Any]) -> str:
    return SECTION.format(
        fresh=_sizes(results["cycles_fresh"]),
        tuned=share(horizon >= 100 for horizon in column(results["cycles_tuned"], "horizon")),
        counts=share(lowest >= 0.9 for lowest in column(results["cycles_from_counts"], "referee")),
        fez=_on_fez(results["cycles_on_fez"]),
    )
