"""Every vm command, in one run of tests/guest/stepped.c, against QEMU's monitor where it knows."""

import re
import shutil
from pathlib import Path

import pytest

from conftest import Twohand
from gdb_session import debug, find, number

pytestmark = pytest.mark.xdist_group("gdb")

STEPPED = Path(__file__).parent / "guest" / "stepped.c"
PAGE = 4096
LOOKS = ("why", "walk", "walk pages", "maps", "frame", "lists", "clock", "swap", "buddy", "slab",
         "ps")
DUMP = "monitor info registers; monitor pmemsave 0 0x400000"
STOP_AND_ASK = "continue; vm why; backtrace; monitor info registers; delete"

STEPS = {
    "run": "run; r; start",
    "help": "help vm; help vm walk",
    "completion": "complete vm break z; complete vm break swap-i; complete vm maps 2; "
                  "complete vm walk frame_tab; complete vm symbols tw",
    "mistakes": "vm why; vm wlak; vm break oops; vm break resume 2 pages; vm maps 99; vm ps 1; "
                "vm frame 99999; vm walk nothing; vm walk visits=5; vm walk reach(1); "
                "vm swap 999999; vm symbols nothing",
    "symbols": "tbreak main; continue; vm symbols init; stepi; vm symbols",
    "addresses": "print/x &pages; print/x &far",
    "next": "next",
    "stub": "tbreak trap_stub_14; continue; backtrace; vm why; step; step; backtrace 1",
    "zero-fill": f"vm break zero-fill 2 pages[1]; vm break; {STOP_AND_ASK}",
    "copy-on-write": f"vm break copy-on-write 3 pages; {STOP_AND_ASK}",
    "shared": "vm walk -p 2 pages; vm walk -p 3 pages; vm frame",
    "other program": "break far; vm break file-in 3 far; continue; delete $bpnum",
    "far": "continue; vm break evict 2 far; continue; delete $bpnum; continue; "
           "info breakpoints; delete; watch visits; continue; delete",
    "segment": "break reach; continue; vm walk gs:0; monitor info registers; delete",
    "file-in": "vm break file-in 2; continue; vm why; backtrace; monitor info registers; "
               "backtrace -full 5; delete",
    "evict": "vm break evict 2 pages[1]; continue; vm why; vm frame; backtrace; delete",
    "reclaim": f"tbreak reach; continue; vm break reclaim 2 file; {STOP_AND_ASK}",
    "swap-in": "tbreak reach if step == 3; continue; vm break swap-in 2 pages; " + STOP_AND_ASK,
    "before": f'{DUMP} "{{folder}}/before"',
    **{look: f"vm {look}" for look in LOOKS},
    "lists in full": "vm lists 1000",
    "clock in full": "vm clock 1000",
    "slot": "python entry = int(gdb.execute('vm walk', to_string=True).split('swap slot ')[1]"
            ".split()[0]); python gdb.execute(f'vm swap {{entry}}')",
    "walk present": "vm walk &pages[1199][5]; vm walk &frame_count",
    "monitor": "monitor info tlb",
    "blocks": "monitor info blockstats",
    "after": f'{DUMP} "{{folder}}/after"',
    "fault": "tbreak reach; continue; vm break fault 2; continue; vm why; delete",
    "end": "continue",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return tmp_path_factory.mktemp("gdb")


@pytest.fixture(scope="module")
def said(twohand: Twohand, folder: Path) -> dict[str, str]:
    program = twohand.compile(STEPPED)
    shutil.copy(program, folder / "twin")
    steps = {name: commands.format(folder=folder) for name, commands in STEPS.items()}
    return debug(twohand, folder, steps, "--mem", "4M", "--set", "fetch=demand",
                 "--add", program, "--add", "twin", "--", "stepped")


def line_with(text: str) -> int:
    return next(index for index, line in enumerate(STEPPED.read_text().splitlines(), 1)
                if text in line)


def rows(text: str, pattern: str) -> list[list[str]]:
    return [line.split() for line in text.splitlines() if re.match(rf"\s*{pattern}", line)]


def mmu_mappings(said: dict[str, str]) -> dict[int, tuple[int, str]]:
    """What QEMU finds in the page tables: each present page's physical address and flags."""
    return {int(page, 16): (int(frame, 16), flags)
            for page, frame, flags in re.findall(r"^(\w+): (\w+) (\S+)", said["monitor"], re.M)}


def test_run_explains_itself(said: dict[str, str]) -> None:
    assert said["run"].count("use `continue`") == 3


def test_every_command_has_help_and_completion(said: dict[str, str]) -> None:
    for name in ("break", "symbols", "type", *(look.split()[0] for look in LOOKS)):
        find(rf"vm {name} -- \w", said["help"])
    find(r"vm walk \[-p PID\]", said["help"])
    assert said["completion"].strip().splitlines() == [
        "vm break zero-fill", "vm break swap-in", "vm maps 2", "vm walk frame_table",
        "vm symbols twin"]


def test_mistakes_get_a_sentence_each(said: dict[str, str]) -> None:
    causes = ("No page fault", "no `vm wlak`", "zero-fill file-in", "whole process",
              "There are: 1 2", "Too many", "from 0 to", "No symbol", "change the guest",
              "Cannot call", "No swap disk", "stepped")
    for cause, line in zip(causes, said["mistakes"].strip().splitlines(), strict=True):
        assert cause in line


def test_a_stop_in_another_program_is_named_truly(said: dict[str, str]) -> None:
    find(r"of /bin/init.* another program's.* main \[process 2 \(stepped\)\].* of /bin/stepped",
         said["symbols"])


def test_next_goes_over_a_fault_and_step_goes_into_the_handler(said: dict[str, str]) -> None:
    assert "/* zero-fill */" in said["next"].splitlines()[-2]
    find(rf"<page fault> \(\) #1 [^#]*:{line_with('/* zero-fill */')} A page .*kind zero-fill",
         said["stub"])
    find(r"#0 trap ", said["stub"])


@pytest.mark.parametrize("kind, source, error", [
    ("zero-fill", "pages[1][0] = 1", 6), ("copy-on-write", "/* copy-on-write */", 7),
    ("file-in", "/* file-in */", 4), ("reclaim", "/* reclaim */", 4),
    ("swap-in", "/* swap-in */", 4)])
def test_break_stops_at_each_kind_of_fault(said: dict[str, str], kind: str, source: str,
                                           error: int) -> None:
    text = said[kind]
    assert find(r" kind (\S+) next", text) == kind
    assert number(r"error code (\d)", text) == error
    assert number(r"address (0x\w+)", text) == int(find(r"CR2=(\w+)", text), 16)
    find(rf"fault_handle .*<page fault> .*#\d+ .*stepped.c:{line_with(source)}\b", text)
    assert "optimized out" not in text


def test_a_break_for_one_page_passes_the_others(said: dict[str, str]) -> None:
    second = number(r"= (0x\w+)", said["addresses"]) + PAGE
    find(rf"zero-fill 2 {second:#010x} 0", said["zero-fill"])
    assert number(r"address (0x\w+)", said["zero-fill"]) == second
    find(rf"evict: process 2 \(stepped\) at {second:#010x}", said["evict"])
    find(r"It is dirty, so it joins the modified list", said["evict"])
    find(rf"<system call>.* main .*stepped.c:{line_with('madvise((void *)')}", said["evict"])


def test_why_explains_an_illegal_access(said: dict[str, str]) -> None:
    find(r"address 0x00000010 .* region none .* null pointer.* SIGSEGV", said["fault"])
    find(r"status 139.*exited", said["end"])


def test_frame_lists_those_who_share_it(said: dict[str, str]) -> None:
    parents, childs = re.findall(r"table entry .*read-only.*; frame (\d+)", said["shared"])
    assert parents == childs == find(r"Frame (\d+),", said["shared"])
    assert sorted(re.findall(r"process (\d) \(stepped\) at", said["shared"])) == ["2", "3"]
    find(rf"Frame {parents} is shared with 1 other", said["copy-on-write"])


def test_a_breakpoint_stops_once_a_visit_and_only_in_its_program(said: dict[str, str]) -> None:
    find(r"file-in: process 3 \(twin\)", said["other program"])
    assert re.findall(r"Breakpoint \d+, far \(round=(\d+)\)", said["far"]) == ["1", "2"]
    find(r"round=1.* evict: process 2 .*round=2.* already hit 2 times.* New value = 2", said["far"])


def test_walk_agrees_with_the_mmu(said: dict[str, str]) -> None:
    user, kernel = said["walk present"].split("In the kernel")
    mapped = mmu_mappings(said)
    for text, span in ((user, PAGE), (kernel, 1024 * PAGE)):
        address = number(r"linear (0x\w+)", text)
        frame, flags = mapped[address - address % span]
        assert number(r"(?<!at )physical (0x\w+)", text) == frame + address % span
        find(rf"index {address >> 22}, table index {address >> 12 & 1023}, "
             rf"offset {address % PAGE:#x}", text)
        bits = find(r"entry 0x\w+: ([^;]*); (?:frame|a 4 MiB)", text)
        assert [word in bits for word in ("writable", "user", "accessed", "dirty")] == [
            letter in flags for letter in "WUAD"]
    assert number(r"directory at physical (0x\w+)", user) == int(find(r"CR3=(\w+)", said["before"]),
                                                                 16)


def test_walk_goes_from_logical_to_linear(said: dict[str, str]) -> None:
    thread = said["segment"]
    assert number(r"linear (0x\w+)", thread) == int(find(r"GS =\w+ (\w+)", thread), 16)


def test_walk_and_swap_agree_on_the_slot(said: dict[str, str]) -> None:
    address = number(r"linear (0x\w+)", said["walk"])
    assert address not in mmu_mappings(said)
    slot = number(r"in swap slot (\d+)", said["walk"])
    find(rf"swap slot {slot} \(hdc, sector {slot * 8}\) has 1 user process 2 .* at {address:#010x}",
         said["slot"])


def test_swap_counts_what_qemu_has_seen(said: dict[str, str]) -> None:
    _, _, slots, used, free, _, _, written = rows(said["swap"], "hdc")[0]
    assert slots == "1-32767" and int(used) + int(free) == 32767
    seen = number(r"swap: rd_bytes=\d+ wr_bytes=(\d+)", said["blocks"]) // PAGE
    assert seen > 200 and abs(int(written) - seen) <= 256, "one command may be under way"


def test_maps_and_ps_count_the_pages_that_the_mmu_has(said: dict[str, str]) -> None:
    mapped = [page for page in mmu_mappings(said) if page < 0xC0000000]
    regions = rows(said["maps"], "0x")
    for extent, _, pages, present, *_ in regions:
        start, end = (int(bound, 16) for bound in extent.split("-"))
        assert int(pages) == (end - start) // PAGE
        assert int(present) == sum(start <= page < end for page in mapped)
    find("r--p 1 .* /lib/libm.so.6 from page 0 .* the stack", said["maps"])
    _, name, state, size, resident, swapped, *_ = rows(said["ps"], "2 ")[0]
    assert (name, state, int(resident)) == ("stepped", "running", len(mapped))
    assert [int(size), int(swapped)] == [sum(int(row[at]) for row in regions) for at in (2, 5)]


def test_the_lists_and_the_clock_account_for_every_page(said: dict[str, str]) -> None:
    listed = [int(row[0]) for row in rows(said["lists in full"], r"\d+ +[01] +[01] ")]
    assert len(set(listed)) == (number(r"modified list (\d+)", said["lists"])
                                + number(r"free list (\d+)", said["lists"])) > 0
    front, back = ([int(row[0]) for row in rows(hand, r"\d+ +[01] +[01] ")]
                   for hand in said["clock in full"].split("The back hand"))
    assert len(back) == len(set(back)) == number(r"in use (\d+)", said["lists"])
    assert back.index(front[0]) == number(r"hands are (\d+)", said["clock"])
    frames = {frame // PAGE for page, (frame, _) in mmu_mappings(said).items() if page < 0xC0000000}
    assert frames <= set(back) and not frames & set(listed)


def test_buddy_and_slab_add_up(said: dict[str, str]) -> None:
    orders, sizes = (rows(part, r"\d") for part in said["buddy"].split("lazy"))
    assert sum(int(row[2]) << int(row[0]) for row in orders) == number(r"buddy allocator (\d+)",
                                                                       said["lists"])
    assert [int(row[0]) for row in sizes] == [32, 64, 128, 256, 512, 1024, 2048]
    _, _, used, per_slab, slabs, _ = rows(said["slab"], "space ")[0]
    assert int(used) == len(rows(said["ps"], r"\d")) == 2 <= int(per_slab) * int(slabs)


def test_looking_changes_nothing(said: dict[str, str], folder: Path) -> None:
    assert said["before"] == said["after"]
    assert (folder / "before").read_bytes() == (folder / "after").read_bytes()
