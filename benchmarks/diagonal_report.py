"""The part of the benchmarks' page that is about the diagonal form, as classical compilation finds it."""

from __future__ import annotations

from typing import Any

from benchmarks.tables import Rows, between, column, grouped, named, share, span, table

SECTION = """## The diagonal form

### Small problems

At F ≥ 0.99 up to t = 1000, or 10,000 for H2 and the shortest XY chains, with a range over the seeds. {met} runs met the
goal. n_eig counts the state's energies. *One time* is `fsvff circuit --single`: **for a single time, fast-forwarding
loses on most small problems.**

{search}

NaH needs no circuit, since its state is within the goal of an eigenstate. The XY chain takes {xy[cnots][total]} CNOTs
on 16 qubits, trained in {xy[seconds]:.0f} s, and {modes[cnots][total]:,} on 100, read from its modes. On {looser}
problems, a looser goal gave a clearly longer circuit {out_of_order} times.

### Long chains and larger problems

The problems are in `benchmarks/problems.py`, and a name's number counts its qubits. *Quasi* means a quasi-periodic
field. The search was tuned on these, and meets each goal:

{tuned}

These sets of chains were not used for tuning. The goal is F ≥ 0.9 up to t = 100. The referee found every claimed
horizon {held}.

{chains}

So **a chain with weak random fields often fails**: several sites in a row resonate, and the circuit grows. On the
quasi-periodic chain, training takes {per_qubit} s a qubit from 50 to 500 qubits, at F ≥ 0.95 for every 50 of them. The
check takes longer than that again.

### Beside an untrained circuit

Each cell has the lowest F, with the CNOTs in brackets. *Untrained* is
[the circuit from perturbation theory](../nbs/growth/04_perturbation.ipynb), from which fsvff starts. At *equal size*
fsvff may use only that one's CNOTs. All five chains were used for tuning.

{untrained}

**Training does not always win.** In strong quasi-periodic fields the untrained circuit is as good. In weaker ones fsvff
needs more CNOTs to meet the goal, and is worse at equal size. It wins in random fields.

### Beside Trotter, and for one time

The horizon at F ≥ 0.9 within 500 CNOTs. Trotter gets its best of 18 formulas at each time. fsvff loses on the PXP ring,
whose state has many energies.

{budgeted}

On the XY chain of six spins, t = 100 takes {single[cnots]} CNOTs, or {single[single]} for that time alone, and
{single[trotter][0]:,} by Trotter. On quasi_50, AQC-Tensor is level with fsvff: {compressed[cnots]} CNOTs at
F = {compressed[fidelity]:.3f}. But it must be run again for each time.

### For a few observables

With `--observable` at a tolerance of 0.05, {observed_met} runs reached their goal, and the referee's largest error was
{observed_error:.3f}. On small problems the circuit had {observed_share} of the whole state's CNOTs. On disordered
chains of 16 to 50 qubits it had {observed_chains}. A clean chain of 18 ended at t = {clean[horizon]:.1f}, short of its
{clean[goal]}. {observed_tuned} of these runs were used for tuning.
"""


def reaches_its_goal(run: dict[str, Any]) -> bool:
    return bool(run["horizon"] >= run["goal"]["horizon"])


def chain_sets(results: dict[str, Any]) -> dict[str, Rows]:
    """The sets of chains that were not used for tuning."""
    resonant = {name.replace("fields", "random fields"): runs for name, runs in grouped(results["resonant"], "problem")}
    return {"32 qubits, four kinds of strong disorder": results["held_out"]} | resonant


def _search_table(rows: Rows) -> str:
    lines = (
        [name.partition(", to ")[0], span(column(runs, "n_eig")), span(column(runs, "cnots", "total"))]
        + [f"{max(column(runs, 'seconds')):.1f}", runs[0]["single"]]
        for name, runs in grouped(rows, "problem")
    )
    return table("Problem | n_eig | CNOTs | Seconds | One time", lines)


def _tuned_table(rows: Rows) -> str:
    lines = (
        [run["problem"], "{fidelity} to {horizon:g}".format_map(run["goal"]), f"{run['lowest']:.3f}"]
        + [span([run[key]]) for key in ("cnots", "seconds")]
        for run in rows
    )
    return table("Problem | Goal | Lowest F | CNOTs | Seconds", lines)


def _chains_table(sets: dict[str, Rows]) -> str:
    lines = (
        [name, share(map(reaches_its_goal, runs)), *(span(column(runs, key)) for key in ("cnots", "seconds"))]
        for name, runs in sets.items()
    )
    return table("Problems | Goal met | CNOTs | Seconds", lines)


def _untrained_table(rows: Rows) -> str:
    lines = (
        [run["problem"], f"{run['idle']:.2f}"]
        + [f"{run[name]:.3f} ({run[f'{name}_cnots']})" for name in ("untrained", "equal")]
        + [f"{run['lowest']:.3f} ({run['cnots']})"]
        for run in rows
        if "untrained" in run
    )
    return table("Chain | Nothing | Untrained | Equal size | fsvff", lines)


def _observed(results: dict[str, Any]) -> dict[str, Any]:
    runs = results["observed"] + results["observed_held_out"]
    clean = named(runs, "Clean chain, 18 qubits")
    return {
        "observed_met": share(run["horizon"] >= run["goal"] for run in runs),
        "observed_error": max(column(runs, "largest")),
        "observed_share": between((run["cnots"] / run["whole"] for run in runs if run["whole"]), ".0%"),
        "observed_chains": span(run["cnots"] for run in runs if not run["whole"] and run is not clean),
        "observed_tuned": len(results["observed"]),
        "clean": clean,
    }


def diagonal_section(results: dict[str, Any]) -> str:
    sets = chain_sets(results)
    failing = sum(run["lowest"] < run["goal"]["fidelity"] for runs in sets.values() for run in runs)
    budgeted = ([r["problem"], f"{r['horizon']:.4g}", f"{r['trotter'][0]:.3g}"] for r in results["budgeted"])
    return SECTION.format(
        met=share(column(results["search"], "goal_met")),
        search=_search_table(results["search"]),
        xy=named(results["scale"], "XY, 16 qubits, trained"),
        modes=named(results["scale"], "XY, 100 qubits, from the modes"),
        looser=len(results["looser"]),
        out_of_order=sum(column(results["looser"], "out_of_order")),
        held=f"true but for {failing}" if failing else "true",
        tuned=_tuned_table(results["large"] + results["shapes"]),
        chains=_chains_table(sets),
        per_qubit=between((run["seconds"] - run["checking"]) / run["qubits"] for run in results["lengths"]),
        untrained=_untrained_table(results["large"]),
        budgeted=table("Problem | fsvff | Trotter", budgeted),
        single=results["one_time"][1],
        compressed=results["compressed"][0],
        **_observed(results),
    )
