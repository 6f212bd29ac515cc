"""Several swap disks, and page tables that go to swap."""

import pytest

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


@pytest.mark.parametrize("load", ["working-set", "off"])
def test_only_a_suspended_process_loses_its_tables(twohand: Twohand, load: str) -> None:
    """Tables go only while frames are short. Beside a job that fits, the others' tables stay."""
    run = twohand.run("sh", "-c", "random 9 2 & random 9 2 & random 9 2 & wait", mem="8M",
                      settings={"load": load}, options=["--icount"])
    assert run.status == 0, run
    assert (run.stats["kernel"]["suspensions"] > 0) == (load != "off")
    assert (run.stats["kernel"]["tables_paged_out"] > 0) == (load != "off")
