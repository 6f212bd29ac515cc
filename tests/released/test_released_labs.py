"""Hand-outs of release 1.0.0 are graded as they were, though the kernel has changed since."""

import re
import shutil
from pathlib import Path
from unittest import mock

import pytest

from conftest import Twohand
from test_labs import CLOCK, LABS, each_lab, grade
from twohand_cli.lab import blank, transplant
from twohand_cli.lab.definition import Lab
from twohand_cli.lab.pieces import pieces
from twohand_cli.lab.scratch import CHECKS, Scratch
from twohand_cli.tree import HOME

OLD = Path(__file__).parent / "handouts"
OLD_CLOCK = "mm/policy/replacement/two_handed.c"

# What the hand-outs listed: the lab, the points, and the behaviour that earns them.
LISTED = [line.split("\t") for line in (OLD.parent / "behaviours.tsv").read_text().splitlines()]
each_old_lab = pytest.mark.parametrize("name", dict.fromkeys(name for name, *_ in LISTED))


@pytest.fixture
def work(tmp_path: Path) -> Path:
    return Path(shutil.copytree(OLD, tmp_path / "work"))


@each_old_lab
def test_an_old_solution_gets_full_marks(twohand: Twohand, name: str, work: Path) -> None:
    (work / "lab.json").write_text(f'{{"format": 1, "lab": "{name}", "twohand": "1.0.0"}}\n')
    graded = grade(twohand, LABS[name], work)
    assert graded.results["score"] == 100, graded.text
    earned = {test["name"]: test["score"] for test in graded.results["tests"]}
    assert earned == {says: int(points) for lab, points, says in LISTED if lab == name}


@each_old_lab
def test_an_old_blank_gets_nothing(twohand: Twohand, name: str, work: Path) -> None:
    for file in work.rglob("*.c"):
        file.write_text(blank.PANIC_HEADER + re.sub(
            r"^\{\n.*?^\}", '{ panic("not written yet"); }', file.read_text(), flags=re.M | re.S))
    graded = grade(twohand, LABS[name], work, "--lab", name)
    assert graded.results["score"] == 0, graded.text
    assert all("not written yet" in test["output"] for test in graded.results["tests"]), graded.text


def test_a_students_helpers_come_along(twohand: Twohand, work: Path) -> None:
    """In the student's own layout, and with a name that a header has too."""
    source = (work / OLD_CLOCK).read_text().replace("static void move_front_hand", """
        #include "mm/no/longer/there.h"
        #include "mm/elsewhere/setting.h"
        #define ON_TRIAL \\
            true  /* a } in a comment */
        enum verdict { STAYS, GOES = 2 };
        static const char brace = '{', *braces[] = { "}}" };
        static enum verdict judge(struct page *);
        static enum verdict pool_add(struct page *page) { // It's not the pool's.
            return !page_is_used(page) && page_may_go(page) ? GOES : STAYS; }
        #if 0
        static void move_front_hand(struct pool *pool) { first try }
        #endif
        static void move_front_hand""")
    source = source.replace("pool_mark(pool, page, true)", "pool_mark(pool, page, ON_TRIAL)")
    source = source.replace("!page_is_used(page) && page_may_go(page) ? page", "judge(page) ? page")
    source += "static enum verdict judge(struct page *page) { return pool_add(page); }\n"
    (work / OLD_CLOCK).write_text(source.replace("\n", "\r\n"))
    graded = grade(twohand, CLOCK, work, "--lab", CLOCK.name)
    assert graded.results["score"] == 100, graded.text


def test_an_error_is_shown_at_the_students_own_line(twohand: Twohand, work: Path) -> None:
    lines = (work / OLD_CLOCK).read_text().split("\n")
    index = lines.index("\tpage_clear_used(page);")
    lines[index] = "\tpage_clear_used(paeg);"
    (work / OLD_CLOCK).write_text("\n".join(lines))
    graded = grade(twohand, CLOCK, work, "--lab", CLOCK.name)
    assert graded.results["score"] == 0 and f"two_handed.c:{index + 1}:" in graded.text


@pytest.mark.parametrize("theirs, ours, compiled", [
    ("old", "new", ["new"]), ("mine", "old", ["mine"]), ("mine", "new", ["new"]),
    ("old", None, ["old"])])
def test_a_given_function_is_taken_from_whoever_changed_it(theirs: str, ours: str | None,
                                                           compiled: list[str]) -> None:
    def file(given: str | None) -> str:
        return f"int given(void) {{ {given}; }}\n" * bool(given) + "void lab(void) { given(); }"

    released = [transplant.Released("a.c", it.digest, it.names) for it in pieces(file("old"))]
    with mock.patch.object(transplant, "_released", return_value=released):
        text = transplant.Graft(file(theirs), file(ours), ["lab"]).text("a.c")
    assert re.findall(r"int given\(void\) \{ (\w+)", text) == compiled


@each_lab
def test_a_file_of_this_release_is_compiled_as_it_is(lab: Lab) -> None:
    for file, functions in lab.files.items():
        source = (blank.blanked(HOME.source / file, functions) if functions
                  else (lab.folder / Path(file).name).read_text())
        assert transplant.for_today(source, file, functions) == source


def test_the_functions_are_found_after_their_file_has_moved(work: Path, tmp_path: Path) -> None:
    """Lab 4, as if its functions had been handed out in a file of another name."""
    (work / OLD_CLOCK).rename(work / "mm/hands.c")
    earlier = [it._replace(file="mm/hands.c") for it in transplant._released()
               if it.file == OLD_CLOCK]
    with mock.patch.object(transplant, "_released", return_value=earlier):
        assert Scratch(CLOCK, work, tmp_path / "scratch").built(CHECKS).exists()
