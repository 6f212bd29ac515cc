"""Fixed and dynamic partitions, under the kernel's placement policies."""

import argparse

from ..errors import WrongCall
from ..sim import engine
from . import bars, rows, text
from .rows import Row

HELP = "place requests by first, next, best or worst fit, with fragmentation and compaction"
EXAMPLE = "--holes 100K,500K,200K,300K,600K 212K 417K 112K 426K"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    bars.add_requests(parser)
    memory = parser.add_mutually_exclusive_group(required=True)
    memory.add_argument("--memory", metavar="SIZE", help="start with one hole")
    memory.add_argument("--holes", metavar="SIZE,SIZE...", help="start with these separate holes")
    memory.add_argument("--fixed", metavar="SIZE,SIZE...",
                        help="fixed partitions, each of which holds one request")
    parser.add_argument("--policy", default="all", metavar="NAME[,NAME...]",
                        help="first-fit, next-fit, best-fit, worst-fit or all (the default)")
    parser.add_argument("--compact", action="store_true",
                        help="compact when a request fits the free memory but no hole")


def simulate(args: argparse.Namespace) -> Row:
    if args.fixed and args.compact:
        raise WrongCall("fixed partitions cannot be compacted; give --holes or --memory")
    policies = rows.choose("policy", args.policy, engine.call("placements"))
    bars.default_unit(args, args.memory or args.holes or args.fixed or "")
    runs = rows.simulate("partitions", args, "memory holes fixed compact unit", policies)
    for run in runs:
        run["external"] = run["free"] - run["largest_hole"]
    return {"runs": runs}


def note(step: Row) -> str:
    if step["moved"]:
        return f"compaction moved {text.size(step['moved'])}"
    if step["action"] == "request" and step["address"] is None and step["free"] >= step["size"]:
        return f"{text.size(step['free'])} is free, but in {step['holes']} holes"
    return ""


def draw(result: Row) -> list[str]:
    figures = [[run["policy"], *bars.draw(run, note)] for run in result["runs"] if run["steps"]]
    return text.sections(*figures, text.table(
        ["policy", "refused", "free", "holes", "largest", "external", "internal", "moved"],
        ([run["policy"], run["refused"], text.size(run["free"]), run["holes"],
          text.size(run["largest_hole"]), text.percent(run["external"], run["free"]),
          text.size(run["internal"]), text.size(run["moved"])] for run in result["runs"]), 1))
