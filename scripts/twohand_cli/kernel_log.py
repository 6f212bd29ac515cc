"""Reads the kernel's log, in which the lines that begin with @ are meant for the launcher."""

from collections.abc import Callable

from .errors import WRONG_CALL


class KernelLog:
    def __init__(self, tell: Callable[[str], None]) -> None:
        self.lines: list[str] = []
        self.counters: dict[str, int] = {}
        self.status: int | None = None  # Set when the kernel has finished.
        self.panicked = False
        self._tell = tell
        self._unfinished = b""

    def feed(self, data: bytes) -> None:
        *lines, self._unfinished = (self._unfinished + data).split(b"\n")
        for line in lines:
            self._take(line.decode(errors="replace").rstrip("\r"))

    def _take(self, line: str) -> None:
        self.lines.append(line)
        match line.split(" ", 1):
            case ["@exit", status] if status.isdecimal():
                self.status = int(status)
            case ["@stat", text]:
                name, _, number = text.partition(" ")
                if number.removeprefix("-").isdecimal():
                    self.counters[name] = int(number)
            case ["@notice", text]:
                self._tell(text)
            case ["@refused", text]:
                self._tell(text)
                self.status = WRONG_CALL
            case ["@panic", text]:
                self._tell(f"kernel panic: {text}")
                self.panicked = True
            case _ if self.panicked:
                self._tell(line)  # The backtrace.
