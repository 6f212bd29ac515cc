"""The private folder of one run, with its disks, pipes and sockets."""

import fcntl
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

PREFIX = "twohand-run-"
GRACE_SECONDS = 60  # A folder this young may not have been locked yet.


@contextmanager
def workspace() -> Iterator[Path]:
    """A folder that is locked while in use, and removed afterwards."""
    remove_abandoned()
    with tempfile.TemporaryDirectory(prefix=PREFIX) as folder, _locked(folder):
        yield Path(folder)


def remove_abandoned() -> None:
    """Clears up after launchers that were killed outright."""
    for folder in Path(tempfile.gettempdir()).glob(f"{PREFIX}*"):
        with suppress(OSError):
            status = folder.lstat()
            is_old = time.time() - status.st_mtime > GRACE_SECONDS
            if status.st_uid == os.getuid() and is_old and not is_in_use(folder):
                shutil.rmtree(folder)


def is_in_use(folder: Path) -> bool:
    try:
        with _locked(str(folder)):
            return False
    except BlockingIOError:
        return True


@contextmanager
def short_path(file: Path) -> Iterator[str]:
    """Another name for a socket, whose path may have only 107 bytes."""
    folder = os.open(file.parent, os.O_RDONLY)
    try:
        yield f"/proc/self/fd/{folder}/{file.name}"
    finally:
        os.close(folder)


@contextmanager
def _locked(folder: str) -> Iterator[None]:
    handle = os.open(folder, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
    try:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield
    finally:
        os.close(handle)
