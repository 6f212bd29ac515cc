"""Today's gdb extension, on a recording that release 1.0.0 makes with its own kernel.

A recording holds QEMU's firmware, and replays only on the QEMU that made it. So none is kept here:
the release is taken from git's history, built, and asked for one.
"""

import os
import re
import subprocess

import pytest

from conftest import Twohand
from gdb_session import debug, find, number
from twohand_cli.tree import HOME

pytestmark = pytest.mark.xdist_group("released recording")

RELEASE = "7c2f965625f587b43f06555de34a1d9538fd221d"
PROGRAM = "tests/guest/stepped.c"  # The release's own.
# Of its programs, only init is needed.
PARTS = ("Makefile", "linker.ld", "bench/bench.mk", "boot", "drivers", "kernel", "mm", "scripts",
         "user/init.c", "user/lib", PROGRAM)
KINDS = ("zero-fill", "copy-on-write", "file-in", "reclaim", "swap-in")
STOP_AND_ASK = "continue; vm why; backtrace; delete"

STEPS = {
    "commands": "help vm",
    "symbols": "tbreak main; continue; vm symbols init; vm symbols stepped; print/x &pages",
    "type": "vm type hello",
    "zero-fill": f"vm break zero-fill 2 pages[1]; {STOP_AND_ASK}",
    "copy-on-write": f"vm break copy-on-write 3 pages; {STOP_AND_ASK}",
    "frame": "vm frame",
    "segment": "tbreak reach; continue; vm walk 7:50; vm walk gs:0",
    "file-in": f"vm break file-in 2; {STOP_AND_ASK}",
    "evict": f"vm break evict 2 pages[1]; {STOP_AND_ASK}",
    "reclaim": f"tbreak reach; continue; vm break reclaim 2 file; {STOP_AND_ASK}",
    "swap-in": f"tbreak reach if step == 3; continue; vm break swap-in 2 pages; {STOP_AND_ASK}",
    **{look: f"vm {look}" for look in ("walk", "maps", "lists", "clock", "swap", "buddy", "slab",
                                       "ps")},
    "slot": "python slot = gdb.execute('vm walk', to_string=True).split('swap slot ')[1]; "
            "python gdb.execute('vm swap ' + slot.split()[0])",
    "break": "vm break suspend; vm break resume; vm break fault 2; vm break; delete",
    "backwards": "vm break evict 2 pages; reverse-continue; vm why; delete",
}


@pytest.fixture(scope="module")
def said(twohand: Twohand, tmp_path_factory: pytest.TempPathFactory) -> dict[str, str]:
    old = tmp_path_factory.mktemp("release")
    archive = subprocess.run(["git", "archive", RELEASE, *PARTS], cwd=HOME.source,
                             capture_output=True)
    if archive.returncode != 0:
        pytest.skip(f"release 1.0.0 is not in this copy's history: {archive.stderr.decode()}")
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=old, check=True)
    made = subprocess.run(
        [old / "scripts/twohand", "debug", "--record", "run", "--mem", "4M", "--timeout", "400",
         "--set", "free_behind=off", "--add", PROGRAM, "--", "stepped"],
        cwd=old, env=os.environ | {"CI": ""},  # A newer compiler may warn about the old source.
        stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=1200)
    assert made.returncode == 139, made.stderr  # It ends by following a null pointer.
    return debug(twohand, old, STEPS, "--replay", "run")


def test_no_command_is_left_out(said: dict[str, str]) -> None:
    tried = set(re.findall(r"vm (\w+)", "; ".join(STEPS.values())))
    assert tried == set(re.findall(r"^vm (\w+) --", said["commands"], re.MULTILINE))


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_fault_is_stopped_at_and_explained(said: dict[str, str], kind: str) -> None:
    assert find(r" kind (\S+) next", said[kind]) == kind
    find(r"fault_handle .*<page fault> .*stepped.c:\d+", said[kind])


@pytest.mark.parametrize("step, pattern", [
    ("symbols", r"/bin/init.*/bin/stepped"),
    ("type", r"A replay gets the input that was recorded"),
    ("frame", r"Frame \d+,.* process [23] \(stepped\) at .* process [23] \(stepped\) at"),
    ("evict", r"evict: process 2 \(stepped\).* joins the modified list"),
    ("walk", r"table entry .*swap slot \d+.* a touch would fault"),
    ("maps", r"/lib/libm.so.6.* stack"),
    ("lists", r"lotsfree.* free list.* modified list"),
    ("clock", r"two-handed.* back hand.* process 2 \(stepped\)"),
    ("swap", r"hdc"),
    ("slot", r"process 2 \(stepped\) at"),
    ("buddy", r"lazy buddy"),
    ("slab", r"region \d+"),
    ("ps", r"1 .*init.* 2 .*stepped"),
    ("break", r"suspend.* resume.* fault 2"),
    ("backwards", r"evict: process 2 \(stepped\)")])
def test_a_command_shows_what_was_there(said: dict[str, str], step: str, pattern: str) -> None:
    find(pattern, said[step])


def test_a_walk_begins_at_a_segment(said: dict[str, str]) -> None:
    base = number(r"= (0x\w+)", said["symbols"]) + 4096
    find(rf"base {base:#010x}, limit 0x63.* linear {base + 50:#010x}.* base 0x.* physical 0x",
         said["segment"])
