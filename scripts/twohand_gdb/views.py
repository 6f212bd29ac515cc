"""The vm commands that show memory as a whole: frames, lists, the clock, swap and allocators."""

import itertools
from collections.abc import Iterable

import gdb

from twohand_cli.notation import count

from . import arguments, describe, kernel, paging, traps
from .command import print_table, vm_command
from .kernel import KERNEL_BASE, PAGE_SHIFT, PAGE_SIZE

PAGE_COLUMNS = ("frame", "used", "dirty", "mapped by", "backing store")
SHOWN = 5
MOST_SHOWN = 1 << 18
LAZY_MIN_SIZE = 32
BY_HAND, BY_FRONT_HAND = 4, 8  # mm/policy/replacement.h


def page_row(page: gdb.Value) -> tuple[object, ...]:
    return (paging.frame_of(page), int(paging.has_bit(page, "used", "ACCESSED")),
            int(paging.has_bit(page, "dirty", "DIRTY")), describe.owner(page),
            describe.backing_store(page))


def how_many(text: str) -> int:
    return arguments.number(text, "Counts", 1, MOST_SHOWN) if text else SHOWN


def length(items: Iterable[gdb.Value]) -> int:
    return sum(1 for _ in items)


def frame_number(expression: str) -> int:
    """A number, a `struct page *`, or by default the frame that the present event concerns."""
    if expression:
        value = arguments.evaluate(expression)
        if str(value.type.unqualified()).endswith("struct page *"):
            expression = str(paging.frame_of(value))
        return arguments.number(expression, "Frames", 0, kernel.number("frame_count") - 1)
    if eviction := kernel.frame_of("page_evict"):
        return paging.frame_of(eviction.read_var("page"))
    if fault := traps.present_fault():
        directory = int(arguments.process()["job"]["space"]["directory"])
        entry = paging.Walk.of(directory, fault[1]).table_entry
        if entry is not None and entry.frame is not None:
            return entry.frame
    raise gdb.GdbError("Which frame? Give its number, or a `struct page *`.")


@vm_command("frame", whole_line=True)
def frame(expression: str) -> None:
    """Show one frame's descriptor: vm frame [NUMBER | PAGE]

    PAGE is a `struct page *`. Without either, it is the frame that is being evicted or faulted on.
    """
    number = frame_number(expression)
    page = paging.page_of(number)
    physical = number << PAGE_SHIFT
    print(f"Frame {number}, at physical {physical:#010x} (the kernel sees it at "
          f"{KERNEL_BASE + physical:#010x}), is {describe.state(page)}.")
    if str(page["state"]) == "PAGE_TABLE":
        base = int(page["table"]["base"])
        role = f"maps 4 MiB from {base:#010x} in" if base < KERNEL_BASE else "is the directory of"
        print(f"  It {role} {kernel.job_title(page['table']['space']['job'])}.")
    if not paging.holds_users_page(page):
        return
    _, used, dirty, _, store = page_row(page)
    print(f"  used {used}, dirty {dirty}, holds {int(page['holds'])}, "
          f"transfer {kernel.enum_word(page['io'])}")
    print(f"  backing store: {store}")
    for job, address, entry in paging.mappings(page):
        print(f"  {describe.place(job, address)}, entry {describe.table_entry(entry)}")


@vm_command("lists")
def lists(most: str = "") -> None:
    """Show free memory, and the free and modified lists: vm lists [COUNT]

    Lists the COUNT oldest pages of each, which are the next to lose their frames or be written.
    """
    shown = how_many(most)
    thresholds = ", ".join(f"{name} {kernel.number(name)}"
                           for name in ("lotsfree", "desfree", "minfree"))
    total = kernel.number("frames_total")
    print(f"{paging.frames_free()} of {total} frames are free; {thresholds}")
    print_table(("state", "frames"), [
        ("in use", paging.pages_in("PAGE_IN_USE")),
        ("modified list", paging.pages_in("PAGE_MODIFIED")),
        ("being written", paging.pages_in("PAGE_OUTGOING")),
        ("free list", paging.pages_in("PAGE_FREE_LIST")),
        ("buddy allocator", kernel.number("buddy_free_frames"))])
    for name in ("free_list", "modified_list"):
        pages = itertools.islice(kernel.items(kernel.variable(name), "page"), shown)
        if rows := [page_row(page) for page in pages]:
            print(f"\nThe {name.replace('_', ' ')}, oldest first:")
            print_table(PAGE_COLUMNS, rows)


def show_hand(title: str, pool: gdb.Value, hand: gdb.Value, shown: int) -> None:
    head = pool["pages"].address
    link = hand["policy"]["link"].address if hand else head["next"]
    rows = []
    for _ in range(min(shown, int(pool["count"]))):
        link = link["next"] if link == head else link
        rows.append(page_row(kernel.container_of(link, "page", "policy.link")))
        link = link["next"]
    print(f"\n{title}:")
    print_table(PAGE_COLUMNS, rows)


@vm_command("clock")
def clock(most: str = "") -> None:
    """Show the replacement policy and its hands: vm clock [COUNT]

    Lists the COUNT pages that each hand comes to next. With a local resident-set policy, they are
    those of the running process.
    """
    shown, resident_set = how_many(most), kernel.variable("common")
    allocation = kernel.text(kernel.variable("allocation")["name"])
    if allocation != "global":
        resident_set = arguments.process()["job"]["space"]["resident_set"]["set"]
    pool = resident_set["pool"]
    policy = pool["policy"]
    scanned = int(kernel.variable("event_counts")[kernel.number("EVENT_SCAN")])
    print(f"replace={kernel.text(policy['name'])} resident={allocation}: "
          f"{count(int(pool['count']), 'page')} in the pool, {scanned} scanned so far")
    print(f"It evicts {kernel.text(policy['evicts'])}.")
    if policy["inputs"] & BY_FRONT_HAND:
        print(f"The hands are {count(int(pool['marked']), 'page')} apart.")
        show_hand("The front hand, which clears use bits, comes to", pool, pool["front"], shown)
        show_hand("The back hand, which takes unused pages, comes to", pool, pool["hand"], shown)
    elif policy["inputs"] & BY_HAND:
        show_hand("The hand comes to", pool, pool["hand"], shown)
    else:
        show_hand("It has no hand. Its list begins", pool, gdb.Value(0), shown)


def show_slot(slot: int) -> None:
    if paging.area_of(slot) is None:
        raise gdb.GdbError(f"No swap disk has slot {slot}. `vm swap` shows their ranges.")
    print(f"{describe.slot(slot)} has {count(paging.slot_users(slot), 'user')}")
    if (page := paging.cached_page(paging.swap_object(), slot)) is not None:
        print(f"  frame {paging.frame_of(page)}, {describe.state(page)}")
    for process in kernel.processes():
        if space := process["job"]["space"]:
            for address in paging.addresses_of_slot(int(space["directory"]), slot):
                print(f"  {describe.place(process['job'], address)}")


@vm_command("swap")
def swap(slot: str = "") -> None:
    """Show the swap disks, or who uses one slot: vm swap [SLOT]"""
    if slot:
        show_slot(int(arguments.evaluate(slot)))
        return
    print_table(("disk", "priority", "slots", "used", "free", "next", "pages read", "written"), [
        (kernel.text(area["disk"]["name"]), int(area["priority"]),
         f"{int(area['first']) + 1}-{int(area['first'] + area['size']) - 1}",
         int(area["total"] - area["free"]), int(area["free"]), int(area["rover"]),
         *map(int, kernel.elements(area["disk"]["pages"])))
        for area in paging.swap_areas()])
    print(f"Pages that are both in swap and in memory: {int(paging.swap_object()['page_count'])}")


@vm_command("buddy")
def buddy() -> None:
    """Show the free blocks of the buddy allocator and of the lazy buddy: vm buddy"""
    print(f"The buddy allocator has {count(kernel.number('buddy_free_frames'), 'free frame')}:")
    rows = []
    for order, head in enumerate(kernel.elements(kernel.variable("buddy_lists"))):
        blocks = int(kernel.variable("buddy_free_blocks")[order])
        firsts = [str(paging.frame_of(page))
                  for page in itertools.islice(kernel.items(head, "page"), SHOWN)]
        rows.append((order, (PAGE_SIZE << order) // 1024, blocks,
                     " ".join(firsts + ["..."] * (blocks > SHOWN))))
    print_table(("order", "KiB", "blocks", "at frames"), rows)
    print("\nThe lazy buddy:")
    print_table(("bytes", "free locally", "free globally", "slack"), [
        (LAZY_MIN_SIZE << index, length(kernel.links(level["local"])),
         length(kernel.links(level["global"])), int(level["slack"]))
        for index, level in enumerate(kernel.elements(kernel.variable("lazy_levels")))])


@vm_command("slab")
def slab() -> None:
    """Show the slab caches: vm slab"""
    fields = ("object_size", "objects", "objects_per_slab", "slabs", "slab_size")
    print_table(("cache", "object size", "in use", "per slab", "slabs", "slab size"), [
        (kernel.text(cache["name"]), *(int(cache[field]) for field in fields))
        for cache in kernel.items(kernel.variable("slab_caches"), "slab_cache")])


def process_state(process: gdb.Value) -> str:
    if str(process["state"]) != "PROCESS_ALIVE":
        return kernel.enum_word(process["state"])
    if str(process["job"]["state"]) != "JOB_ACTIVE":
        return kernel.enum_word(process["job"]["state"])
    return kernel.enum_word(process["thread"]["state"])


@vm_command("ps")
def ps() -> None:
    """List the processes, with their memory in pages and their faults: vm ps"""
    rows = []
    for process in kernel.processes():
        job, space = process["job"], process["job"]["space"]
        pages = [int(space["size"]["total"]) // PAGE_SIZE, int(space["resident"]),
                 int(space["swapped"]), int(space["working_set"]["pages"])] if space else [0] * 4
        rows.append((int(job["pid"]), kernel.text(job["name"]), process_state(process), *pages,
                     *(int(job[name]) for name in ("minor_faults", "major_faults", "suspensions"))))
    print_table(("pid", "name", "state", "size", "resident", "in swap", "working set", "minor",
                 "major", "suspensions"), rows)
    if kernel.current_process() is None and kernel.variable("current_thread"):
        print(f"The kernel's {kernel.text(kernel.variable('current_thread')['name'])} thread runs.")
