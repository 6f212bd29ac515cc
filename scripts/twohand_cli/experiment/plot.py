"""Draws an experiment's curves. Each has its own colour, marker and dashes."""

from importlib.util import find_spec
from itertools import cycle
from pathlib import Path
from typing import Any

from ..errors import Failure
from . import Axis, Experiment, Row

# Okabe and Ito's colours, which the colour-blind can tell apart.
STYLES = (("#d55e00", "s", "--"), ("#0072b2", "o", "-"), ("#009e73", "^", "-."),
          ("#000000", "D", ":"))
MOST_MARKERS = 30


def check_available() -> None:
    if not find_spec("matplotlib"):
        raise Failure("plots need matplotlib. On Debian or Ubuntu: "
                      "sudo apt install python3-matplotlib")


def draw(experiment: Experiment, rows: list[Row], file: Path) -> None:
    from matplotlib.figure import Figure

    count = len(experiment.panels)
    figure = Figure(figsize=(3.2 + 4 * count, 4.4), dpi=110, layout="constrained")
    figure.suptitle(experiment.title, fontsize=14, fontweight="bold")
    figure.supxlabel(experiment.setting, fontsize=9, color="#555d66")
    for axes, y in zip(figure.subplots(1, count, squeeze=False)[0], experiment.panels):
        _draw_curves(axes, experiment, rows, y)
        _draw_axes(axes, experiment.x, y, sorted({row[experiment.x.column] for row in rows}))
    figure.axes[0].legend(frameon=False, handlelength=3)
    figure.savefig(file)


def _draw_curves(axes: Any, experiment: Experiment, rows: list[Row], y: Axis) -> None:
    series = experiment.series
    for name, (colour, marker, dashes) in zip(dict.fromkeys(row[series] for row in rows),
                                              cycle(STYLES)):
        points = [(row[experiment.x.column], row[y.column]) for row in rows if row[series] == name]
        axes.plot(*zip(*points), color=colour, linestyle=dashes, linewidth=2, clip_on=False,
                  marker=marker if len(points) <= MOST_MARKERS else "", label=f"{series}={name}")


def _draw_axes(axes: Any, x: Axis, y: Axis, positions: list[float]) -> None:
    axes.set(xlabel=x.label, ylabel=y.label, xscale="log" if x.logarithmic else "linear")
    if len(positions) <= MOST_MARKERS:
        axes.set_xticks(positions, map(str, positions))
        axes.minorticks_off()
    axes.set_ylim(0, 100 if y.column.endswith("percent") else None)
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="#e3e6e9")
