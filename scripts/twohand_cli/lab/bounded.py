"""Runs a program that holds or reads a student's code, and so may loop, crash or flood."""

import os
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from .. import tools
from ..machine import GIB, MIB

MEMORY_BYTES = 2 * GIB
FILE_BYTES = 64 * MIB  # Of any file that it writes, its output included.
KEPT_BYTES = 1 << 16
WALL_SECONDS = 600  # For one that waits. A loop meets the limit on CPU time, however busy the host.

ENDINGS: dict[int, str] = {
    signal.SIGXCPU: "it ran out of time: an endless loop?",
    signal.SIGKILL: "it ran out of time or memory",
    signal.SIGXFSZ: "it printed too much: an endless loop?",
    signal.SIGSEGV: "it crashed: a wrong pointer, or endless recursion?",
}


class Ending(NamedTuple):
    ok: bool
    output: str


def run(command: list[str], folder: Path, cpu_seconds: int, stdin: str = "") -> Ending:
    """The limits hold for each process that it starts, and none of those outlives it."""
    limits = [f"--cpu={cpu_seconds}:{cpu_seconds + 1}", f"--as={MEMORY_BYTES}",
              f"--fsize={FILE_BYTES}", "--core=0"]
    with tempfile.TemporaryFile("w+") as given, tempfile.TemporaryFile() as output:
        given.write(stdin)
        given.seek(0)
        process = subprocess.Popen(
            [*tools.dying_with_us("prlimit"), *limits, *command], cwd=folder, stdin=given,
            stdout=output, stderr=output, start_new_session=True,
            env={"PATH": os.pathsep.join(os.get_exec_path()), "TMPDIR": str(folder)})
        try:
            with suppress(subprocess.TimeoutExpired):
                process.wait(WALL_SECONDS)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            status = process.wait()
        output.seek(0)
        said = output.read(KEPT_BYTES).decode(errors="replace").strip()
    if status < 0:
        said = f"{ENDINGS.get(-status, f'it was killed by signal {-status}')}\n{said}".strip()
    return Ending(status == 0, said)
