"""A model's input, and the rows that its engine prints (scripts/sim/hardware/row.h)."""

import argparse
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..errors import WrongCall
from ..sim import engine

Row = dict[str, Any]

USUAL_STEPS = 200  # A longer input gets its totals alone, unless --steps is given.
FLAGS = ("hex", "fault", "flushed")
PARTS = {"block": "blocks", "level": "levels", "read": "reads"}  # These precede their step.


def add_input(parser: argparse.ArgumentParser, name: str, meaning: str, steps: bool = True) -> None:
    parser.add_argument("input", nargs="*", metavar=name, help=meaning)
    parser.add_argument("--file", type=Path, help="read them from FILE; - for standard input")
    if steps:
        parser.add_argument("--steps", metavar="N", help="show the first N steps (default: all, "
                            f"unless there are more than {USUAL_STEPS})")


def add_addresses(parser: argparse.ArgumentParser, meaning: str = "addresses, or a trace",
                  steps: bool = True) -> None:
    add_input(parser, "ADDRESS", meaning, steps)
    parser.add_argument("--base", type=int, choices=(10, 16),
                        help="the base of addresses written without 0x")


def has_input(args: argparse.Namespace) -> bool:
    return bool(args.input or args.file)


def source_of(args: argparse.Namespace, page_size: int | None) -> engine.Source:
    if bool(args.input) == bool(args.file):
        raise WrongCall("give the input either on the command line or in a --file; "
                        "--help has an example")
    place = " ".join(args.input) if args.input else None if args.file == Path("-") else args.file
    return engine.Source(place, page_size, getattr(args, "base", None))


def simulate(command: str, args: argparse.Namespace, options: str, words: Sequence[str] = (),
             page_size: int | None = None) -> list[Row]:
    """Hands the options named to the engine, which checks them. Returns a row for each run."""
    steps = getattr(args, "steps", None)
    values = {name: getattr(args, name.replace("-", "_")) for name in options.split()}
    given = [f"{name}={value}" for name, value in values.items()
             if value is not None and value is not False]
    given.append(f"steps={USUAL_STEPS if steps is None else steps}")
    runs = gather(engine.call(command, *words, *given, source=source_of(args, page_size)))
    for run in runs:
        if steps is None and run.get("references", run.get("requests", 0)) > USUAL_STEPS:
            run["steps"] = []
    return runs


def gather(lines: list[str]) -> list[Row]:
    """Parts go into their step, and steps into the run that a row `total` ends."""
    runs: list[Row] = []
    run: Row = {"steps": []}
    parts: dict[str, list[Row]] = {}
    for row in map(json.loads, lines):
        kind = row.pop("row")
        row |= {flag: bool(row[flag]) for flag in FLAGS if flag in row}
        if kind in PARTS:
            parts.setdefault(PARTS[kind], []).append(row)
            continue
        parts.get("blocks", []).sort(key=lambda block: int(block["start"]))
        if kind == "step":
            run["steps"].append(row | parts)
        elif kind == "start":
            run |= row | {"start": parts}
        elif kind == "table":
            run |= row
        elif kind == "total":
            runs.append(run | row)
            run = {"steps": []}
        else:
            run[kind] = row
        parts = {}
    return runs


def choose(option: str, text: str, known: Sequence[str]) -> list[str]:
    """The names in a list such as `first,best-fit`, or `all`. A name's first word is enough."""
    names: list[str] = []
    for word in text.split(","):
        name = "-".join(word.lower().replace("_", " ").split())
        found = [it for it in known if name in ("all", it, it.split("-")[0], it.replace("-", ""))]
        if not found:
            raise WrongCall(f"--{option} cannot be {word!r}; choose from "
                            f"{', '.join(known)}, or all")
        names += found
    return list(dict.fromkeys(names))
