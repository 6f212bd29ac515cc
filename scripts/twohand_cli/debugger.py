"""Puts gdb and a machine together. The extension in scripts/twohand_gdb does the rest."""

import json
import os
import shlex
import signal
import subprocess
from collections.abc import Callable
from pathlib import Path

from . import ext2, tools
from .console import Console, StandardConsole
from .errors import KILLED_BY, TIMED_OUT, WRONG_CALL, Failure
from .session import Session

GDB_INIT = tools.SCRIPTS / "gdbinit.py"
# QEMU holds the CPU at reset until gdb, on this socket, lets it go.
QEMU_ARGUMENTS = ["-S", "-chardev", "socket,id=gdb,path=gdb.sock,server=on,wait=off",
                  "-gdb", "chardev:gdb"]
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
        own = tree.programs / os.path.basename(path)  # Unlike the image's copy, it has symbols.
        if path in session.files or own.exists():
            copy.symlink_to(session.files.get(path, own).absolute())
        else:
            copy.write_bytes(ext2.read(image, path) or b"")
    (session.folder / FILE_LIST).write_text(json.dumps(paths))


def describe(session: Session, *, at_boot: bool, replaying: bool, waiting: bool) -> None:
    """Leaves what the extension needs to know in the run's folder."""
    facts = {"source": str(session.tree.source), "at_boot": at_boot, "replaying": replaying}
    (session.folder / "debug.json").write_text(json.dumps(facts))
    if waiting:
        (session.folder / "waiting").touch()


def attend(session: Session, gdb_has_left: Callable[[], bool], replaying: bool) -> int | None:
    """Relays until gdb leaves or the machine ends. Returns the status if the machine ended."""
    try:
        return _relay(session, gdb_has_left, replaying)
    except Failure:
        if session.qemu.process.poll() != 0:
            raise
        return None  # gdb's `kill` ends QEMU.


def _relay(session: Session, gdb_has_left: Callable[[], bool], replaying: bool) -> int | None:
    while not gdb_has_left():
        session.relay()
        ended = session.log.status is not None or session.trouble()
        if replaying and session.is_overdue():
            raise Failure(f"timed out after {session.machine.timeout:g} seconds", TIMED_OUT)
        if ended and not replaying:
            status = session.wait().status
            session.qemu.quit()  # gdb then sees the target exit, not a broken connection.
            return status
    return None


def run_gdb(session: Session, script: Path | None, replaying: bool) -> int:
    """Runs gdb in this terminal, until it quits."""
    command = [*tools.dying_with_us(gdb_program()), "-q", "-x", str(GDB_INIT)]
    if script:
        command += ["-nx", "-batch", "-x", str(script)]
    # Ctrl-C is for gdb. A handler, unlike ignoring the signal, is not handed down.
    previous = signal.signal(signal.SIGINT, lambda *_: None)
    gdb = subprocess.Popen(command, stdin=subprocess.DEVNULL if script else None,
                           env=os.environ | {"TWOHAND_RUN": str(session.folder)})
    try:
        status = attend(session, lambda: gdb.poll() is not None, replaying)
        if status in (TIMED_OUT, WRONG_CALL) and not session.log.counters:
            return status
        return gdb.wait() if gdb.wait() >= 0 else KILLED_BY - gdb.wait()
    finally:
        gdb.terminate()  # It restores the terminal.
        gdb.wait()
        signal.signal(signal.SIGINT, previous)


def wait_for_gdb(session: Session, replaying: bool) -> int:
    """Leaves it to the user to start gdb, and ends when that gdb has come and gone."""
    session.console.tell("waiting for gdb. Press F5 in VS Code, or in another terminal run:\n"
                         f"  {gdb_program()} -q -x {shlex.quote(str(GDB_INIT))}")

    def gdb_has_left() -> bool:
        if (session.folder / "waiting").exists():
            return False
        return any(port["label"] == "gdb" and port["filename"].startswith("disconnected:")
                   for port in session.qemu.ask("query-chardev"))

    return attend(session, gdb_has_left, replaying) or 0
