"""Words for regions, entries, slots and pages."""

import gdb

from twohand_cli.notation import count

from . import kernel, paging
from .paging import Entry
from .run import this_run

SECTORS_PER_PAGE = 8
STATES = {
    "PAGE_RESERVED": "reserved: firmware, a hole, the kernel's image or the frame table",
    "PAGE_BUDDY": "free, in the buddy allocator",
    "PAGE_KERNEL": "the kernel's",
    "PAGE_TABLE": "a page table",
    "PAGE_IN_USE": "in use",
    "PAGE_MODIFIED": "on the modified list",
    "PAGE_OUTGOING": "evicted, and being written",
    "PAGE_FREE_LIST": "on the free list",
}


def state(page: gdb.Value) -> str:
    return STATES.get(str(page["state"]), kernel.enum_word(page["state"]))


def memory_object(which: gdb.Value) -> str:
    inode = kernel.inode_of(which)
    if inode is None:
        return "shared memory"
    number = int(inode["number"])
    return this_run().paths.get(number, f"the file with inode {number}")


def rights(region: gdb.Value) -> str:
    """As in /proc/PID/maps."""
    bits = (kernel.number(f"ACCESS_{name}") for name in ("READ", "WRITE", "EXECUTE"))
    letters = [letter if region["access"] & bit else "-" for letter, bit in zip("rwx", bits)]
    return "".join(letters) + ("s" if region["shared"] else "p")


def backing(region: gdb.Value, space: gdb.Value) -> str:
    if region["object"]:
        return f"{memory_object(region['object'])} from page {int(region['first_index'])}"
    if region["stack"]:
        return "the stack"
    is_heap = region["start"] < space["heap_end"] and region["end"] > space["heap_start"]
    if region["start"] < space["heap_start"] <= region["end"]:
        return "the bss" + (" and the heap" if is_heap else "")
    return "the heap" if is_heap else "zero-fill memory"


def extent(region: gdb.Value) -> str:
    return f"{int(region['start']):#010x}-{int(region['end']):#010x}"


def region(which: gdb.Value, space: gdb.Value) -> str:
    return f"{extent(which)} {rights(which)}, {backing(which, space)}"


def slot(number: int) -> str:
    area = paging.area_of(number)
    if area is None:
        return f"swap slot {number}"
    sector = (number - int(area["first"])) * SECTORS_PER_PAGE
    return f"swap slot {number} ({kernel.text(area['disk']['name'])}, sector {sector})"


def hardware_bits(entry: Entry) -> str:
    if not entry.has("PRESENT"):
        return "not present"
    words = ["present", "writable" if entry.has("WRITABLE") else "read-only",
             "user" if entry.has("USER") else "kernel only"]
    words += [bit.lower() for bit in ("ACCESSED", "DIRTY") if entry.has(bit)]
    return ", ".join(words)


def directory_entry(entry: Entry) -> str:
    if entry.is_large:
        meaning = f"{hardware_bits(entry)}; a 4 MiB page from frame {entry.frame}"
    elif entry.table is not None:
        meaning = f"{hardware_bits(entry)}; the table is in frame {entry.frame}"
    elif entry.slot is not None:
        meaning = f"not present; the table is in {slot(entry.slot)}"
    else:
        meaning = "not present; there is no table for these 4 MiB"
    return f"{entry:#010x}: {meaning}"


def table_entry(entry: Entry) -> str:
    if entry.has("PRESENT"):
        meaning = f"{hardware_bits(entry)}; frame {entry.frame}"
    elif entry.frame is not None:
        meaning = f"not present, but parked: the page is still in frame {entry.frame}"
    elif entry.slot is not None:
        meaning = f"not present; the page is in {slot(entry.slot)}"
    else:
        meaning = "not present, and empty"
    notes = (("; locked", "LOCKED"), ("; in the working set", "WORKING_SET"))
    return f"{entry:#010x}: {meaning}" + "".join(note for note, bit in notes if entry.has(bit))


def backing_store(page: gdb.Value) -> str:
    if not page["object"]:
        return "none yet"
    if page["object"] == paging.swap_object():
        return slot(int(page["index"]))
    return f"page {int(page['index'])} of {memory_object(page['object'])}"


def place(job: gdb.Value, address: int) -> str:
    """Where a process has a page. A table that is paged out is the page of a directory's entry."""
    if address < kernel.KERNEL_BASE:
        return f"{kernel.job_title(job)} at {address:#010x}"
    first = paging.table_index(address) * paging.TABLE_SPAN
    return f"{kernel.job_title(job)}, as its table for {first:#010x}"


def owner(page: gdb.Value) -> str:
    """Who maps a page, in a few words."""
    mappings = list(paging.mappings(page))
    if not mappings:
        return "nobody"
    others = f" and {count(len(mappings) - 1, 'other')}" if len(mappings) > 1 else ""
    return f"{place(mappings[0].job, mappings[0].address)}{others}"
