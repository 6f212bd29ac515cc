"""Takes the bodies of functions out of a C file. It relies on the layout of .clang-format."""

import re
from collections.abc import Sequence
from pathlib import Path

from ..errors import Failure

COMMENT = r"/\*(?:(?!\*/).)*\*/"
PANIC_HEADER = '#include "lib/log.h"\n'


def find_function(source: str, name: str) -> re.Match[str] | None:
    """The definition, as the groups `contract` (which may be missing), `head` and `body`."""
    return re.search(rf"^(?P<contract>{COMMENT}\n)?(?P<head>\w[^\n;=(]*\b{name}\([^;{{]*\n)"
                     r"\{\n(?P<body>.*?)^\}$", source, re.MULTILINE | re.DOTALL)


def contract_in_header(file: Path, name: str) -> str:
    header = file.with_suffix(".h")
    found = header.exists() and re.search(rf"^({COMMENT}\n)\w[^\n;]*\b{name}\(", header.read_text(),
                                          re.MULTILINE | re.DOTALL)
    if not found:
        raise Failure(f"{file}: {name} needs a contract, above it or in {header.name}")
    return found[1]


def _uses(source: str, name: str) -> int:
    """How often the name appears in the code, apart from its declarations."""
    code = re.sub(COMMENT, "", source, flags=re.DOTALL)
    return len(re.findall(rf"\b{name}\b", code)) - _statics(code).count(name)


def _statics(source: str) -> list[str]:
    return re.findall(r"^static [^=(;\[]*?(\w+)\s*[=(;\[]", source, re.MULTILINE)


def _with_body(file: Path, source: str, name: str, body: str) -> str:
    found = find_function(source, name)
    if not found:
        raise Failure(f"{file} does not define {name}, which a lab asks for")
    contract = found["contract"] or contract_in_header(file, name)
    return f"{source[:found.start()]}{contract}{found['head']}{{\n{body}}}{source[found.end():]}"


def blanked(file: Path, names: Sequence[str]) -> str:
    """The file's text, with each of the functions left under its contract, and only panicking."""
    original = source = file.read_text()
    stub = '\tpanic("%s is not written yet", __func__);\n'
    for name in names:
        source = _with_body(file, source, name, stub)

    # What only the missing bodies used would draw a warning, so each names its share.
    idle = [name for name in dict.fromkeys(_statics(source)) if not _uses(source, name)]
    for name in names:
        found = find_function(original, name)
        if wanted := [it for it in idle if found and it != name and _uses(found["body"], it)]:
            mentions = "".join(f"\t(void){it}; /* you will want this */\n" for it in wanted)
            source = _with_body(file, source, name, mentions + stub)
    if PANIC_HEADER not in source:
        source = re.sub(r"^#include .*\n", lambda line: line[0] + PANIC_HEADER, source, count=1,
                        flags=re.MULTILINE)
    return source
