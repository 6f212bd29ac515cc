"""Address translation through a segment table."""

import argparse

from ..errors import WrongCall
from ..notation import count
from . import rows, text
from .rows import Row

HELP = "translate addresses through a segment table"
EXAMPLE = "--segments 219:600,2300:14,90:100 0:430 1:10 2:500"

PAGE_SIZE = 4096  # Tells the reader that these are addresses, and suits a recording.
ENTRY_SIZE = 8  # A base and a length, as on the x86.


def add_arguments(parser: argparse.ArgumentParser) -> None:
    rows.add_addresses(parser, "SEGMENT:OFFSET pairs; with --offset-bits, addresses or a trace")
    parser.add_argument("--segments", required=True, metavar="BASE:LENGTH,...",
                        help="the table, from segment 0 on")
    parser.add_argument("--offset-bits", metavar="N",
                        help="cut whole addresses: the bits above these are the segment")


def simulate(args: argparse.Namespace) -> Row:
    if args.base == 16 and args.offset_bits is None:
        raise WrongCall("--base goes with --offset-bits; in a pair, write 0x before a hex number")
    run = rows.simulate("segments", args, "segments offset-bits", page_size=PAGE_SIZE)[0]
    return run | {"bytes": run["segments"] * ENTRY_SIZE}


def cells(step: Row) -> list[object]:
    offset, base, length, physical = (
        None if step[name] is None else text.number(step[name], step["hex"])
        for name in ("offset", "base", "length", "physical"))
    if base is None:
        return [step["segment"], offset, None, None, "trap: no such segment"]
    return [step["segment"], offset, base, length,
            f"{base} + {offset} = {physical}" if physical else f"trap: {offset} >= {length}"]


def draw(run: Row) -> list[str]:
    return text.sections(
        text.table(["segment", "offset", "base", "length", "physical"], map(cells, run["steps"])),
        [f"{count(run['references'], 'reference')}, {count(run['traps'], 'trap')}. The table has "
         f"{count(run['segments'], 'segment')} in {run['bytes']} bytes."])
