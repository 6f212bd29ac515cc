"""Stands between gdb and a replaying QEMU, and does the going backwards.

To go back is to load an earlier snapshot and run forwards to the place. QEMU can do that itself,
but deadlocks if a disk transfer is under way when it loads the snapshot, and in a run that pages
one often is. So gdb's two backward packets are carried out here, as forward ones.
"""

import socket
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from .gdb_relay import RESUMING, Relay

BEGIN_HERE = b"qTwohand.begin"  # Our own packet: nothing before this place is of interest.
TRAPPED, PAUSED = b"T05", b"T02"
AT_BEGINNING, AT_END = b"T05replaylog:begin;", b"T05replaylog:end;"

# In instructions.
SNAPSHOT_LEAD = 200_000  # A snapshot is taken this far before a place that took long to reach.
FIRST_WINDOW = 100_000  # A backward search looks at this much, then at WINDOW_GROWTH times as much.
WINDOW_GROWTH = 16
MOST_SNAPSHOTS = 64


class Interrupted(Exception):
    """The user has typed Ctrl-C."""


class Hit(NamedTuple):
    position: int
    reply: bytes


class Rewinder(Relay):
    def __init__(self, gdb: socket.socket, qemu: socket.socket, qemu_pid: int, end: int) -> None:
        """A position is a count of instructions. `end` is the last that may be reached."""
        super().__init__(gdb, qemu)
        self.qemu_pid, self.end = qemu_pid, end
        self.beginning = 0
        self.snapshots = {0: "start"}
        self.breakpoints: list[bytes] = []  # As in gdb's Z packets: kind, address, length.

    def answer(self, packet: bytes) -> bytes:
        try:
            if packet == b"bs":
                return self.step_back()
            if packet == b"bc":
                return self.continue_back()
            if packet.startswith(RESUMING):
                return self.resume(packet, self.end) or AT_END
        except Interrupted:
            return PAUSED
        if packet == BEGIN_HERE:
            self.beginning = self.position()
            self.try_snapshot()
            return b"OK"
        reply = super().answer(packet)
        if packet.startswith(b"Z") and reply == b"OK":
            self.breakpoints.append(packet[1:])
        elif packet.startswith(b"z") and packet[1:] in self.breakpoints:
            self.breakpoints.remove(packet[1:])
        return reply

    def step_back(self) -> bytes:
        if (position := self.position()) <= self.beginning:
            return AT_BEGINNING
        self.seek(position - 1)
        return TRAPPED

    def continue_back(self) -> bytes:
        """Searches ever longer stretches for the last hit, so that a frequent one is found soon."""
        end, window = self.position(), FIRST_WINDOW
        while end > self.beginning:
            start = max(end - window, self.beginning)
            if hits := list(self.hits_between(start, end)):
                last = hits[-1]
                if b"watch" in last.reply:
                    self.seek(last.position)
                else:  # A trap takes no instruction, so its position alone does not give the place.
                    next(hit for hit in self.hits_between(last.position - 1, end) if hit == last)
                return last.reply
            end, window = start, window * WINDOW_GROWTH
        self.seek(self.beginning)
        return AT_BEGINNING

    def hits_between(self, start: int, end: int) -> Iterator[Hit]:
        self.seek(start)
        packet = b"c"
        while reply := self.resume(packet, end):
            if b"watch" in reply:  # Backwards, a watchpoint stops before the access.
                yield Hit(self.position() - 1, reply)
            elif packet == b"c" and self.position() < end:
                yield Hit(self.position(), reply)
            packet = b"s" if packet == b"c" and b"watch" not in reply else b"c"

    def seek(self, target: int) -> None:
        """Goes to a position, past any breakpoints."""
        nearest = max(position for position in self.snapshots if position <= target)
        self.wait_for_disks()
        self.monitor(f"loadvm {self.snapshots[nearest]}")
        self.set_breakpoints(b"z")
        try:
            if target - nearest > 2 * SNAPSHOT_LEAD and len(self.snapshots) < MOST_SNAPSHOTS:
                self.resume(b"c", target - SNAPSHOT_LEAD)
                self.try_snapshot()
            self.resume(b"c", target)
        finally:
            self.set_breakpoints(b"Z")

    def try_snapshot(self) -> None:
        """QEMU declines while the guest has yet to hear of a finished transfer."""
        self.wait_for_disks()
        position = self.position()
        if not self.monitor(f"savevm at{position}"):
            self.snapshots[position] = f"at{position}"

    def resume(self, packet: bytes, limit: int) -> bytes | None:
        """Runs or steps. Returns the reason for stopping, or None on reaching the limit."""
        if self.position() >= limit:
            return None
        self.monitor(f"replay_break {limit}")
        reply = self.run(packet)
        if self.interrupted:
            raise Interrupted
        return None if reply.startswith(PAUSED) else reply

    def set_breakpoints(self, verb: bytes) -> None:
        for breakpoint in self.breakpoints:
            self.ask(verb + breakpoint)

    def position(self) -> int:
        return int(self.monitor("info replay").split()[-1])

    def wait_for_disks(self) -> None:
        """The guest is stopped, so once all QEMU's threads sleep no transfer is under way."""
        quiet_looks = 0
        while quiet_looks < 3:
            time.sleep(0.001)
            with suppress(FileNotFoundError, ProcessLookupError):  # A thread may end meanwhile.
                states = [status.read_text().rpartition(")")[2].split()[0]
                          for status in Path(f"/proc/{self.qemu_pid}/task").glob("*/stat")]
                quiet_looks = quiet_looks + 1 if set(states) <= {"S", "Z"} else 0
