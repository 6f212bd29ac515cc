"""Reads the addresses and processes that commands are given."""

import re

import gdb

from . import kernel, symbols
from .kernel import ADDRESS_MASK, KERNEL_BASE

ASSIGNMENT = re.compile(r"\+\+|--|<<=|>>=|(?<![=!<>])=(?!=)")


def evaluate(expression: str) -> gdb.Value:
    """In the selected frame or, if the name is not known there, in the program's own."""
    if ASSIGNMENT.search(expression):
        raise gdb.GdbError("That expression would change the guest.")
    selected = gdb.selected_frame()
    with gdb.with_parameter("may-call-functions", False):
        try:
            return gdb.parse_and_eval(expression)
        except gdb.error as error:
            users = next((frame for frame in kernel.frames() if frame.pc() < KERNEL_BASE), None)
            if users is None or not str(error).startswith("No symbol"):
                raise
        try:
            users.select()
            return gdb.parse_and_eval(expression)
        finally:
            selected.select()


def address(expression: str) -> int:
    """A pointer or a number stands for itself, and anything else for where it lies."""
    value = evaluate(expression)
    kind = value.type.strip_typedefs()
    is_number = kind.code == gdb.TYPE_CODE_PTR or kind.code == gdb.TYPE_CODE_INT and kind.sizeof > 1
    if not is_number and value.address is None:
        raise gdb.GdbError(f"`{expression}` is not an address.")
    number = int(value if is_number else value.address)
    if not -KERNEL_BASE <= number <= ADDRESS_MASK:
        raise gdb.GdbError("Addresses go from 0 to 0xffffffff.")
    return number & ADDRESS_MASK


def number(expression: str, what: str, least: int, most: int) -> int:
    value = int(evaluate(expression))
    if not least <= value <= most:
        raise gdb.GdbError(f"{what} go from {least} to {most}.")
    return value


def process(pid: str = "") -> gdb.Value:
    """The one named; else the running one; else, in a daemon, one that runs the loaded program."""
    found = kernel.find_process(pid) if pid else kernel.current_process()
    if found is None:
        found = next((each for each in kernel.processes()
                      if symbols.runs_loaded_program(each) and each["job"]["space"]), None)
    if found is None:
        raise gdb.GdbError("No process is running. Name one: `vm ps` lists them.")
    if not found["job"]["space"]:
        raise gdb.GdbError(f"Process {kernel.pid_of(found)} has no address space.")
    return found
