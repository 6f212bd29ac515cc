"""A TLB's hit rate, and the effective access time that follows from it."""

import argparse
import re

from ..errors import WrongCall
from ..sim import options
from . import rows, text
from .rows import Row

HELP = "find a TLB's hit rate and the effective access time"
EXAMPLE = "--entries 4 --ways 2 --tlb-time 20 --memory-time 100 0 2 4 0 1 0 2"

NANOSECONDS = {"": 1, "ns": 1, "us": 1e3, "µs": 1e3, "μs": 1e3, "ms": 1e6, "s": 1e9}
DECIMAL = r"\s*((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e-?[0-9]{1,2})?)\s*"
MOST_LEVELS = 24  # A walk of four levels, nested in a host's four.
MOST_WAYS_DRAWN = 16


def duration(word: str) -> float:
    match = re.fullmatch(DECIMAL + "([nuµμm]?s|)", word.lower())
    time = float(match[1]) * NANOSECONDS[match[2]] if match else -1
    if not 0 <= time <= NANOSECONDS["s"]:
        raise argparse.ArgumentTypeError(f"{word!r} is not a time from 0 to 1s, such as 20ns")
    return time


def ratio(word: str) -> float:
    match = re.fullmatch(DECIMAL + "(%?)", word.lower())
    value = float(match[1]) / (100 if match[2] else 1) if match else -1
    if not 0 <= value <= 1:
        raise argparse.ArgumentTypeError(f"{word!r} is not a ratio from 0 to 1, or from 0% to 100%")
    return value


def levels(word: str) -> int:
    if not re.fullmatch("[0-9]{1,2}", word) or not 1 <= int(word) <= MOST_LEVELS:
        raise argparse.ArgumentTypeError(f"{word!r} is not a number from 1 to {MOST_LEVELS}")
    return int(word)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    rows.add_addresses(parser, "page numbers; with --page-size, addresses; or a trace")
    add = parser.add_argument
    add("--entries", default="64", metavar="N[,N...]", help="several are compared (default 64)")
    add("--ways", metavar="N", help="entries in a set: 1 is direct-mapped (default: all of them)")
    add("--fifo", action="store_true", help="replace a set's oldest entry, and not by LRU")
    add("--flush", action="store_true", help="empty the TLB when a recording changes process")
    add("--page-size", type=options.page_size, metavar="BYTES", help="4K in a trace")
    add("--tlb-time", type=duration, default=1.0, metavar="TIME", help="default 1ns")
    add("--memory-time", type=duration, default=100.0, metavar="TIME", help="default 100ns")
    add("--levels", type=levels, default=1, metavar="N",
        help="the reads of the page table after a miss (default 1)")
    add("--hit-rate", type=ratio, metavar="RATIO", help="in place of references, as in 80%%")
    add("--fault-rate", type=ratio, default=0.0, metavar="RATIO",
        help="the share of accesses that are page faults (default 0)")
    add("--fault-time", type=duration, default=8e6, metavar="TIME", help="default 8ms")


def simulate(args: argparse.Namespace) -> Row:
    if args.hit_rate is not None and rows.has_input(args):
        raise WrongCall("give either references or a --hit-rate, not both")
    if args.hit_rate is None:
        runs = rows.simulate("tlb", args, "entries ways fifo flush", page_size=args.page_size)
    else:
        runs = [{"steps": []}]
    hit_time = args.tlb_time + args.memory_time
    miss_time = hit_time + args.levels * args.memory_time
    for run in runs:
        rate = run["hit_rate"] = run["hits"] / run["references"] if "hits" in run else args.hit_rate
        in_memory = rate * hit_time + (1 - rate) * miss_time
        run["effective_ns"] = (1 - args.fault_rate) * in_memory + args.fault_rate * args.fault_time
    return {"hit_ns": hit_time, "miss_ns": miss_time, "fault_rate": args.fault_rate,
            "fault_ns": args.fault_time, "runs": runs}


def draw_steps(run: Row) -> list[str]:
    """Each step, with its set as it is afterwards. A new entry takes the place of the evicted."""
    sets: dict[int, list[str]] = {}
    lines = []
    for step in run["steps"]:
        if step["flushed"]:
            sets.clear()
        held = sets.setdefault(step["set"], [])
        if step["evicted"] is not None:
            held[held.index(step["evicted"])] = step["page"]
        elif step["result"] == "miss":
            held.append(step["page"])
        shown = held[-MOST_WAYS_DRAWN:]
        lines.append([step["page"], step["set"], step["result"] + " (flushed)" * step["flushed"],
                      step["evicted"], "... " * (len(shown) < len(held)) + " ".join(shown)])
    return text.table(["page", "set", "result", "evicts", "the set holds"], lines, 5)


def formula(result: Row, run: Row) -> str:
    rate, faults = run["hit_rate"], result["fault_rate"]
    terms = f"{rate:.6g} * {result['hit_ns']:.10g} + {1 - rate:.6g} * {result['miss_ns']:.10g}"
    if faults:
        terms = f"{1 - faults:.10g} * ({terms}) + {faults:.10g} * {result['fault_ns']:.10g}"
    return f"effective access time = {terms} = {run['effective_ns']:.2f} ns"


def draw(result: Row) -> list[str]:
    runs = result["runs"]
    totals = text.table(
        ["entries", "ways", "hits", "misses", "hit rate", "access time"],
        ([run["entries"], run["ways"], run["hits"], run["misses"], text.percent(run["hit_rate"], 1),
          f"{run['effective_ns']:.2f} ns"] for run in runs if "hits" in run))
    return text.sections(draw_steps(runs[0]), totals,
                         [formula(result, runs[0])] if len(runs) == 1 else [])
