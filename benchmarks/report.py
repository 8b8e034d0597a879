"""docs/benchmarks.md and data/benchmarks.png, from data/benchmarks.json alone."""

from __future__ import annotations

import json
from itertools import groupby
from typing import Any

import matplotlib as mpl
import numpy as np

from benchmarks.chip_report import chip_picture, chip_section
from benchmarks.ensemble_report import ensemble_section
from benchmarks.fitted_report import fitted_section
from benchmarks.lattice_report import lattice_section
from benchmarks.response_report import response_section
from benchmarks.tables import Rows, grouped, span, table
from benchmarks.timing import RESULTS, ROOT
from fsvff.problem.storage import write_atomically
from fsvff.style import GREY, IMPROVED, PAPER_METHOD, SECOND, STYLE, TROTTER, new_figure, render

LONGEST_FOLLOWED = 10_000
TRAINING = ("measured", "measured_held_out", "measured_large", "echo_exact", "echo_noisy")
PAGE = """# Benchmarks

What the measurements on this page show:

- **On ordinary chains and on a few qubits**, [the fitted form](#the-fitted-form) beats Trotter steps of the same size.
  Every other section is about the diagonal form.
- **On a simulated chip**, a corrected fsvff curve [beats Trotter steps](#on-a-chip) at all but the shortest times.
- **For a single time** on a few qubits, [preparing the state directly](#circuits) is usually shorter. fsvff pays off
  when many times are wanted.
- **On long localised chains**, a few hundred CNOTs [last to t = 100](#long-chains-and-larger-problems). Of {chains}
  chains that it was not tuned on, {chains_met} get that far. In strong fields
  [an untrained circuit](#beside-an-untrained-circuit) is about as good.
- **The horizons hold.** In {horizon_runs:,} runs on random problems,
  [{overstated} were overstated](#are-the-horizons-true).
- **The paper's own training** [works on ten qubits](#training-with-no-classical-solution) with no classical solution.

F is the [fidelity](glossary.md#fidelity), and a [horizon](glossary.md#horizon) is the time up to which a circuit keeps
the fidelity that was asked for. A *referee* is a simulation by another library, which shares no code with fsvff. Every
device here is simulated.

`make bench` generates this page from `data/benchmarks.json`, on {cores} cores ({architecture}). The tables come from
several runs on a busy machine, so compare times only within a table. None uses the shortcut for free fermions unless it
says so. A table marked † was measured with release 2cab787, whose circuits are often longer than today's, and its
referee looked at only 20 times on chains.

{fitted}
{lattices}
{chips}
{responses}
{ensembles}
## Circuits

`fsvff run` with default options: F ≥ 0.99 up to t = 1000 unless stated, two runs at a time on one core each.
n_eig is the number of energies in the state. A range is over the seeds.

{search}

An exact W for n free fermions has n(n − 1) CNOTs. A lower count uses up some of the error that the goal allows. NaH
needs no circuit at all: its state is within the goal of an eigenstate.

**For one time alone, fast-forwarding loses on most small problems.** The last two columns are for the state at the
horizon, from the first seed: Qiskit's exact `StatePreparation`, and `fsvff circuit --single` at F ≥ 0.99.

{scale}

### A looser request

The whole circuit's CNOTs, over three seeds. Two goals are *out of order* if the looser one's median is the higher by
more than the range over the seeds. The search was tuned with the second problem in view.

{looser}

## Long chains and larger problems

Default options but for the goal, on one core, with the check. The problems are in `benchmarks/problems.py`.
*Referee* is the lowest fidelity of the exported circuit at 201 times up to the horizon that fsvff claims: by SciPy
and Aer up to 20 qubits, and past that by fourth-order TEBD in quimb, at bond 64, or 48 where a site holds two qubits.
± is fsvff's own error in F, where its horizon is an estimate.

The search's constants were chosen on these:

{large}

The same quasi-periodic fields on other shapes, in a numbering that hides the shape:

{shapes}

Chains of 32 qubits that had no part in that choice, two draws of each. With second neighbours the check takes
about nine times as long, and may run out of time while the circuit is still good.

{held_out}

Chains with weaker random fields, where several sites in a row often resonate. They too had no part in choosing the
constants. The fields within 5 were added because the search seldom stalls with those within 7; every draw is shown.†

{resonant}

The quasi-periodic chain at other lengths, to t = 100, at F ≥ 0.95 for every 50 qubits:

{lengths}

### Beside an untrained circuit

The referee's lowest F up to the goal's horizon. *Nothing* only prepares the state. *Untrained* is
[the circuit from perturbation theory](../nbs/growth/04_perturbation.ipynb), with a gate on every bond. For
*equal size*, fsvff may use that circuit's CNOTs, and is asked for half of the goal's infidelity. Where it misses, its F
is still taken over the whole horizon. fsvff starts from the untrained circuit, so the table shows what training adds.

{untrained}

**Training does not always win.** In strong quasi-periodic fields the untrained circuit is as good at its own size,
and fsvff only trades the spare fidelity for fewer CNOTs. With weaker fields the untrained circuit misses the goal,
which fsvff meets with more CNOTs. Held to the same size, fsvff spends them on early times and ends lower. With random
fields, training gives the higher fidelity with no more CNOTs.

### Within 500 CNOTs

The horizon at F ≥ 0.9. Trotter gets a circuit of its own for each time, on a grid of ratio 1.08, from the best of
orders 1, 2 and 4 and six arrangements of the terms, optimised by Qiskit.

{budgeted}

fsvff loses on pxp_12, whose state spreads over many levels.

### For one time

F ≥ 0.99, with Trotter chosen as above. The fast-forwarding circuit serves every time up to this one.

{one_time}

AQC-Tensor at its best depth takes {peer_cnots} CNOTs for XY at t = 10.
On quasi_50 it is level with fsvff's circuit in the table above, with
{chain[cnots]} CNOTs for t = 100, at F = {chain[fidelity]:.3f}. That takes {chain[target_seconds]:.0f} s for its target
state, {chain[compiling]:.0f} s to compile and {chain[optimising]:.1f} s to optimise. It has to be run again for each
time, where fsvff's one circuit serves them all.

## Are the horizons true?

Drawn problems, each judged by exact evolution on a fine grid up to the horizon that fsvff claims. The small ones have
two or three qubits, and the chains 14 to 18. Limits on CNOTs and on time make many runs miss their goal, so that the
horizon ends where the fidelity does. *Margin* is the least by which F stayed above the goal's, in any run.

{horizons}

## For a few observables

`--observable` at a tolerance of 0.05.† *Referee* is the largest error of the exported circuit at 200 times up to the
claimed horizon, by Aer against SciPy or against TEBD on the whole chain. *Swing* is the true curve's range; one under
0.1 would need no circuit. *Whole state* is the count for F ≥ 0.99 to the same goal. The constants were chosen on these:

{observed}

And these had no part in that choice:

{observed_held_out}

## Speed

![Each peer's time over ours](../data/benchmarks.png)

The ratio is the peer's time over ours, on one thread each, after checking that both give the same numbers. The calls
take turns, and each one's best time counts. Peers: {peers}.

{speed}

- **sector** and **full**: the paper's cost on five training states, with its gradient. `sector` is eight layers of
  Givens gates at half filling; `full` is four layers of general two-qubit blocks with no symmetry. Every peer gets
  our algebra: W† once on each state, and W never. Lightning uses its own adjoint, called without PennyLane's tapes.
  Qulacs's adjoint starts only from |0…0⟩, so the same passes run on its kernels. Aer has none, so one cost is timed
  and scaled to a parameter-shift gradient.
- **rotation**: a real rotation of all the orbitals, on one complex vector of a half-filled Hubbard sector, in place.
  ffsim uses its own `apply_orbital_rotation`, which is given the matrix; ours is given the Givens angles.
- **many-times**: circuits for 100 times up to t = 10 on the six-qubit XY chain. Ours includes training. AQC-Tensor is
  timed at three times and scaled. It is *warm*: at its best depth, from its answer for the neighbouring time, and with
  neither its target state nor JAX's compilation charged. As it is really run, from a Trotter start and compiling for
  each target, the ratio is {ratio_cold:,.0f}.

At 20 qubits, two threads are {two_threads_sector:.2f} times as fast as one in the sector, and {two_threads_full:.2f}
times with no symmetry. One thread moves {kernel_gb_per_s:.0f} GB/s through the gates, counting a read and a write of
the state for each. A plain copy of the same array reaches {copy_gb_per_s:.0f} GB/s; the kernel can exceed that because
it works on blocks that stay in the cache.

{seconds}

## Reading files

One cell or token of a good file is damaged at random. A case is *lost* if fsvff reads it with no notice, and the result
is neither the same nor what Python's own parsers make of the damaged text.

{damage}

The usual size is 3,000 terms on 24 qubits, or 200 integrals with their map to qubits. The times are in seconds.

{reading_times}

## Training on a device

All simulated, at second order with Δt = 0.5. The cost is the paper's, without noise. Steps are those with F ≥ 0.9
against the Trotter state, followed to 20,000 with Qiskit's matrices. A run is *good* at a cost of 1e-3 or less and
100 steps or more. The last two columns judge the counts' own verdict: how many runs it called a success, and how many
true horizons at F ≥ 0.99 fell below, within and above its interval. Cells are the median, with the worst seed in
brackets.

**Measured training**, with the default million shots. Its constants were chosen on these problems, from other seeds:

{measured}

Other problems and devices, none of which had a part in that choice with these parameters:

{measured_held_out}

Past four qubits, with `--max-shots 10000000`:

{measured_large}

**The echo on a few qubits**, with exact numbers (`--device exact --shots 10000000`):

{echo_exact}

And under noise, with the default budget. It waits for the queue far more often, and its verdict cannot see a bias
that lies below the noise floor:

{echo_noisy}

### Training with no classical solution

[The echo on many qubits](../nbs/counts/09_wide_echo.ipynb), on Aer without noise, with the default million shots. The
chain has ten spins, starts from 0101…01, and has H = Σ (XX + YY + ZZ)/4 + Σ h Z/2, with h = 5 cos(π(√5 − 1)j + 4) on
spin j. The trainer was tuned on other chains of this family. The longest evolution that the device ran was to t =
{longest:g}. *Lowest F* is up to five times that, against NumPy's diagonalisation. The state really moves: its fidelity
with its own start falls to {still:.2f}.

{wide_echo}

*Interval* counts the runs whose true horizon, against the Trotter steps, fell below, within and above the range that
the counts gave. A dry run plans longer chains without simulating them. The first row's time includes loading the
chip's data.

{wide_echo_plans}

### Without Trotter error

Ten million shots in all. The horizon is for F ≥ 0.9 against exact evolution, for the trained circuit run without noise.
*Met* counts the seeds that SciPy finds at F ≥ 0.9 up to t = 100. The constants were chosen on Ising, XY and Heisenberg
chains and on a Hubbard dimer, with other parameters than the last three problems have.
The check follows a circuit only to t = 1,000, and relies on a bound past that,
so a horizon of that or more may be longer than shown.

{energies}

Energies beat a coarse Trotter step, and lose to the best one, with noise or without. That step is picked afterwards,
from three runs with the full budget each, which favours it. On the one noisy device the longest of the three is best.
[The comparison](../nbs/method/12_comparison.ipynb) sets these beside VFF, VHD and SVQS.

## Plain descent under noise

The two-qubit XY chain on `aer:ibm-like`, five seeds, at equal shots. The figure is the number of steps for which the
trained circuit, run without noise, keeps F ≥ 0.9.

{plans}

*Growing k* trains on longer and longer evolutions, and is the clear gain. The other differences are within the spread
over seeds.
"""


def search_table(rows: Rows) -> str:
    lines = [
        [
            name,
            span(run["n_eig"] for run in runs),
            f"{sum(run['goal_met'] for run in runs)} of {len(runs)}",
            span(run["cnots"]["w"] for run in runs),
            span(run["cnots"]["total"] for run in runs),
            f"{max(run['seconds'] for run in runs):.1f}",
            *(span([runs[0].get(key)]) for key in ("direct", "single")),
        ]
        for name, runs in grouped(rows, "problem")
    ]
    return table(
        "Problem | n_eig | Goal met | CNOTs in W | Whole circuit | Longest run, s | Qiskit | `--single`",
        lines,
    )


def _horizon(run: dict[str, Any]) -> str:
    return f"{run['horizon']:.4g}" + (", proved" if run["error"] is None else f", ± {run['error']:.3f}")


def large_table(rows: Rows) -> str:
    lines = [
        [
            run["problem"],
            f"{run['goal']['fidelity']} to {run['goal']['horizon']:g}",
            _horizon(run),
            f"{run['lowest']:.4f}",
            *(span([run[key]]) for key in ("cnots", "seconds")),
            f"{run['peak_gb']:.1f}",
        ]
        for run in rows
    ]
    return table("Problem | Goal | Horizon | Referee | CNOTs | Seconds | Peak GB", lines)


def untrained_table(rows: Rows) -> str:
    def sized(lowest: float, cnots: int) -> str:
        return f"{lowest:.3f} with {cnots}"

    lines = [
        [run["problem"], run["goal"]["fidelity"], f"{run['idle']:.3f}"]
        + [sized(run[name], run[f"{name}_cnots"]) for name in ("untrained", "equal")]
        + [sized(run["lowest"], run["cnots"])]
        for run in rows
        if "untrained" in run
    ]
    return table(
        "Problem | Goal | Nothing | Untrained, with its CNOTs | fsvff at equal size | fsvff at the goal", lines
    )


def looser_table(rows: Rows) -> str:
    goals = " | ".join(f"{fidelity} to t = {horizon:g}" for fidelity, horizon in rows[0]["goals"])
    lines = [[row["problem"], *map(span, row["cnots"]), row["out_of_order"]] for row in rows]
    return table(f"Problem | {goals} | Out of order", lines)


def chain_tables(results: dict[str, Any]) -> dict[str, str]:
    lengths = [
        [run["qubits"], _horizon(run), span([run["cnots"]]), span([training]), f"{training / run['qubits']:.2f}"]
        + [span([run["checking"]]), f"{run['peak_gb']:.1f}"]
        for run in results["lengths"][::-1]
        for training in [run["seconds"] - run["checking"]]
    ]
    budgeted = [
        [run["problem"], run["cnots"], _horizon(run), f"{run['lowest']:.4f}", span([run["seconds"]])]
        + [f"{run['trotter'][0]:.3g}", run["trotter"][1]]
        for run in results["budgeted"]
    ]
    one_time = [
        [run["problem"], run["time"], run["cnots"] or "not reached", run["single"], f"{run['fidelity']:.4f}"]
        + [f"{run['trotter'][0]:,}", run["trotter"][1]]
        for run in results["one_time"]
    ]
    return {
        "large": large_table(results["large"]),
        "shapes": large_table(results["shapes"]),
        "untrained": untrained_table(results["large"]),
        "held_out": large_table(results["held_out"]),
        "resonant": large_table(results["resonant"]),
        "lengths": table("Qubits | Horizon | CNOTs | Training, s | For a qubit, s | Check, s | Peak GB", lengths),
        "budgeted": table("Problem | CNOTs | Horizon | Referee | Seconds | Trotter's horizon | Its formula", budgeted),
        "one_time": table("Problem | t | Fast-forwarding | `--single` | Referee | Trotter | Its formula", one_time),
    }


def horizons_table(rows: Rows) -> str:
    counts = ("runs", "goal_met", "proved", "overstated")
    lines = [[row["kind"], *(row[key] for key in counts), f"{row['margin']:.1g}"] for row in rows]
    return table("Problems | Runs | Goal met | Proved | Overstated | Margin", lines)


def observed_table(rows: Rows) -> str:
    lines = [
        [run["problem"], ", ".join(run["observables"]), run["goal"], _horizon(run), f"{run['largest']:.3f}"]
        + [f"{run['swing']:.2f}", *(span([run[key]]) for key in ("cnots", "whole", "seconds"))]
        for run in rows
    ]
    return table("Problem | Observables | Goal | Horizon | Referee | Swing | CNOTs | Whole state | Seconds", lines)


def energies_table(rows: Rows) -> str:
    lines = []
    for (name, device, training), group in groupby(rows, lambda row: (row["problem"], row["device"], row["training"])):
        runs = list(group)
        met, horizons = sum(run["lowest"] >= 0.9 for run in runs), [run["horizon"] for run in runs]
        lines.append(
            [name, f"`{device}`", training, f"{met} of {len(runs)}", span([np.median(horizons)]), span(horizons)]
            + [span(run["cnots"] for run in runs)]
        )
    return table("Problem | Device | Trained on | Met | Horizon | Its range | CNOTs", lines)


def training_table(rows: Rows) -> str:
    lines = []
    for (name, device), group in groupby(rows, lambda row: (row["problem"], row["device"])):
        runs = list(group)
        costs, steps = ([run[key] for run in runs] for key in ("cost", "steps"))
        sides = [
            int(np.searchsorted(run["interval"], run["horizon"])) for run in runs if run["horizon"] < LONGEST_FOLLOWED
        ]
        lines.append(
            [
                name,
                f"`{device}`",
                f"{sum(run['cost'] <= 1e-3 and run['steps'] >= 100 for run in runs)} of {len(runs)}",
                f"{np.median(costs):.0e} ({max(costs):.0e})",
                f"{np.median(steps):,.0f} ({min(steps):,})",
                *(span(run[key] for run in runs) for key in ("circuits", "rounds", "cnots")),
                sum(run["succeeded"] for run in runs),
                ", ".join(str(sides.count(side)) for side in range(3)) if sides else "",
            ]
        )
    return table("Problem | Device | Good | Cost | Steps | Circuits | Rounds | CNOTs | Said so | Interval", lines)


def wide_echo_tables(results: dict[str, Any]) -> dict[str, Any]:
    lines = []
    for cost, runs in grouped(results["wide_echo"], "cost"):
        lowest = sorted(run["lowest"] for run in runs)
        sides = [int(np.searchsorted(run["interval"], run["trotter_horizon"])) for run in runs]
        within = ", ".join(str(sides.count(side)) for side in range(3))
        lines.append(
            [cost, f"{sum(each >= 0.9 for each in lowest)} of {len(runs)}", f"{lowest[0]:.3f} to {lowest[-1]:.3f}"]
            + [*(span(run[key] for run in runs) for key in ("horizon", "circuits", "shots")), within]
        )
    plans = ([r["qubits"], r["cost"], f"{r['circuits']:,}", f"{r['seconds']:.1f}"] for r in results["wide_echo_plans"])
    return {
        "wide_echo": table("Cost | F ≥ 0.9 | Lowest F | Horizon | Circuits | Shots | Interval", lines),
        "wide_echo_plans": table("Qubits | Cost | Circuits | Seconds to plan", plans),
        **{key: results["wide_echo"][0][key] for key in ("longest", "still")},
    }


def findings(results: dict[str, Any]) -> dict[str, int]:
    chains, drawn = results["held_out"], results["horizons_small"] + results["horizons_chains"]
    return {
        "chains": len(chains),
        "chains_met": sum(run["horizon"] >= run["goal"]["horizon"] for run in chains),
        "horizon_runs": sum(row["runs"] for row in drawn),
        "overstated": sum(row["overstated"] for row in drawn),
    }


def reader_tables(results: dict[str, Any]) -> dict[str, str]:
    outcomes = ("same", "as it says", "notice", "refused", "lost")
    damage = ([r["format"], *(f"{r['counts'].get(each, 0):,}" for each in outcomes)] for r in results["damage"])
    times = (
        [r["format"], f"{r['usual']:.2f}", f"{r['tenfold']:.2f}", f"{r['tenfold'] / r['usual']:.1f}"]
        for r in results["reading_times"]
    )
    return {
        "damage": table("Format | The same | As the text says | A notice | Refused | Lost", damage),
        "reading_times": table("Format | Usual size | Ten times that | Ratio", times),
    }


def speed_table(rows: Rows) -> str:
    lines = []
    for case, runs in grouped(rows, "case"):
        for qubits, peers in grouped(runs, "qubits"):
            best = min(peers, key=lambda peer: peer["ratio"])
            lines.append([case, qubits, f"{best['seconds']:.2g}", best["peer"], f"{best['ratio']:.1f}"])
    return table("Case | Qubits | Ours, s | Fastest peer | Ratio", lines)


def plot(rows: Rows) -> bytes:
    colours = {"Qulacs": PAPER_METHOD, "Lightning": IMPROVED, "Aer": TROTTER}
    with mpl.rc_context(STYLE):
        figure = new_figure(7.2, 2.6)
        panels = figure.subplots(1, 4, sharey=True, width_ratios=[1, 1, 1, 0.6])
        for axes, (case, runs) in zip(panels, grouped(rows, "case")):
            for marker, peer in zip("os^", dict.fromkeys(run["peer"] for run in runs)):
                qubits, ratios = zip(*((run["qubits"], run["ratio"]) for run in runs if run["peer"] == peer))
                axes.semilogy(qubits, ratios, f"{marker}-", color=colours.get(peer, SECOND), label=peer)
            axes.axhline(1, color=GREY, linestyle=":")
            axes.set(title=case, xlabel="qubits", xticks=qubits)
            if case != "sector":
                axes.legend(loc={"full": "center left", "rotation": "upper right"}.get(case, "lower right"))
        panels[0].set_ylabel("peer's time / ours")
    return render(figure, "png")


def main() -> None:
    results = json.loads(RESULTS.read_text())
    large = [
        [r["problem"], r["goal_met"], r["cnots"]["w"], r["seconds"], f"{r['peak_gb']:.1f}"] for r in results["scale"]
    ]
    plans = [
        [name, span([np.median([run["steps"] for run in runs])]), span(run["steps"] for run in runs)]
        for name, runs in grouped(results["plans"], "plan")
    ]
    page = PAGE.format(
        **results["machine"],
        **results["kernel"],
        peers=", ".join(f"{name} {number}" for name, number in results["peers"].items()),
        **{key: results["speed"][-1][key] for key in ("ratio_cold", "peer_cnots")},
        **chain_tables(results),
        fitted=fitted_section(results),
        lattices=lattice_section(results),
        chips=chip_section(results),
        ensembles=ensemble_section(results),
        responses=response_section(results),
        **reader_tables(results),
        **wide_echo_tables(results),
        **findings(results),
        chain=results["compressed"][0],
        search=search_table(results["search"]),
        scale=table("At scale | Goal met | CNOTs in W | Seconds | Peak GB", large),
        speed=speed_table(results["speed"]),
        seconds=table("Task | Seconds", ([name, f"{value:.2f}"] for name, value in results["seconds"].items())),
        **{name: training_table(results[name]) for name in TRAINING},
        **{name: observed_table(results[name]) for name in ("observed", "observed_held_out")},
        horizons=horizons_table(results["horizons_small"] + results["horizons_chains"]),
        looser=looser_table(results["looser"]),
        energies=energies_table(results["energies"]),
        plans=table("Training | Median | Range", plans),
    )
    write_atomically(ROOT / "docs/benchmarks.md", page)
    write_atomically(RESULTS.with_suffix(".png"), plot(results["speed"]))
    write_atomically(ROOT / "data/on_a_chip.png", chip_picture(results))


if __name__ == "__main__":
    main()
