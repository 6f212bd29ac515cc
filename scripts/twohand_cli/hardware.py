"""Translates a machine into QEMU's arguments. Every file named here is in the run's own folder."""

from typing import NamedTuple

from . import trace
from .errors import WrongCall
from .machine import KIB, MIB, Machine

# The four places on the two IDE channels, in the order that we fill them: hda, hdc, hdd, hdb.
# A master and its slave take turns, so the root and the first swap disk are on different channels.
PLACES = ("bus=ide.0,unit=0", "bus=ide.1,unit=0", "bus=ide.1,unit=1", "bus=ide.0,unit=1")


class Disk(NamedTuple):
    """The image is NAME.img, and its blkdebug rules, if any, are NAME.rules."""

    name: str
    place: str


def numbered(name: str, count: int) -> list[str]:
    return [name + (str(number) if number > 1 else "") for number in range(1, count + 1)]


def swap_names(machine: Machine) -> list[str]:
    return numbered("swap", len(machine.swap))


def extra_names(machine: Machine) -> list[str]:
    return numbered("extra", len(machine.attach))


def disks(machine: Machine) -> list[Disk]:
    names = ["root", *swap_names(machine), *extra_names(machine)]
    room = len(PLACES) - (machine.boot == "grub")
    if len(names) > room:
        raise WrongCall(f"there is room for {room - 1} disks of --swap and --attach together"
                        + (" beside GRUB's CD" if machine.boot == "grub" else ""))
    if unknown := set(machine.blkdebug) - set(names):
        raise WrongCall(f"--blkdebug: there is no disk {unknown.pop()}, only {', '.join(names)}")
    return [Disk(name, place) for name, place in zip(names, PLACES)]


def drive(disk: Disk, machine: Machine) -> str:
    """How QEMU reaches one disk's image."""
    file = f"{disk.name}.img"
    if disk.name in machine.blkdebug:
        file = f"blkdebug:{disk.name}.rules:{file}"
    # Nobody needs a disk that is thrown away after the run to reach the host's own disk.
    is_kept = disk.name in extra_names(machine) or disk.name == "root" and machine.disk
    cache = "writeback" if is_kept else "unsafe"
    return f"file={file},format=raw,cache={cache}{throttling(disk, machine)}"


def throttling(disk: Disk, machine: Machine) -> str:
    options = ""
    if disk.name in swap_names(machine):
        if machine.disk_iops:
            options += f",throttling.iops-total={machine.disk_iops}"
        if machine.disk_mbps:
            options += f",throttling.bps-total={machine.disk_mbps * MIB}"
    return options


def disk_arguments(disk: Disk, options: str) -> list[str]:
    return ["-drive", f"{options},if=none,id={disk.name},werror=report,rerror=report",
            "-device", f"ide-hd,drive={disk.name},{disk.place}"]


def has_raw_terminal(machine: Machine) -> bool:
    """Whether bytes pass the terminal unchanged, as a program's input and output must."""
    return "console=raw" in command_line(machine).split()


def command_line(machine: Machine) -> str:
    """The kernel's settings: those that the options imply, then the user's own."""
    implied = {"console": "raw"} if machine.command and not machine.vga else {}
    if machine.trace:
        implied["trace"] = "on"
    return " ".join(f"{key}={value}" for key, value in (implied | machine.settings).items())


def board_arguments(machine: Machine) -> list[str]:
    """Everything but the disks."""
    arguments = ["-nodefaults", "-no-user-config", "-no-reboot", "-no-shutdown",
                 "-m", f"{machine.mem // KIB}K"]
    for port in ("terminal", "log"):  # COM1 and COM2, each on the pipes PORT.in and PORT.out.
        arguments += ["-chardev", f"pipe,id={port},path={port}", "-serial", f"chardev:{port}"]
    if machine.boot == "grub":
        arguments += ["-drive", "file=boot.iso,format=raw,if=none,id=cd,media=cdrom",
                      "-device", f"ide-cd,drive=cd,{PLACES[-1]},bootindex=0"]
    else:
        arguments += ["-kernel", "kernel.elf", "-append", command_line(machine)]
    if machine.vga or machine.boot == "grub":
        arguments += ["-vga", "std"]
    arguments += ["-display", "gtk" if machine.vga else "none"]
    if machine.icount:
        arguments += ["-icount", "shift=0,sleep=off"]
    if machine.trace:
        arguments += trace.qemu_arguments()
    return arguments + machine.qemu
