"""twohand bench: measures Twohand beside Linux, and prints the tables in Markdown."""

import argparse
import os
import platform
from pathlib import Path

from .. import machine
from ..bench import measure, tables
from ..bench.groups import GROUPS, Group
from ..errors import WrongCall, tell
from ..tree import HOME, INSTALLED_MARK

HELP = "measure Twohand beside Linux, on the same programs and the same disk"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("groups", nargs="*", metavar="GROUP", help=f"any of {', '.join(GROUPS)} (default all)")
    add("--only", action="append", metavar="TEXT",
        help="just the workloads whose name or options contain TEXT; may be repeated")
    add("--runs", type=machine.rate, default=3, metavar="N", help="runs of each (default 3)")
    add("--set", type=machine.setting, action="append", default=[], metavar="KEY=VALUE",
        help="a setting for Twohand")
    add("--timeout", type=machine.seconds, default=600, metavar="S", help="for each run")
    add("--json", type=Path, default=HOME.build / "bench" / "results.json", metavar="FILE",
        help="where to save every sample (default build/bench/results.json)")
    add("--list", action="store_true", help="show the workloads, and run nothing")
    peer = parser.add_mutually_exclusive_group()
    peer.add_argument("--no-linux", action="store_true", help="measure Twohand alone")
    peer.add_argument("--reuse-linux", type=Path, nargs="?", const=measure.SAVED_LINUX,
                      metavar="FILE", help="take Linux's samples, where it has them, from an "
                      "earlier --json FILE or else from this computer's latest")


def chosen_cases(group: Group, texts: list[str] | None) -> list[measure.Case]:
    cases = group.cases()
    size = 2 if group.table is tables.scale else 1  # Its cases stand or fall in pairs.
    rows = [cases[at:at + size] for at in range(0, len(cases), size)]
    return [case for row in rows for case in row
            if not texts or any(text.lower() in each.key.lower() for text in texts for each in row)]


def reusable(file: Path | None) -> measure.Samples:
    if file is None or file == measure.SAVED_LINUX and not file.exists():
        return {}
    return measure.load(file)


def main(args: argparse.Namespace) -> int:
    if unknown := [name for name in args.groups if name not in GROUPS]:
        raise WrongCall(f"there is no group {unknown[0]!r}, only {', '.join(GROUPS)}")
    plan = {name: cases for name in args.groups or GROUPS
            if (cases := chosen_cases(GROUPS[name], args.only))}
    if not plan:
        raise WrongCall("no workload matches --only; --list shows them all")
    if args.list:
        print("\n".join(f"{name:12} {case.key}" for name in plan for case in plan[name]))
        return 0
    if (HOME.build / INSTALLED_MARK).exists():
        raise WrongCall("the benchmark builds its own programs: run `make bench` in a checkout")

    peers = () if args.no_linux else (measure.CLASSIC, measure.MGLRU)
    earlier = reusable(args.reuse_linux)
    bench = measure.Bench(args.runs, args.timeout, dict(args.set), peers, earlier)
    host = f"{platform.machine()}, {os.cpu_count()} cores"
    print(f"Runs of each: {args.runs}. Figures are medians, ± half the range. Host: {host}."
          + "".join(f" With {key}={value}." for key, value in bench.settings.items())
          + (" Linux's figures may be from earlier runs." if bench.reusable else ""))
    for name, cases in plan.items():
        table = GROUPS[name].table(bench, cases)
        print(f"\n### {GROUPS[name].heading}\n\n{table}", flush=True)
        measure.save(args.json, bench.samples, host=host, settings=bench.settings)
    tell(f"every sample is in {args.json}")
    return 0
