"""The files that release 1.0.0 wrote for its users open today, and say what they said then."""

import json
import lzma
from pathlib import Path
from typing import Any

from conftest import Twohand
from test_report import Page, browser  # noqa: F401 (browser is a fixture)
from twohand_cli import ext2, tools, trace
from twohand_cli.bench import measure
from twohand_cli.bench.groups import GROUPS
from twohand_cli.tree import HOME

HERE = Path(__file__).parent
COUNTERS = {
    "FAULT": "faults", "ZERO_FILL": "zero_fills", "FILE_IN": "file_ins", "SWAP_IN": "swap_ins",
    "RECLAIM": "reclaims", "COPY_ON_WRITE": "copies_on_write", "READ_AHEAD": "pages_read_ahead",
    "EVICT_CLEAN": "evictions_clean", "EVICT_DIRTY": "evictions_dirty", "WRITE": "pages_written",
    "CLEANED": "pages_cleaned", "REUSE": "frames_reused"}
COUNTED = json.loads((HERE / "sweep-stats.json").read_text())["kernel"]


def unpacked(name: str, folder: Path) -> Path:
    (folder / name).write_bytes(lzma.decompress((HERE / f"{name}.xz").read_bytes()))
    return folder / name


def test_a_disk_keeps_its_files_and_gets_todays_programs(twohand: Twohand, tmp_path: Path) -> None:
    disk = unpacked("disk.img", tmp_path)
    run = twohand.run("sh", "-c", "cat /home/notes/first.txt /home/numbers; echo new > /home/new",
                      options=["--disk", disk])
    numbers = "".join(f"{number}\n" for number in range(1, 12001))
    assert (run.status, run.stdout) == (0, f"kept since the release\n{numbers}"), run
    assert ext2.read(disk, "/home/new") == b"new\n"
    assert ext2.read(disk, "/bin/sweep") == (HOME.root / "bin/sweep").read_bytes()
    tools.call("e2fsck", "-f", "-n", disk)


def test_a_trace_has_the_events_that_its_kernel_counted(tmp_path: Path) -> None:
    recorded = trace.load(unpacked("sweep.trace", tmp_path))
    assert recorded.warnings() == []
    for kind, counter in COUNTERS.items():
        assert len(list(recorded.records(kind))) == COUNTED[counter] > 0, kind


def test_a_trace_plays_in_the_browser(twohand: Twohand, browser: Any,  # noqa: F811
                                      tmp_path: Path) -> None:
    page = Page(twohand, browser, unpacked("sweep.trace", tmp_path))
    assert f"{COUNTED['faults']:,}" in page["#totals"].text
    assert page["#warnings"].text == ""
    story = " ".join(page.story_of(0x401d8000))  # The first of sweep's pages to be swapped in.
    assert "filled with zeros" in story and "swap" in story, story


def test_recorded_references_give_the_same_faults(twohand: Twohand) -> None:
    run = twohand.call("sim", "--policy", "fifo,lru,opt,clock,two-handed", "--frames", 16, "--csv",
                       "--file", HERE / "echo.refs")
    assert run.stdout == (HERE / "echo.csv").read_text(), run


def test_benchmark_results_give_the_same_table() -> None:
    samples = measure.load(HERE / "bench.json")
    cases = [case for case in GROUPS["icount"].cases() if case.key in samples]
    assert len(cases) == len(samples), "a workload is no longer saved under the same name"
    bench = measure.Bench(runs=0, timeout=0, settings={}, peers=(), reusable={}, samples=samples)
    table = GROUPS["icount"].table(bench, cases)
    assert "| vmload fork 8 1 10 | 1,850 |" in table and "31,204 KiB" in table
