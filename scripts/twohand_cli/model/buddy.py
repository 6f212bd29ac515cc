"""The buddy system."""

import argparse

from . import bars, rows, text
from .rows import Row

HELP = "draw the kernel's buddy allocator after each request"
EXAMPLE = "--memory 1M 'A=100K, B=240K, C=64K, free B, free A'"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    bars.add_requests(parser)
    parser.add_argument("--memory", default="1M", metavar="SIZE",
                        help="a power of two (default 1M)")
    parser.add_argument("--smallest", metavar="SIZE",
                        help="the smallest block (default and least: 1/1024 of the memory)")


def simulate(args: argparse.Namespace) -> Row:
    bars.default_unit(args, args.memory)
    return rows.simulate("buddy", args, "memory smallest unit")[0]


def draw(run: Row) -> list[str]:
    return text.sections(bars.draw(run), text.table(
        ["smallest block", "refused", "splits", "merges", "free", "internal"],
        [[text.size(run["smallest"]), run["refused"], run["splits"], run["merges"],
          text.size(run["free"]), text.size(run["internal"])]]))
