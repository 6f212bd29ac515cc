"""Takes a backtrace across a trap, and says in it what the trap was.

kernel/cpu/trap_entry.S describes a whole trap frame to gdb by itself. This adds the few
instructions before that, in the stubs, where a single step from a faulting instruction lands.
"""

import functools
from collections.abc import Iterator
from typing import Any, NamedTuple

import gdb
from gdb.FrameDecorator import FrameDecorator
from gdb.unwinder import Unwinder, register_unwinder

from . import kernel, symbols
from .kernel import KERNEL_BASE

PAGE_FAULT, FIRST_IRQ, SYSCALL = 14, 32, 0x80
STUB_COUNT = 48
PUSH_BYTE = 0x6A  # The opcode of each push that a stub can have made; it has one operand byte.
KEPT_REGISTERS = ("eax", "ebx", "ecx", "edx", "esi", "edi", "ebp")


class Trap(NamedTuple):
    vector: int
    error: int
    eip: int
    esp: int


@functools.cache
def stubs() -> dict[int, int]:
    """The vector of each stub, by its address, in order."""
    starts = kernel.words(int(gdb.parse_and_eval("&trap_stubs")), STUB_COUNT)
    starts.append(int(gdb.parse_and_eval("&trap_syscall_stub")))
    return dict(zip(starts, [*range(STUB_COUNT), SYSCALL]))


@functools.cache
def entry() -> int:
    """The common code, which follows the stubs."""
    return int(gdb.parse_and_eval("&trap_entry"))


@functools.cache
def marks() -> range:
    """The empty functions of lib/event.h. Each is one `ret`."""
    table = kernel.variable("event_marks")
    return range(int(table.address), int(table.address) + table.type.sizeof)


def trap_in_stub(pc: int, esp: int) -> Trap | None:
    if not KERNEL_BASE <= pc < entry() or pc < min(stubs()):
        return None
    start = max(address for address in stubs() if address <= pc)
    code = bytes(gdb.selected_inferior().read_memory(start, 2))
    has_error_code = code != bytes([PUSH_BYTE, 0])
    pushed = (pc - start) // 2 + has_error_code
    error = kernel.words(esp + 4 * (pushed - 1))[0] if has_error_code else 0
    eip, cs = kernel.words(esp + 4 * pushed, 2)
    above = esp + 4 * (pushed + 3)  # Past eflags. From user mode, the program's esp is here.
    return Trap(stubs()[start], error, eip, kernel.words(above)[0] if cs & 3 else above)


def trap_of(frame: gdb.Frame) -> Trap | None:
    """The trap that a frame of the entry code stands for."""
    if frame.type() != gdb.SIGTRAMP_FRAME or frame.pc() < KERNEL_BASE:
        return trap_in_stub(frame.pc(), kernel.register("esp", frame))
    interrupted = frame.older()
    from_user = interrupted.pc() < KERNEL_BASE
    esp = kernel.register("esp", interrupted)
    # The frame ends where the CPU began to push: at the thread's own, or at the kernel's esp.
    saved = kernel.variable("current_thread")["user"] if from_user else kernel.container_of(
        esp, "trap_frame", "esp")
    return Trap(int(saved["vector"]), int(saved["error"]), interrupted.pc(), esp)


def present_fault() -> tuple[Trap, int] | None:
    """The innermost page fault on the stack, and its address."""
    address = kernel.register("cr2")  # Good until the handler sleeps, and another process faults.
    for frame in kernel.frames():
        if frame.pc() < KERNEL_BASE:
            break
        if frame.name() == "fault_handle":
            address = int(frame.read_var("address"))
        if (trap := trap_of(frame)) and trap.vector == PAGE_FAULT:
            return trap, address
    return None


class FrameId(NamedTuple):
    sp: gdb.Value
    pc: gdb.Value


class StubUnwinder(Unwinder):
    """Makes a stub look like a call, so that `step` goes into a trap and `next` goes over it."""

    def __call__(self, pending: Any) -> Any:
        pc, esp = pending.read_register("eip"), pending.read_register("esp")
        if trap := trap_in_stub(int(pc), int(esp)):
            start = max(address for address in stubs() if address <= int(pc))
            outer_pc, outer_esp = trap.eip, trap.esp
        elif int(pc) in marks():
            start, outer_pc, outer_esp = int(pc), kernel.words(int(esp))[0], int(esp) + 4
        else:
            return None
        outer = {name: pending.read_register(name) for name in KEPT_REGISTERS}
        outer["eip"] = gdb.Value(outer_pc).cast(pc.type)
        outer["esp"] = gdb.Value(outer_esp).cast(esp.type)
        unwound = pending.create_unwind_info(FrameId(outer["esp"], gdb.Value(start)))
        for name, value in outer.items():
            unwound.add_saved_register(name, value)
        return unwound


class Renamed(FrameDecorator):
    """A line of a backtrace that says what we know instead of what gdb guesses."""

    def __init__(self, base: FrameDecorator, place: symbols.Place) -> None:
        super().__init__(base)
        self.place = place

    def function(self) -> str:
        return self.place.function

    def filename(self) -> str | None:
        return self.place.file

    def line(self) -> int | None:
        return self.place.line

    def frame_args(self) -> None:
        return None

    def frame_locals(self) -> None:
        return None


class Interrupted(FrameDecorator):
    """gdb takes the pc of a stub's caller for a return address, and would show the line before."""

    def line(self) -> int:
        return int(gdb.find_pc_line(self.inferior_frame().pc()).line)


def trap_name(trap: Trap) -> str:
    if trap.vector == PAGE_FAULT:
        return "page fault"
    if trap.vector == SYSCALL:
        return "system call"
    if trap.vector >= FIRST_IRQ:
        return f"interrupt {trap.vector - FIRST_IRQ}"
    return f"exception {trap.vector}"


class TrapFilter:
    name, priority, enabled = "twohand", 100, True

    def filter(self, lines: Iterator[FrameDecorator]) -> Iterator[FrameDecorator]:
        process, trap = kernel.current_process(), None
        for line in lines:
            frame = line.inferior_frame()
            if frame.pc() in marks():
                continue
            trap_before, trap = trap, trap_of(frame)
            if trap:
                yield Renamed(line, symbols.Place(f"<{trap_name(trap)}>", None, None))
            elif frame.pc() >= KERNEL_BASE or process is None or symbols.runs_loaded_program(
                    process):
                yield Interrupted(line) if trap_before else line
            else:  # gdb would give it the names of the program that is loaded.
                place = symbols.place_in_other_program(process, frame.pc())
                title = kernel.job_title(process["job"])
                yield Renamed(line, place._replace(function=f"{place.function} [{title}]"))
                return


def install() -> None:
    stubs()
    entry()
    marks()
    register_unwinder(None, StubUnwinder("trap stubs"), replace=True)
    gdb.frame_filters[TrapFilter.name] = TrapFilter()
