"""Disks that fail, stall, lack DMA, or are not ours."""

import random
import re
import subprocess
from collections.abc import Iterable
from pathlib import Path

import pytest
from conftest import Run, Twohand
from guest_cases import GUEST

from twohand_cli import tools
from twohand_cli.machine import Machine
from twohand_cli.session import Session

BAD_DISK = GUEST / "bad_disk.c"
PAGE, SECTOR = 4096, 512


def failing(folder: Path, disk: str, direction: str, sectors: Iterable[int]) -> list[str]:
    """The options under which QEMU fails every such transfer that touches one of the sectors."""
    rules = folder / "rules"
    rules.write_text("".join(
        f'[inject-error]\nevent = "{direction}_aio"\niotype = "{direction}"\n'
        f'errno = "5"\nsector = "{sector}"\n' for sector in sectors))
    return ["--blkdebug", f"{disk}={rules}"]


def in_slot(slot: int) -> int:
    return slot * PAGE // SECTOR + 3


def pages_lost(run: Run) -> list[int]:
    assert run.status == 0, run
    return sorted(map(int, re.findall(r"\d+", run.stdout)))


@pytest.mark.parametrize("dma, slot", [("on", 300), ("on", 700), ("off", 300)])
def test_one_bad_sector_costs_one_process_one_page(twohand: Twohand, tmp_path: Path, dma: str,
                                                   slot: int) -> None:
    run = twohand.run("bad_disk", "two_swap", add=[BAD_DISK], swap="4M", settings={"dma": dma},
                      options=failing(tmp_path, "swap", "read", [in_slot(slot)]))
    assert pages_lost(run) == [0, 1]


@pytest.mark.parametrize("dma", ["on", "off"])
def test_failed_writes_lose_nothing(twohand: Twohand, tmp_path: Path, dma: str) -> None:
    bad = [in_slot(slot) for slot in range(10, 2000, 97)]
    run = twohand.run("bad_disk", "two_swap", add=[BAD_DISK], swap="8M", settings={"dma": dma},
                      options=failing(tmp_path, "swap", "write", bad))
    assert pages_lost(run) == [0, 0]
    complaints = re.findall(r"hdc: cannot write sector (\d+)", run.log)
    assert complaints and len(set(complaints)) == len(complaints), "a bad slot was used again"


def test_a_program_outlives_bad_slots_under_pressure(twohand: Twohand, tmp_path: Path) -> None:
    bad = [in_slot(slot) for slot in range(5, 4096, 61)]
    run = twohand.run("sweep", 10, 2, mem="8M", swap="16M",
                      options=failing(tmp_path, "swap", "write", bad))
    assert run.status == 0 and run.stats["kernel"]["page_io_errors"] > 10, run


def test_swapoff_outlives_bad_slots_on_the_disk_that_takes_its_pages(twohand: Twohand,
                                                                     tmp_path: Path) -> None:
    bad = [in_slot(slot) for slot in range(5, 4096, 61)]
    run = twohand.run("sh", "-c", "sweep 12 10000 & sleep 1; swapoff /dev/hdc", mem="8M",
                      swap=["16M:2", "16M:1"],
                      options=["--icount", *failing(tmp_path, "swap2", "write", bad)])
    assert run.status == 0 and run.stats["kernel"]["page_io_errors"] > 0, run


def test_swap_that_takes_no_writes_kills_and_does_not_hang(twohand: Twohand,
                                                           tmp_path: Path) -> None:
    run = twohand.run("sweep", 12, 1, mem="8M", swap="2M", timeout=60,
                      options=failing(tmp_path, "swap", "write", [-1]))
    assert run.status == 128 + 9 and "swap takes no writes" in run.stderr, run


@pytest.mark.parametrize("case", ["at_exit", "in_munmap", "beside_others"])
def test_the_slots_of_a_lost_table_come_free(twohand: Twohand, tmp_path: Path, case: str) -> None:
    check_lost_tables(twohand, tmp_path, GUEST / "lost_tables.c", case, "4M")


def check_lost_tables(twohand: Twohand, tmp_path: Path, source: Path, case: str, mem: str) -> None:
    bad = [in_slot(slot) for slot in range(150, 4096, 37)]
    run = twohand.run(source.stem, case, add=[source], mem=mem, swap="16M",
                      options=["--icount", *failing(tmp_path, "swap", "read", bad)])
    assert run.status == 0 and "cannot read sector" in run.log, run


@pytest.mark.parametrize("direction", ["read", "write"])
def test_a_bad_sector_in_a_file_is_reported(twohand: Twohand, tmp_path: Path,
                                            direction: str) -> None:
    image, victim = tmp_path / "root.img", tmp_path / "victim"
    victim.write_text("x" * 3 * PAGE)
    twohand.run("echo", options=["--disk", image, "--put", f"{victim}:/victim"])

    def ask(request: str) -> str:
        return subprocess.check_output([tools.find("debugfs"), "-R", request, image], text=True)

    block_size = int(re.findall(r"Block size: +(\d+)", ask("stats -h"))[0])
    sector = int(ask(f"bmap /victim {PAGE // block_size}")) * block_size // SECTOR
    run = twohand.run("bad_disk", f"{direction}_file", add=[BAD_DISK],
                      options=["--disk", image, *failing(tmp_path, "root", direction, [sector])])
    assert run.status == 0, run


def test_a_disk_without_a_swap_signature_is_never_written(twohand: Twohand,
                                                          tmp_path: Path) -> None:
    thesis = tmp_path / "thesis.img"
    contents = random.Random(1).randbytes(8 << 20)
    thesis.write_bytes(contents)
    run = twohand.run("sweep", 10, 1, mem="8M", swap="0", options=["--attach", thesis])
    assert run.status == 128 + 9 and "hdc" in run.stderr, run
    assert run.stats["disks"]["extra"]["wr_operations"] == 0
    assert thesis.read_bytes() == contents


def test_without_a_bus_master_the_cpu_moves_the_data(twohand: Twohand) -> None:
    run = twohand.run("sweep", 4, 2, mem="4M", options=["--qemu=-machine isapc -cpu qemu32"])
    assert run.status == 0 and "by PIO" in run.log and "by DMA" not in run.log, run
    assert run.stats["swap_disk"]["rd_operations"] > 0


def test_a_stalled_command_is_reset_and_tried_again() -> None:
    machine = Machine.parse("--mem", "8M", "--timeout", "120", "--set", "check=on",
                            "--set", "disk_timeout=1", "--", "sweep", "10", "2")
    with Session(machine) as session:
        def limit_writes(bytes_per_second: int) -> None:
            session.qemu.ask("block_set_io_throttle", device="swap", bps_wr=bytes_per_second,
                             bps=0, bps_rd=0, iops=0, iops_rd=0, iops_wr=0)

        session.prepare()
        session.start([*session.arguments(), "-S"])
        limit_writes(1)
        session.qemu.ask("cont")
        while not any("does not answer" in message for message in session.console.messages):
            assert session.log.status is None and not session.trouble()
            session.relay()
        limit_writes(0)
        result = session.wait()
    assert result.status == 0, result
