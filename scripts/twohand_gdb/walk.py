"""vm walk and vm maps: from an address, through the segment and both tables, to its page."""

import re

import gdb

from . import arguments, describe, kernel, paging, traps
from .command import print_table, vm_command
from .kernel import ADDRESS_MASK, KERNEL_BASE, PAGE_SIZE
from .paging import TABLE_SHIFT, TABLE_SPAN, Walk

SEGMENT_REGISTERS = ("cs", "ds", "es", "fs", "gs", "ss")
# Selectors and descriptors (Intel SDM volume 3, figures 3-6 and 3-8).
IN_LDT = 4
WRITABLE, GROWS_DOWN, CODE, PRESENT, IN_PAGES = 1 << 41, 1 << 42, 1 << 43, 1 << 47, 1 << 55
TLS_FIRST = 6
LDT_PLACE = 17


def say(label: str, words: str) -> None:
    print(f"  {label:<17}{words}")


def selector_of(text: str, process: gdb.Value) -> int:
    """A number, or the program's own value of a segment register."""
    name = text.removeprefix("$")
    if name not in SEGMENT_REGISTERS:
        return arguments.number(text, "Selectors", 0, 0xFFFF)
    if process == kernel.current_process() and kernel.register("cs") & 3:
        return kernel.register(name)
    return int(process["thread"]["user"][name]) & 0xFFFF


def local_descriptor(own: int, index: int) -> int:
    """From the local table, which its own descriptor in the GDT leads to."""
    base, limit = own >> 16 & 0xFFFFFF | own >> 56 << 24, own & 0xFFFF
    low, high = kernel.words(base + 8 * index, 2) if 8 * index < limit else (0, 0)
    return high << 32 | low


def descriptor_of(selector: int, process: gdb.Value) -> int:
    """0 if there is none."""
    index, own = selector >> 3, process["thread"]["segments"]
    table = kernel.elements(kernel.variable("gdt"))
    if selector & IN_LDT:
        is_loaded = process == kernel.current_process()
        return local_descriptor(int(table[LDT_PLACE]), index) if is_loaded else 0
    for place, descriptor in enumerate(kernel.elements(own["tls"]), TLS_FIRST):
        table[place] = descriptor
    return int(table[index]) if index < len(table) else 0


def walk_segment(selector: int, offset: int, process: gdb.Value) -> int | None:
    """Prints the step from a logical address to a linear one, and returns that if there is one."""
    descriptor = descriptor_of(selector, process)
    say("logical", f"{selector:#06x}:{offset:#010x} = entry {selector >> 3} of the "
        f"{'LDT' if selector & IN_LDT else 'GDT'}, offset {offset:#x}")
    if not descriptor & PRESENT:
        say("descriptor", "not present: the CPU raises an exception")
        return None
    base = descriptor >> 16 & 0xFFFFFF | descriptor >> 32 & 0xFF000000
    limit = descriptor & 0xFFFF | descriptor >> 32 & 0xF0000
    if descriptor & IN_PAGES:
        limit = (limit + 1) * PAGE_SIZE - 1
    grows_down = descriptor & (CODE | GROWS_DOWN) == GROWS_DOWN
    rights = "code" if descriptor & CODE else "writable" if descriptor & WRITABLE else "read-only"
    say("descriptor", f"base {base:#010x}, limit {limit:#x}, {rights}"
        + (", grows down" if grows_down else ""))
    if (offset > limit) != grows_down:
        say("linear", "none: the offset is outside the limit, and the CPU raises an exception")
        return None
    return (base + offset) & ADDRESS_MASK


def walk_tables(address: int, directory: int) -> None:
    upper, lower = Walk.of(directory, address)
    say("linear", f"{address:#010x} = directory index {address >> TABLE_SHIFT}, "
        f"table index {paging.table_index(address)}, offset {address % PAGE_SIZE:#x}")
    say("directory", f"at physical {directory - KERNEL_BASE:#010x}")
    say("directory entry", describe.directory_entry(upper))
    if lower is not None:
        say("table entry", describe.table_entry(lower))
    last, span = (upper, TABLE_SPAN) if lower is None else (lower, PAGE_SIZE)
    if last.has("PRESENT"):
        say("physical", f"{(last & -span) + address % span:#010x}")
    else:
        say("physical", "none: a touch would fault")
    if lower is not None and lower.frame is not None and address < KERNEL_BASE:
        page = paging.page_of(lower.frame)
        say("frame", f"{lower.frame}, {describe.state(page)}; "
            f"backing store: {describe.backing_store(page)}")


def region_flags(region: gdb.Value) -> list[str]:
    """Release 1.0.0, whose recordings bring their own kernel, had a flag in place of `ops`."""
    large = region["ops" if "ops" in region.type.target() else "huge"]
    return [flag for flag, is_set in (("locked", region["locked"]), ("huge", large)) if is_set]


def faulting_address() -> int:
    if fault := traps.present_fault():
        return fault[1]
    raise gdb.GdbError("No fault is being served, so give an address: vm walk EXPRESSION")


@vm_command("walk", whole_line=True)
def walk(line: str) -> None:
    """Translate an address as the MMU does: vm walk [-p PID] [SEGMENT:][EXPRESSION]

    Splits the address into its indices and decodes both entries, down to the frame or the swap
    slot. SEGMENT is a selector, or a register such as gs. Without EXPRESSION it is the address of
    the present fault.
    """
    parts = re.fullmatch(r"(?:-p\s*(\S+)\s*)?(?:(\$?\w+):(?!:))?(.*)", line)
    assert parts
    pid, segment, expression = parts.groups("")
    address = arguments.address(expression) if expression else faulting_address()
    if address >= KERNEL_BASE and not (pid or segment):
        print("In the kernel, which every process maps alike:")
        walk_tables(address, KERNEL_BASE + (kernel.register("cr3") & -PAGE_SIZE))
        return
    process = arguments.process(pid)
    space = process["job"]["space"]
    print(f"In {kernel.job_title(process['job'])}:")
    linear = walk_segment(selector_of(segment, process), address, process) if segment else address
    if linear is not None:
        walk_tables(linear, int(space["directory"]))
        region = kernel.region_at(space, linear)
        say("region", "none" if region is None else describe.region(region, space))


@vm_command("maps", kernel.pids)
def maps(pid: str = "") -> None:
    """List a process's regions: vm maps [PID]

    For each: its pages, and how many of them are present, parked (evicted or read ahead, but in
    memory) and in swap. Pages whose table is itself in swap are not counted.
    """
    process = arguments.process(pid)
    space = process["job"]["space"]
    rows = []
    for region in kernel.regions(space):
        start, end = int(region["start"]), int(region["end"])
        entries = list(paging.entries_between(int(space["directory"]), start, end))
        present = sum(entry.has("PRESENT") for entry in entries)
        rows.append((describe.extent(region), describe.rights(region), (end - start) // PAGE_SIZE,
                     present, sum(entry.frame is not None for entry in entries) - present,
                     sum(entry.slot is not None for entry in entries),
                     describe.backing(region, space) + "".join(
                         f", {flag}" for flag in region_flags(region))))
    print(f"The regions of {kernel.job_title(process['job'])}:")
    print_table(("addresses", "rights", "pages", "present", "parked", "in swap", "holds"), rows)
