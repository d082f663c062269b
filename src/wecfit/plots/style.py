"""The one style: a colour-blind-safe palette, with line and marker shapes that repeat it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

# From Okabe and Ito's palette.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9")
LINES = ("-", "--", "-.", ":", "-", "--")
MARKERS = ("o", "s", "^", "D", "v", "P")
INK, GREY = "#222222", "#767676"
WIDTH_INCHES = 7.6


def new_figure(
    rows: int = 1, columns: int = 1, height: float = 3.4, **shared: Any
) -> tuple[Figure, list[Axes]]:
    """Make a figure as wide as the page, without touching matplotlib's global settings."""
    figure = Figure(figsize=(WIDTH_INCHES, height), layout="constrained", facecolor="white")
    panels = list(np.ravel(figure.subplots(rows, columns, squeeze=False, **shared)))
    for panel in panels:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(color="#e6e6e6", linewidth=0.6)
        panel.set_axisbelow(True)
        panel.tick_params(labelsize=9)
    return figure, panels


def legend_above(figure: Figure) -> None:
    """Put one legend above all panels, with each label once, unless there is only one."""
    entries = {
        label: handle
        for panel in figure.axes
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True)
    }
    if len(entries) > 1:
        fitting = max(1, 100 // (max(map(len, entries)) + 8))
        rows = -(-len(entries) // fitting)
        legend = figure.legend(
            entries.values(),
            entries.keys(),
            loc="outside upper center",
            ncols=-(-len(entries) // rows),
            frameon=False,
            fontsize=9,
        )
        for handle in legend.legend_handles:
            if isinstance(handle, Line2D):  # Dense points are too faint to serve as a key.
                handle.set(alpha=1, markersize=max(handle.get_markersize(), 5))
