"""How sizes, counts and tables are written, in every command and in gdb."""

import re
from collections.abc import Container, Sequence

PREFIXES = " KMGTPE"  # Each is 1024 times the one before.
SIZE = re.compile(r"(?:0X([0-9A-F]{1,12})|([0-9]{1,13}(?:\.[0-9]+)?)) ?(?:([KMG])I?)?(B?)")
GAP = "  "


def parse_size(text: str, bare_unit: int = 1) -> float:
    """The bytes in 100, 0x400, 4K, 16MiB or 1.5G; or 0 if it is no size."""
    match = SIZE.fullmatch(text.upper())
    if not match:
        return 0.0
    in_hex, in_decimal, prefix, bytes_ = match.groups()
    unit = 1 << 10 * PREFIXES.index(prefix) if prefix else 1 if bytes_ else bare_unit
    return float(int(in_hex, 16) if in_hex else in_decimal) * unit


def format_size(size: int) -> str:
    """Exact, in the largest unit that divides it."""
    power = 0
    while size and size % 1024 == 0 and power + 1 < len(PREFIXES):
        size, power = size // 1024, power + 1
    return f"{size}{PREFIXES[power]}".strip()


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def align(rows: Sequence[Sequence[str]], to_the_right: Container[int] = ()) -> list[str]:
    """The lines of a table. Columns are set to the left, unless their index is given."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    return [GAP.join(cell.rjust(width) if index in to_the_right else cell.ljust(width)
                     for index, (cell, width) in enumerate(zip(row, widths))).rstrip()
            for row in rows]
