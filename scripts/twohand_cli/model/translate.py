"""Address translation through one-level, two-level and hashed inverted page tables."""

import argparse

from ..errors import WrongCall
from ..sim import options
from ..notation import count
from . import rows, text
from .rows import Row

HELP = "translate addresses step by step through a one-level, two-level or inverted page table"
EXAMPLE = "--page-size 1K --address-bits 16 --map 0:4,1:7,3:2 1052 2221"

TABLES = ("one-level", "two-level", "inverted")
MOST_BITS_DRAWN = 48


def add_arguments(parser: argparse.ArgumentParser) -> None:
    rows.add_addresses(parser)
    add = parser.add_argument
    add("--table", default="one-level", metavar="KIND[,KIND...]",
        help="one-level (the default), two-level or inverted; several, or `all`, are compared")
    add("--page-size", type=options.page_size, default=4096, metavar="BYTES", help="default 4K")
    add("--address-bits", default="32", metavar="N", help="of a virtual address (default 32)")
    add("--entry-size", default="4", metavar="BYTES", help="of any table's entry (default 4)")
    add("--frames", default="4096", metavar="N", help="default 4096")
    add("--map", metavar="PAGE:FRAME,...",
        help="the pages that are present; without it, each comes in on its first use")
    add("--inner-bits", metavar="N",
        help="two-level: the bits that index the second level (default: it fills a page)")
    add("--anchors", metavar="N", help="inverted: the size of the hash table (default: --frames)")


def simulate(args: argparse.Namespace) -> Row:
    if args.table.lower().startswith("segment"):
        raise WrongCall("a segment table is a model of its own: twohand model segments")
    tables = rows.choose("table", args.table, TABLES)
    for option, value, table in (("inner-bits", args.inner_bits, "two-level"),
                                 ("anchors", args.anchors, "inverted")):
        if value is not None and table not in tables:
            raise WrongCall(f"--{option} goes with --table {table}")
    if len(tables) > 1:
        if args.steps is not None:
            raise WrongCall("--steps goes with one --table")
        args.steps = "0"
    runs = rows.simulate("translate", args, "page-size address-bits entry-size frames map "
                         "inner-bits anchors", tables, args.page_size)
    for run in runs:
        run["entries"] = sum(tables * entries for tables, entries, _ in parts_of(run))
        run["bytes"] = run["entries"] * run["entry_size"]
    return {"runs": runs}


def parts_of(run: Row) -> list[tuple[int, int, str]]:
    """How many tables of how many entries, and what they are called."""
    if run["table"] == "inverted":
        return [(1, run["frames"], "inverted table"), (1, run["anchors"], "hash table")]
    if run["table"] == "one-level":
        return [(run["roots"], run["root_entries"], "page table")]
    return [(run["roots"], run["root_entries"], "root table"),
            (run["inner_tables"], run["inner_entries"], "page table")]


def bit_fields(run: Row, address: int) -> list[str]:
    """The address in a box, cut into its fields."""
    offset_bits, bits = run["page_size"].bit_length() - 1, run["address_bits"]
    if run["page_size"] != 1 << offset_bits or not offset_bits < bits <= MOST_BITS_DRAWN:
        return []
    digits, inner = f"{address:0{bits}b}", run.get("inner_bits", 0)
    outer = bits - offset_bits - inner
    fields = [digits[:outer], digits[outer:outer + inner], digits[outer + inner:]]
    return [f"| {' | '.join(filter(None, fields))} |"]


def finding(read: Row, in_hex: bool) -> str:
    if read["value"] is None:
        return {"next": "another page, and the chain ends", "entry": "no chain"}.get(
            read["holds"], "not present")
    words = {"match": "this page, so frame", "next": "another page; on to entry"}
    return f"{words.get(read['holds'], read['holds'])} {text.number(read['value'], in_hex)}"


def draw_step(run: Row, step: Row) -> list[str]:
    def show(value: int) -> str:
        return text.number(value, step["hex"])

    lines = bit_fields(run, step["address"])
    lines += [f"{it['table']}[{show(it['index'])}] -> {finding(it, step['hex'])}"
              for it in step["reads"]]
    if step["fault"]:
        lines.append("page fault" + ("" if step["frame"] is None else
                                     f": the page comes into frame {show(step['frame'])}"))
    if step["frame"] is not None:
        lines.append(f"physical {show(step['frame'])} * {show(run['page_size'])} + "
                     f"{show(step['offset'])} = {show(step['physical'])}")
    process = "" if step["process"] is None else f" of process {step['process']}"
    return [f"{show(step['address'])}{process}: page {show(step['page'])}, "
            f"offset {show(step['offset'])}", *(f"    {line}" for line in lines)]


def describe(run: Row) -> str:
    parts = " and ".join(f"{count(tables, name)} of {entries} entries"
                         for tables, entries, name in parts_of(run))
    if run.get("chains"):
        mean = run["chained_entries"] / run["chains"]
        parts += (f"; {count(run['chains'], 'chain')}, of mean length "
                  f"{mean:.2f} and at most {run['longest_chain']}")
    return f"{run['table']}: {parts}"


def draw(result: Row) -> list[str]:
    runs = result["runs"]
    totals = text.table(
        ["table", "bytes", "references", "faults", "table reads", "for each"],
        ([run["table"], text.size(run["bytes"]), run["references"], run["faults"],
          run["table_reads"], f"{run['table_reads'] / run['references']:.2f}"] for run in runs), 1)
    return text.sections(*(draw_step(runs[0], step) for step in runs[0]["steps"]), totals,
                         list(map(describe, runs)))
