"""The part of the benchmarks' page that is about lattices, and about circuits for any state."""

from __future__ import annotations

from statistics import median
from typing import Any

from benchmarks.tables import at_most, between, span, table

SECTION = """### Lattices, and any state

The goal is F ≥ 0.9. Eagle is H = −Σ ZZ − Σ X on that chip's 127 qubits, and needs no added gate there. No referee can
follow the lattices, so both horizons are by fsvff's own check. *Any state* is for a chain of 50, by its mean fidelity.
**On Heisenberg models the gain is small.**

{large}

Where Trotter's error for any state is 0.01, ours with the same CNOTs is {errors[Ising]} on Ising, and
{errors[Heisenberg]} on Heisenberg.

The lattices' check was forced on {forced} problems of 20 or 21 sites, all but two of them drawn, where the exact answer
is known. The median gain was {gain:.1f} times, and the least {least:.2f}. Only our horizon allows for the simulation's
error, which favours Trotter. That allowance was chosen on other draws. On IBM's kicked Ising circuit, our values are
within {kicked} of the published ones.

**rqcopt's examples**, on rings of six, for any state. It fits one time. fsvff is given its error as the goal, for every
time up to at least 95% of that one. If that fails the goal is loosened, and **only the last try is timed**, which
favours us. rqcopt wins on Ising's deepest circuit, and on Heisenberg both find the same optimum. Each cell has the
error, the CNOTs and the seconds.

{rqcopt}
"""


def lattice_section(results: dict[str, Any]) -> str:
    gains = [row["horizon"] / row["trotter"] for row in results["lattice_forced"]]
    any_state = [row | {"problem": f"{row['problem']}, any state"} for row in results["lattice_any_state"]]
    large = (
        [r["problem"], f"{r['cnots']:,}", f"{r['horizon']:.2f}", f"{r['trotter']:.2f}", span([r["seconds"]])]
        for r in results["lattice_large"] + any_state
    )
    cell = "{error:.1e}, {cnots}, {seconds:.0f}".format_map
    return SECTION.format(
        large=table("Problem | CNOTs | Horizon | Trotter's | Seconds", large),
        errors={
            name: between((r["error"] for r in results["lattice_any_state"] if r["problem"] == name), ".1g")
            for name in ("Ising", "Heisenberg")
        },
        forced=len(gains),
        gain=median(gains),
        least=min(gains),
        kicked=at_most(row["miss"] for row in results["lattice_kicked"]),
        rqcopt=table(
            "Problem | fsvff | rqcopt", ([r["problem"], cell(r), cell(r["theirs"])] for r in results["lattice_rqcopt"])
        ),
    )
