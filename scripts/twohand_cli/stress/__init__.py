"""Rounds of the stress program: what a seed draws, and how the host judges the run."""

import re
from pathlib import Path

from ..tree import HOME

PROGRAM = HOME.source / "tests" / "guest" / "stress.c"
# As in REPLACEMENT(fifo, .name = "fifo", ...) and PLACEMENT_POLICY(best_fit, "best-fit", ...).
DEFINITION = re.compile(r'^(?!SETTING)[A-Z_]+\(\s*\w+,\s*(?:\.name = )?"(.+?)"', re.MULTILINE)


def policies(kind: str) -> list[str]:
    """The names in a folder of mm/policy/, but for any that must know the future."""
    sources = map(Path.read_text, sorted((HOME.source / "mm" / "policy" / kind).glob("*.c")))
    return [name for source in sources if "BY_FUTURE" not in source
            for name in DEFINITION.findall(source)]
