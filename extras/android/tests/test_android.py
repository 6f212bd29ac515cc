"""Android's additions: purgeable ranges and contiguous buffers."""

import re
import struct
from pathlib import Path
from typing import Any

import test_report
from conftest import Twohand
from guest_cases import guest_cases
from twohand_cli.console import Console
from twohand_cli.machine import Machine
from twohand_cli.session import Session

HERE = Path(__file__).parent
browser = test_report.browser

test_android = guest_cases(HERE / "android.c", mem="6M")
test_promises = guest_cases(HERE / "android_promises.c", swap="4M",
                            settings={"commit": "strict", "commit_percent": 75})
test_costs = guest_cases(HERE / "android_cliffs.c", mem="64M", options=["--icount"],
                         settings={"check": "off"})
test_without_swap = guest_cases(HERE / "android_exhaustion.c", mem="8M", swap="0")
test_with_swap_full = guest_cases(HERE / "android_exhaustion.c", mem="6M", swap="4M",
                                  options=["--icount"])
test_with_much_swap = guest_cases(HERE / "android_exhaustion.c", mem="6M", swap="12M")


def test_the_oldest_ranges_are_purged_before_anything_is_swapped(twohand: Twohand) -> None:
    run = twohand.run("ashmem")
    assert re.fullmatch(r"(item \d: purged\n)+(item \d: kept\n)+", run.stdout), run
    assert run.stats["swap_disk"]["wr_bytes"] == 0


def test_ranges_are_purged_before_anyone_is_killed(twohand: Twohand) -> None:
    run = twohand.run("ashmem", 8, 12, swap="0")
    assert run.status == 0 and run.stats["kernel"]["oom_kills"] == 0, run


def test_a_buffer_is_found_in_full_memory_and_stays(twohand: Twohand) -> None:
    assert "took 0 major faults" in twohand.run("ion", 1024, 8, mem="8M").stdout


def test_a_buffer_is_contiguous_in_qemus_ram(twohand: Twohand, tmp_path: Path) -> None:
    class SilentConsole(Console):
        def read(self) -> bytes:
            return b""

    console = SilentConsole()
    machine = Machine.parse("--mem", "6M", "--add", str(twohand.compile(HERE / "android.c")),
                            "--timeout", "120", "--", "android",
                            "a_contiguous_buffer_tells_its_address")
    with Session(machine, console) as session:
        session.prepare()
        session.start()
        while not (found := re.search(rb"(\d+) pages at (\d+)\.", console.output)):
            assert session.log.status is None and not session.trouble(), console.output
            session.relay()
        words = int(found[1]) * 1024
        session.qemu.ask("pmemsave", val=int(found[2]), size=4 * words,
                         filename=str(tmp_path / "ram"))
    pattern = (0x9e3779b1 * (2 * word + 1) % 2**32 for word in range(words))
    assert (tmp_path / "ram").read_bytes() == struct.pack(f"<{words}I", *pattern)


def test_the_reports_map_follows_their_frames(twohand: Twohand, browser: Any,
                                              tmp_path: Path) -> None:
    for source in (HERE / "android.c", HERE.parents[1] / "memfd" / "tests" / "memfd.c"):
        test_report.check_map(twohand, browser, tmp_path, source, "6M")
