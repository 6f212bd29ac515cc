"""Puts gdb and a machine together. The extension in scripts/twohand_gdb does the rest."""

import json
import os
import select
import shlex
import signal
import socket
import subprocess
import threading
from pathlib import Path

from . import ext2, tools
from .console import Console, StandardConsole
from .errors import TIMED_OUT, WRONG_CALL, Failure, tell
from .gdb_relay import Relay
from .rewind import Rewinder
from .session import POLL_SECONDS, Session
from .workspace import short_path

GDB_INIT = tools.SCRIPTS / "gdbinit.py"
FILE_LIST = "files.json"


class SharedConsole(StandardConsole):
    """Shows the guest's output on the terminal whose keyboard gdb has."""

    def read(self) -> bytes:
        return b""


class ReplayConsole(Console):
    """Each step back runs the guest again from the start, so what it says is not shown."""

    def read(self) -> bytes:
        return b""


def gdb_program() -> str:
    """On a computer that is not x86, only gdb-multiarch knows our processor."""
    return "gdb-multiarch" if tools.look_for("gdb-multiarch") else "gdb"


def collect_symbols(session: Session) -> None:
    """Fills symbols/ with each program of the root disk, named by its inode's number."""
    image, tree = session.folder / "root.img", session.tree
    (session.folder / "symbols").mkdir()
    paths = ext2.regular_files(image, "/bin") | ext2.regular_files(image, "/lib")
    for number, path in paths.items():
        copy = session.folder / "symbols" / str(number)
        # The image's copies of our own programs have no symbols.
        known = (session.files.get(path), tree.programs / os.path.basename(path),
                 Path(f"{tree.root}{path}"))
        if original := next((file for file in known if file and file.exists()), None):
            copy.symlink_to(original.absolute())
        else:
            copy.write_bytes(ext2.read(image, path) or b"")
    (session.folder / FILE_LIST).write_text(json.dumps(paths))


class Debugger:
    """Waits for gdb to connect, and only then starts the machine, paused."""

    def __init__(self, session: Session, arguments: list[str], *, at_boot: bool,
                 recorded_length: int | None = None) -> None:
        """With `recorded_length`, in instructions, the arguments are those of a replay."""
        self.session, self.arguments, self.length = session, arguments, recorded_length
        self.replaying = replaying = recorded_length is not None
        self.status = 0  # Of the machine.
        facts = {"source": str(session.tree.source), "at_boot": at_boot, "replaying": replaying}
        (session.folder / "debug.json").write_text(json.dumps(facts))
        self._door = socket.socket(socket.AF_UNIX)
        with short_path(session.folder / "gdb.sock") as path:
            self._door.bind(path)
        self._door.listen()

    def run_gdb(self, script: Path | None) -> int:
        """Runs gdb in this terminal. Returns its status, unless the run itself went wrong."""
        command = [*tools.dying_with_us(gdb_program()), "-q", "-x", str(GDB_INIT)]
        if script:
            command += ["-nx", "-batch", "-x", str(script)]
        # Ctrl-C is for gdb. A handler, unlike ignoring the signal, is not handed down.
        previous = signal.signal(signal.SIGINT, lambda *_: None)
        gdb = subprocess.Popen(command, stdin=subprocess.DEVNULL if script else None,
                               env=os.environ | {"TWOHAND_RUN": str(self.session.folder)})
        try:
            while not select.select([self._door], [], [], POLL_SECONDS)[0]:
                if gdb.poll() is not None:
                    raise Failure("gdb did not connect. It must be version 13 or later, "
                                  "with Python.")
            self._serve()
            refused = self.status == WRONG_CALL and not self.session.log.counters
            return WRONG_CALL if refused else gdb.wait()
        finally:
            gdb.send_signal(signal.SIGKILL if script else signal.SIGTERM)  # SIGTERM resets a tty.
            gdb.wait()
            signal.signal(signal.SIGINT, previous)

    def wait_for_gdb(self) -> int:
        """Leaves it to the user to start gdb, and ends when that gdb has come and gone."""
        waiting = self.session.folder / "waiting"
        waiting.touch()
        tell("waiting for gdb. Press F5 in VS Code, or in another terminal run:\n"
             f"  {gdb_program()} -q -x {shlex.quote(str(GDB_INIT))}")
        if not select.select([self._door], [], [], self.session.machine.timeout)[0]:
            raise Failure("timed out while waiting for gdb", TIMED_OUT)
        waiting.unlink()
        with self.session.console.keyboard(self.session.machine):
            self._serve()
        return self.status

    def _serve(self) -> None:
        """Runs the machine until it ends or gdb leaves."""
        with self._door, self._door.accept()[0] as link:
            try:
                self._start(link)
                self._attend(link)
                has_hung_up(link, seconds=5)  # Let gdb hear QEMU's last words.
            finally:
                link.shutdown(socket.SHUT_RDWR)

    def _start(self, link: socket.socket) -> None:
        ours, qemus = socket.socketpair()
        with qemus:
            self.session.start([*self.arguments, "-S", "-gdb", "chardev:gdb",
                                "-chardev", f"socket,id=gdb,fd={qemus.fileno()}"], [qemus.fileno()])
        relay = Relay(link, ours) if self.length is None else Rewinder(
            link, ours, self.session.qemu.process.pid, self.length)
        threading.Thread(target=relay.serve, daemon=True).start()

    def _attend(self, link: socket.socket) -> None:
        session = self.session
        finished = False
        try:
            while not has_hung_up(link):
                session.relay()
                if trouble := session.trouble():
                    raise trouble
                if session.log.status is not None and not (finished or self.replaying):
                    self._finish(session.log.status)
                    finished = True
            session.relay()
        except Failure:
            if session.qemu.process.poll() != 0:  # It exits at the power-off, or at gdb's `kill`.
                raise

    def _finish(self, status: int) -> None:
        """The extension holds the machine at the power switch, until we have read its counters."""
        self.status = self.session.finish(status).status
        tell(f"the run ended with status {status}")
        self.session.qemu.ask("set-action", shutdown="poweroff")
        (self.session.folder / "finished").touch()


def has_hung_up(link: socket.socket, seconds: int = 0) -> bool:
    poller = select.poll()
    poller.register(link, select.POLLHUP)
    return bool(poller.poll(seconds * 1000))
