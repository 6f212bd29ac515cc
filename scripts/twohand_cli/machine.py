"""The description of a machine to boot, and the command-line options that fill it in."""

import argparse
import re
import shlex
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import NamedTuple

from .notation import format_size, parse_size

KIB, MIB, GIB = 1 << 10, 1 << 20, 1 << 30
PAGE_SIZE = 4 * KIB
MAX_SWAP_PRIORITY = 32767


class Swap(NamedTuple):
    size: int
    priority: int | None = None


@dataclass
class Machine:
    """Each field is the option of the same name. Sizes are in bytes."""

    command: list[str] = field(default_factory=list)  # Empty for a shell.
    mem: int = 16 * MIB
    swap: list[Swap] = field(default_factory=lambda: [Swap(128 * MIB)])
    add: list[Path] = field(default_factory=list)
    put: list[tuple[Path, str]] = field(default_factory=list)
    cflags: list[str] = field(default_factory=list)
    settings: dict[str, str] = field(default_factory=dict)
    core: bool = False
    boot: str = "direct"
    disk: Path | None = None
    disk_size: int | None = None
    disk_iops: int | None = None
    disk_mbps: int | None = None
    icount: bool = False
    vga: bool = False
    timeout: float | None = None
    stats: Path | None = None
    trace: Path | None = None
    log: Path | None = None
    attach: list[Path] = field(default_factory=list)
    blkdebug: dict[str, Path] = field(default_factory=dict)
    qemu: list[str] = field(default_factory=list)

    @staticmethod
    def from_arguments(args: argparse.Namespace) -> "Machine":
        names = [each.name for each in fields(Machine)]
        given = {name: value for name in names if (value := getattr(args, name, None)) is not None}
        for name in ("settings", "blkdebug"):
            given[name] = dict(given.get(name, []))
        if given.get("command", [])[:1] == ["--"]:
            given["command"] = given["command"][1:]
        machine = Machine(**given)
        machine.swap = [swap for swap in machine.swap if swap.size]
        return machine

    @staticmethod
    def parse(*words: str) -> "Machine":
        """The machine that `twohand run WORDS` would boot."""
        parser = argparse.ArgumentParser(prog="twohand run")
        add_arguments(parser)
        return Machine.from_arguments(parser.parse_args(words))


def size_between(least: int, most: int) -> Callable[[str], int]:
    """A parser of sizes such as 512K, 16M, 16MiB and 1.5G. A bare number is in MiB."""

    def parse(text: str) -> int:
        size = int(parse_size(text, bare_unit=MIB))
        if not least <= size <= most:
            raise argparse.ArgumentTypeError(
                f"{text!r} is not a size from {format_size(least)} to {format_size(most)}")
        return size - size % PAGE_SIZE

    return parse


def swap_disk(text: str) -> Swap:
    size, colon, priority = text.partition(":")
    if colon and not (re.fullmatch("[0-9]{1,5}", priority) and int(priority) <= MAX_SWAP_PRIORITY):
        raise argparse.ArgumentTypeError(
            f"{priority!r} is not a priority from 0 to {MAX_SWAP_PRIORITY}")
    if re.fullmatch("0+[KMG]?", size.upper()):
        return Swap(0)
    return Swap(size_between(64 * KIB, 4 * GIB)(size), int(priority) if colon else None)


def rate(text: str) -> int:
    if not re.fullmatch("[0-9]{1,7}", text) or not 1 <= int(text) <= 1_000_000:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to 1000000")
    return int(text)


def seconds(text: str) -> float:
    if not re.fullmatch(r"[0-9]*\.?[0-9]+", text) or float(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above 0")
    return float(text)


def setting(text: str) -> tuple[str, str]:
    """Checks the form alone: the kernel knows which names and values there are."""
    match = re.fullmatch(r"([\w.-]+)=([\w.,:%+*/-]*)", text, re.ASCII)
    if not match:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not KEY=VALUE, without spaces or quotes, as in replace=clock")
    return match[1], match[2]


def placed_file(text: str) -> tuple[Path, str]:
    file, separator, place = text.rpartition(":/")
    if not (file and separator):
        raise argparse.ArgumentTypeError(f"{text!r} is not FILE:/PATH, as in words.txt:/tmp/words")
    return Path(file), f"/{place}" + (Path(file).name if text.endswith("/") else "")


def disk_rules(text: str) -> tuple[str, Path]:
    disk, _, file = text.partition("=")
    if not file:
        raise argparse.ArgumentTypeError(f"{text!r} is not DISK=FILE, as in swap=errors.conf")
    return disk, Path(file)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The options that every command which boots the kernel shares."""
    add = parser.add_argument
    add("--mem", type=size_between(4 * MIB, 3 * GIB), metavar="SIZE",
        help="RAM, from 4M to 3G (default 16M)")
    add("--swap", type=swap_disk, action="append", metavar="SIZE[:PRIORITY]",
        help="a swap disk (default 128M; 0 for none); repeat for more, highest priority used first")
    add("--add", type=Path, action="append", metavar="FILE",
        help="copy FILE into /bin; a .c file is compiled first")
    add("--put", type=placed_file, action="append", metavar="FILE:/PATH",
        help="copy FILE to PATH, just as it is")
    add("--cflags", type=shlex.split, action="extend", metavar="FLAGS",
        help="more flags for compiling .c files, as in --cflags=-O2")
    add("--set", type=setting, action="append", dest="settings", metavar="KEY=VALUE",
        help="a kernel setting, as in replace=clock")
    add("--core", action="store_true",
        help="boot the textbook kernel, built without extras/: one fault reads one page")
    add("--boot", choices=("grub", "direct"), help="how the kernel is loaded (default direct)")
    add("--disk", type=Path, metavar="FILE",
        help="keep the root file system in FILE between runs; it is made if it does not exist")
    add("--disk-size", type=size_between(MIB, 4 * GIB), metavar="SIZE",
        help="the size of a new root file system (default 1G, more with much RAM)")
    add("--disk-iops", type=rate, metavar="N", help="limit each swap disk to N requests a second")
    add("--disk-mbps", type=rate, metavar="N", help="limit each swap disk to N MiB a second")
    add("--icount", action="store_true", help="make one instruction last one nanosecond")
    add("--vga", action="store_true", help="open a window with the screen and the keyboard")
    add("--timeout", type=seconds, metavar="S", help="stop after S seconds, with status 124")
    add("--stats", type=Path, metavar="FILE", help="write the counters here, as JSON")
    add("--trace", type=Path, metavar="FILE", help="write the events here, for `twohand report`")
    add("--log", type=Path, metavar="FILE", help="write the kernel's log here; - for stderr")
    add("--attach", type=Path, action="append", metavar="FILE",
        help="attach FILE as one more disk, just as it is")
    add("--blkdebug", type=disk_rules, action="append", metavar="DISK=FILE",
        help="inject errors into DISK (root, swap, swap2 or extra) by QEMU's blkdebug rules")
    add("--qemu", type=shlex.split, action="extend", metavar="ARGS",
        help="more arguments for QEMU, as in --qemu='-cpu pentium3'")
    add("command", nargs=argparse.REMAINDER, metavar="-- PROGRAM ARG...",
        help="what to run, from /bin; without it, a shell")
