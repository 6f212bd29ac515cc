"""The labs: what is handed out, and what right, blank, wrong and unruly submissions earn."""

import json
import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pytest

from conftest import Twohand
from planted_bugs import Bug, planted
from twohand_cli.lab import blank, definition, handout
from twohand_cli.lab.definition import Lab
from twohand_cli.tree import CORE, HOME, INSTALLED_MARK, KERNEL, ROOT_IMAGE, SIMULATOR

LABS = {lab.name: lab for lab in definition.all_labs()}
each_lab = pytest.mark.parametrize("lab", LABS.values(), ids=list(LABS))
CLOCK = LABS["two-handed"]
CLOCK_FILE, = CLOCK.files
POLICY_FILE, = LABS["policy"].files

# For each lab a likely mistake: the function, the right text, the wrong, and the behaviours lost.
MISTAKES = {
    "page-walk": ("pagetable_find", "!entry_is_table(", "!entry_is_present(",
                  {"finds_no_table", "makes_no_table"}),
    "demand-zero": ("fault_zero_fill", "frame_zero(...);", "", {"zeroes", "boots"}),
    "copy-on-write": ("entries_share", "tlb_forget_range(...);", "", {"flushes_the_tlb", "boots"}),
    "two-handed": ("two_handed_add", "pool->front = page;", "pool->front = pool->hand;",
                   {"new_pages"}),
    "lazy-buddy": ("free_block", " && lazy_buddy_on", "", {"frees_globally", "merges"}),
    "load-control": ("admit_one", "if (!leaver", "if (true || !leaver", {"takes_turns"}),
    "policy": ("worth", "age > IDLE_PER_PAGE * pool->count", "false", {"phases"}),
}


class Graded(NamedTuple):
    text: str
    results: dict[str, Any]
    lost: set[str]


def grade(twohand: Twohand, lab: Lab, folder: Path, *options: object) -> Graded:
    file = folder.parent / "results.json"
    run = twohand.call("lab", "grade", folder, "--results", file, *options)
    assert run.status == 0 and run.stderr == "", run
    results = json.loads(file.read_text())
    assert results["score"] == sum(test["score"] for test in results["tests"])
    assert run.stdout.endswith(f"Score: {results['score']}/100\n")
    pairs = zip(lab.behaviours, results["tests"], strict=True)
    return Graded(run.stdout, results,
                  {it.name for it, test in pairs if test["score"] < test["max_score"]})


def hand_out(lab: Lab, tmp_path: Path) -> Path:
    folder = tmp_path / "Zoë's lab $1"
    handout.start(lab, folder)
    return folder


def solved(lab: Lab, tmp_path: Path) -> Path:
    folder = hand_out(lab, tmp_path)
    for file, functions in lab.files.items():
        shutil.copyfile(HOME.source / file if functions else lab.folder / "solution.c",
                        folder / file)
    return folder


def plant(folder: Path, function: str, right: str, wrong: str) -> None:
    file, text = planted(Bug("a mistake in tests/test_labs.py", function, right, wrong, ""), folder)
    file.write_text(text)


def begin_with(folder: Path, function: str, statement: str) -> None:
    """Puts a statement first in one of the two-handed clock's functions."""
    source = (folder / CLOCK_FILE).read_text()
    found = blank.find_function(source, function)
    assert found
    start = found.start("body")
    (folder / CLOCK_FILE).write_text(f"{source[:start]}{statement}\n{source[start:]}")


@each_lab
def test_the_reference_gets_full_marks(twohand: Twohand, lab: Lab, tmp_path: Path) -> None:
    graded = grade(twohand, lab, solved(lab, tmp_path))
    assert graded.results["score"] == 100 and "Hint" not in graded.text, graded.text


@each_lab
def test_the_blank_compiles_cleanly_and_gets_nothing(twohand: Twohand, lab: Lab,
                                                     tmp_path: Path) -> None:
    graded = grade(twohand, lab, hand_out(lab, tmp_path))
    assert graded.results["score"] == 0 and "compile" not in graded.results["output"], graded.text
    for test in graded.results["tests"]:
        assert "is not written yet" in test["output"] and "Hint: " in test["output"], graded.text


@each_lab
def test_a_likely_mistake_loses_the_right_points(twohand: Twohand, lab: Lab,
                                                 tmp_path: Path) -> None:
    function, right, wrong, lost = MISTAKES[lab.name]
    folder = solved(lab, tmp_path)
    plant(folder, function, right, wrong)
    graded = grade(twohand, lab, folder)
    assert graded.lost == lost, graded.text


@each_lab
def test_the_copy_holds_no_solution(lab: Lab, tmp_path: Path) -> None:
    folder = hand_out(lab, tmp_path)
    assert not any((folder / name).exists() for name in (".git", "build", "labs"))
    assert not [file for it in ("*planted*", "test_labs*", "released") for file in folder.rglob(it)]
    everything = "".join(file.read_text(errors="replace") for file in folder.rglob("*")
                         if file.is_file())
    for file, names in lab.files.items():
        for name in names:
            original = blank.find_function((HOME.source / file).read_text(), name)
            left = blank.find_function((folder / file).read_text(), name)
            assert original and original["body"] not in everything
            assert left and left["contract"] and f"`{name}`" in (folder / "LAB.md").read_text()


def test_the_copy_builds_with_its_own_makefile(twohand: Twohand, tmp_path: Path) -> None:
    folder = tmp_path / "with space"
    assert twohand.call("lab", "start", "two-handed", folder).status == 0
    for arguments in (["-n", "all", "debug-kernel"], ["CI=1", f"build/obj/debug/{CLOCK_FILE}.o"]):
        subprocess.run(["make", *arguments], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    own = subprocess.run([folder / "scripts/twohand", "lab", "grade", folder], capture_output=True)
    assert own.returncode == 2 and b"call the installed" in own.stderr


def test_loops_crashes_and_early_exits_cost_only_their_own_points(twohand: Twohand,
                                                                  tmp_path: Path) -> None:
    folder = solved(CLOCK, tmp_path)
    begin_with(folder, "two_handed_add", "if (pool->count > 4) for (;;);")
    begin_with(folder, "move_back_hand", """
        #if __STDC_HOSTED__
        if (pool->count == 10) exit(0);
        if (pool->count == 8) *(volatile int *)8 = 0;
        #endif""")
    graded = grade(twohand, CLOCK, folder, "--timeout", 2)
    assert graded.lost == {"survives_churn", "keeps_the_spread", "only_the_trial_counts", "boots"}
    for words in ("an endless loop", "it ended before the check did", "it crashed", "it hung"):
        assert words in graded.text


def test_a_compiler_error_is_shown_as_plain_text(twohand: Twohand, tmp_path: Path) -> None:
    folder = solved(CLOCK, tmp_path)
    begin_with(folder, "two_handed_add", "#error <script>\x1b[2J\x07")
    graded = grade(twohand, CLOCK, folder)
    assert graded.results["score"] == 0 and "It does not compile" in graded.text
    assert "<script>" in graded.results["output"] and not re.search("[\x1b\x07]", graded.text)
    assert {it["output_format"] for it in (graded.results, *graded.results["tests"])} == {"text"}


def test_only_the_labs_files_are_read_however_they_were_saved(twohand: Twohand,
                                                              tmp_path: Path) -> None:
    folder = solved(CLOCK, tmp_path)
    for name in ("Makefile", "scripts/mksymbols", "mm/policy/pool.h", "mm/fault.c", "lab.json"):
        (folder / name).write_text("$(error the grader used this)\n")
    (folder / "upload").mkdir()
    text = (folder / CLOCK_FILE).read_text().replace("\n", "\r\n")
    (folder / CLOCK_FILE).rename(folder / "upload/two_handed.c").write_text(text, "utf-16")
    assert grade(twohand, CLOCK, folder, "--lab", CLOCK.name).results["score"] == 100


@pytest.mark.parametrize("kind", ["missing", "link", "pipe"])
def test_a_file_that_is_not_there_gets_nothing(twohand: Twohand, kind: str, tmp_path: Path) -> None:
    file = tmp_path / "work" / CLOCK_FILE
    file.parent.mkdir(parents=True)
    if kind == "link":
        file.symlink_to(HOME.source / CLOCK_FILE)
    elif kind == "pipe":
        os.mkfifo(file)
    graded = grade(twohand, CLOCK, tmp_path / "work", "--lab", CLOCK.name)
    assert graded.results["score"] == 0 and CLOCK_FILE in graded.results["output"]


def test_a_policy_may_not_see_the_future(twohand: Twohand, tmp_path: Path) -> None:
    folder = hand_out(LABS["policy"], tmp_path)
    opt = (folder / POLICY_FILE).with_name("opt.c").read_text()
    (folder / POLICY_FILE).write_text(re.sub(r"\bopt\b", "mine", opt))
    graded = grade(twohand, LABS["policy"], folder)
    assert graded.lost >= {"phases", "scans", "loop", "skewed"} and "BY_FUTURE" in graded.text


def test_wrong_calls_are_refused_and_lose_nothing(twohand: Twohand, tmp_path: Path) -> None:
    work = tmp_path / "work.c"
    work.write_text("mine")
    calls: list[tuple[list[object], str]] = [
        (["start", "clock", tmp_path / "new"], "choose from page-walk, demand-zero"),
        (["start", "policy", tmp_path], "not an empty folder"),
        (["start", "policy", HOME.source / "mm/lab"], "among the sources"),
        (["grade", tmp_path], "--lab"),
        (["grade", work], "not a folder"),
        (["grade", tmp_path, "--lab", 1, "--results", work], "part of the lab"),
        (["grade", tmp_path, "--lab", 1, "--results", tmp_path / "no/file"], "cannot write")]
    for words, message in calls:
        run = twohand.call("lab", *words)
        assert run.status == 2 and message in run.stderr, run
    assert list(tmp_path.iterdir()) == [work] and work.read_text() == "mine"


@pytest.fixture
def installed(tmp_path: Path) -> Iterator[Path]:
    """A complete tree that nobody may write to."""
    tree = tmp_path / "installed here"
    HOME.ensure(CORE + KERNEL, ROOT_IMAGE, SIMULATOR)
    for name in (*handout.COPIED, "labs"):
        handout.copy(HOME.source / name, tree / name)
    shutil.copytree(HOME.build / "obj/kernel", tree / "build/obj/kernel")
    for name in (ROOT_IMAGE, "root"):
        (tree / "build" / name).symlink_to(HOME.build / name)
    (tree / "build" / INSTALLED_MARK).touch()
    subprocess.run(["chmod", "-R", "a-w", tree], check=True)
    yield tree
    subprocess.run(["chmod", "-R", "u+w", tree], check=True)


def test_a_read_only_installation_hands_out_and_grades(installed: Path, tmp_path: Path) -> None:
    def lab(*words: str) -> str:
        return subprocess.check_output([installed / "scripts/twohand", "lab", *words], cwd=tmp_path,
                                       text=True, env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"})

    before = sorted(installed.rglob("*"))
    assert [line.split()[1] for line in lab("list").splitlines()] == list(LABS)
    lab("start", CLOCK.name, "work")
    assert (tmp_path / "work" / CLOCK_FILE).stat().st_mode & 0o200
    shutil.copyfile(HOME.source / CLOCK_FILE, tmp_path / "work" / CLOCK_FILE)
    assert lab("grade", "work").endswith("Score: 100/100\n")
    assert sorted(installed.rglob("*")) == before
