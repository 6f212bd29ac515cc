"""Draws an experiment's curves. Each has its own colour, marker and dashes."""

from itertools import cycle
from pathlib import Path
from typing import Any

from ..figures import BLACK, BLUE, GREEN, VERMILION, new_figure
from . import Axis, Experiment, Row

STYLES = ((VERMILION, "s", "--"), (BLUE, "o", "-"), (GREEN, "^", "-."), (BLACK, "D", ":"))
MOST_MARKERS = 30


def blank(experiment: Experiment) -> Any:
    return new_figure(3.2 + 4 * len(experiment.panels), 4.4, "plots need matplotlib", dpi=110)


def draw(figure: Any, experiment: Experiment, rows: list[Row], file: Path) -> None:
    count = len(experiment.panels)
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
