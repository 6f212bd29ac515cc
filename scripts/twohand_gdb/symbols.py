"""The program's symbols. All programs lie at the same addresses, so gdb has one's at a time."""

import os
import subprocess
from typing import NamedTuple

import gdb

from . import kernel
from .command import vm_command
from .run import this_run

IN_PROGRAM = "$in_program()"  # The condition that every breakpoint in a program is given.
ELF_MAGIC = b"\x7fELF"
ELF_TYPE_OFFSET, ET_DYN = 16, 3
# Where kernel/process/exec.c puts a position-independent program.
MOVABLE_PROGRAM_BASE = 0x00400000


class Loaded:
    program: int | None = None  # Its inode's number.
    chosen = False  # By the user, so it stays.
    files: dict[int, gdb.Objfile] = {}  # The program and its libraries, by inode.


class Place(NamedTuple):
    function: str
    file: str | None
    line: int | None


def program_of(process: gdb.Value | None) -> int | None:
    return int(process["program"]["number"]) if process is not None and process["program"] else None


def runs_loaded_program(process: gdb.Value | None) -> bool:
    return Loaded.program is not None and program_of(process) == Loaded.program


def mapped_files(process: gdb.Value) -> dict[int, int]:
    """The files that a process has code from, and the address at which each begins."""
    starts: dict[int, int] = {}
    with_code = set()
    for region in kernel.regions(process["job"]["space"]) if process["job"]["space"] else ():
        if (inode := kernel.inode_of(region["object"])) is not None:
            starts.setdefault(int(inode["number"]), int(region["start"]))
            if region["access"] & kernel.number("ACCESS_EXECUTE"):
                with_code.add(int(inode["number"]))
    return {inode: starts[inode] for inode in with_code}


def bias(inode: int, start: int) -> int | None:
    """What was added to the file's addresses. None if we have no ELF file for it."""
    if inode not in this_run().paths:
        return None
    with open(this_run().symbols(inode), "rb") as file:
        header = file.read(ELF_TYPE_OFFSET + 1)
    if not header.startswith(ELF_MAGIC):
        return None
    return start if header[ELF_TYPE_OFFSET] == ET_DYN else 0


def add_file(inode: int, start: int) -> None:
    if inode not in Loaded.files and (offset := bias(inode, start)) is not None:
        before = gdb.objfiles()
        gdb.execute(f"add-symbol-file {quoted(this_run().symbols(inode))} -o {offset:#x}",
                    to_string=True)
        Loaded.files[inode] = next(file for file in gdb.objfiles() if file not in before)


def quoted(path: object) -> str:
    return '"' + str(path).replace("\\", "\\\\").replace('"', '\\"') + '"'


def load(program: int) -> None:
    for file in Loaded.files.values():
        gdb.execute(f"remove-symbol-file {quoted(file.filename)}", to_string=True)
    Loaded.files = {}
    Loaded.program = program
    add_file(program, MOVABLE_PROGRAM_BASE)


def has_program_breakpoints() -> bool:
    return any(IN_PROGRAM in (each.condition or "") for each in gdb.breakpoints())


def follow() -> None:
    """At a stop: takes up the running program, unless the user is at work on another."""
    process = kernel.current_process()
    program = program_of(process)
    if process is None or program is None:
        return
    stays = Loaded.chosen or has_program_breakpoints() or kernel.pid_of(process) == kernel.INIT_PID
    if program != Loaded.program and not stays and program in this_run().paths:
        if Loaded.program is not None:
            print(f"The symbols are now those of {this_run().paths[program]}.")
        load(program)
    if program == Loaded.program and int(process["job"]["space"] or 0):
        for inode, start in mapped_files(process).items():
            add_file(inode, start)


def place_in_other_program(process: gdb.Value, address: int) -> Place:
    """Looks an address up in a program whose symbols gdb does not have."""
    program = program_of(process) or 0
    offset = bias(program, MOVABLE_PROGRAM_BASE)
    if offset is None or address < offset:
        return Place("??", None, None)
    function, position = subprocess.run(
        ["i686-linux-gnu-addr2line", "-f", "-e", this_run().symbols(program),
         f"{address - offset:#x}"], capture_output=True, text=True).stdout.splitlines()
    file, _, line = position.split(" (")[0].rpartition(":")
    if file == "??" or not line.isdecimal():
        return Place(function, None, None)
    return Place(function, os.path.normpath(file), int(line))


def programs() -> dict[str, int]:
    return {os.path.basename(path): inode for inode, path in this_run().paths.items()
            if path.startswith("/bin/")}


@vm_command("symbols", programs)
def choose_symbols(name: str = "") -> None:
    """Choose the program whose symbols gdb has: vm symbols [PROGRAM]

    Breakpoints outside the kernel stop in that program alone. Without PROGRAM, it is the one that
    is running. Until you choose one or set a breakpoint in one, gdb follows the running program.
    """
    program = programs().get(name) if name else program_of(kernel.current_process())
    if program is None or bias(program, 0) is None:
        raise gdb.GdbError(f"Name one of these programs: {' '.join(sorted(programs()))}. "
                           "The small tools, such as ls, are all in `tools`.")
    load(program)
    Loaded.chosen = True
    follow()
    print(f"The symbols are now those of {this_run().paths[program]}.")
