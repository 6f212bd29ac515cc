"""twohand sim: a reference string under the kernel's own policies, simulated or for real."""

import argparse
import json
import random
import shutil
import sys
import textwrap
from pathlib import Path
from typing import Any

from .. import machine
from ..errors import WrongCall, tell
from ..notation import align
from ..sim import engine, exact, explain, options, quiz, results, table
from ..sim.account import Account, Run
from ..sim.engine import Catalog, Source

HELP = "run a reference string or a trace under replacement and resident-set policies"

USUAL_STEPS = 200  # A longer input gets its totals alone, unless the table is asked for.
MOST_STEPS = 20_000  # Over all runs.
MOST_QUIZ_FRAMES = 16
PLOT_FORMATS = (".png", ".svg", ".pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("string", nargs="*", metavar="STRING", help="the references, as in '7 0 1 2w 0'")
    add("--file", type=Path, help="read them from FILE instead; - for standard input")
    add("--policy", action="append", default=[], metavar="NAME[,NAME...]",
        help="one policy gives its table, and several a comparison; `all` is every replacement")
    add("--frames", type=options.frame_counts, metavar="N",
        help="the number of frames, or a sweep such as 1-8, 3,4 or 100-2000:100")
    add("--resident", metavar="NAME", help="the resident-set policy (default global)")
    add("--sizes", type=options.sizes, metavar="PAGES,PAGES...",
        help="the processes that share the frames; the references are the first one's")
    add("--set", type=machine.setting, action="append", default=[], dest="settings",
        metavar="KEY=VALUE", help="a policy's setting, as in window=4")
    add("--page-size", type=options.page_size, metavar="BYTES",
        help="the references are addresses, in pages of this size (4K in a trace)")
    add("--base", type=int, choices=(10, 16), help="the base of numbers written without 0x")
    add("--on-kernel", action="store_true", help="boot the kernel, and take real page faults")
    add("--table", action="store_true", help="show every step, however many runs or references")
    add("--explain", action="store_true", help="give the reason for each eviction")
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print one JSON object")
    form.add_argument("--csv", action="store_true", help="print each run's totals as CSV")
    add("--plot", type=Path, metavar="FILE", help="draw the faults in a .png, .svg or .pdf")
    add("--quiz", type=int, nargs="?", const=random.randrange(1, 10_000), metavar="SEED",
        help="make an exercise, and hold back its answer")
    add("--answer", action="store_true", help="with --quiz SEED: show the answer")
    add("--list", action="store_true", help="list the policies and their settings")
    parser.epilog = "Example: twohand sim --policy lru --frames 3 '7 0 1 2 0 3 0 4 2 3'"


def main(args: argparse.Namespace) -> int:
    settings = {key.lower(): value for key, value in args.settings}
    replace, resident = settings.pop("replace", None), settings.pop("resident", args.resident)
    known = engine.catalog().settings if args.on_kernel else settings
    catalog = engine.catalog({key: value for key, value in settings.items() if key in known})
    if args.list:
        return show(listing(catalog))
    check_combination(args)

    if args.quiz is not None:
        exercise = quiz.make(args.quiz, args.frames and args.frames[-1])
        policies = args.policy or ([] if replace or resident else [exercise.policy])
        runs = options.make_runs(policies, replace, resident, args.frames or [exercise.frames],
                                 catalog)
        string = exercise.string(quiz.needs_writes(runs, catalog))
        if not args.answer:
            return ask(args, string, runs, catalog)
        source, args.table = Source(string), True
    else:
        runs = options.make_runs(args.policy, replace, resident, args.frames, catalog)
        if args.sizes and not (args.string or args.file):
            return show(share_tables(runs, args.sizes, settings))
        source = source_of(args)

    accounts, extras = perform(args, source, runs, settings)
    report(args, accounts, catalog, extras)
    if args.plot:
        results.plot(accounts, args.plot)
    return 0


def check_combination(args: argparse.Namespace) -> None:
    if args.string and args.file:
        raise WrongCall("give the references as a STRING or in a --file, not both")
    if args.quiz is not None and (args.string or args.file or args.page_size):
        raise WrongCall("--quiz makes its own references")
    if args.quiz is not None and args.frames and args.frames[-1] > MOST_QUIZ_FRAMES:
        raise WrongCall(f"a quiz has at most {MOST_QUIZ_FRAMES} frames")
    if args.answer and args.quiz is None:
        raise WrongCall("--answer goes with --quiz SEED")
    if args.csv and (args.table or args.explain):
        raise WrongCall("--csv holds totals alone; --json has the steps and the reasons")
    if args.plot and (args.plot.suffix.lower() not in PLOT_FORMATS
                      or not args.plot.parent.is_dir()):
        raise WrongCall(f"--plot needs a {', '.join(PLOT_FORMATS)} file in a folder that exists")
    if args.plot and args.file and args.plot.resolve() == args.file.resolve():
        raise WrongCall(f"{args.plot} is named twice, and would be overwritten")


def source_of(args: argparse.Namespace) -> Source:
    if args.string:
        return Source(" ".join(args.string), args.page_size, args.base)
    if not args.file:
        raise WrongCall("give the references, as in '7 0 1 2 0', or --file FILE")
    return Source(None if args.file == Path("-") else args.file, args.page_size, args.base)


def perform(args: argparse.Namespace, source: Source, runs: list[Run],
            settings: dict[str, str]) -> tuple[list[Account], dict[str, Any]]:
    """The accounts, and what QEMU saw of the swap disk if there was one."""
    wants_steps = args.table or args.explain
    steps = USUAL_STEPS if len(runs) == 1 and not args.csv else 0
    steps = MOST_STEPS // len(runs) if wants_steps else steps
    extras = {}
    if args.on_kernel:
        accounts, result = exact.on_kernel(source, runs, settings, steps, args.sizes or [1])
        extras["swap_disk"] = result.stats["swap_disk"]
        for message in result.messages:
            tell(message)
    else:
        accounts = engine.simulate(source, runs, settings, steps, args.sizes or [1])
    if wants_steps and not all(account.steps for account in accounts):
        raise WrongCall(f"a table has at most 128 pages in memory, and {MOST_STEPS} steps over all "
                        "runs; leave out --table and --explain to get the totals")
    return accounts, extras


def report(args: argparse.Namespace, accounts: list[Account], catalog: Catalog,
           extras: dict[str, Any]) -> None:
    if args.json:
        each = [results.as_json(account, catalog, args.explain) for account in accounts]
        whole = each[0] if len(each) == 1 else {"references": accounts[0].references, "runs": each}
        print(json.dumps(whole | extras))
        return
    if args.csv:
        sys.stdout.write(results.as_csv(accounts))
        return

    sections = [describe(account, catalog, args.explain) for account in accounts
                if account.steps or len(accounts) == 1]
    if len(accounts) > 1:
        is_sweep = len(results.by_name(accounts)) < len(accounts)
        sections.append((results.sweep if is_sweep else results.comparison)(accounts))
    if disk := extras.get("swap_disk"):
        sections.append([f"On the kernel. QEMU saw {disk['rd_operations']} reads and "
                         f"{disk['wr_operations']} writes of the swap disk, set-up included."])
    print("\n\n".join("\n".join(section) for section in sections))


def describe(account: Account, catalog: Catalog, with_reasons: bool) -> list[str]:
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 200
    lines = [table.heading(account) + options.settings_of(account.run, catalog), ""]
    if account.steps:
        lines += [*table.table(account, catalog, width), ""]
    if with_reasons:
        for time, reason in explain.explain(account, catalog):
            lines += textwrap.wrap(f"{time:4}: {reason}", width, subsequent_indent=" " * 6)
        lines += [""] if lines[-1] else []
    return [*lines, table.summary(account)]


def ask(args: argparse.Namespace, string: str, runs: list[Run], catalog: Catalog) -> int:
    if args.json:
        return show([json.dumps({"seed": args.quiz, "string": string,
                                 "runs": [run._asdict() for run in runs]})])
    given = dict.fromkeys(filter(None, (options.settings_of(run, catalog)[2:] for run in runs)))
    return show([*quiz.question(args.quiz, string, runs, catalog),
                 *(f"Take {text}." for text in given), "",
                 f"For the answer, repeat the command with --quiz {args.quiz} --answer."])


def share_tables(runs: list[Run], sizes: list[int], settings: dict[str, str]) -> list[str]:
    if len(runs) > 1 or runs[0].resident not in ("fixed", "equal", "proportional"):
        raise WrongCall("without references, --sizes takes one number of frames and one of the "
                        "policies fixed, equal and proportional")
    shares = engine.shares(runs[0], sizes, settings)
    rows = [[str(index + 1), str(size), str(share)]
            for index, (size, share) in enumerate(zip(sizes, shares))]
    return align([["process", "pages", "frames"], *rows], range(3))


def listing(catalog: Catalog) -> list[str]:
    return align([
        ["replacement", "evicts"],
        *([f"  {name}", it.evicts] for name, it in catalog.replacements.items()),
        ["", ""], ["resident set", "rule"],
        *([f"  {name}", it.rule] for name, it in catalog.allocations.items()),
        ["", ""], ["setting", "meaning"],
        *([f"  {name}={it.value}", it.help] for name, it in sorted(catalog.settings.items())
          if name != "check")])


def show(lines: list[str]) -> int:
    print("\n".join(lines))
    return 0
