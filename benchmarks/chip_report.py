"""The part of the benchmarks' page that is about chips, and its picture."""

from __future__ import annotations

from typing import Any

import matplotlib as mpl
import numpy as np

from benchmarks.tables import Rows, grouped, span, table
from fsvff.style import GREY, IMPROVED, PAPER_METHOD, STYLE, TROTTER, new_figure, render

EVIDENCE = {
    "evidence_spins": "Heisenberg chain, 6 spins",
    "evidence_molecule": "H4 molecule, 8 qubits",
    "evidence_long_chain": "Disordered chain, 50 spins",
}
SECTION = """## On a chip

Everything here is simulated, on IBM's snapshots, with 4,000 shots a circuit. An *error* is the root mean square over
every qubit's ⟨Z⟩.

### Beside Trotter and a prepared state

![The error of a measured curve against time, for three problems](../data/on_a_chip.png)

The error is against exact evolution, on Fez, as the median of five sets of shots. Each problem has one fsvff circuit,
from the first seed with `--chip`; its goal is F ≥ 0.99, or 0.9 on the long chain. The two-qubit gates are in brackets.

{evidence}

**Trotter wins at the shortest times, and a prepared state wins on six spins**, where it needs a quarter of the gates.
On the molecule the two are level. But that rival needs a new search for each time. At late times Trotter's best circuit
is a short, wrong one that happens to land nearest. The six spins' first seed is also their shortest circuit of the five
below.

- **The rivals' corrections.** They have no reference at t = 0. They get readout correction, dropped shots where fsvff
  drops them, and extrapolation from three times the noise. At each time the best is chosen by looking at the exact
  answer, which favours them.
- **Trotter** is the best of orders 1 and 2, six arrangements of the terms, and up to 250 CNOTs a qubit, chosen in the
  same way. No steps at all is one of the choices. Deep noisy circuits on 50 qubits cannot be simulated, so that
  chain is cut into eight stretches of six spins, each judged against its own exact evolution. The gates are scaled to
  the whole chain. Each stretch picks its own step, which favours Trotter further.
- **A prepared state** has a circuit of its own for each time, at fsvff's fidelity. It comes from
  `fsvff circuit --single` on a line, or on the long chain from AQC-Tensor.

### Two-qubit gates

Medians over the seeds of the search, with their range. *Qiskit* is the all-to-all circuit, with time as a parameter,
through level 3: the best of five transpiler seeds. *One time* is the same with a number for the time, which lets gates
merge across D. *Routed* is what `measure` runs for that same result. The first eight problems were in view while the
method was built, and have five seeds. The last four were not, and have three. Two of those stand in for first choices
that turned out to need no gate.

{gates}

*Routed* had more gates than Qiskit's best in {lost} of {runs} runs, and more than its best for one time in {lost_one}.

### Calibration

The circuits from `--chip` above, at eight times from 90 to 100, against their noise-free curves by Qiskit. *Covered* is
the share of all points within one and within two error bars; 68% and 95% would be exact.

{curves}

On quasi_50_weak, `measure` routed a circuit of {chain[cnots]} CNOTs into {chain[gates]} gates on Fez. All 50 spins at
25 times took at most {chain[seconds]:.0f} s and {chain[peak_gb]:.1f} GB, with a truncation error of
{chain[truncation]:.1g}. Over five sets of shots the median error was {chain[raw]:.3f} raw and {chain[calibrated]:.3f}
calibrated, and two error bars covered {chain[covered]:.0%}.

A chain of 100 qubits, trained on a line, as `pub` places it:

{hundred}

### Faults that snapshots lack

Each fault is added to Fez's own noise. Over-rotation is 0.1 rad on each CZ and 1% on each √X. Crosstalk is a ZZ turn of
0.03 rad between a CZ's qubits and their neighbours. Drift about doubles the CZ error from a job's first circuit to its
last. The circuits are trained on a line, and the cells are medians of three seeds. *Covered* is for two error bars.

{faults}

Calibration alone fails under over-rotation and crosstalk, and its error bars do not show that. Twirling mends most of
it. It also spreads each time's shots over the job, which helps against drift.
"""


def _median(rows: Rows, *keys: Any) -> float:
    values: Any = rows
    for key in keys:
        values = [each[key] for each in values]
    return float(np.median(values))


def _with_range(values: list[int]) -> str:
    return f"{np.median(values):g}" + (f" ({span(values)})" if np.ptp(values) else "")


def _chip(row: dict[str, Any]) -> str:
    return str(row["chip"]).removeprefix("fake_").title()


def gates_table(rows: Rows) -> str:
    lines = []
    for name, runs in grouped(rows, "problem"):
        counts = [
            [r["all_to_all"], min(r["qiskit"]), min(r["qiskit_one_time"]), r["routed"], r["compiled"]] for r in runs
        ]
        cells = [_with_range(column) for column in np.transpose(counts).tolist()]
        lines.append([name, _chip(runs[0]), *cells, f"{_median(runs, 'seconds'):.0f}"])
    return table("Problem | Chip | All to all | Qiskit | One time | Routed | `--chip` | Its processor seconds", lines)


def curves_table(rows: Rows) -> str:
    lines = []
    for name, runs in grouped(rows, "problem"):
        covered = ", ".join(f"{share:.0%}" for share in np.mean([run["covered"] for run in runs], axis=0))
        lines.append([name, *(f"{_median(runs, key):.3f}" for key in ("raw", "calibrated", "bar")), covered])
    return table("Problem | Raw | Calibrated | Error bar | Covered", lines)


def faults_table(rows: Rows) -> str:
    lines = []
    for name, runs in grouped(rows, "problem"):
        for fault in dict.fromkeys(run["fault"] for run in runs):
            own = [run for run in runs if run["fault"] == fault]
            lines.append([name, fault, f"{_median(own, 'plain', 'raw'):.3f}"])
            for way in ("plain", "twirled"):
                lines[-1] += [f"{_median(own, way, 'calibrated'):.3f}", f"{_median(own, way, 'covered', 1):.0%}"]
    return table("Problem | Fault | Raw | Calibrated | Covered | And twirled | Covered", lines)


def evidence_table(results: dict[str, Any]) -> str:
    lines = []
    for found in map(results.get, EVIDENCE):
        assert found is not None
        for way in ("raw", "calibrated"):
            lines.append([found["problem"], f"fsvff, {way} ({found['gates']})", *(f"{e:.3f}" for e in found[way])])
        for key, way in [("trotter", "Trotter"), ("prepared", "a prepared state")]:
            lines.append([found["problem"], way, *(f"{each['error']:.3f} ({each['gates']:,})" for each in found[key])])
    return table(
        " | ".join(["Problem", "Way", *(f"t = {time:g}" for time in results["evidence_spins"]["times"])]), lines
    )


def chip_section(results: dict[str, Any]) -> str:
    runs, chains = results["on_chips"], results["measured_chain"]
    chain = {key: max(row[key] for row in chains) for key in ("cnots", "gates", "seconds", "peak_gb", "truncation")}
    chain |= {key: _median(chains, key) for key in ("raw", "calibrated")} | {"covered": _median(chains, "covered", 1)}
    hundred = ([_chip(row), row["cnots"], row["gates"], f"{row['worst']:.2f}"] for row in results["hundred_qubits"])
    return SECTION.format(
        evidence=evidence_table(results),
        gates=gates_table(runs),
        runs=len(runs),
        lost=sum(run["routed"] > min(run["qiskit"]) for run in runs),
        lost_one=sum(run["routed"] > min(run["qiskit_one_time"]) for run in runs),
        curves=curves_table(runs),
        chain=chain,
        hundred=table("Chip | CNOTs | Two-qubit gates | Worst gate's error", hundred),
        faults=faults_table(results["faults"]),
    )


def chip_picture(results: dict[str, Any]) -> bytes:
    with mpl.rc_context(STYLE):
        figure = new_figure(8, 3.3)
        panels = figure.subplots(1, len(EVIDENCE), sharey=True)
        for axes, (key, title) in zip(panels, EVIDENCE.items()):
            found = results[key]
            trotter, prepared = ([each["error"] for each in found[way]] for way in ("trotter", "prepared"))
            axes.loglog(
                found["times"], found["calibrated"], "o-", color=PAPER_METHOD, linewidth=2, label="fsvff, calibrated"
            )
            axes.loglog(found["times"], found["raw"], "x:", color=PAPER_METHOD, label="fsvff, raw")
            axes.loglog(found["times"], trotter, "s-", color=TROTTER, label="Trotter at its best step, corrected")
            axes.loglog(found["times"], prepared, "^-", color=IMPROVED, label="a new circuit for each time, corrected")
            axes.set(title=f"{title}\n{found['gates']} two-qubit gates in fsvff", xlabel="time t")
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter("{x:g}")
        panels[0].set_yticks([0.003, 0.01, 0.03, 0.1, 0.3])
        panels[0].set_ylabel("error of ⟨Z⟩ against exact evolution\n(root mean square over the qubits)")
        figure.suptitle("Simulated on IBM's Fez snapshot, 4,000 shots a circuit", x=0.01, ha="left", color=GREY)
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return render(figure, "png", dpi=150)
