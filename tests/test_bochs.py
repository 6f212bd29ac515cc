"""The GRUB image on a second emulator, which is stricter than QEMU about devices and segments."""

import os
from pathlib import Path

import pexpect
import pytest

from twohand_cli.kernel_log import KernelLog
from twohand_cli.machine import Machine
from twohand_cli.session import Session

CONFIGURATION = """
memory: guest=4, host=4
cpu: ips=50000000, reset_on_triple_fault=0
clock: sync=none
display_library: term
pci: enabled=1, chipset=i440fx
ata0-master: type=disk, path=root.img, mode=flat
ata0-slave: type=cdrom, path=boot.iso, status=inserted
ata1-master: type=disk, path=swap.img, mode=flat
boot: cdrom
com1: enabled=1, mode=file, dev=terminal
com2: enabled=1, mode=file, dev=log
speaker: enabled=0
sound: driver=dummy
log: bochs.log
panic: action=fatal
"""


def boot(folder: Path) -> None:
    """Runs Bochs until the kernel turns it off. Its display needs a terminal."""
    (folder / "bochsrc").write_text(CONFIGURATION)
    (folder / "debugger").write_text("continue\nquit\n")
    with pexpect.spawn("bochs", ["-q", "-f", "bochsrc", "-rc", "debugger"], cwd=folder,
                       env={**os.environ, "TERM": "vt100"}, timeout=300) as bochs:
        bochs.expect(pexpect.EOF)


@pytest.mark.parametrize("dma", ["on", "off"])
def test_bochs_swaps(dma: str) -> None:
    output_on_bochs("sweep 4 2", dma)


def output_on_bochs(script: str, dma: str) -> str:
    """Also checks that the script succeeds, and reads from swap."""
    machine = Machine.parse("--boot", "grub", "--swap", "16M", "--set", f"dma={dma}",
                            "--", "sh", "-c", script)
    with Session(machine) as session:
        session.prepare()
        boot(session.folder)
        log = KernelLog(print)
        log.feed((session.folder / "log").read_bytes())
        output = (session.folder / "terminal").read_text()

    assert log.status == 0, (log.lines, output)
    assert any(line.endswith("by DMA" if dma == "on" else "by PIO") for line in log.lines)
    assert log.counters["hdc_reads"] > 0 and log.counters["leaked_frames"] == 0
    return output
