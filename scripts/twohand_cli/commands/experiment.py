"""twohand experiment: measures one of the textbook's curves on the kernel."""

import argparse
import csv
import os
from pathlib import Path

from ..errors import WrongCall, tell
from ..experiment import plot
from ..experiment.curves import EXPERIMENTS

HELP = "measure one of the textbook's curves on the kernel, and write CSV and a plot"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", type=str.lower, choices=EXPERIMENTS, metavar="NAME",
                        help=f"one of {', '.join(EXPERIMENTS)}; without it, they are described")
    parser.add_argument("-o", "--output", type=Path, default=Path(), metavar="FOLDER",
                        help="where NAME.csv and NAME.png go (default: here)")
    parser.add_argument("--quick", action="store_true", help="only a few points, and short runs")


def main(args: argparse.Namespace) -> int:
    if not args.name:
        for name, experiment in EXPERIMENTS.items():
            print(f"{name:13}{experiment.title}")
        return 0
    experiment = EXPERIMENTS[args.name]
    figure = plot.blank(experiment)  # First, so as not to measure what cannot be drawn.
    if args.output.exists() and not (args.output.is_dir() and os.access(args.output, os.W_OK)):
        raise WrongCall(f"{args.output} is not a folder that can be written to")
    args.output.mkdir(parents=True, exist_ok=True)
    table, picture = (args.output / f"{args.name}{suffix}" for suffix in (".csv", ".png"))

    print(f"{experiment.title}\n{experiment.setting}", flush=True)
    rows = experiment.measure(args.quick)
    with open(table, "w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    plot.draw(figure, experiment, rows, picture)
    tell(f"wrote {table} and {picture}")
    return 0
