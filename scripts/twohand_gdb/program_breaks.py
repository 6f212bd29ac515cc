"""Keeps a breakpoint in a program to that program.

QEMU's breakpoints are addresses that the emulator watches for, not changes to memory, so they last
while a page comes and goes. But every process has those addresses. Each breakpoint outside the
kernel therefore gets a condition.
"""

import gdb

from . import kernel, symbols
from .kernel import KERNEL_BASE
from .symbols import IN_PROGRAM

REGISTERS = ("eax", "ebx", "ecx", "edx", "esi", "edi", "ebp", "esp", "eip")


class InProgram(gdb.Function):
    """True if the running process runs the program whose symbols are loaded."""

    def __init__(self) -> None:
        super().__init__("in_program")
        self.last_hits: dict[int, tuple[list[int], int]] = {}  # By pid: registers, and its faults.

    def invoke(self) -> bool:
        pc, process = kernel.register("eip"), kernel.current_process()
        is_code = any(pc in addresses(each) for each in gdb.breakpoints() if each.enabled)
        if is_code and pc >= KERNEL_BASE:
            return True  # The kernel has a function of the same name.
        if process is None or not symbols.runs_loaded_program(process):
            return False
        return not (is_code and self.is_second_try(process))

    def is_second_try(self, process: gdb.Value) -> bool:
        """An instruction that faults is run again. That is not another visit to the breakpoint."""
        if gdb.parameter("exec-direction") == "reverse":
            self.last_hits.clear()
            return False
        registers = [kernel.register(name) for name in REGISTERS]
        faults = int(kernel.variable("event_counts")[kernel.number("EVENT_FAULT")])
        last_registers, last_faults = self.last_hits.get(kernel.pid_of(process), ([], 0))
        self.last_hits[kernel.pid_of(process)] = registers, faults
        trapped_here = process["thread"]["user"]["eip"] == kernel.register("eip")
        return bool(trapped_here and registers == last_registers and faults > last_faults)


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
