"""Page tables and frames, read as the MMU and mm/entry.h read them."""

from collections.abc import Iterator
from typing import NamedTuple

import gdb

from . import kernel
from .kernel import KERNEL_BASE, PAGE_SHIFT, PAGE_SIZE

TABLE_ENTRIES = 1024
TABLE_SHIFT = 22
TABLE_SPAN = 1 << TABLE_SHIFT
SLOTS_PER_CHUNK = PAGE_SIZE // 2  # A page of mm/swap/swap.c's counts.


def bit(name: str) -> int:
    """One of the PTE_ macros of mm/entry.h."""
    return kernel.macro(f"PTE_{name}", "entry_attach")


class Entry(int):
    """An entry of a directory or a table."""

    def has(self, *names: str) -> bool:
        """Whether any of these bits is set."""
        return any(self & bit(name) for name in names)

    @property
    def frame(self) -> int | None:
        return self >> PAGE_SHIFT if self.has("PRESENT", "PARKED", "LARGE") else None

    @property
    def slot(self) -> int | None:
        return self >> PAGE_SHIFT or None if self.frame is None else None

    @property
    def is_large(self) -> bool:
        """For a directory's entry."""
        return self.has("LARGE")

    @property
    def table(self) -> int | None:
        """For a directory's entry: where the kernel sees the table that it leads to."""
        is_table = self.has("PRESENT", "PARKED") and not self.is_large
        return KERNEL_BASE + (self & -PAGE_SIZE) if is_table else None


class Walk(NamedTuple):
    directory_entry: Entry
    table_entry: Entry | None  # None if the directory's entry leads to no table in memory.

    @staticmethod
    def of(directory: int, address: int) -> "Walk":
        upper = Entry(kernel.words(directory + 4 * (address >> TABLE_SHIFT))[0])
        if upper.table is None:
            return Walk(upper, None)
        return Walk(upper, Entry(kernel.words(upper.table + 4 * table_index(address))[0]))


def table_index(address: int) -> int:
    return address // PAGE_SIZE % TABLE_ENTRIES


def entries_between(directory: int, start: int, end: int) -> Iterator[Entry]:
    """The entries for a range. A 4 MiB page counts as its directory entry, 1024 times."""
    first = start >> TABLE_SHIFT
    uppers = kernel.words(directory + 4 * first, ((end - 1) >> TABLE_SHIFT) - first + 1)
    for index, upper in enumerate(map(Entry, uppers), first):
        low, high = max(start, index * TABLE_SPAN), min(end, (index + 1) * TABLE_SPAN)
        pages = (high - low) // PAGE_SIZE
        if upper.is_large:
            yield from [upper] * pages
        elif upper.table is not None:
            yield from map(Entry, kernel.words(upper.table + 4 * table_index(low), pages))


def addresses_of_slot(directory: int, slot: int) -> Iterator[int]:
    for index, upper in enumerate(map(Entry, kernel.words(directory, KERNEL_BASE // TABLE_SPAN))):
        lowers = [] if upper.table is None else kernel.words(upper.table, TABLE_ENTRIES)
        for lower_index, lower in enumerate(map(Entry, lowers)):
            if lower.slot == slot:
                yield index * TABLE_SPAN + lower_index * PAGE_SIZE


def page_of(frame: int) -> gdb.Value:
    return kernel.variable("frame_table") + frame


def frame_of(page: gdb.Value) -> int:
    return int(page - kernel.variable("frame_table"))


def pages_in(state: str) -> int:
    return int(kernel.variable("pages_in_state")[kernel.number(state)])


def frames_free() -> int:
    return kernel.number("buddy_free_frames") + pages_in("PAGE_FREE_LIST")


def holds_users_page(page: gdb.Value) -> bool:
    return str(page["state"]) in ("PAGE_IN_USE", "PAGE_MODIFIED", "PAGE_OUTGOING", "PAGE_FREE_LIST")


class Mapping(NamedTuple):
    """One of the entries that lead to a page."""

    job: gdb.Value
    address: int
    entry: Entry


def mappings(page: gdb.Value) -> Iterator[Mapping]:
    seen = {0}
    place = int(page["entries"])
    while place not in seen:
        seen.add(place)
        table = page_of((place - KERNEL_BASE) >> PAGE_SHIFT)["table"]
        index = place % PAGE_SIZE // 4
        yield Mapping(table["space"]["job"], int(table["base"]) + index * PAGE_SIZE,
                      Entry(kernel.words(place)[0]))
        place = int(table["links"][index])


def has_bit(page: gdb.Value, field: str, name: str) -> bool:
    """A use or dirty bit: what the kernel has gathered, or what an entry has to add."""
    return bool(page[field]) or any(mapping.entry.has(name) for mapping in mappings(page))


def cached_page(memory_object: gdb.Value, index: int) -> gdb.Value | None:
    """The frame that holds an object's page, if one does. It looks through the frame table."""
    size, how_many = kernel.struct("page").sizeof // 4, kernel.number("frame_count")
    if not memory_object["page_count"]:
        return None
    table = kernel.words(kernel.number("frame_table"), size * how_many)
    where, which = (int(kernel.at(0, "page")[name].address) // 4 for name in ("object", "index"))
    wanted = (int(memory_object), index)
    return next((page_of(frame) for frame, key in enumerate(zip(table[where::size],
                                                                table[which::size]))
                 if key == wanted and holds_users_page(page_of(frame))), None)


def swap_object() -> gdb.Value:
    return kernel.variable("swap_object").address


def index_in_object(region: gdb.Value, address: int) -> int:
    return int(region["first_index"]) + (address - int(region["start"])) // PAGE_SIZE


def page_for(region: gdb.Value, address: int, entry: Entry) -> gdb.Value | None:
    """The page that a touch of the address would find in memory."""
    if entry.frame is not None:
        return page_of(entry.frame)
    if entry.slot is not None:
        return cached_page(swap_object(), entry.slot)
    if region["object"]:
        return cached_page(region["object"], index_in_object(region, address))
    return None


def swap_areas() -> list[gdb.Value]:
    return [area for area in kernel.elements(kernel.variable("swap_areas")) if area["disk"]]


def area_of(slot: int) -> gdb.Value | None:
    return next((area for area in swap_areas() if 0 <= slot - int(area["first"]) < area["size"]),
                None)


def slot_users(slot: int) -> int:
    counts = kernel.variable("chunks")[slot // SLOTS_PER_CHUNK]
    return int(counts[slot % SLOTS_PER_CHUNK]) & ~kernel.macro("RETIRED", "swap_put")
