"""What an experiment is: a way to measure rows of a table, and which of its columns to plot."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

Row = dict[str, Any]


class Axis(NamedTuple):
    column: str
    label: str
    logarithmic: bool = False


@dataclass
class Experiment:
    title: str
    setting: str  # The workload and the machine, in a line.
    measure: Callable[[bool], list[Row]]  # Is told whether to be quick.
    series: str  # The column with a curve for each of its values.
    x: Axis
    panels: list[Axis]


def each_point(**values: Any) -> Iterator[Row]:
    """A row for each combination, for the caller to complete. It is then shown as progress."""
    rows = [dict(zip(values, point)) for point in product(*values.values())]
    for done, row in enumerate(rows, 1):
        yield row
        print(f"[{done}/{len(rows)}]", *(f"{name}={value}" for name, value in row.items()),
              flush=True)
