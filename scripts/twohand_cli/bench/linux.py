"""The Linux peer: the same launcher, machine and disks, with another kernel."""

import os
import subprocess
from dataclasses import replace
from pathlib import Path

from ..errors import Failure, tell
from ..machine import MIB, Machine
from ..session import Result, Session
from ..tree import HOME

FOLDER = Path(os.environ.get("LINUX_PEER", Path.home() / ".cache" / "linux-peer"))
# What this Linux keeps for itself. It gets that on top, so that programs find as much free memory.
FOOTPRINT = 7 * MIB
COMMAND_LINE = "console=ttyS1 quiet root=/dev/sda rw init=/linux-init panic=-1"


def kernel() -> Path:
    """Builds Linux, unless that has been done."""
    image = FOLDER / "bzImage"
    if not image.exists():
        tell(f"building Linux in {FOLDER}: about five minutes, once")
        if subprocess.run([HOME.source / "tests/bench/linux/build", FOLDER]).returncode != 0:
            raise Failure("Linux could not be built; --no-linux measures Twohand alone")
    return image


def run(machine: Machine, mglru: bool) -> Result:
    init = (HOME.built("bench/linux/init"), "/linux-init")
    machine = replace(machine, mem=machine.mem + FOOTPRINT, put=[*machine.put, init], settings={})
    image = kernel()
    with Session(machine) as session:
        session.prepare()
        arguments = session.arguments()
        arguments[arguments.index("-kernel") + 1] = str(image.absolute())
        arguments[arguments.index("-append") + 1] = COMMAND_LINE + " mglru=1" * mglru
        session.start(arguments)
        return session.wait()
