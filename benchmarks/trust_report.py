"""The part of the benchmarks' page that asks whether fsvff's own statements are true."""

from __future__ import annotations

from typing import Any

from benchmarks.tables import Rows, at_most, between, column, table

SECTION = """## Can it be trusted?

**Horizons**, on drawn problems that were not used for tuning, beside exact evolution: on a fine grid for the diagonal
form, at 16 times or more for the fitted one, and at five on lattices. Limits make many runs miss their goal, so that
the horizon ends where the fidelity does.

{horizons}

**Files.** One cell or token was damaged in each of {damaged:,} files, and {lost} were misread with no notice. Ten times
the terms take {scaling} times as long to read. Of {circuits:,} drawn circuits, written as text and by Qiskit, Cirq and
pytket, {wrong} were misread or refused.

**Chips.** Of IBM's {snapshots} snapshots, {refused} refuse two qubits at once. The others trained and measured them
with an error of at most {snapshot_error}, and used {dead} dead gates. For drawn sums of strings, two error bars
covered
{covered} of the calibrated values that were marked as trusted.

**Time limits** were overrun by at most {overrun} s in {limits} hard cases, with start-up, once
the kernels are compiled.
"""


def drawn_lattices(results: dict[str, Any]) -> Rows:
    return list(results["lattice_forced"][2:])  # the first two are the large lattices' models


def horizon_counts(results: dict[str, Any]) -> dict[str, dict[str, int]]:
    def summed(rows: Rows) -> dict[str, int]:
        totals = {key: sum(row.get(key, 0) for row in rows) for key in ("proved", "overstated")}
        return {"runs": sum(row.get("runs", 1) for row in rows), **totals}

    sets = {
        "Diagonal, two or three qubits": "horizons_small",
        "Diagonal, chains of 14 to 18": "horizons_chains",
        "Fitted, up to 26 qubits, some driven": "fitted_horizons",
        "Fitted, lattices": "lattice_forced",
    }
    drawn = results | {"lattice_forced": drawn_lattices(results)}
    return {name: summed(drawn[key]) for name, key in sets.items()}


def trust_section(results: dict[str, Any]) -> str:
    horizons = ([name, *(f"{n:,}" for n in counts.values())] for name, counts in horizon_counts(results).items())
    circuits, damage = results["drawn_circuits"], column(results["damage"], "counts")
    working = [row for row in results["snapshots"] if "refused" not in row]
    overruns = [row["seconds"] - row["limit"] for row in results["time_limits"] if row["limit"]]
    return SECTION.format(
        horizons=table("Problems | Runs | Proved | Overstated", horizons),
        damaged=sum(sum(counts.values()) for counts in damage),
        lost=sum(counts.get("lost", 0) for counts in damage),
        scaling=between(row["tenfold"] / row["usual"] for row in results["reading_times"]),
        circuits=sum(column(circuits, "circuits")),
        wrong=sum(row["circuits"] for row in circuits if row["outcome"] != "right"),
        snapshots=len(results["snapshots"]),
        refused=len(results["snapshots"]) - len(working),
        snapshot_error=at_most(column(working, "error")),
        dead=sum(column(working, "dead")),
        covered=between((row["covered"] / row["unmarked"] for row in results["calibrated_sums"]), ".0%"),
        overrun=at_most(overruns),
        limits=len(overruns),
    )
