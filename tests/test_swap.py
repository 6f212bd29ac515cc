"""Several swap disks, and page tables that go to swap."""

from conftest import Twohand
from guest_cases import guest_cases

test_areas = guest_cases("swap_areas.c", mem="4M", swap=["32M:1", "8M:5"], cflags=["-O2"])
test_tables = guest_cases("tables.c", mem="4M", cflags=["-O2"])


def test_eight_sparse_processes_run_in_8_mib(twohand: Twohand) -> None:
    run = twohand.run("sparse", mem="8M")
    assert run.stdout.startswith("8 of 8 jobs found their data, with 410 tables each"), run
    assert run.stats["kernel"]["tables_paged_in"] > 2000


def test_swap_that_is_left_off_is_no_leak(twohand: Twohand) -> None:
    run = twohand.run("swapoff", "/dev/hdc")
    assert run.status == 0 and run.stats["kernel"]["leaked_frames"] == 0, run


def test_a_suspended_process_loses_its_tables(twohand: Twohand) -> None:
    """No job fits even alone, so the scanner keeps running while the others wait."""
    run = twohand.run("mix", 3, 8, 4, mem="8M")
    assert run.status == 0, run
    assert run.stats["kernel"]["suspensions"] > 0
    assert run.stats["kernel"]["tables_paged_out"] > 0
