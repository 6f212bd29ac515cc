"""Keeps a breakpoint in a program to that program.

QEMU's breakpoints are addresses that the emulator watches for, not changes to memory, so they last
while a page comes and goes. But every process has those addresses. Each breakpoint outside the
kernel therefore gets a condition.
"""

from typing import NamedTuple

import gdb

from . import kernel, symbols
from .kernel import KERNEL_BASE
from .symbols import IN_PROGRAM

REGISTERS = ("eax", "ebx", "ecx", "edx", "esi", "edi", "ebp", "esp", "eip")


class Hit(NamedTuple):
    faults: int  # Of all processes, so far.
    follows_trap: bool  # The process's last trap was at this instruction.
    registers: list[int]


class InProgram(gdb.Function):
    """True if the running process runs the program whose symbols are loaded."""

    def __init__(self) -> None:
        super().__init__("in_program")
        self.last_hits: dict[int, Hit] = {}  # By pid.

    def invoke(self) -> bool:
        pc, process = kernel.register("eip"), kernel.current_process()
        is_code = any(pc in addresses(each) for each in gdb.breakpoints() if each.enabled)
        if is_code and pc >= KERNEL_BASE:
            return True  # The kernel has a function of the same name.
        if process is None or not symbols.runs_loaded_program(process):
            return False
        return not (is_code and self.is_same_visit(process))

    def is_same_visit(self, process: gdb.Value) -> bool:
        """An instruction that faults is run again. That is not another visit to the breakpoint."""
        hit = Hit(int(kernel.variable("event_counts")[kernel.number("EVENT_FAULT")]),
                  bool(process["thread"]["user"]["eip"] == kernel.register("eip")),
                  [kernel.register(name) for name in REGISTERS])
        last = self.last_hits.get(kernel.pid_of(process), hit)
        self.last_hits[kernel.pid_of(process)] = hit
        first, second = sorted((last, hit))  # Time may be going backwards.
        return (second.follows_trap and second.registers == first.registers
                and second.faults > first.faults)


def addresses(breakpoint: gdb.Breakpoint) -> list[int]:
    if breakpoint.type not in (gdb.BP_BREAKPOINT, gdb.BP_HARDWARE_BREAKPOINT):
        return []
    return [location.address for location in breakpoint.locations]


def is_in_program(breakpoint: gdb.Breakpoint) -> bool:
    if not breakpoint.expression:
        return any(address < KERNEL_BASE for address in addresses(breakpoint))
    try:
        watched = gdb.parse_and_eval(breakpoint.expression.removeprefix("-location ")).address
    except gdb.error:
        return False
    return watched is not None and int(watched) < KERNEL_BASE


def restrict(breakpoint: gdb.Breakpoint) -> None:
    condition = breakpoint.condition
    if breakpoint.visible and IN_PROGRAM not in (condition or "") and is_in_program(breakpoint):
        breakpoint.condition = f"{IN_PROGRAM} && ({condition})" if condition else IN_PROGRAM


InProgram()
gdb.events.breakpoint_created.connect(restrict)
gdb.events.breakpoint_modified.connect(restrict)
