"""The part of the benchmarks' page that is about the simulator's speed, and its picture."""

from __future__ import annotations

from typing import Any

import matplotlib as mpl

from benchmarks.tables import Rows, between, column, grouped
from fsvff.style import GREY, IMPROVED, PAPER_METHOD, SECOND, STYLE, TROTTER, new_figure, render

SECTION = """## Speed

![Each peer's time divided by ours, against the number of qubits, for four tasks](../data/benchmarks.png)

Each ratio is the fastest peer's time over ours, on one thread, after checking that both give the same numbers.
`benchmarks/speed.py` says how each peer is called. They are {peers}.

- **sector**, {sector}: the paper's cost and its gradient, for gates that conserve particles.
- **full**, {full}: the same with no symmetry.
- **rotation**, {rotation}: a rotation of all the orbitals of a Hubbard state, beside ffsim.
- **many-times**, {many-times}: circuits for 100 times on six spins, with our training. AQC-Tensor starts each time from
  its last answer, and its compilation is not charged. Its time is scaled up from three samples. Its circuits are the
  shorter ones, with {peer_cnots} CNOTs.

At 20 qubits, two threads are {threads} times as fast as one. `fsvff run xy:6`
takes {run:.1f} s, and reading 100,000 terms {read:.1f} s.
"""


def speed_section(results: dict[str, Any]) -> str:
    ratios = {
        case: between(min(column(peers, "ratio")) for _, peers in grouped(runs, "qubits"))
        for case, runs in grouped(results["speed"], "case")
    }
    seconds = {"run": results["seconds"]["fsvff run xy:6"], "read": results["seconds"]["read 100,000 terms"]}
    peers = ", ".join(f"{name} {number}" for name, number in results["peers"].items())
    threads = between(results["kernel"][f"two_threads_{case}"] for case in ("sector", "full"))
    return SECTION.format(
        **ratios, **seconds, threads=threads, peers=peers, peer_cnots=results["speed"][-1]["peer_cnots"]
    )


def speed_picture(rows: Rows) -> bytes:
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
