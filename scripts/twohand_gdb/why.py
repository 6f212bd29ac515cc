"""vm why: the present page fault in plain words. It reasons as mm/fault.c does."""

import textwrap
from typing import NamedTuple

import gdb

from twohand_cli.notation import count

from . import describe, kernel, paging, symbols, traps
from .command import vm_command
from .kernel import KERNEL_BASE, PAGE_SIZE
from .paging import Entry, Walk
from .run import this_run

# A page fault's error code (Intel SDM volume 3, section 4.7).
WAS_PRESENT, WAS_WRITE, FROM_USER = 1, 2, 4
USER_START = 0x10000
WIDTH = 96


class Verdict(NamedTuple):
    kind: str
    plan: str


def judge_without_region(space: gdb.Value, address: int) -> Verdict:
    above = kernel.region_from(space, address)
    if address >= KERNEL_BASE:
        reason = "The address is the kernel's."
    elif address < USER_START:
        reason = "The first 64 KiB are never mapped: this is likely a null pointer."
    elif above is not None and above["stack"]:
        if above["end"] - address <= space["job"]["stack_limit"]:
            return Verdict("zero-fill", "The address is below the stack and within its limit. The "
                           "kernel will grow the stack down to it, and map a frame of zeroes.")
        reason = "No region holds the address, and the stack may not grow so far."
    else:
        reason = "No region holds the address."
    return Verdict("illegal access", f"{reason} The process will get SIGSEGV.")


def judge_present(region: gdb.Value, entry: Entry, write: bool) -> Verdict:
    if not write or entry.has("WRITABLE"):
        return Verdict("none by now", "The entry allows the access: the instruction will be run "
                       "again, and succeed.")
    if region["shared"]:
        return Verdict("first write", "The page is shared. The kernel will make sure that it has "
                       "a place to be written back to, and then make the entry writable.")
    page = paging.page_of(entry.frame or 0)
    if not paging.holds_users_page(page):
        return Verdict("zero-fill", "The page has only been read, so it shares the page of zeroes. "
                       "The kernel will take a frame, fill it with zeroes, and map it instead.")
    users = len(list(paging.mappings(page)))
    if page["object"] and page["object"] != paging.swap_object():
        reason = f"is {describe.backing_store(page)}, which a private mapping must not change"
    elif users > 1:
        reason = f"is shared with {count(users - 1, 'other mapping')}"
    elif page["object"] and paging.slot_users(int(page["index"])) > 1:
        reason = "shares its swap slot with another process"
    else:
        return Verdict("copy-on-write", f"Nobody shares frame {entry.frame} any longer, so the "
                       "kernel will make the entry writable without copying.")
    return Verdict("copy-on-write", f"Frame {entry.frame} {reason}. The kernel will copy it to a "
                   "new frame, and map the copy writable.")


def judge_absent(region: gdb.Value, address: int, entry: Entry) -> Verdict:
    if (page := paging.page_for(region, address, entry)) is not None:
        found = f"The page is in frame {paging.frame_of(page)}"
        if str(page["io"]) == "IO_READING":
            return Verdict("reclaim", f"{found}, where it is being read. The process will sleep "
                           "until the disk has finished, and the kernel will then map it.")
        return Verdict("reclaim", f"{found}, {describe.state(page)}. The kernel will map it, "
                       "without any I/O.")
    sleeps = "The process sleeps meanwhile, and others run."
    if entry.slot is not None:
        return Verdict("swap-in", "The page was evicted, and its frame reused. The kernel will "
                       f"take a frame and read {describe.slot(entry.slot)} into it. {sleeps}")
    if region["object"]:
        source = (f"page {paging.index_in_object(region, address)} of "
                  f"{describe.memory_object(region['object'])}")
        return Verdict("file-in", f"The page is not in memory. The kernel will take a frame and "
                       f"read {source} into it. {sleeps}")
    return Verdict("zero-fill", "The page has never been touched. The kernel will take a frame, "
                   "fill it with zeroes, and map it.")


def shares_zeroes() -> bool:
    """A recording brings its own kernel, which may be older than the setting."""
    setting = gdb.lookup_static_symbol("zero_page")
    return setting is not None and bool(setting.value())


def judge(space: gdb.Value, address: int, write: bool) -> Verdict:
    """What a fault at the address comes to, as things stand."""
    region = kernel.region_at(space, address)
    if region is None:
        return judge_without_region(space, address)
    if not region["access"] & (kernel.number("ACCESS_WRITE") if write else ~0):
        return Verdict("illegal access", f"The region does not allow "
                       f"{'writing' if write else 'any access'}. The process will get SIGSEGV.")
    file = region["object"]
    if file and paging.index_in_object(region, address) * PAGE_SIZE >= int(file["size"]):
        return Verdict("illegal access", "The page lies past the end of the file. The process "
                       "will get SIGBUS.")
    upper, lower = Walk.of(int(space["directory"]), address)
    if upper.slot is not None:
        return Verdict("table-in", "The page table itself is in swap. The kernel will read it "
                       "back, and then look at the page's entry.")
    entry = upper if upper.is_large else lower or Entry(0)
    if entry.has("PRESENT"):
        return judge_present(region, entry, write)
    if not (write or entry or file or region["locked"]) and shares_zeroes():
        return Verdict("read-zeroes", "The page has never been written. The kernel will map the "
                       "one page of zeroes that all share, read-only, and take no frame.")
    return judge_absent(region, address, entry)


def instruction(process: gdb.Value, address: int) -> str:
    if address < KERNEL_BASE and not symbols.runs_loaded_program(process):
        function, file, line = symbols.place_in_other_program(process, address)
    else:
        position = gdb.find_pc_line(address)
        function = gdb.execute(f"info symbol {address}", to_string=True).split()[0]
        file, line = position.symtab and position.symtab.filename, position.line
    return f"{address:#010x}, in {function}" + (f" at {file}:{line}" if file else "")


def error_code(error: int) -> str:
    return (f"{error}: {'a write' if error & WAS_WRITE else 'a read'}, "
            f"by {'the program' if error & FROM_USER else 'the kernel, for the program'}, "
            f"{'to' if error & WAS_WRITE else 'of'} a page that "
            f"{'was present' if error & WAS_PRESENT else 'was not present'}")


def say(label: str, words: str) -> None:
    print(textwrap.fill(words, WIDTH, initial_indent=f"  {label:<13}", subsequent_indent=" " * 15,
                        break_long_words=False, break_on_hyphens=False))


def explain_eviction(page: gdb.Value) -> None:
    print(f"This is not a fault: the kernel is evicting frame {paging.frame_of(page)}.")
    say("mapped by", describe.owner(page))
    say("backed by", describe.backing_store(page))
    if paging.has_bit(page, "dirty", "DIRTY"):
        fate = "It is dirty, so it joins the modified list, to be written out."
    else:
        fate = "It is clean, so it joins the free list."
    say("next", f"{fate} Until its frame is reused, a fault can take it back without I/O.")


@vm_command("why")
def why() -> None:
    """Explain the present page fault: vm why

    Gives the address, the error code, the region and the entry, and says what the kernel will do.
    The entry is shown as it is now, so the answer changes as you step through the handler.
    """
    if eviction := kernel.frame_of("page_evict"):
        explain_eviction(eviction.read_var("page"))
        return
    fault, process = traps.present_fault(), kernel.current_process()
    if fault is None or process is None:
        raise gdb.GdbError("No page fault is being served. Try `vm break fault`, then `continue`.")
    trap, address = fault
    space = process["job"]["space"]
    region = kernel.region_at(space, address)
    upper, lower = Walk.of(int(space["directory"]), address)
    verdict = judge(space, address, bool(trap.error & WAS_WRITE))

    print(f"A page fault in {kernel.job_title(process['job'])}.")
    say("address", f"{address:#010x}")
    say("instruction", instruction(process, trap.eip))
    say("error code", error_code(trap.error))
    say("region", "none" if region is None else describe.region(region, space))
    say("entry", describe.directory_entry(upper) if lower is None else describe.table_entry(lower))
    say("kind", verdict.kind)
    say("next", verdict.plan)
    if verdict.kind == "swap-in" and this_run().replaying:
        say("going back", f"`vm break evict {kernel.pid_of(process)} {address:#x}` and then "
            "`reverse-continue` go to the moment when this page was evicted.")
