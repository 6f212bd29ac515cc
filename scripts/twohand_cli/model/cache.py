"""A cache's conflicts, with and without page colouring."""

import argparse

from ..sim import options
from ..notation import count
from . import rows, text
from .rows import Row

HELP = "count a cache's conflict misses with and without page colouring"
EXAMPLE = "--size 8K --ways 1 --map 0:2,1:4 0 4096 0 4096"

SCHEMES = ("uncoloured", "coloured")
OUTCOMES = ("hits", "compulsory", "capacity", "conflict")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    rows.add_addresses(parser)
    add = parser.add_argument
    add("--size", default="256K", metavar="BYTES", help="of the cache (default 256K)")
    add("--ways", default="4", metavar="N", help="lines in a set: 1 is direct-mapped (default 4)")
    add("--line", default="64", metavar="BYTES", help="default 64")
    add("--page-size", type=options.page_size, default=4096, metavar="BYTES", help="default 4K")
    add("--seed", default="1", metavar="N", help="chooses the random frames (default 1)")
    add("--map", metavar="PAGE:FRAME,...", help="the uncoloured frames, in place of random ones")


def simulate(args: argparse.Namespace) -> Row:
    return rows.simulate("cache", args, "size ways line page-size seed map",
                         page_size=args.page_size)[0]


def draw(run: Row) -> list[str]:
    heading = (f"A {run['ways']}-way cache of {text.size(run['size'])}: {count(run['sets'], 'set')}"
               f", lines of {text.size(run['line'])}, {count(run['colours'], 'colour')}.")
    steps = text.table(
        ["address", "page", *SCHEMES],
        ([text.number(it["address"], it["hex"]), text.number(it["page"], it["hex"]),
          *(f"set {it[f'{scheme}_set']}: {it[scheme]}" for scheme in SCHEMES)]
         for it in run["steps"]), 4)
    return text.sections([heading], steps, text.table(
        ["frames", *OUTCOMES, "miss rate"],
        ([scheme, *(run[scheme][outcome] for outcome in OUTCOMES),
          text.percent(run["references"] - run[scheme]["hits"], run["references"])]
         for scheme in SCHEMES), 1))
