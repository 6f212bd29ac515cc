"""Starts QEMU so that it cannot outlive us, and talks to it over QMP."""

import json
import os
import socket
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from . import tools
from .errors import Failure

PROGRAM = "qemu-system-i386"
REPLY_SECONDS = 60


def check_window() -> None:
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise Failure("--vga needs a desktop, and DISPLAY is not set")
    if b"gtk" not in tools.attempt(PROGRAM, "-display", "help").stdout.split():
        raise Failure("this QEMU cannot open a window. On Debian or Ubuntu: "
                      "sudo apt install qemu-system-gui")


class Qemu:
    """One QEMU process. It is killed when the thread that started it ends, however that happens."""

    def __init__(self, arguments: list[str], folder: Path, descriptors: Sequence[int]) -> None:
        """Runs in `folder`, so that no argument needs a path that QEMU would have to unescape."""
        self.events: list[dict[str, Any]] = []
        self._unread = b""
        self._errors = folder / "qemu.errors"
        self._link, theirs = socket.socketpair()
        self._link.settimeout(REPLY_SECONDS)
        with theirs, open(self._errors, "wb") as errors:
            self.process = subprocess.Popen(
                [*tools.dying_with_us(PROGRAM), *arguments,
                 "-chardev", f"socket,id=qmp,fd={theirs.fileno()}", "-mon", "qmp,mode=control"],
                cwd=folder, stdin=subprocess.DEVNULL, stdout=errors, stderr=errors,
                pass_fds=[theirs.fileno(), *descriptors], start_new_session=True)

    def fileno(self) -> int:
        """Readable when QEMU has an event to report, or has ended."""
        return self._link.fileno()

    def ask(self, command: str, **arguments: Any) -> Any:
        """Sends one QMP command, and returns its result."""
        try:
            self._link.sendall(json.dumps({"execute": command, "arguments": arguments}).encode())
        except OSError as error:
            raise self._ended() from error
        while not (replies := self.receive()):
            pass
        if "error" in replies[0]:
            raise Failure(f"QEMU refused {command}: {replies[0]['error']['desc']}")
        return replies[0]["return"]

    def receive(self) -> list[dict[str, Any]]:
        """Waits for QEMU to speak. Keeps the events, and returns the replies."""
        try:
            data = self._link.recv(1 << 16)
        except TimeoutError as error:
            raise Failure("QEMU does not answer") from error
        except ConnectionError:
            data = b""
        if not data:
            raise self._ended()
        *lines, self._unread = (self._unread + data).split(b"\n")
        messages = [json.loads(line) for line in lines]
        self.events += [message for message in messages if "event" in message]
        return [message for message in messages if "return" in message or "error" in message]

    def quit(self) -> None:
        """Lets QEMU finish its own files, which being killed does not."""
        try:
            self.ask("quit")
        except Failure:
            pass  # It may be gone before it has replied.
        self.process.wait(REPLY_SECONDS)

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        self._link.close()

    def _ended(self) -> Failure:
        self.process.wait()
        said = self._errors.read_text(errors="replace").rstrip()
        return Failure(f"QEMU ended before the kernel did\n{said}".rstrip())
