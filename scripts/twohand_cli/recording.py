"""Records a run, and sets it up to be replayed instruction for instruction.

QEMU logs whatever reaches the machine from outside. A recording is a folder with that log, the
disks as they were at the start, and the very kernel and programs that ran.
"""

import json
import shutil
from pathlib import Path

from . import debugger, hardware, qemu, tools
from .errors import Failure, WrongCall
from .machine import Machine, Swap
from .session import Session

FORMAT = 1
LAST_INSTRUCTIONS = 1000  # Not replayed: there is no way back from the power-off.
UART_BUFFER, COM1_LINE_STATUS, DATA_READY = 16, 0x3FD, 0x01  # The 16550's data sheet.
DELIVERY_INSTRUCTIONS = 100  # A guest that has run this far has been given the last input.
INDEX = "recording.json"
# QEMU cannot replay what these options add, or they would need files that a recording lacks.
UNRECORDABLE = ("disk", "attach", "blkdebug", "trace", "vga", "icount", "qemu", "boot")


class RecordedSession(Session):
    """While it records, QEMU delivers input late, and so may take more than the UART can hold."""

    _taken_at: int | None = 0  # The guest's position when QEMU had taken all that was sent.

    def position(self) -> int:
        return int(self.qemu.ask("query-replay")["icount"])

    def _uart_has_input(self) -> bool:
        command = {"command-line": f"i /b {COM1_LINE_STATUS:#x}"}
        status = self.qemu.ask("human-monitor-command", **command).split()[-1]
        return bool(int(status, 16) & DATA_READY)

    def input_allowance(self, wanted: int) -> int:
        if self._is_readable("terminal.in"):
            return 0
        if self._taken_at is None:
            self._taken_at = self.position()
        if self.position() < self._taken_at + DELIVERY_INSTRUCTIONS or self._uart_has_input():
            return 0
        self._taken_at = None
        return min(wanted, UART_BUFFER)


def check_recordable(machine: Machine, folder: Path) -> None:
    for option in UNRECORDABLE:
        if getattr(machine, option) != getattr(Machine(), option):
            raise WrongCall(f"a run with --{option} cannot be recorded")
    if folder.exists() and not (folder / INDEX).exists():
        if not folder.is_dir() or any(folder.iterdir()):
            raise WrongCall(f"{folder} is not a recording, and would be overwritten")
    folder.mkdir(parents=True, exist_ok=True)


def disk_files(machine: Machine) -> list[str]:
    return [f"{disk.name}.qcow2" for disk in hardware.disks(machine)]


def parts(machine: Machine) -> list[str]:
    return ["kernel.elf", "events.bin", debugger.FILE_LIST, *disk_files(machine)]


def convert_disks(machine: Machine, run: Path) -> None:
    """Going backwards starts from a snapshot, which only a qcow2 image can hold."""
    for disk, file in zip(hardware.disks(machine), disk_files(machine)):
        tools.call("qemu-img", "convert", "-f", "raw", "-O", "qcow2", f"{disk.name}.img", file,
                   folder=run)


def qemu_arguments(machine: Machine, mode: str) -> list[str]:
    """`mode` is record or replay."""
    arguments = hardware.board_arguments(machine)
    arguments += ["-icount", f"shift=2,rr={mode},rrfile=events.bin,rrsnapshot=start"]
    # This helper for old Windows guests can deadlock QEMU as it loads a snapshot.
    arguments += ["-global", "apic-common.vapic=off"]
    for disk, file in zip(hardware.disks(machine), disk_files(machine)):
        image = f"{disk.name}-image"
        arguments += ["-drive", f"file={file},format=qcow2,cache=unsafe,if=none,id={image}"
                      + hardware.throttling(disk, machine),
                      *hardware.disk_arguments(disk, f"driver=blkreplay,image={image}")]
    return arguments


def qemu_version() -> str:
    return tools.attempt(qemu.PROGRAM, "--version").stdout.decode().split()[3]


def copy_parts(machine: Machine, source: Path, destination: Path) -> None:
    for name in parts(machine):
        shutil.copyfile(source / name, destination / name)
    shutil.copytree(source / "symbols", destination / "symbols", dirs_exist_ok=True)


def save(session: RecordedSession, folder: Path) -> None:
    """Ends a run that was being recorded."""
    machine = session.machine
    session.qemu.ask("stop")
    length = max(session.position() - LAST_INSTRUCTIONS, 0)
    session.qemu.quit()
    (folder / INDEX).write_text("{}")  # Ours, but not to be replayed until it is whole.
    copy_parts(machine, session.folder, folder)
    (folder / INDEX).write_text(json.dumps({
        "format": FORMAT, "qemu": qemu_version(), "command": machine.command, "mem": machine.mem,
        "swap": machine.swap, "settings": machine.settings, "length": length}, indent=2) + "\n")


def load(folder: Path) -> tuple[Machine, int]:
    """The machine that was recorded, and how many of its instructions can be replayed."""
    try:
        index = json.loads((folder / INDEX).read_bytes())
        if index["format"] != FORMAT:
            raise WrongCall(f"{folder} is in format {index['format']}, not {FORMAT}: "
                            "record it again")
        if index["qemu"] != qemu_version():
            raise Failure(f"{folder} was recorded by QEMU {index['qemu']}, and this is "
                          f"{qemu_version()}: record it again")
        machine = Machine(command=list(index["command"]), mem=int(index["mem"]),
                          swap=[Swap(*swap) for swap in index["swap"]],
                          settings=dict(index["settings"]))
        for name in parts(machine):
            (folder / name).stat()
        return machine, int(index["length"])
    except (OSError, ValueError, LookupError, TypeError) as error:
        raise WrongCall(f"{folder} is not a whole recording: make one with --record") from error
