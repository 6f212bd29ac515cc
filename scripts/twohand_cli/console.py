"""The user's end of the machine's terminal: where output goes, and where input comes from."""

import os
import select
import signal
import sys
import termios
import tty
from collections.abc import Iterator
from contextlib import contextmanager

from .errors import KILLED_BY, Failure, tell
from .hardware import has_raw_terminal
from .machine import Machine

END_OF_FILE, QUOTE, LEAVE = b"\x04", b"\x16", b"\x1d"  # Ctrl-D, Ctrl-V and Ctrl-].
CHUNK = 2048  # Quoted throughout, this is still a write that a pipe takes whole.


class Console:
    """Keeps the output and the messages, and has no input. Subclass it to see them as they come."""

    def __init__(self) -> None:
        self.output = bytearray()
        self.messages: list[str] = []

    def write(self, data: bytes) -> None:
        """Takes what the guest wrote to its terminal."""
        self.output += data

    def tell(self, message: str) -> None:
        """Takes a message for the user, from the kernel or the launcher."""
        self.messages.append(message)

    def read(self) -> bytes | None:
        """Input that is ready now, which may be none yet. None after the end."""
        return None

    @contextmanager
    def keyboard(self, machine: Machine) -> Iterator[None]:
        """While this lasts each key goes straight to the guest, if the guest echoes and edits."""
        yield


class StandardConsole(Console):
    """This process's standard input, output and error."""

    def __init__(self) -> None:
        super().__init__()
        self.has_keyboard = False

    def write(self, data: bytes) -> None:
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()

    def tell(self, message: str) -> None:
        tell(message)

    def read(self) -> bytes | None:
        try:
            if sys.stdin is None:
                return None
            if not select.select([0], [], [], 0)[0] or is_in_background():
                return b""
            data = os.read(0, CHUNK)
        except OSError:
            return None
        if self.has_keyboard and LEAVE in data:
            raise Failure("stopped by Ctrl-]", KILLED_BY + signal.SIGINT)
        return data or None

    @contextmanager
    def keyboard(self, machine: Machine) -> Iterator[None]:
        if has_raw_terminal(machine) or not os.isatty(0) or is_in_background():
            yield
            return
        saved = termios.tcgetattr(0)
        self.tell("Ctrl-] pulls the plug")
        try:
            tty.setraw(0, termios.TCSANOW)
            mode = termios.tcgetattr(0)
            mode[tty.OFLAG] = saved[tty.OFLAG]  # Our own messages still end in a plain newline.
            termios.tcsetattr(0, termios.TCSANOW, mode)
            self.has_keyboard = True
            yield
        finally:
            self.has_keyboard = False
            termios.tcsetattr(0, termios.TCSADRAIN, saved)


def is_in_background() -> bool:
    """A background job that read from its terminal would be stopped."""
    try:
        return os.tcgetpgrp(0) != os.getpgrp()
    except OSError:
        return False


def quote(data: bytes) -> bytes:
    """A serial line has no end, so Ctrl-D stands for it. As data it needs Ctrl-V in front."""
    return data.replace(QUOTE, QUOTE + QUOTE).replace(END_OF_FILE, QUOTE + END_OF_FILE)
