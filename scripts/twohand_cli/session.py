"""One run of the machine, from making its disks to collecting its counters.

    result = run(Machine.parse("--mem", "8M", "--", "sweep"))
"""

import json
import math
import os
import select
import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, BinaryIO

from . import disks, grub, hardware, programs, qemu, tools, trace
from .console import END_OF_FILE, Console, quote
from .errors import TIMED_OUT, Failure, WrongCall
from .kernel_log import KernelLog
from .machine import Machine
from .tree import CORE, HOME, KERNEL, ROOT_IMAGE, Tree
from .workspace import workspace

DISK_COUNTERS = ("rd_operations", "wr_operations", "rd_bytes", "wr_bytes")
BOOT_SECONDS = 60  # The kernel logs its first line within a second.
POLL_SECONDS = 0.02
BATCH_SECONDS = 0.002  # The serial ports send single bytes. Waking for each would slow the guest.
PIPE_SIZE = 1 << 16


@dataclass
class Result:
    status: int
    output: bytes  # What the console kept.
    messages: list[str]
    log: list[str]
    panicked: bool
    stats: dict[str, Any]  # As --stats writes it.
    seconds: float


class Session:
    """A context in which a machine runs. Leaving it ends QEMU and removes the run's folder."""

    def __init__(self, machine: Machine, console: Console | None = None, tree: Tree = HOME,
                 kernel: str = KERNEL) -> None:
        self.machine = machine
        self.console = console or Console()
        self.tree = tree
        self.kernel = CORE + kernel if machine.core else kernel
        self.log = KernelLog(self.console.tell)
        self.files: dict[str, Path] = {}  # What was added, by its path in the guest.
        self._cleanup = ExitStack()
        self._log_file: BinaryIO | None = None
        self._unsent = b""
        self._input_ended_at: float | None = None

    def __enter__(self) -> "Session":
        self.folder = self._cleanup.enter_context(workspace())
        return self

    def __exit__(self, *_exception: object) -> None:
        self._cleanup.close()

    def prepare(self) -> None:
        """Checks the call, builds what is out of date, and fills the run's folder."""
        tools.find(qemu.PROGRAM)
        if self.machine.vga:
            qemu.check_window()
        if self.machine.boot == "grub" and not grub.is_available():
            self.console.tell("GRUB for x86 (grub-pc-bin, grub-common and xorriso) is not "
                              "installed: booting directly")
            self.machine = replace(self.machine, boot="direct")
        self.disks = hardware.disks(self.machine)
        self.files, warnings = programs.gather(self.machine, self.folder / "bin")
        if warnings:
            self.console.tell(warnings)
        for name in self.machine.settings if self.machine.core else ():
            if extra := self.tree.extra_with_setting(name):
                raise WrongCall(f"the setting {name} belongs to {extra}, which --core leaves out")
        self.tree.ensure(self.kernel, ROOT_IMAGE)
        programs.check_command(self.machine, self.files, self.tree)
        self._check_outputs()
        self._make_disks()

    def start(self, arguments: list[str] | None = None, descriptors: Sequence[int] = ()) -> None:
        """Starts QEMU, with the given arguments in place of the usual ones."""
        self._pipes = {name: self._make_pipe(name)
                       for name in ("terminal.in", "terminal.out", "log.in", "log.out")}
        if self.machine.trace:
            self._cleanup.callback(trace.save, self.folder, self.machine.trace, self.machine)
        if self.machine.log == Path("-"):
            self._log_file = sys.stderr.buffer
        elif self.machine.log:
            self._log_file = self._cleanup.enter_context(open(self.machine.log, "wb"))
        self.started_at = time.monotonic()
        self.qemu = qemu.Qemu(arguments or self.arguments(), self.folder, descriptors)
        self._cleanup.callback(self.qemu.kill)
        self.qemu.ask("qmp_capabilities")

    def arguments(self) -> list[str]:
        arguments = hardware.board_arguments(self.machine)
        for disk in self.disks:
            arguments += hardware.disk_arguments(disk, hardware.drive(disk, self.machine))
        return arguments

    def relay(self) -> None:
        """Passes on what has come from either side, having waited a moment for it."""
        ports = [self._pipes["terminal.out"], self._pipes["log.out"]]
        ready = select.select([*ports, self.qemu.fileno()], [], [], POLL_SECONDS)[0]
        if ready:
            time.sleep(BATCH_SECONDS)
        # The log is read first and handled last, so all output before an @exit has been passed on.
        logged = self._read("log.out")
        if output := self._read("terminal.out"):
            self.console.write(output)
        if logged and self._log_file:
            self._log_file.write(logged)
            self._log_file.flush()
        self.log.feed(logged)
        if self.log.lines:  # Until then the serial port is not set up, and would lose input.
            self._send_input()
        if self.qemu.fileno() in ready:
            self.qemu.receive()

    def wait(self) -> Result:
        """Relays until the kernel finishes, dies, or runs out of time."""
        while self.log.status is None:
            if trouble := self.trouble(boot_seconds=BOOT_SECONDS):
                self.console.tell(str(trouble))
                return self.finish(trouble.status)
            self.relay()
        return self.finish(self.log.status)

    def trouble(self, boot_seconds: float = math.inf) -> Failure | None:
        """Why the kernel is not going to finish by itself, if it is not."""
        elapsed = time.monotonic() - self.started_at
        if elapsed > (self.machine.timeout or math.inf):
            return Failure(f"timed out after {self.machine.timeout:g} seconds", TIMED_OUT)
        if not self.log.lines and elapsed > boot_seconds:
            return Failure(f"the kernel did not start within {boot_seconds} seconds")
        for event in self.qemu.events if self.log.status is None else ():
            if event["event"] == "SHUTDOWN" and not self._is_readable("log.out"):
                reset = event["data"]["reason"] == "guest-reset"
                what = "reset itself (a triple fault?)" if reset else "was switched off"
                return Failure("\n".join([f"the machine {what}. The log ends:",
                                          *self.log.lines[-5:]]))
        return None

    def finish(self, status: int) -> Result:
        seconds = time.monotonic() - self.started_at
        stats = self._stats()
        if self.machine.stats:
            self.machine.stats.write_text(json.dumps(stats, indent=2) + "\n")
        return Result(status, bytes(self.console.output), self.console.messages, self.log.lines,
                      self.log.panicked, stats, seconds)

    def input_allowance(self, wanted: int) -> int:
        """How many bytes may be sent now. QEMU itself waits until the guest has room for them."""
        return wanted

    def _check_outputs(self) -> None:
        """Finds out now, not after a long run, that a result cannot be saved or would destroy."""
        machine = self.machine
        taken = [*machine.add, *machine.attach, *(file for file, _ in machine.put)]
        log = None if machine.log == Path("-") else machine.log
        for file in filter(None, (machine.disk, machine.stats, machine.trace, log)):
            if not file.is_char_device() and any(file.resolve() == it.resolve() for it in taken):
                raise WrongCall(f"{file} is named twice, and would be overwritten")
            if file.is_dir() or not os.access(file if file.exists() else file.parent, os.W_OK):
                raise WrongCall(f"cannot write {file}")
            taken.append(file)

    def _make_disks(self) -> None:
        machine, folder = self.machine, self.folder
        links = {f"{name}.rules": file for name, file in machine.blkdebug.items()}
        for name, file in zip(hardware.extra_names(machine), machine.attach):
            links[f"{name}.img"] = file
        for name, file in (links | {"kernel.elf": self.tree.build / self.kernel}).items():
            programs.head_of(file)
            (folder / name).symlink_to(file.absolute())
        if machine.disk:
            disks.claim(machine.disk, self._cleanup)
        disks.prepare_root(folder / "root.img", machine, self.files, self.tree, self.console.tell)
        for name, swap in zip(hardware.swap_names(machine), machine.swap):
            disks.make_swap(folder / f"{name}.img", swap)
        if machine.boot == "grub":
            grub.make_image(folder / "boot.iso", folder / "kernel.elf",
                            hardware.command_line(machine), self.tree)

    def _make_pipe(self, name: str) -> int:
        os.mkfifo(self.folder / name)
        pipe = os.open(self.folder / name, os.O_RDWR | os.O_NONBLOCK)
        self._cleanup.callback(os.close, pipe)
        return pipe

    def _is_readable(self, name: str) -> bool:
        return bool(select.select([self._pipes[name]], [], [], 0)[0])

    def _read(self, name: str) -> bytes:
        return os.read(self._pipes[name], PIPE_SIZE) if self._is_readable(name) else b""

    def _send_input(self) -> None:
        while data := self._unsent or self._next_input():
            self._unsent = data
            if not (count := self.input_allowance(len(data))):
                return
            try:
                self._unsent = data[os.write(self._pipes["terminal.in"], data[:count]):]
            except BlockingIOError:
                return

    def _next_input(self) -> bytes:
        is_raw = hardware.has_raw_terminal(self.machine)
        if self._input_ended_at is None:
            if (data := self.console.read()) is not None:
                return quote(data) if is_raw else data
        elif is_raw or time.monotonic() < self._input_ended_at + 1:
            return b""
        if self.machine.vga:
            return b""  # The window's keyboard is still there.
        # On a cooked terminal Ctrl-D ends one read only, so it is typed again every second.
        self._input_ended_at = time.monotonic()
        return END_OF_FILE

    def _stats(self) -> dict[str, Any]:
        counted = {disk["device"]: {name: disk["stats"][name] for name in DISK_COUNTERS}
                   for disk in self.qemu.ask("query-blockstats")}
        swap = [counted[name] for name in hardware.swap_names(self.machine)]
        return {
            "free_kib_at_start": self.log.counters.get("free_kib_at_start"),
            "swap_disk": {name: sum(disk[name] for disk in swap) for name in DISK_COUNTERS},
            "disks": {disk.name: counted[disk.name] for disk in self.disks},
            "kernel": self.log.counters,
        }


def run(machine: Machine, console: Console | None = None, tree: Tree = HOME) -> Result:
    """Boots the machine and waits for it. Raises Failure if it cannot be started."""
    with Session(machine, console, tree) as session:
        session.prepare()
        session.start()
        return session.wait()
