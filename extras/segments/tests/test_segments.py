"""Segments of a program's own: on QEMU, on Bochs, and in gdb."""

from pathlib import Path

from conftest import Twohand
from gdb_session import debug, find, number
from guest_cases import guest_cases
from test_bochs import output_on_bochs

HERE = Path(__file__).parent

test_segments = guest_cases(HERE / "segments.c")


def test_bochs_enforces_segments() -> None:
    output = output_on_bochs("sweep 4 2 && segments", dma="on")
    verdicts = [line.split()[-1] for line in output.splitlines() if "-> linear" in line]
    assert verdicts == ["stored", "stored", "refused", "refused", "refused"]


def test_gdb_walks_through_a_local_segment(twohand: Twohand, tmp_path: Path) -> None:
    steps = {"base": "break reach; continue; print/x &bytes",
             "walks": "vm walk 7:50; vm walk 7:100; vm walk 15:0"}
    said = debug(twohand, tmp_path, steps, "--add", HERE / "one_segment.c", "--", "one_segment")
    _, inside, outside, absent = said["walks"].split("In process")
    base = number(r"= (0x\w+)", said["base"])
    find(rf"LDT.* base {base:#010x}, limit 0x63, writable linear {base + 50:#010x} .*physical 0x",
         inside)
    find("outside the limit", outside)
    find("descriptor not present", absent)
