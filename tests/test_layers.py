"""The shape of the source: each layer includes only those below it."""

import os
import re
from pathlib import Path

import pytest

from twohand_cli.tree import HOME

HEIGHTS = {"lib": 0, "drivers": 1, "mm/alloc": 2, "mm": 3, "boot": 4, "kernel": 4, "extras": 5}
INCLUDE = re.compile(r'^\s*#\s*include\s*["<](.+?)[">]', re.MULTILINE)


def layer(path: str) -> str | None:
    return next((name for name in HEIGHTS if path.startswith(f"{name}/")), None)


def sources(top: Path, *folders: str) -> list[str]:
    return [str(file.relative_to(top)) for folder in folders
            for file in sorted((top / folder).rglob("*.[chS]"))]


def includes(top: Path, source: str) -> list[str]:
    """As paths from the top. The compiler looks beside the file first."""
    beside = Path(source).parent
    return [os.path.normpath(beside / name if (top / beside / name).exists() else name)
            for name in INCLUDE.findall((top / source).read_text())]


def needs(top: Path, extra: str) -> list[str]:
    """The other extras that its README names in the sentence `It needs ...`."""
    sentence = re.search(r"It needs ([^.]*)\.", (top / "extras" / extra / "README.md").read_text())
    assert sentence, f"the README of {extra} does not say what it needs"
    return re.findall(r"`extras/(\w+)`", sentence[1])


def may_include(top: Path, source: str, header: str) -> bool:
    own, other = layer(source), layer(header)
    if other is None:
        return True
    if own is None:  # A program or a test.
        return other != "extras"
    if own == "mm/alloc":
        return other in ("lib", own) or header == "mm/policy/page.h"
    if own == other == "extras":
        extra = source.split("/")[1]
        return header.split("/")[1] in (extra, *needs(top, extra))
    return HEIGHTS[other] <= HEIGHTS[own]


def offences(top: Path) -> list[str]:
    core = sources(top, "boot", "drivers", "kernel", "lib", "mm")
    others = sources(top, "extras", "labs", "scripts", "tests", "user")
    return ([f"{source} includes {header}" for source in core + others
             for header in includes(top, source) if not may_include(top, source, header)]
            + [f"{source} names extras/" for source in core
               if re.search(r"extras/\w", (top / source).read_text())])


def test_no_layer_includes_one_above_it() -> None:
    assert "mm/fault.h" in includes(HOME.source, "mm/fault.c")
    assert offences(HOME.source) == []


@pytest.mark.parametrize("source, header, allowed", [
    ("lib/a.c", "drivers/b.h", False), ("drivers/a.c", "mm/alloc/b.h", False),
    ("mm/alloc/a.c", "drivers/b.h", False), ("mm/alloc/a.c", "mm/page.h", False),
    ("mm/alloc/a.c", "mm/policy/page.h", True), ("mm/swap/a.h", "kernel/b.h", False),
    ("mm/a.c", "../kernel/b.h", False), ("mm/a.c", "boot/b.h", False),
    ("boot/a.S", "kernel/b.h", True), ("kernel/a.c", "extras/one/b.h", False),
    ("tests/a.c", "../extras/one/b.h", False), ("extras/one/a.c", "extras/two/b.h", False),
    ("extras/two/a.c", "extras/one/b.h", True),
])
def test_the_check_of_includes_can_fail(tmp_path: Path, source: str, header: str,
                                        allowed: bool) -> None:
    files = {"extras/one/README.md": "It needs no other extra.", "extras/one/b.h": "",
             "extras/two/README.md": "It needs `extras/one`.", "kernel/b.h": "",
             source: f'#include "{header}"\n'}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert any("includes" in line for line in offences(tmp_path)) != allowed


def test_the_core_may_not_name_an_extra_even_in_a_comment(tmp_path: Path) -> None:
    (tmp_path / "mm").mkdir()
    (tmp_path / "mm" / "a.c").write_text("/* See extras/one. */")
    assert offences(tmp_path) == ["mm/a.c names extras/"]


def test_mm_can_be_taken_in_at_a_glance() -> None:
    assert len(list((HOME.source / "mm").glob("[!.]*"))) <= 40
