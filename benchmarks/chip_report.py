"""The part of the benchmarks' page that is about chips, and its picture."""

from __future__ import annotations

from statistics import median
from typing import Any

import matplotlib as mpl
import numpy as np

from benchmarks.tables import Rows, between, column, grouped, table
from fsvff.style import GREY, IMPROVED, PAPER_METHOD, STYLE, TROTTER, new_figure, render

PROBLEMS = {
    "xy": "XY chain, 6 spins",
    "heisenberg": "Heisenberg, 6 spins",
    "molecule": "H4, 8 qubits",
    "ising": "Drawn Ising, 6 spins",
    "disordered": "Drawn disordered, 8 spins",
}
WAYS = {
    "fitted": ("the fitted form", IMPROVED, "^-"),
    "diagonal": ("the diagonal form", PAPER_METHOD, "o-"),
    "trotter": ("Trotter at its best size", TROTTER, "s-"),
    "nothing": ("running nothing", GREY, "x:"),
}
SECTION = """## On a chip

The error is a root mean square over every qubit's ⟨Z⟩, eight times in each window and twenty sets of 4,000 shots. It is
against exact evolution. The noise is the Fez snapshot's, and we add the relaxation of waiting qubits, from the chip's
own gate times. The most two-qubit gates are in brackets. The two drawn problems were never used for tuning.

- **Each form** has one calibrated circuit for all times, from seed 0 with `--chip`, within 500 CNOTs. The Heisenberg
  chain's diagonal circuit is the shortest of five seeds, which favours it.
- **Trotter** has the same calibration, on its own gates at t = 0. At each time it gets the best of 18 sizes, raw or
  calibrated, chosen by looking at the exact answer. A size is skipped if it could not win by a tenth without noise. Its
  order is chosen for the fidelity, which need not be the best for ⟨Z⟩.
- **Nothing** is the better of two guesses: the initial values, or the means over the state's sector.

{evidence}

**Trotter is about as good up to t = 1, and wins there on both drawn problems.** Past t = 10 its best circuit is a wrong
one that happens to land near, which only hindsight can pick. On so few qubits the fitted form amounts to preparing each
time's known state, with one layout of gates. On H4 not one step fits in 2,000 CNOTs, and the diagonal form is a little
ahead. **The diagonal form fails on the drawn Ising chain**, where it misses its goal and keeps little signal.

### Gates after routing

Medians over the seeds. *Qiskit* is our all-to-all circuit through its level 3, the best of five tries. *Routed* is what
`measure` makes of the same circuit. `--chip` is a search for that chip. The first eight problems were used for tuning.

{gates}

*Routed* had more gates than Qiskit's in {lost} of {runs} runs. Qiskit can merge more gates if it is given one time, and
ours then had more in {lost_one}. A chain of 100 qubits needs no added gate on three large chips.

### Faults that snapshots lack

On those twelve circuits, with no noise on waiting qubits, the raw error against the noise-free curve is {raw}. The
calibrated one is {calibrated}. Two error bars cover {covered} of the points. These average over each problem's seeds;
the worst runs had a calibrated error of {worst:.3f}, and covered {least_covered:.0%}. On a disordered chain of 50 spins
the error goes from {chain[raw]:.3f} to {chain[calibrated]:.3f}.

Below, each fault is added to Fez's own noise; `benchmarks/faults.py` has the sizes. The share
of points within two error bars is in brackets. **Calibration alone fails under over-rotation and crosstalk, and its
error bars do not show it.** Twirling mends most of that.

{faults}
"""


def window_errors(found: dict[str, Any]) -> dict[str, list[float]]:
    """For each way, its error in each window. It is infinite where not even one Trotter step fits."""
    windows = found["windows"]
    errors = {form: column(windows, form, "calibrated") for form in ("fitted", "diagonal")}
    trotter = [row["trotter"]["error"] if row["trotter"] else np.inf for row in windows]
    return errors | {"trotter": trotter, "nothing": column(windows, "nothing")}


def evidence(results: dict[str, Any]) -> dict[str, dict[str, Any]]:
    return {title: results[f"evidence_{name}"] for name, title in PROBLEMS.items()}


def _evidence_table(results: dict[str, Any]) -> str:
    lines = []
    for title, found in evidence(results).items():
        for way, errors in window_errors(found).items():
            if min(errors) == np.inf:
                continue
            gates = [row[way]["gates"] for row in found["windows"] if way != "nothing" and row[way]]
            name = way.replace("trotter", "Trotter") + (f" ({max(gates):,})" if gates else "")
            lines.append([f"{title.partition(',')[0]}: {name}", *(f"{error:.3f}" for error in errors)])
    windows = ("t = {:g} to {:g}".format(*row["window"]) for row in results["evidence_xy"]["windows"])
    return table(" | ".join(["Problem and way", *windows]), lines)


def _gates_table(rows: Rows) -> str:
    lines = []
    for name, runs in grouped(rows, "problem"):
        counts = np.median([[r["all_to_all"], min(r["qiskit"]), r["routed"], r["compiled"]] for r in runs], axis=0)
        lines.append([name, runs[0]["chip"].removeprefix("fake_").title(), *(f"{count:g}" for count in counts)])
    return table("Problem | Chip | All to all | Qiskit | Routed | `--chip`", lines)


def _faults_table(rows: Rows) -> str:
    lines = []
    for problem, fault in dict.fromkeys((row["problem"], row["fault"]) for row in rows):
        own = [row for row in rows if (row["problem"], row["fault"]) == (problem, fault)]
        cells = (
            f"{median(column(own, way, 'calibrated')):.3f} ({median(column(own, way, 'covered', 1)):.0%})"
            for way in ("plain", "twirled")
        )
        lines.append([problem, fault, f"{median(column(own, 'plain', 'raw')):.3f}", *cells])
    return table("Problem | Fault | Raw | Calibrated | And twirled", lines)


def chip_section(results: dict[str, Any]) -> str:
    runs, by_problem = results["on_chips"], [own for _, own in grouped(results["on_chips"], "problem")]
    return SECTION.format(
        evidence=_evidence_table(results),
        gates=_gates_table(runs),
        runs=len(runs),
        lost=sum(run["routed"] > min(run["qiskit"]) for run in runs),
        lost_one=sum(run["routed"] > min(run["qiskit_one_time"]) for run in runs),
        **{key: between((median(column(own, key)) for own in by_problem), ".3f") for key in ("raw", "calibrated")},
        covered=between((np.mean(column(own, "covered", 1)) for own in by_problem), ".0%"),
        worst=max(column(runs, "calibrated")),
        least_covered=min(column(runs, "covered", 1)),
        chain={key: median(column(results["measured_chain"], key)) for key in ("raw", "calibrated")},
        faults=_faults_table(results["faults"]),
    )


def chip_picture(results: dict[str, Any]) -> bytes:
    with mpl.rc_context(STYLE | {"font.size": 10, "axes.titlesize": 10, "legend.fontsize": 10}):
        figure = new_figure(7.6, 5.2)
        *panels, key = figure.subplots(2, 3, sharey=True).ravel()
        for axes, (title, found) in zip(panels, evidence(results).items()):
            ends = [row["window"][1] for row in found["windows"]]
            for way, errors in window_errors(found).items():
                label, colour, line = WAYS[way]
                axes.loglog(ends, errors, line, color=colour, label=label, markersize=5)
            axes.set(title=title, xlabel="end of the window of time", xticks=ends, yticks=[0.01, 0.03, 0.1, 0.3])
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter("{x:g}")
        figure.supylabel("error of ⟨Z⟩ against exact evolution", fontsize=10)
        key.axis("off")
        title = "Simulated on IBM's Fez.\nEvery circuit is calibrated."
        key.legend(*panels[0].get_legend_handles_labels(), loc="center", title=title, alignment="left")
    return render(figure, "png", dpi=150)
