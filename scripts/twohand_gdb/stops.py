"""vm break: stops at a kind of event, perhaps only for one process or one page."""

from typing import Any, NamedTuple

import gdb

from . import arguments, describe, kernel, paging, why
from .command import print_table, vm_command
from .kernel import PAGE_SIZE

FUNCTIONS = {
    "fault": "fault_handle",
    "zero-fill": "fault_zero_fill",
    "file-in": "fault_file_in",
    "swap-in": "fault_swap_in",
    "reclaim": "fault_reclaim",
    "copy-on-write": "fault_copy_on_write",
    "evict": "page_evict",
    "suspend": "suspend",
    "resume": "resume",
}
WHOLE_PROCESS = ("suspend", "resume")
PID_LIMIT = why.USER_START  # No address is below this, and no pid above.


class Subject(NamedTuple):
    """Whom an event befalls, and where."""

    job: gdb.Value
    address: int | None


def subjects(kind: str, frame: gdb.Frame) -> list[Subject]:
    """Those of the event that `frame` handles. A shared page has several."""
    if kind in WHOLE_PROCESS:
        return [Subject(frame.read_var("job"), None)]
    if kind == "evict":
        return [Subject(each.job, each.address) for each in paging.mappings(frame.read_var("page"))]
    if frame.name() == FUNCTIONS["fault"]:
        return [Subject(frame.read_var("space")["job"], int(frame.read_var("address")))]
    fault = frame.read_var("fault")
    return [Subject(fault["space"]["job"], int(fault["address"]))]


class EventBreak(gdb.Breakpoint):
    """Stops at the start of the function that handles the event."""

    def __init__(self, kind: str, pid: int | None, page: int | None) -> None:
        self.kind, self.pid, self.page = kind, pid, page
        self.function = FUNCTIONS[kind]
        self.report = ""
        self.place()

    def place(self) -> None:
        super().__init__(kernel.location(self.function))

    def wants(self, subject: Subject) -> bool:
        return (self.pid in (None, int(subject.job["pid"]))
                and self.page in (None, (subject.address or 0) // PAGE_SIZE))

    def is_my_event(self, frame: gdb.Frame) -> bool:
        # A fault that had to wait for a frame comes here a second time.
        return not (self.function.startswith("fault_") and self.kind != "fault"
                    and frame.read_var("fault")["announced"])

    def stop(self) -> bool:
        frame = kernel.frame_of(self.function)
        if frame is None:
            return False
        everyone = subjects(self.kind, frame)
        wanted = [subject for subject in everyone if self.wants(subject)]
        if not wanted and (self.pid, self.page) != (None, None) or not self.is_my_event(frame):
            return False
        if not wanted:
            self.report = describe.backing_store(frame.read_var("page"))
        else:
            job, address = wanted[0]
            self.report = kernel.job_title(job) if address is None else describe.place(job, address)
        return True

    def announce(self) -> None:
        print(f"{self.kind}: {self.report}.")


class PageBreak(EventBreak):
    """Stops for one page.

    To look at each of thousands of events, and go on, takes long; backwards it takes a whole replay
    for each. So the stepping kernel calls an address that stands for the page (event_mark, in
    lib/event.h), and the breakpoint is there. A fault does so before it has a kind.
    """

    def place(self) -> None:
        row = int(self.kind == "evict")
        self.function = FUNCTIONS["evict" if row else "fault"]
        marks = kernel.variable("event_marks")[row]
        mark = int(marks.address) + (self.page or 0) % marks.type.sizeof
        gdb.Breakpoint.__init__(self, f"*{mark:#x}")
        self.silent = True

    def is_my_event(self, frame: gdb.Frame) -> bool:
        if self.kind in ("fault", "evict"):
            return True
        space, address, write = (frame.read_var(name) for name in ("space", "address", "write"))
        # While its table is in swap there is no telling what a fault will come to.
        return why.judge(space, int(address), bool(write)).kind in (self.kind, "table-in")

    def announce(self) -> None:
        print(f"\nBreakpoint {self.number}")
        gdb.execute(f"frame function {self.function}")
        super().announce()


def announce(event: Any) -> None:
    for each in getattr(event, "breakpoints", ()):
        if isinstance(each, EventBreak) and each.is_valid():
            each.announce()


def list_breaks() -> None:
    print_table(("number", "kind", "pid", "page", "hits"), [
        (each.number, each.kind, each.pid or "any",
         "any" if each.page is None else f"{each.page * PAGE_SIZE:#010x}", each.hit_count)
        for each in gdb.breakpoints() if isinstance(each, EventBreak)])
    print(f"The kinds: {' '.join(FUNCTIONS)}")


@vm_command("break", lambda: FUNCTIONS, kernel.pids)
def add_break(kind: str = "", *words: str) -> None:
    """Stop at an event: vm break KIND [PID] [ADDRESS]

    KIND is fault, zero-fill, file-in, swap-in, reclaim, copy-on-write, evict, suspend or resume.
    ADDRESS is an expression, and stands for its whole page. Alone, `vm break` lists those that are
    set. `delete`, `disable` and `ignore` work on them as on any breakpoint.
    """
    if not kind:
        list_breaks()
        return
    if kind not in FUNCTIONS:
        raise gdb.GdbError(f"There is no event `{kind}`. The kinds: {' '.join(FUNCTIONS)}")
    pid = None
    if words and words[0].isdecimal() and (int(words[0]) < PID_LIMIT or len(words) > 1):
        pid, words = arguments.number(words[0], "Pids", 1, PID_LIMIT - 1), words[1:]
    if not words:
        EventBreak(kind, pid, None)
    elif kind in WHOLE_PROCESS:
        raise gdb.GdbError(f"A {kind} befalls a whole process, and has no address.")
    else:
        PageBreak(kind, pid, arguments.address(" ".join(words)) // PAGE_SIZE)
