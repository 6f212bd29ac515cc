"""Shows that the tests can fail: `make planted-bugs [ARGS='NAME...']`.

Plants classic bugs one at a time in a scratch copy of the tree, and runs the tests that are meant
to catch each. A bug's place is found by its function's name and a piece of its text, whatever the
file and the line breaks.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

SOURCE = Path(__file__).resolve().parents[1]
KERNEL_FOLDERS = ("boot", "drivers", "extras", "kernel", "lib", "mm")
TEST_FILES = [f"tests/test_{name}.py" for name in ("paging", "stress", "fairness")]
TESTS_FAILED = 1  # pytest's status


class Bug(NamedTuple):
    name: str
    function: str  # Empty in assembly.
    right: str  # "..." stands for anything up to what follows it.
    wrong: str  # \g<0> stands for the right text.
    tests: str  # For pytest's -k.


BUGS = (
    Bug("no-flush-after-mprotect", "take_bits", "tlb_forget(...);", "", "mprotect_flushes"),
    Bug("no-flush-after-a-batch", "tlb_batch_end", "load_directory(...);", ";", "mprotect_flushes"),
    Bug("no-flush-after-munmap", "entries_clear", "tlb_forget_range(...);", ";", "munmap_flushes"),
    Bug("no-flush-after-fork", "entries_share", "tlb_forget_range(...);", "", "fork_flushes"),
    Bug("no-flush-after-cleaning", "entry_collect_dirty", "take_bits(...);",
        "*entry &= ~PTE_DIRTY;", "cleaning_a_page"),
    Bug("dirty-bit-lost-at-eviction", "entry_park", "page->dirty = true;", ";",
        "changed_after_swap_in"),
    Bug("dirty-bit-lost-at-munmap", "entries_clear", "page->dirty = true;", ";",
        "outlives_its_mapping"),
    Bug("clean-after-a-failed-write", "write_failed", "page->dirty = ...;", "", "write_fails"),
    Bug("read-error-swallowed", "read_ended", "if (page->failed)", "if (false)", "read_fails"),
    Bug("slot-freed-twice", "entries_clear", "swap_put(...);", r"\g<0> \g<0>", "slot_outlives"),
    Bug("slot-never-freed", "entries_clear", "swap_put(...);", "", "come_back_from_swap"),
    Bug("slot-not-counted-at-fork", "entries_share", "swap_get(...);", "", "in_swap_at_fork"),
    Bug("shared-slot-not-copied", "is_own_copy", "swap_users(...) == 1", "true", "in_swap_at_fork"),
    Bug("no-second-check-after-a-read", "wait_and_map", "entry_page(...) == page", "true",
        "read_fails"),
    Bug("no-second-check-after-allocating", "shared_reserve", "if (*leaf)", "if (!fresh)",
        "first_writes_to_shared_memory"),
    Bug("fork-shares-writable-pages", "entries_share", "copy_on_write ?", "false ?",
        "test_the_defaults"),
    Bug("freed-while-being-written", "page_free_if_unwanted", "page->io != IO_IDLE", "false",
        "exits_while_its_pages"),
    Bug("frame-not-zeroed", "fault_zero_fill", "frame_zero(...);", "", "a_new_page_is_zero"),
    Bug("locked-page-evicted", "page_is_locked", "page_is_mlocked(page)", "false", "a_locked_page"),
    Bug("write-protect-off", "", "| CR0_WRITE_PROTECT", "", "read_copies or read_refuses"),
    Bug("direction-flag-left-set", "", "cld /* C code", "/*", "direction_flag"),
    Bug("fpu-not-switched", "", "fpu_save(&user_state_owner->fpu);", ";", "registers_survive"),
    Bug("suspended-for-ever", "admit_one", "if (!leaver", "if (true || !leaver", "no_job_waits"),
    Bug("always-overloaded", "meter_read", "frames_for_users();", "0;", "little_table"),
    Bug("always-paging", "meter_read", "is_paging();", "is_paging() || true;", "only_fill_memory"),
    Bug("victim-policy-ignored", "choose_victim", "victim_policy()->rank(...);", "0;",
        "victim_policy_chooses"),
    Bug("working-set-not-written-out", "load_checkpoint", "working_set_swap_out(...);", "{}",
        "job_is_written_out"),
    Bug("working-set-not-read-back", "load_checkpoint", "working_set_swap_in(...);", "{}",
        "read_back_before_it_asks"),
    Bug("load-idle-never-called", "idle", "load_idle(); !ready_count; load_idle()",
        "; !ready_count;", "cpu_would_idle"),
    Bug("place-not-kept", "suspend", "job->place_ns && !had_its_turn", "had_its_turn && false",
        "keeps_its_place"),
    Bug("naps-take-no-time", "load_job_unblocks", "working_set_slept(...);", "{}", "nappers_stop"),
    Bug("faults-take-own-time", "own_time_ns", "clock_cycles_to_ns(...)", "space->job->cpu_ns",
        "faults_do_not_age"),
    Bug("window-never-grows", "window_ns", "working_set.pages", "tables", "seen_whole"),
    Bug("shared-pages-counted-twice", "count_shared", "shared += ...;", "", "shared_by_fork"),
    Bug("shell-taken-for-the-crowd", "is_large", "SHELL_GENERATIONS + 1", "0u", "behind_a_crowd"),
)


def as_pattern(text: str) -> str:
    pieces = (r"\s+".join(map(re.escape, piece.split(" "))) for piece in text.split("..."))
    return "[^;]*?".join(pieces)


def planted(bug: Bug, tree: Path) -> tuple[Path, str]:
    """The one file that the bug belongs in, and its text with the bug."""
    scope = rf"^\w[^\n;]*\b{bug.function}\([^;{{]*\n\{{.*?^\}}" if bug.function else ".+"
    results = []
    for file in (file for name in KERNEL_FOLDERS for file in (tree / name).rglob("*.[cS]")):
        text = file.read_text()
        if found := re.search(scope, text, re.MULTILINE | re.DOTALL):
            body, count = re.subn(as_pattern(bug.right), bug.wrong, found[0], count=1)
            if count:
                results.append((file, text[:found.start()] + body + text[found.end():]))
    if len(results) != 1:
        raise LookupError(f"{bug.name}: `{bug.right}` is in {len(results)} places called "
                          f"{bug.function or 'anything'}. Update BUGS in tests/planted_bugs.py.")
    return results[0]


def run_tests(tree: Path, selection: str) -> "subprocess.CompletedProcess[str]":
    """Builds first, since a bug that does not compile would look caught."""
    subprocess.run(["make", "-s", "-j2", "kernel", "image"], cwd=tree, check=True,
                   capture_output=True)
    return subprocess.run([sys.executable, "-m", "pytest", "-qx", "-k", selection, *TEST_FILES],
                          cwd=tree, capture_output=True, text=True)


def is_caught(bug: Bug, tree: Path) -> bool:
    file, text = planted(bug, tree)
    original = file.read_text()
    file.write_text(text)
    result = run_tests(tree, bug.tests)
    file.write_text(original)
    catcher = re.search(r"^FAILED \S+::(\S+)", result.stdout, re.MULTILINE)
    print(f"{bug.name:34} {f'caught by {catcher[1]}' if catcher else 'MISSED'}", flush=True)
    return result.returncode == TESTS_FAILED and catcher is not None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="the bugs to plant (default all)")
    names = parser.parse_args().names
    if unknown := set(names) - {bug.name for bug in BUGS}:
        parser.error(f"no bug is called {unknown.pop()}, only {', '.join(b.name for b in BUGS)}")
    bugs = [bug for bug in BUGS if bug.name in names or not names]

    with tempfile.TemporaryDirectory(prefix="twohand-bugs-") as folder:
        tree = Path(folder) / "tree"
        shutil.copytree(SOURCE, tree, symlinks=True,
                        ignore=shutil.ignore_patterns(".git", "*.img", "__pycache__"))
        baseline = run_tests(tree, " or ".join(bug.tests for bug in bugs))
        if baseline.returncode != 0:
            print(f"{baseline.stdout}The tests fail with no bug planted.")
            return 1
        caught = sum(is_caught(bug, tree) for bug in bugs)
    print(f"{caught} of {len(bugs)} bugs were caught.")
    return int(caught < len(bugs))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except LookupError as error:
        sys.exit(str(error))
    except subprocess.CalledProcessError as error:
        sys.exit(f"The scratch copy does not build:\n{error.stderr.decode()}")
