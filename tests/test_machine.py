"""Booting, settings, panics, the clock, the scheduler and the serial line."""

import random
import re
import time
from pathlib import Path

import pytest
from conftest import Twohand
from guest_cases import guest_cases

test_scheduler = guest_cases("scheduler.c", options=["--icount"])
test_thread_areas = guest_cases("thread_areas.c")


@pytest.mark.parametrize("boot", ["direct", "grub"])
def test_the_smallest_machine_swaps(twohand: Twohand, boot: str) -> None:
    run = twohand.run("sweep", 5, 2, mem="4M", options=["--boot", boot])
    assert run.status == 0 and run.stats["swap_disk"]["rd_operations"] > 0, run


def test_nearly_all_memory_is_free_at_the_start(twohand: Twohand) -> None:
    assert twohand.run("echo", mem="16M").stats["free_kib_at_start"] >= 15000


def test_ram_beyond_the_direct_map_is_reported(twohand: Twohand) -> None:
    run = twohand.run("echo", mem="3G", settings={"check": "off"})
    assert run.status == 0 and "2080 MiB of RAM lie beyond the 992 MiB" in run.stderr, run
    assert run.stats["free_kib_at_start"] > 960 * 1024


@pytest.mark.parametrize("name, value, advice", [
    ("slice", "0", "give a whole number from 1 to 100"),
    ("slice", "4294967297", "give a whole number from 1 to 100"),
    ("dma", "maybe", "choose from off, on"),
    ("dam", "on", "disk_timeout, dma, "),
])
def test_a_bad_setting_is_refused_with_the_good_ones(twohand: Twohand, name: str, value: str,
                                                     advice: str) -> None:
    run = twohand.run("echo", settings={name: value})
    assert run.status == 2 and advice in run.stderr, run


@pytest.mark.parametrize("boot, blunder, story", [
    ("direct", "assert", r"panic\.c:\d+: .* is false.*panic_rehearse\+.*first_thread\+"),
    ("grub", "null", r"writing to address 0x00000000.*trap_entry\+.*rehearse\+.*first_thread\+"),
    ("direct", "stack", r"stack has overflowed.*recurse\+.*recurse\+"),
    ("direct", "leak", r"leaked 1 frames.*accounts_report\+"),
])
def test_a_panic_names_its_callers(twohand: Twohand, boot: str, blunder: str, story: str) -> None:
    run = twohand.run("echo", settings={"crash": blunder}, options=["--boot", boot], healthy=False)
    assert run.status == 125 and re.search(story, run.stderr, re.DOTALL), run


@pytest.mark.parametrize("date, seconds", [("2024-02-29T23:59:00", 1709251140),
                                           ("2031-12-31T12:00:00", 1956484800)])
def test_the_date_comes_from_the_real_time_clock(twohand: Twohand, tmp_path: Path, date: str,
                                                 seconds: int) -> None:
    source = tmp_path / "date.c"
    source.write_text('#include <stdio.h>\n#include <time.h>\n'
                      'int main(void) { printf("%ld", time(NULL)); }')
    began = time.monotonic()
    run = twohand.run("date", add=[source], options=[f"--qemu=-rtc base={date}"])
    assert 0 <= int(run.stdout) - seconds <= time.monotonic() - began + 1


def test_the_serial_line_loses_nothing(twohand: Twohand) -> None:
    data = random.Random(1).randbytes(60_000)
    assert twohand.run("cat", stdin=data).output == data
