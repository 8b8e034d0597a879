"""A description of each picture, for readers who cannot see it. `make outputs` stores it beside the picture."""

from __future__ import annotations

import re
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

_MOST_LABELS = 12


def _panel(axes: Axes) -> str:
    title = axes.get_title("left") or axes.get_title()
    if axes.get_label() == "<colorbar>":
        return f"The colour shows {axes.get_ylabel() or axes.get_xlabel()}"
    if not axes.axison:
        labels = list(dict.fromkeys(text.get_text() for text in axes.texts if len(text.get_text()) > 1))
        shown = f"A diagram with the labels {', '.join(labels[:_MOST_LABELS])}" if labels else ""
    else:
        quantities = f" of {axes.get_ylabel()}" * bool(axes.get_ylabel())
        quantities += f" against {axes.get_xlabel()}" * bool(axes.get_xlabel())
        curves = ", ".join(axes.get_legend_handles_labels()[1][:_MOST_LABELS])
        shown = f"A plot{quantities}" + f", showing {curves}" * bool(curves)
    return ". ".join(filter(None, (title, shown)))


def described(figure: Figure) -> str:
    """From its own titles, axes and legends."""
    parts = dict.fromkeys(filter(None, [figure.get_suptitle(), *map(_panel, figure.axes)]))
    text = re.sub(r"[$\\{}]", "", ". ".join(parts).replace(r"\rangle", "⟩").replace(r"^\dagger", "†"))
    return " ".join(f"{text or 'A diagram'}.".replace("..", ".").split())


def describe_every_picture() -> None:
    """From now on, each PNG that Matplotlib writes carries its description."""
    plain: Any = FigureCanvasBase.print_figure

    def print_figure(canvas: FigureCanvasBase, *arguments: Any, **options: Any) -> Any:
        if options.get("format") == "png":
            options["metadata"] = {"Description": described(canvas.figure)}
        return plain(canvas, *arguments, **options)

    FigureCanvasBase.print_figure = print_figure  # type: ignore[method-assign,assignment]
