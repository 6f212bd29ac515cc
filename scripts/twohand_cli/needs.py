"""What someone who uses Twohand needs of requirements.txt, what for, and in which version."""

import re
from typing import NamedTuple

from . import tools
from .errors import Failure


class Need(NamedTuple):
    user: str  # A name in the second column of requirements.txt.
    purpose: str
    required: bool


class Tool(NamedTuple):
    package: str
    command: tuple[str, ...]  # Prints the version.
    least: str


NEEDS = (
    Need("all", "building and booting", required=True),
    Need("debug", "twohand debug", required=True),
    Need("iso", "twohand iso and --boot grub", required=False),
    Need("plot", "twohand experiment and sim --plot", required=False),
    Need("window", "--vga", required=False),
)

# Beside each, what an older one lacks.
VERSIONS = (
    Tool("python3", ("/usr/bin/python3", "--version"), "3.10"),  # X | None
    Tool("make", ("make", "--version"), "4.2"),  # $(file <NAME)
    Tool("gcc-i686-linux-gnu", ("i686-linux-gnu-gcc", "-dumpfullversion"), "8"),  # -fcf-protection
    Tool("qemu-system-x86", ("qemu-system-i386", "--version"), "6.0"),  # set-action
    Tool("e2fsprogs", ("mke2fs", "-V"), "1.43"),  # mke2fs -d
    Tool("util-linux", ("setpriv", "--version"), "2.33"),  # setpriv --pdeathsig
    Tool("gdb", ("gdb", "--version"), "13"),  # Parts of its Python interface.
)


def packages(user: str) -> list[str]:
    rows = tools.requirements()
    return list(dict.fromkeys(row.package for row in rows if user in row.users.split(",")))


def missing_packages() -> set[str]:
    done = tools.attempt(str(tools.SCRIPTS / "setup"), "--list", *(need.user for need in NEEDS))
    if done.returncode != 0:
        raise Failure(f"cannot look for the tools\n{done.stderr.decode(errors='replace')}")
    return set(done.stdout.decode().split())


def version_of(tool: Tool) -> str | None:
    """None if it does not say. What stands in brackets is the distributor's, not the tool's."""
    done = tools.attempt(*tool.command)
    text = re.sub(r"\(.*?\)", "", (done.stdout + done.stderr).decode(errors="replace"))
    match = re.search(r"\d+(\.\d+)+", text)
    return match[0] if match and done.returncode == 0 else None


def is_older(version: str, least: str) -> bool:
    return [*map(int, version.split("."))] < [*map(int, least.split("."))]
