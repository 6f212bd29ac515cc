"""Memory drawn as a bar after each request, with the same address in the same column throughout."""

import argparse
import shutil
import sys
import textwrap
from collections.abc import Callable, Sequence

from . import rows, text
from .rows import Row

TO_SCALE = 56  # Columns that are shared out by size. A label may claim more.
PIPED_WIDTH = 200
FILL = {"used": " ", "free": ".", "local": "~"}


def add_requests(parser: argparse.ArgumentParser) -> None:
    rows.add_input(parser, "REQUEST", "requests, as in 'A=100K, B=240K, free A'")
    parser.add_argument("--unit", help="B, K, M or G: the unit of a request that names none")


def default_unit(args: argparse.Namespace, memory: str) -> None:
    """Beside `--memory 1M`, a bare 70 could be bytes or K. Beside `--memory 1024` it is plain."""
    if args.unit is None and not set(memory.upper()) & set("KMG"):
        args.unit = "B"


def label(block: Row) -> str:
    return (f"{block['name']}=" if block["name"] else "") + text.size(block["size"])


def caption(step: Row) -> str:
    if step["action"] == "request":
        return f"Request {label(step)}"
    return f"Release {step['name']}" if step["action"] == "release" else "Compact"


def failure(step: Row) -> str:
    if step["address"] is not None or step["action"] == "compact":
        return ""
    return "no room" if step["action"] == "request" else "was never placed"


def columns(states: Sequence[Sequence[Row]]) -> dict[int, int]:
    """The column of each address at which any block begins or ends."""
    ending: dict[int, list[Row]] = {}
    for blocks in states:
        for block in blocks:
            ending.setdefault(block["start"] + block["size"], []).append(block)
    column, last, memory = {0: 0}, 0, max(ending)
    for end in sorted(ending):
        by_size = column[last] + max(1, (end - last) * TO_SCALE // memory)
        column[end] = max(by_size, *(column[it["start"]] + len(label(it)) + 1 +
                                     (it["state"] == "local") for it in ending[end]))
        last = end
    return column


def bar(blocks: Sequence[Row], column: dict[int, int]) -> str:
    return "|" + "".join(
        label(it).center(column[it["start"] + it["size"]] - column[it["start"]] - 1,
                         FILL[it["state"]]) + "|" for it in blocks)


def draw(run: Row, note: Callable[[Row], str] = lambda _: "") -> list[str]:
    """Where the bars would be too wide, they give up their scale and are wrapped."""
    if not run["steps"]:
        return []
    states = [run["start"]["blocks"], *(step["blocks"] for step in run["steps"])]
    captions = ["Start", *map(caption, run["steps"])]
    notes = ["", *("; ".join(filter(None, (failure(it), note(it)))) for it in run["steps"])]
    margin = max(map(len, captions)) + 2
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else PIPED_WIDTH
    column = columns(states)

    lines = []
    for blocks, head, tail in zip(states, captions, notes):
        if margin + max(column.values()) < width:
            body = [bar(blocks, column)]
        else:
            cells = (label(it) + FILL[it["state"]].strip() * 2 + " |" for it in blocks)
            body = textwrap.wrap("| " + " ".join(cells), max(width - margin, 20))
        if tail and margin + len(body[-1]) + len(tail) + 2 <= width:
            body[-1] += f"  {tail}"
        elif tail:
            body.append(tail)
        lines += [head.ljust(margin) + body[0], *(" " * margin + line for line in body[1:])]
    return lines
