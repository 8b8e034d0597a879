"""The part of the benchmarks' page that is about lattices, and about circuits for any state."""

from __future__ import annotations

from statistics import median
from typing import Any

from benchmarks.tables import span, table

SECTION = """## Lattices, and any state

The goal is F ≥ 0.9, on one core. Eagle is H = −Σ ZZ − Σ X on that chip's 127 qubits, from zeros. The 6 by 6 grid has a
field of 3.04. No referee can follow these sizes, so both horizons are by fsvff's own check, which allows for the error
shown. Eagle's circuits needed no added gate on its graph.

{large}

The same method and check were forced on {forced} drawn problems, on a 4 by 5 grid and a heavy-hex patch of 21. Beside
exact evolution, {overstated} of their horizons were overstated. The median gain over Trotter was {gain:.1f} times, and
the least {least:.2f}. The check's allowance for loops was chosen on grids of this size. On IBM's kicked Ising circuit
it is within {kicked:.0e} of the published values.

**Any state**, on chains of 50. *Lowest F* is the referee's mean fidelity. The last column is the error at the time when
Trotter's, with the same CNOTs, is 0.01.

{any_state}

**rqcopt's examples**, on rings of six, run beside it. It fits one time, and fsvff fits and checks every time up to that
one. Both find the same optimum on Heisenberg's. rqcopt wins on Ising's deepest circuit, where we asked for the least
error that fsvff could reach.

{rqcopt}
"""


def _horizons(row: dict[str, Any]) -> list[str]:
    gain = row["horizon"] / row["trotter"]
    return [row["problem"], f"{row['cnots']:,}", f"{row['horizon']:.2f}", f"{row['trotter']:.2f}", f"{gain:.2f}"]


def lattice_section(results: dict[str, Any]) -> str:
    shared, forced = "Problem | CNOTs | Horizon | Trotter's | Gain", results["lattice_forced"]
    gains = [row["horizon"] / row["trotter"] for row in forced]
    large = ([*_horizons(r), f"{r['error']:.1g}", span([r["seconds"]])] for r in results["lattice_large"])
    any_state = (
        [*_horizons(r), f"{r['referee']:.3f}", span([r["seconds"]]), f"{r['error']:.1g}"]
        for r in results["lattice_any_state"]
    )
    rqcopt = (
        [r["problem"]]
        + [
            text
            for each in (r, r["theirs"])
            for text in (each["cnots"], f"{each['error']:.2g}", f"{each['seconds']:.1f}")
        ]
        for r in results["lattice_rqcopt"]
    )
    return SECTION.format(
        large=table(f"{shared} | Error in F | Seconds", large),
        forced=len(forced),
        overstated=sum(row["overstated"] for row in forced),
        gain=median(gains),
        least=min(gains),
        kicked=max(row["miss"] for row in results["lattice_kicked"]),
        any_state=table(f"{shared} | Lowest F | Seconds | Error", any_state),
        rqcopt=table("Problem | CNOTs | Error | Seconds | Its CNOTs | Its error | Its seconds", rqcopt),
    )
