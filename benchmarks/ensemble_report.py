"""The parts of the benchmarks' page that are about ensembles, curves from anywhere, and inputs that could mislead."""

from __future__ import annotations

from statistics import median
from typing import Any

from benchmarks.tables import Rows, span, table

SECTION = """## Ensembles and spectra

**Correlations.** On {correlations} drawn cases of two to four qubits, with sums and with degenerate and thermal states,
the error beside SciPy was at most {worst:.3f} of ‖A‖·‖B‖, and {usual:.0e} in the median. S(π, ω) of six Heisenberg
spins on the Fez snapshot had its {pi_lines} strong lines within {pi_frequency:.4f}, and their weights within
{pi_weight:.0%}, over three seeds. A thermal NMR signal of three spins gave {nmr[found]} strong lines, where
diagonalisation gives {nmr[exact]}.

**A disorder average.** Twenty chains of ten spins in fields within 8, at F ≥ 0.95 up to t = 100, took
{disorder[seconds]:.0f} s on {cores}, and {cnots} CNOTs. The mean imbalance is within {disorder[error]:.3f} of the exact
one; running nothing would be off by {disorder[idle]:.2f}. Killed after {disorder[finished]} runs, it kept
{disorder[kept]} of them. Resumed on a Dask cluster, its mean differed by {disorder[on_dask]:.0e}.

**Starting from a neighbour**, beside four separate fits:

{neighbours}

**Drawn curves** have one to five lines, at least a Fourier width apart. Half decay, and three in ten have no error
bars. None was used for tuning. The middle columns are the shares of the true values within two error bars, and a line
that is missed counts against them. *Far* counts curves with a value over five bars off.

{coverage}

Five lines took at most {seconds} s for 500, 5,000 and 50,000 times.

**A curve from real hardware.** Steckmann et al. measured a Green's function on IBM's Manila, whose exact lines are at
{low:.4f} and {high:.4f}. The search finds {found} lines in it, since about 1% of the signal is left. Its highest peak,
at {peak[frequency]:.3f}, is the alias of {alias:.3f}, but noise gives one as high in {peak[chance]:.0%} of curves. At
the known frequencies the amplitudes are {sizes[0]:.4f} and {sizes[1]:.4f}, each ± {error:.4f}. So the curve hints at
the upper line, and does not show the lower.

## Inputs that could mislead

Of {circuits:,} drawn circuits, written by hand and by Qiskit, Cirq and pytket, {wrong} were misread or refused. Of the
{snapshots} IBM snapshots, {refused} refused two qubits at once. The others trained and measured them with an error of
at most {snapshot_error:.2f}, and used {dead} dead gates.

Drawn sums of two to four strings were calibrated at 4,000 shots. Each equals the sum of its terms within
{nonlinear:.0e}.

{sums}

Time limits, from the command line, with start-up:

{limits}
"""


def _coverage(rows: Rows) -> str:
    return table(
        "Times | Curves | Frequency | Amplitude | Decay | Far | Far, with no notice | Notices",
        (
            [r["sampling"], r["curves"]]
            + [f"{count / r[whole]:.0%}" for count, whole in zip(r["within"], ("lines", "lines", "decaying"))]
            + [r["far"], r["silent"], r["notice"]]
            for r in rows
        ),
    )


def _manila(row: dict[str, Any]) -> dict[str, Any]:
    low, high = row["exact"]
    found = {"low": low, "high": high, "found": len(row["lines"]) or "no", "error": max(row["errors"])}
    return found | {"peak": row["peak"], "alias": row["period"] - row["peak"]["frequency"], "sizes": row["sizes"]}


def _misleading(results: dict[str, Any]) -> dict[str, Any]:
    circuits, sums = results["drawn_circuits"], results["calibrated_sums"]
    working = [row for row in results["snapshots"] if "refused" not in row]
    return {
        "circuits": sum(row["circuits"] for row in circuits),
        "wrong": sum(row["circuits"] for row in circuits if row["outcome"] != "right"),
        "snapshots": len(results["snapshots"]),
        "refused": len(results["snapshots"]) - len(working),
        "snapshot_error": max(row["error"] for row in working),
        "dead": sum(row["dead"] for row in working),
        "nonlinear": max(row["nonlinear"] for row in sums),
        "sums": table(
            "Device | Sums | Values | Unmarked | Of those, within two bars",
            (
                [f"`{r['device']}`", r["sums"], r["values"], r["unmarked"], f"{r['covered'] / r['unmarked']:.0%}"]
                for r in sums
            ),
        ),
        "limits": table(
            "Request | Limit | Seconds | Jobs or records kept",
            ([r["case"], span([r["limit"]]), f"{r['seconds']:.1f}", r["kept"]] for r in results["time_limits"]),
        ),
    }


def ensemble_section(results: dict[str, Any]) -> str:
    errors, at_pi = [row["error"] for row in results["ensembles_correlations"]], results["ensembles_at_pi"]
    (disorder,), long = results["ensembles_disorder"], results["curves_long"]
    slowest = [max(row["seconds"] for row in long if row["times"] == count) for count in (500, 5000, 50_000)]
    neighbours = (
        [r["problem"], *(f"{each:.0f}" for pair in zip(r["cnots"], r["seconds"]) for each in pair)]
        for r in results["ensembles_neighbours"]
    )
    return SECTION.format(
        correlations=len(errors),
        worst=max(errors),
        usual=median(errors),
        **{f"pi_{key}": max(row[key] for row in at_pi) for key in ("lines", "frequency", "weight")},
        nmr=results["ensembles_nmr"][0],
        disorder=disorder,
        cores="one core" if disorder["cores"] == 1 else f"{disorder['cores']} cores",
        cnots=span(disorder["cnots"]),
        neighbours=table("Four runs | Mean CNOTs | Seconds | Apart: CNOTs | Seconds", neighbours),
        coverage=_coverage(results["curves_coverage"]),
        seconds="{:.2f}, {:.1f} and {:.0f}".format(*slowest),
        **_manila(results["curves_manila"][0]),
        **_misleading(results),
    )
