"""The trace file: a line with its version, a line of JSON about the run, and the kernel's records.

While the machine runs, the kernel stores the names of the kinds of record, and then the records, in
memory that QEMU shares with a file.
"""

import json
import mmap
import shlex
import struct
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from .errors import WrongCall
from .machine import PAGE_SIZE, Machine
from .notation import format_size

MAGIC = b"twohand-trace"
VERSION = 1
RECORD = struct.Struct("<IHHII")  # struct trace_record, in kernel/trace.c.
MAX_RECORDS = 1 << 22
SHARED_FILE = "trace"  # In the run's folder.
MAX_HEADER = 1 << 22
FIRST_NOTE = 128

# What a trace means if it does not name its kinds, as those of release 1.0.0 do not. Never edit it.
UNNAMED_KINDS = (
    "FAULT ZERO_FILL FILE_IN SWAP_IN RECLAIM COPY_ON_WRITE READ_AHEAD CACHE_FILL EVICT_CLEAN "
    "EVICT_DIRTY WRITE CLEANED REUSE RELEASE SCAN SUSPEND RESUME WORKING_SET DISK_ERROR "
    "OOM_KILL SPLIT MERGE MOVE OFF_COLOUR TABLE_OUT TABLE_IN ZERO_PAGE\n"
    "MACHINE FRAMES NAME_HEAD NAME_TAIL MEMORY THRESHOLDS CPU HANDS EXIT DROPPED")


class Record(NamedTuple):
    microseconds: int
    kind: int
    pid: int
    address: int
    frame: int


@dataclass
class Trace:
    about: dict[str, Any]  # The command, the settings, and how many records were saved.
    kinds: dict[str, int]  # The number of each kind of record, by its name.
    data: bytes  # Whole records only.

    def __len__(self) -> int:
        return len(self.data) // RECORD.size

    def records(self, kind: str) -> Iterator[Record]:
        number = self.kinds.get(kind)
        return (Record(*each) for each in RECORD.iter_unpack(self.data) if each[1] == number)

    def warnings(self) -> list[str]:
        """What is missing from it."""
        warnings = []
        if len(self) < self.about["records"]:
            warnings.append(f"The trace is cut off: it has {len(self):,} of its "
                            f"{self.about['records']:,} records.")
        last = Record(*RECORD.unpack(self.data[-RECORD.size:]))
        if last.kind == self.kinds.get("DROPPED"):
            warnings.append(f"The trace was full after {len(self) - 1:,} records: "
                            f"{last.address:,} later events were dropped.")
        return warnings


def qemu_arguments() -> list[str]:
    """QEMU makes the file, which takes room only as it fills."""
    size = 2 * MAX_RECORDS * RECORD.size  # The names take a page more, and PCI wants a power of 2.
    return ["-object", f"memory-backend-file,id=trace,mem-path={SHARED_FILE},size={size},share=on",
            "-device", "ivshmem-plain,memdev=trace"]


def describe(machine: Machine) -> dict[str, Any]:
    facts = [f"{format_size(machine.mem)} of RAM",
             *(f"{format_size(swap.size)} of swap" for swap in machine.swap),
             *([f"{machine.disk_iops} disk requests a second"] if machine.disk_iops else []),
             *(f"{name}={value}" for name, value in machine.settings.items())]
    return {"command": shlex.join(machine.command or ["sh"]), "machine": ", ".join(facts)}


def _number_kinds(names: str) -> dict[str, int]:
    """From a line of events and a line of notes, as kernel/trace.c writes them."""
    return {name: number for first, line in zip((0, FIRST_NOTE), names.splitlines())
            for number, name in enumerate(line.split(), first)}


def save(folder: Path, file: Path, machine: Machine) -> None:
    """Makes a trace file of what the kernel stored, however the run ended."""
    shared = folder / SHARED_FILE
    if not shared.exists() or shared.stat().st_size == 0:
        return  # QEMU did not start.
    with open(shared, "rb") as source, mmap.mmap(source.fileno(), 0, prot=mmap.PROT_READ) as memory:
        def is_unused(index: int) -> bool:
            return not any(RECORD.unpack_from(memory, PAGE_SIZE + index * RECORD.size))

        count = bisect_left(range(MAX_RECORDS), True, key=is_unused)
        kinds = _number_kinds(memory[:PAGE_SIZE].rstrip(b"\0").decode(errors="replace"))
        about = describe(machine) | {"records": count, "kinds": kinds}
        with open(file, "wb") as output:
            output.write(b"%s %d\n" % (MAGIC, VERSION))
            output.write(json.dumps(about).encode() + b"\n")
            output.write(memory[PAGE_SIZE:PAGE_SIZE + count * RECORD.size])


def load(file: Path) -> Trace:
    """Reads as much of a trace as there is."""
    try:
        with open(file, "rb") as source:
            _check_version(file, source.readline(len(MAGIC) + 16))
            about, kinds = _parse_about(file, source.readline(MAX_HEADER))
            data = source.read(min(about["records"], MAX_RECORDS) * RECORD.size)
    except OSError as error:
        raise WrongCall(f"{file}: {error.strerror}") from error
    if len(data) < RECORD.size:
        raise WrongCall(f"{file} ends before its first record")
    if Record(*RECORD.unpack_from(data)).kind != kinds.get("MACHINE"):
        raise WrongCall(f"{file} is damaged: its first record does not describe the machine")
    return Trace(about, kinds, data[:len(data) - len(data) % RECORD.size])


def _check_version(file: Path, line: bytes) -> None:
    magic, _, version = line.partition(b" ")
    if magic != MAGIC or not version.strip().isdigit():
        raise WrongCall(f"{file} is not a trace: make one with `twohand run --trace FILE`")
    if int(version) != VERSION:
        raise WrongCall(f"{file} is a trace of version {int(version)}, "
                        f"and this Twohand reads version {VERSION}")
    if version.endswith(b"\r\n"):
        raise WrongCall(f"{file} has had its line ends changed: copy it again, as a binary file")


def _parse_about(file: Path, line: bytes) -> tuple[dict[str, Any], dict[str, int]]:
    try:
        about = json.loads(line)
    except (ValueError, RecursionError):
        about = None
    match about:
        case {"command": str(), "machine": str(), "records": int(count)} if count >= 0:
            kinds = about.get("kinds", _number_kinds(UNNAMED_KINDS))
            if isinstance(kinds, dict) and all(isinstance(it, int) for it in kinds.values()):
                return {name: about[name] for name in ("command", "machine", "records")}, kinds
    raise WrongCall(f"{file} is damaged, or cut off in its header")
