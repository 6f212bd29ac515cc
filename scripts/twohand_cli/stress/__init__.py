"""Rounds of the stress program: what a seed draws, and how the host judges the run."""

import re
from pathlib import Path

from ..tree import HOME

PROGRAM = HOME.source / "tests" / "guest" / "stress.c"
# For the compiler. An extra joins in by the operations in its tests/stress.h.
FLAGS = ("-O2",
         *(f"-include{file}" for file in sorted(HOME.source.glob("extras/*/tests/stress.h"))))
# As in REPLACEMENT(fifo, .name = "fifo", ...) and PLACEMENT_POLICY(best_fit, "best-fit", ...).
DEFINITION = re.compile(r'^(?!SETTING)[A-Z_]+\(\s*\w+,\s*(?:\.name = )?"(.+?)"', re.MULTILINE)


def policies(kind: str) -> list[str]:
    """The names in a folder of mm/policy/, but for any that must know the future."""
    sources = map(Path.read_text, sorted((HOME.source / "mm" / "policy" / kind).glob("*.c")))
    return [name for source in sources if "BY_FUTURE" not in source
            for name in DEFINITION.findall(source)]
