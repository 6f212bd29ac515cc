"""The run that gdb is to debug, as `twohand debug` describes it in the run's folder."""

import functools
import json
import os
import tempfile
from pathlib import Path

import gdb

from twohand_cli import workspace


class Run:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        facts = json.loads((folder / "debug.json").read_text())
        self.source: str = facts["source"]
        self.at_boot: bool = facts["at_boot"]
        self.replaying: bool = facts["replaying"]
        paths = json.loads((folder / "files.json").read_text())
        self.paths: dict[int, str] = {int(inode): path for inode, path in paths.items()}

    def symbols(self, inode: int) -> Path:
        return self.folder / "symbols" / str(inode)


def waiting_folder() -> Path:
    """The latest of this user's runs that waits for a gdb."""
    marks = Path(tempfile.gettempdir()).glob(f"{workspace.PREFIX}*/waiting")
    folders = [mark.parent for mark in marks
               if mark.parent.lstat().st_uid == os.getuid() and workspace.is_in_use(mark.parent)]
    if not folders:
        raise gdb.GdbError("No machine is waiting. Start one with: twohand debug --wait -- PROGRAM")
    return max(folders, key=lambda folder: (folder / "waiting").stat().st_mtime)


@functools.cache
def this_run() -> Run:
    named = os.environ.get("TWOHAND_RUN")
    return Run(Path(named) if named else waiting_folder())
