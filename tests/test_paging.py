"""Each kind of fault, and each kind of bug that other kernels shipped, under memory pressure."""

from pathlib import Path

import pytest

from conftest import Run, Twohand
from guest_cases import GUEST, guest_cases
from twohand_cli.tree import HOME

SIGBUS, SIGSEGV = 128 + 7, 128 + 11
SECTORS_PER_PAGE = 8

test_faults = guest_cases("faults.c", mem="6M", cflags=["-O2"])
test_sharing = guest_cases("classic_sharing.c", mem="4M", cflags=["-O2"])
test_traps = guest_cases("classic_traps.c", mem="4M", cflags=["-O2"])


def run_case(twohand: Twohand, program: str, case: str, *options: str, **settings: object) -> Run:
    run = twohand.run(program, case, mem="4M", add=[GUEST / f"{program}.c"], cflags=["-O2"],
                      options=options, settings=settings)
    assert run.stdout == f"ok {case}\n", run
    return run


def test_one_movs_finishes_under_the_smallest_resident_limit(twohand: Twohand) -> None:
    run_case(twohand, "classic_traps", "one_movs_needs_six_pages", resident="fixed", quota=1)


@pytest.mark.parametrize("case", ["two_processes_fault_on_one_slot_at_once",
                                  "processes_race_to_make_the_first_writes_to_shared_memory"])
def test_races_with_a_switch_before_every_sleep(twohand: Twohand, case: str) -> None:
    run_case(twohand, "classic_sharing", case, switch="always")


def test_a_process_exits_while_its_pages_wait_for_a_slow_disk(twohand: Twohand) -> None:
    run_case(twohand, "classic_traps", "a_process_exits_while_its_pages_are_being_written",
             "--disk-mbps=20")


def test_no_wake_up_is_lost_with_a_switch_before_every_sleep(twohand: Twohand) -> None:
    run = run_case(twohand, "classic_traps", "no_wake_up_is_lost_in_many_single_reads",
                   switch="always", fetch="demand")
    assert run.stats["swap_disk"]["rd_operations"] >= 1000


@pytest.mark.parametrize("buffering, kind, other", [
    ("two-lists", "reclaims", "swap_ins"), ("off", "swap_ins", "reclaims")])
def test_an_evicted_page_is_reclaimed_unread_if_it_is_on_a_list(
        twohand: Twohand, buffering: str, kind: str, other: str) -> None:
    """256 pages pass through 32 frames three times, while the machine has frames to spare."""
    run = twohand.run("vmload", "sweep", 1, 1, 3, add=[HOME.built("bench/vmload")],
                      settings={"resident": "fixed", "quota": 32, "replace": "fifo",
                                "buffering": buffering})
    assert run.status == 0, run
    assert run.stats["kernel"][kind] >= 3 * 256 > 4 * run.stats["kernel"][other]


@pytest.mark.parametrize("kind, status, act, reason", [
    ("null", SIGSEGV, "read", "null pointer"),
    ("low", SIGSEGV, "read", "nothing is mapped"),
    ("kernel", SIGSEGV, "read", "kernel"),
    ("unmapped", SIGSEGV, "write to", "nothing is mapped"),
    ("text", SIGSEGV, "write to", "protection"),
    ("jump", SIGSEGV, "execute", "nothing is mapped"),
    ("past-end", SIGBUS, "read", "past the end"),
    ("stack", SIGSEGV, "write to", "stack overflow"),
])
def test_an_illegal_access_gets_a_line_with_address_and_reason(
        twohand: Twohand, kind: str, status: int, act: str, reason: str) -> None:
    run = twohand.run("illegal", kind, add=[GUEST / "illegal.c"])
    assert run.status == status, run
    [line] = run.stderr.splitlines()
    assert "illegal (pid" in line and f"{act} {run.stdout.strip()}" in line and reason in line


def sweep_with_bad_sectors(twohand: Twohand, rules: Path, operation: str) -> Run:
    """One sector in every fiftieth slot of swap fails the operation."""
    rules.write_text("".join(
        f'[inject-error]\nevent = "{operation}_aio"\niotype = "{operation}"\nerrno = "5"\n'
        f'sector = "{slot * SECTORS_PER_PAGE}"\n' for slot in range(50, 4096, 50)))
    return twohand.run("vmload", "sweep", 8, 1, 2, mem="4M", swap="16M",
                       add=[HOME.built("bench/vmload")], options=["--blkdebug", f"swap={rules}"])


def test_a_page_whose_write_fails_stays_dirty(twohand: Twohand, tmp_path: Path) -> None:
    run = sweep_with_bad_sectors(twohand, tmp_path / "rules", "write")
    assert run.status == 0, run
    assert run.stats["kernel"]["page_io_errors"] > 0


def test_a_page_whose_read_fails_is_never_mapped(twohand: Twohand, tmp_path: Path) -> None:
    run = sweep_with_bad_sectors(twohand, tmp_path / "rules", "read")
    assert run.status == SIGBUS and "could not be read" in run.stderr, run
