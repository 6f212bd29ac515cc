"""The lazy buddy system, beside the same allocator when it merges at once."""

import argparse

from . import bars, rows, text
from .rows import Row

HELP = "draw the kernel's lazy buddy allocator after each request, with its slack"
EXAMPLE = "'A=1K, B=1K, C=1K, free C, D=1K, free A, free B, free D'"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    bars.add_requests(parser)
    parser.add_argument("--memory", default="4K", metavar="SIZE",
                        help="a power of two, from 4K (the default) to 4M")
    parser.add_argument("--eager", action="store_true",
                        help="draw the run in which every block is freed globally")
    parser.set_defaults(unit="B")


def simulate(args: argparse.Namespace) -> Row:
    runs = rows.simulate("lazy_buddy", args, "memory unit")
    for run in runs:
        if (run["policy"] == "eager") != args.eager:
            run["steps"] = []
    return {"runs": runs}


def note(step: Row) -> str:
    slacks = [f"{text.size(it['size'])}:{it['slack']}" for it in step["levels"] if it["allocated"]]
    return f"slack {' '.join(slacks)}" if slacks else ""


def draw(result: Row) -> list[str]:
    figure = [line for run in result["runs"] for line in bars.draw(run, note)]
    key = ["~ is locally free, and . globally free."] if figure else []
    return text.sections(figure, key, text.table(
        ["merging", "refused", "splits", "merges"],
        ([run["policy"], run["refused"], run["splits"], run["merges"]]
         for run in result["runs"]), 1))
