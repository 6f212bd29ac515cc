"""Numbers and tables, as the models' figures show them."""

from collections.abc import Iterable, Sequence

from ..notation import align, format_size

size = format_size


def number(value: int, in_hex: bool) -> str:
    return hex(value) if in_hex else str(value)


def percent(part: float, whole: float) -> str:
    return f"{100 * part / whole:.2f}%" if whole else "-"


def table(heads: Sequence[str], rows: Iterable[Sequence[object]], words: int = 0) -> list[str]:
    """The first `words` columns are set to the left, and the others to the right."""
    cells = [["" if cell is None else str(cell) for cell in row] for row in rows]
    return align([heads, *cells], range(words, len(heads))) if cells else []


def sections(*parts: Sequence[str]) -> list[str]:
    """With an empty line between those that have any."""
    return [line for part in parts if part for line in ("", *part)][1:]
