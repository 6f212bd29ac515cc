"""Runs a round and says what went wrong. The guest finds wrong bytes and kills; this, the rest."""

import os
import re
import signal
import time
from collections.abc import Callable
from pathlib import Path

from ..errors import KILLED_BY, TIMED_OUT
from ..session import POLL_SECONDS, Result, Session

PATIENCE = 60  # Seconds without progress that make a stall.
LOOK_SECONDS = 10 * POLL_SECONDS
LEAKS = ("leaked_frames", "leaked_slots", "leaked_objects")
USUAL_OUTPUT = re.compile(r"\A.*\bplan: .*\n|\.{2,}|^\.|seed \d+: every byte was right\n", re.M)


class OwnTime:
    """The time that a process has had: running, or asleep of its own accord.

    While it waits for the host's CPU or disk, or is stopped, this clock stands still.
    """

    def __init__(self, pid: int) -> None:
        self._folder = Path(f"/proc/{pid}")
        self._looked_at = time.monotonic()
        self._running = self._asleep = 0.0

    def seconds(self) -> float:
        if time.monotonic() >= self._looked_at + LOOK_SECONDS:
            self._looked_at = time.monotonic()
            self._look()
        return self._running + self._asleep

    def _look(self) -> None:
        """The fields are those of proc(5), from the state on."""
        try:
            whole, *threads = (file.read_text().rpartition(")")[2].split() for file in
                               [self._folder / "stat", *self._folder.glob("task/*/stat")])
        except OSError:
            return  # A thread has just ended.
        self._running = (int(whole[11]) + int(whole[12])) / os.sysconf("SC_CLK_TCK")
        if all(fields[0] == "S" for fields in threads):
            self._asleep += LOOK_SECONDS


def watch(session: Session, patience: float = PATIENCE,
          go_on: Callable[[], bool] = lambda: True) -> Result:
    """Like Session.wait, but the time-out starts afresh whenever the guest prints something."""
    clock = OwnTime(session.qemu.process.pid)
    printed, printed_at = 0, 0.0
    while session.log.status is None:
        if trouble := session.trouble():
            session.console.tell(str(trouble))
            return session.finish(trouble.status)
        if len(session.console.output) > printed:
            printed, printed_at = len(session.console.output), clock.seconds()
        if clock.seconds() > printed_at + patience or not go_on():
            return session.finish(TIMED_OUT)
        session.relay()
    return session.finish(session.log.status)


def init_lost_a_page(result: Result) -> bool:
    return (result.status in (KILLED_BY + signal.SIGBUS, KILLED_BY + signal.SIGKILL) and
            any(re.match(r"init \(pid 1\) .*(could not|cannot) be read", message)
                for message in result.messages))


def verdict(result: Result, is_lossy: bool) -> str | None:
    """What went wrong, if anything. An orphan's complaint reaches only the output."""
    counters = result.stats["kernel"]
    if complaints := USUAL_OUTPUT.sub("", result.output.decode(errors="replace")).strip(".\n"):
        return complaints
    if result.status == TIMED_OUT:
        return "a stall: no process makes progress"
    if leaks := [f"{name} is {counters[name]}" for name in LEAKS if counters.get(name)]:
        return f"a leak: {', '.join(leaks)}"
    if result.status != 0 and not (is_lossy and init_lost_a_page(result)):
        return f"the machine ended with status {result.status}"
    return None
