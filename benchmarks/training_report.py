"""The part of the benchmarks' page that is about training from a device's counts."""

from __future__ import annotations

from itertools import groupby
from statistics import median
from typing import Any

import numpy as np

from benchmarks.tables import Rows, between, column, grouped, share, span, table

LONGEST_FOLLOWED = 10_000
SECTION = """## Training on a device

The problems have two to four qubits and a million shots, unless stated. Noise is mostly Fez's. A run is *good* if its
noise-free cost is at most 0.001, and it keeps F ≥ 0.9 against the Trotter state for 100 steps. *Said so* counts the
runs that the counts alone called a success. *Interval* counts the true horizons at F ≥ 0.99 that were below, within and
above the range that they gave. It leaves out those that reach 10,000.

{training}

Every failure of measured training is on a random Hamiltonian of three qubits, and was reported. The noisy echo fails on
H2 **and does not say so**, because its bias lies below the noise. Its stated horizon can then be wrong by any factor.

On two spins under noise, the paper's plain descent lasts a median of {plain:,.0f} steps. Averaging alone does not help,
but with training on ever longer evolutions it gives {growing:,.0f}. Adding twirling to that gives {twirled:,.0f}, and
adding readout correction {corrected:,.0f}; both lie within the spread of its five seeds.

### Training with no classical solution

[The echo on many qubits](../nbs/counts/09_wide_echo.ipynb) keeps the paper's cost, with an optimiser and a schedule of
our own. It trains on ten Heisenberg spins, with up to a million shots, on evolutions up to t = 4. The cells have
the lowest F up to t = 20, for the circuit run without noise. The *formula* is
[perturbation theory](../nbs/growth/04_perturbation.ipynb), which needs no device. It has {formula_cnots} CNOTs, and the
trained circuit {trained_cnots}.

{wide_echo}

**On the first chain the formula beats a million shots**, with fewer CNOTs. On Fez, training is there about as bad
as doing nothing. The others are the first draws of random
fields within 8 on which the formula falls below 0.9. **Training does not rescue them.** It beats the formula in
{wins[aer]} runs without noise and in {wins[fake_fez]} with it, and reaches 0.9 in {reached}. On Fez the noise leaves
no signal past t = {longest_noisy:.2g}, so training stops there. Of those runs {said} still called themselves a success,
which speaks only of the short evolutions that they ran.

With the global cost, the first chain gives {global_cost}. At 50 qubits that cost would take {plans[global]:,} circuits,
and the local one {plans[local]:,}.

### Without Trotter error

The median horizon at F ≥ 0.9 against exact evolution, from ten million shots. Without noise, training on measured
energies beats a coarse Trotter step. Under noise it does not, and it always loses to the best step. That step is picked
afterwards from 0.1, 0.05 and 0.02, which favours it. The first problem was used for tuning.

{energies}

[The comparison](../nbs/method/12_comparison.ipynb) sets these beside VFF, VHD and SVQS.
"""
_SETS = {
    "measured": "Measured states, tuned on",
    "measured_held_out": "The same, other problems",
    "measured_large": "Six spins, ten million shots",
    "echo_exact": "The echo, exact numbers, tuned on",
    "echo_noisy": "The echo, tuned on",
}


def _training_table(results: dict[str, Any]) -> str:
    lines = []
    for key, name in _SETS.items():
        runs = results[key]
        sides = [np.searchsorted(run["interval"], run["horizon"]) for run in runs if run["horizon"] < LONGEST_FOLLOWED]
        lines.append(
            [name, share(run["cost"] <= 1e-3 and run["steps"] >= 100 for run in runs), sum(column(runs, "succeeded"))]
            + [", ".join(str(sides.count(side)) for side in range(3)), span(column(runs, "rounds"))]
        )
    return table("Training | Good | Said so | Interval | Waits for the queue", lines)


def _wide_echo_table(results: dict[str, Any]) -> str:
    def line(name: str, untrained: dict[str, Any], *trained: Rows) -> list[str]:
        cells = (between(column(runs, "lowest"), ".2f") for runs in trained)
        return [name, f"{untrained['still']:.2f}", f"{untrained['formula']:.3f}", *cells]

    local = [run for run in results["wide_echo"] if run["cost"] == "local"]
    lines = [line("quasi-periodic, 5", results["wide_echo_formula"][0], local, results["wide_echo_noisy"])]
    for draw, runs in grouped(results["wide_echo_failing"], "draw"):
        lines.append(line(f"random, draw {draw}", runs[0], *(each for _, each in grouped(runs, "device"))))
    return table("Fields | Nothing | Formula | Trained without noise | Trained on Fez", lines)


def _energies_table(rows: Rows) -> str:
    lines = []
    for (name, device), group in groupby(rows, lambda row: (row["problem"], row["device"])):
        horizons = {way: median(column(runs, "horizon")) for way, runs in grouped(list(group), "training")}
        ours, coarse = horizons.pop("energies"), horizons["Trotter, step 0.1"]
        lines.append([name, f"`{device}`", *(f"{each:,.0f}" for each in (ours, coarse, max(horizons.values())))])
    return table("Problem | Device | Energies | Step 0.1 | Best step", lines)


def training_section(results: dict[str, Any]) -> str:
    steps = {name: median(column(runs, "steps")) for name, runs in grouped(results["plans"], "plan")}
    failing = results["wide_echo_failing"]
    noisy = [run for run in failing if run["device"] != "aer"]
    return SECTION.format(
        training=_training_table(results),
        plain=steps["the paper's plan"],
        growing=steps["growing k and averaging"],
        twirled=steps["the same, twirled"],
        corrected=steps["the same, readout corrected"],
        formula_cnots=results["wide_echo_formula"][0]["formula_cnots"],
        trained_cnots=span(column(results["wide_echo"] + failing, "cnots")),
        wide_echo=_wide_echo_table(results),
        wins={
            device: share(run["lowest"] > run["formula"] for run in failing if run["device"] == device)
            for device in ("aer", "fake_fez")
        },
        reached=share(run["lowest"] >= 0.9 for run in failing),
        longest_noisy=max(column(noisy, "longest")),
        said=share(column(noisy, "succeeded")),
        global_cost=between((run["lowest"] for run in results["wide_echo"] if run["cost"] == "global"), ".2f"),
        plans={row["cost"]: row["circuits"] for row in results["wide_echo_plans"] if row["qubits"] == 50},
        energies=_energies_table(results["energies"]),
    )
