"""Finds and calls the programs that Twohand relies on, and says how to get a missing one."""

import os
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

from .errors import Failure

SCRIPTS = Path(__file__).resolve().parents[1]
# Debian keeps mke2fs and mkswap off an ordinary user's PATH.
SYSTEM_FOLDERS = ("/usr/sbin", "/sbin")
# setpriv has a program killed when its parent dies. This covers a parent that died even sooner.
IF_PARENT_LIVES = '[ "$PPID" = "$0" ] && exec "$@"'


class Requirement(NamedTuple):
    """A line of requirements.txt."""

    package: str
    users: str
    probe: str


def requirements() -> list[Requirement]:
    lines = (SCRIPTS / "requirements.txt").read_text().splitlines()
    return [Requirement(*line.split()) for line in lines if line and not line.startswith("#")]


def look_for(name: str) -> str | None:
    return shutil.which(name, path=os.pathsep.join([*os.get_exec_path(), *SYSTEM_FOLDERS]))


def find(name: str) -> str:
    """The path of a program that we cannot do without."""
    if path := look_for(name):
        return os.path.abspath(path)
    package = next((row.package for row in requirements() if row.probe == f"command:{name}"), name)
    raise Failure(f"{name} is not installed. On Debian or Ubuntu: sudo apt install {package}")


def dying_with_us(name: str) -> list[str]:
    """The start of a command that runs a program, and kills it when the calling thread ends."""
    return [find("setpriv"), "--pdeathsig", "KILL",
            "/bin/sh", "-c", IF_PARENT_LIVES, str(os.getpid()), find(name)]


def attempt(name: str, *arguments: str | Path,
            folder: Path | None = None) -> "subprocess.CompletedProcess[bytes]":
    """Runs a program, and leaves it to the caller to judge how that went."""
    return subprocess.run([find(name), *arguments], cwd=folder, stdin=subprocess.DEVNULL,
                          capture_output=True)


def call(name: str, *arguments: str | Path, folder: Path | None = None) -> str:
    """Runs a program that should succeed. Returns what it wrote to its standard error."""
    done = attempt(name, *arguments, folder=folder)
    errors = done.stderr.decode(errors="replace").rstrip()
    if done.returncode != 0:
        raise Failure(f"{os.path.basename(name)} failed\n{errors}")
    return errors
