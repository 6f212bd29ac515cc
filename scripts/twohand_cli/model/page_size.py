"""What the page size does to faults, to waste and to the page table."""

import argparse
import math
import re

from ..errors import WrongCall
from ..sim import options
from . import rows, text
from .rows import Row

HELP = "compare page sizes: faults, waste and the size of the table"
EXAMPLE = "--sizes 50,100,200 --memory 200 10 11 104 170 73 309 185 245 246 434 458 364"

USUAL_SIZES = [4096 << 2 * step for step in range(6)]  # 4K to 4M.
ENTRY_SIZE = 4


def sizes(words: str) -> list[int]:
    parts = re.split(r"\s*[,;]\s*|\s+(?=[0-9])", words.strip(" ,;"))
    try:
        return sorted(set(map(options.page_size, parts)))
    except argparse.ArgumentTypeError:
        raise argparse.ArgumentTypeError(
            f"{words!r} is not a list of sizes from 1 to 1024G, such as 100,4K") from None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    rows.add_addresses(parser, steps=False)
    add = parser.add_argument
    add("--sizes", type=sizes, metavar="BYTES,BYTES...", help="default: 4K, 16K and so on to 4M")
    add("--memory", type=options.page_size, metavar="BYTES", help="what the frames add up to")
    add("--grain", type=options.page_size, metavar="BYTES",
        help="a touch uses so many bytes (default: the largest size that divides all the others)")
    add("--process", type=options.page_size, metavar="BYTES",
        help="in place of addresses: the waste and the table of a process of this size")


def simulate(args: argparse.Namespace) -> Row:
    if args.process:
        if rows.has_input(args):
            raise WrongCall("give either addresses or the size of a --process, not both")
        return {"process": args.process, "best_size": math.sqrt(2 * args.process * ENTRY_SIZE),
                "runs": [overhead(args.process, size) for size in args.sizes or USUAL_SIZES]}
    if not args.memory:
        raise WrongCall("give addresses and their --memory, or the size of a --process")

    chosen = args.sizes or [size for size in USUAL_SIZES if size <= args.memory] or [args.memory]
    common = math.gcd(*chosen)
    args.sizes, args.grain = ",".join(map(text.size, chosen)), args.grain or common
    if common % args.grain:
        raise WrongCall(f"--grain must be from 1 to {text.size(common)}, and divide every size")
    runs = rows.simulate("page_size", args, "sizes memory grain", page_size=args.grain)
    for run in runs:
        del run["steps"]
        run |= {"table_bytes": run["pages"] * ENTRY_SIZE,
                "bytes_read": run["faults"] * run["page_size"]}
    return {"memory": args.memory, "grain": args.grain, "runs": runs}


def overhead(process: int, size: int) -> Row:
    pages = -(-process // size)
    return {"page_size": size, "pages": pages, "waste": pages * size - process,
            "table_bytes": pages * ENTRY_SIZE}


def draw(result: Row) -> list[str]:
    runs, size = result["runs"], text.size
    if "process" in result:
        return text.sections(text.table(
            ["page size", "pages", "waste", "table", "together"],
            ([size(it["page_size"]), it["pages"], size(it["waste"]), size(it["table_bytes"]),
              size(it["waste"] + it["table_bytes"])] for it in runs)),
            ["With half a page wasted, as on average, the sum is least for pages of "
             f"sqrt(2 * {result['process']} * {ENTRY_SIZE}) = {result['best_size']:.0f} bytes."])
    return text.sections(text.table(
        ["page size", "frames", "faults", "fault rate", "read in", "pages", "table", "waste",
         "share"],
        ([size(it["page_size"]), it["frames"], it["faults"],
          text.percent(it["faults"], it["references"]), size(it["bytes_read"]), it["pages"],
          size(it["table_bytes"]), size(it["waste"]),
          text.percent(it["waste"], it["pages"] * it["page_size"])] for it in runs)),
        [f"LRU in a memory of {size(result['memory'])}. Waste is what is never touched in the "
         f"pages that are, in grains of {size(result['grain'])}."])
