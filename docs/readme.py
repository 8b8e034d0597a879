"""README.md, from docs/readme.txt and the records. The template holds no result; `make readme` fills them in."""

from __future__ import annotations

import json
import re
import tomllib
from statistics import median
from typing import Any

from benchmarks.chip_report import evidence, window_errors
from benchmarks.diagonal_report import chain_sets, reaches_its_goal
from benchmarks.fitted_report import trotter_horizon
from benchmarks.tables import Rows, between, column, grouped, named, rewrapped, share, table
from benchmarks.trust_report import drawn_lattices, horizon_counts
from docs.pages import ROOT
from fsvff.paper.claims import _our_cells, _shown
from fsvff.paper.two_qubits import lasts
from fsvff.problem.storage import write_atomically
from fsvff.training.options import Options

TEMPLATE = ROOT / "docs/readme.txt"
RECORDS = {
    "benchmarks": "data/benchmarks.json",
    "claims": "figures/claims.json",
    "figure 5": "data/figures/05_noisy_training.json",
}
MANY_QUBITS = 10
# The figure, a pattern for the start of a claim's text, and the method as the README describes it.
HEADLINES = [
    (4, r"Steps with F ≥ 0.9, the paper's method, 4 CNOTs a Trotter step$", "the paper's, with the readout corrected"),
    (4, r"Steps with F ≥ 0.9, the paper's method, .*not corrected", "the paper's, with no such correction"),
    (4, r"Steps with F ≥ 0.9, with averaging, trained on longer", "corrected, averaged and trained at longer times"),
    (5, r"Steps with F > 0.8 .*the paper's search, best of \d+$", "the best of several of the paper's searches¹"),
    (6, r"Time with F > 0.8, stopped", "the paper's, counting only the runs that reach its cost"),
    (7, r"Both states: steps", "the paper's, one search¹"),
    (7, r"111000: steps .* all-to-all", "the best of many searches, on the larger chain¹"),
]
# What is wrong in each figure, in words; the fields are those of its first claim that is not reproduced.
FAILURES = {
    2: "for one of its states, noise makes our rule count one energy too many",
    4: "with the readout uncorrected, Trotter lasts {ours:.1f} steps, against the paper's {paper}",
    6: "it fails with stronger noise, and for another choice of the state",
    7: "the paper's own search seldom works, and the circuits that we do find fail with long time steps",
    9: "the paper finds that standard phase estimation fails on its chip, and on a simulation of that chip it works",
    10: "the counts have {ours:g} peaks, against the paper's {paper}",
}
SYSTEMS = {4: "two spins", 5: "an XY chain", 6: "a Hubbard chain", 7: "longer XY chains"}


def read_records() -> dict[str, Any]:
    records = {key: json.loads((ROOT / name).read_text("utf-8")) for key, name in RECORDS.items()}
    return records | {"project": tomllib.loads((ROOT / "pyproject.toml").read_text())}


def _headlines(claims: Rows) -> str:
    lines = []
    for figure, pattern, method in HEADLINES:
        (row,) = (row for row in claims if row["figure"] == figure and re.match(pattern, row["claim"]))
        ours, _, _ = _our_cells(row, lambda value: _shown(value, 3))
        what = re.search(r"(?i)(steps|time)( of Δt = [\d.]+)? with (F . |infidelity under )[\d.]*\d", row["claim"])
        assert what
        counted = "" if row["seeds"] == row["out_of"] else f"; the other {row['out_of'] - row['seeds']} never reach it"
        runs = f"{row['agreeing']} of {row['seeds']}{counted}" if row["counts_runs"] else f"{row['seeds']} in all"
        lines.append(
            [f"{figure}, {SYSTEMS[figure]}: {what[0][0].lower()}{what[0][1:]}", method, f"{row['paper']:,}", ours, runs]
        )
    return table("Figure, and what is measured | Method | The paper | Our median | Runs", lines).replace(
        "--- | --:", "--- | ---"
    )


def _not_reproduced(claims: Rows) -> str:
    """A line for each figure that has such claims."""
    failed = grouped([row for row in claims if row["by_our_rule"] == "not reproduced"], "figure")
    return "\n".join(
        f"- Figure {figure}: {FAILURES.get(figure, '{claim}').format(**rows[0])}." for figure, rows in failed
    )


def _on_a_chip(results: dict[str, Any]) -> dict[str, Any]:
    errors = [window_errors(found) for found in evidence(results).values()]
    late = {
        way: between((error for each in errors for error in each[way][-2:]), ".2g") for way in ("fitted", "nothing")
    }
    late["trotter"] = between((error for each in errors for error in each["trotter"][-2:] if error < 1), ".2f")
    return {"problems": len(errors), "from": results["evidence_xy"]["windows"][-2]["window"][0], **late}


def _gains(rows: Rows) -> dict[str, float]:
    gains = [row["horizon"] / trotter_horizon(row) for row in rows]
    return {"median": median(gains), "least": min(gains), "problems": len(gains)}


def _sizes(results: dict[str, Any]) -> dict[str, int]:
    """Of the problems whose horizons were judged. Of the diagonal form's, only the chains are larger."""
    qubits = column(results["fitted_horizons"] + drawn_lattices(results), "qubits")
    larger = sum(count >= MANY_QUBITS for count in qubits) + sum(column(results["horizons_chains"], "runs"))
    return {"from": MANY_QUBITS, "larger": larger, "most": max(qubits)}


def _against_exact(results: dict[str, Any]) -> dict[str, float]:
    """Figure 5's steps with F > 0.8."""

    def lasting(curve: dict[str, Any]) -> float:
        return lasts({"steps": curve["steps"], "fidelity": curve["exact"]}, 0.8)

    return {"paper": median(map(lasting, column(results["runs"], "paper"))), "trotter": lasting(results["trotter"])}


def facts(records: dict[str, Any]) -> dict[str, Any]:
    results, horizons = records["benchmarks"], horizon_counts(records["benchmarks"]).values()
    chains = (f"{share(map(reaches_its_goal, runs))} ({name})" for name, runs in chain_sets(results).items())
    return {
        "goal": {"fidelity": Options.fidelity, "horizon": Options.horizon},
        "python": records["project"]["project"]["requires-python"].removeprefix(">="),
        "chip": _on_a_chip(results),
        "gain": _gains(results["fitted_quenches"]),
        "lattices": _gains(results["lattice_forced"]),
        "sizes": _sizes(results),
        "against_exact": _against_exact(records["figure 5"]["results"]),
        "eagle": named(results["lattice_large"], "Eagle"),
        "localised": named(results["large"], "quasi_100") | {"qubits": results["lengths"][-2]["qubits"]},
        "fresh_chains": "; ".join(chains),
        "horizons": {key: sum(column(list(horizons), key)) for key in ("runs", "overstated")},
        "headlines": _headlines(records["claims"]),
        "not_reproduced": _not_reproduced(records["claims"]),
    }


def readme(records: dict[str, Any]) -> str:
    return rewrapped(TEMPLATE.read_text("utf-8").format(**facts(records)))


if __name__ == "__main__":
    write_atomically(ROOT / "README.md", readme(read_records()))
