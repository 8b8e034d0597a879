"""The part of the benchmarks' page that is about ensembles and spectra."""

from __future__ import annotations

from typing import Any

from benchmarks.tables import Rows, at_most, between, column

SECTION = """## Ensembles and spectra

**Correlations.** On {correlations} drawn cases of two to four qubits, the error beside SciPy was at most {worst} of
‖A‖·‖B‖. S(π, ω) of six Heisenberg spins on Fez had its strong lines within {pi_frequency}, and their weights within
{pi_weight}%. A thermal NMR signal gave {nmr[found]} of its {nmr[exact]} strong lines.

**A disorder average** over twenty chains of ten spins took {disorder[seconds]:.0f} s on {cores}. Its imbalance is
within
{disorder_error} of the exact one; running nothing is off by {disorder[idle]:.2f}. Starting each run of a sweep
from its neighbour is {speedup} times as fast as separate fits, with {cnots} of their CNOTs.

**Spectra from a chip**, calibrated, over three seeds. The Anderson model's poles were within {pole} on Manila, and
its self-consistent hopping within {loop}. The {lines} strong lines of six Heisenberg spins were within {miss}
on Fez, with {false} false ones. Of 100 curves of pure noise, {noisy} gave a line.

**Drawn curves** have one to five lines, at least a Fourier width apart, and were not used for tuning. Two error bars
covered {frequency} of the frequencies, {amplitude} of the amplitudes and {decay} of the decay rates, by the spacing of
the times. Of {curves} curves, {far} had a value over five bars off, and **{silent} of those had no notice**.
In all, {false_lines} lines were false. 50,000 times take {seconds:.0f} s.

**A curve from real hardware.** Steckmann et al. measured a Green's function on IBM's Manila, with exact lines at
{low:.3f} and {high:.3f}. **The search finds {found} lines in it**, since about 1% of the signal is left. Its highest
peak is the alias of {alias:.3f}, but noise gives one as high in {peak[chance]:.0%} of curves. At the known frequencies
the amplitudes are {sizes[0]:.4f} and {sizes[1]:.4f}, each ± {error:.4f}.
"""


def _coverage(rows: Rows) -> dict[str, Any]:
    wholes = {"frequency": "lines", "amplitude": "lines", "decay": "decaying"}
    totals = {key: sum(column(rows, key)) for key in ("curves", "far", "silent")}
    return (
        totals
        | {"false_lines": sum(column(rows, "false"))}
        | {
            name: between((row["within"][place] / row[whole] for row in rows), ".0%")
            for place, (name, whole) in enumerate(wholes.items())
        }
    )


def _manila(row: dict[str, Any]) -> dict[str, Any]:
    low, high = row["exact"]
    found = {"low": low, "high": high, "found": len(row["lines"]) or "no", "error": max(row["errors"])}
    return found | {"peak": row["peak"], "alias": row["period"] - row["peak"]["frequency"], "sizes": row["sizes"]}


def ensemble_section(results: dict[str, Any]) -> str:
    errors, at_pi = column(results["ensembles_correlations"], "error"), results["ensembles_at_pi"]
    (disorder,), sweeps, chain = (
        results["ensembles_disorder"],
        results["ensembles_neighbours"],
        results["spectra_chain"],
    )
    return SECTION.format(
        correlations=len(errors),
        worst=at_most(errors),
        pi_frequency=at_most(column(at_pi, "frequency")),
        pi_weight=at_most(100 * weight for weight in column(at_pi, "weight")),
        nmr=results["ensembles_nmr"][0],
        disorder=disorder,
        disorder_error=at_most([disorder["error"]]),
        cores="one core" if disorder["cores"] == 1 else f"{disorder['cores']} cores",
        speedup=between(apart / together for together, apart in column(sweeps, "seconds")),
        cnots=between((together / apart for together, apart in column(sweeps, "cnots")), ".0%"),
        pole=at_most(column(results["spectra_poles"], "pole")),
        loop=at_most(column(results["spectra_loop"], "error")),
        lines=chain[0]["lines"],
        miss=at_most(column(chain, "miss")),
        false=sum(column(chain, "false")),
        noisy=sum(map(bool, column(results["spectra_noise"], "lines"))),
        seconds=max(column(results["curves_long"], "seconds")),
        **_coverage(results["curves_coverage"]),
        **_manila(results["curves_manila"][0]),
    )
