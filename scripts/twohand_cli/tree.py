"""Where the sources and the build's output are, and how to bring the output up to date."""

import fcntl
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from . import tools
from .errors import Failure, tell

# What can be built, as paths inside the build folder.
KERNEL = "kernel.elf"
DEBUG_KERNEL = "debug/kernel.elf"
CORE = "core/"  # Before either of those: the same without extras/.
KERNELS = (KERNEL, DEBUG_KERNEL, CORE + KERNEL, CORE + DEBUG_KERNEL)
ROOT_IMAGE = "root.img"
SIMULATOR = "sim"

KERNEL_FOLDERS = ("boot", "drivers", "extras", "kernel", "lib", "mm")
SOURCES = (*KERNEL_FOLDERS, "user", "scripts/sim", "tests/bench", "Makefile", "linker.ld",
           "scripts/mkroot")
# An installed tree has this file in its build folder. It is complete, and may be read-only.
INSTALLED_MARK = "installed"


class BuildFailure(Failure):
    """The sources do not compile. The message holds what the compiler said."""


class Tree:
    """A copy of Twohand's sources: this checkout, the installed one, or a student's lab."""

    def __init__(self, source: Path) -> None:
        self.source = source.resolve()
        self.build = self.source / "build"
        self.programs = self.build / "bin"  # With their symbols.
        self.root = self.build / "root"  # The files of the root image.

    def ensure(self, *targets: str) -> None:
        """Builds those targets that are out of date. Many processes may call this at once."""
        if (self.build / INSTALLED_MARK).exists() or not self._stale(targets, self._state()):
            return
        (self.build / "stamps").mkdir(parents=True, exist_ok=True)
        with open(self.build / "stamps" / "lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            state = self._state()
            if stale := self._stale(targets, state):
                self._make(stale)
            for target in stale:
                self._stamp(target).write_bytes(state)

    def built(self, target: str) -> Path:
        """The path of one target, up to date."""
        self.ensure(target)
        return self.build / target

    def require_extra(self, name: str, user: str) -> None:
        """Fails with a message if the folder that `user` cannot do without has been deleted."""
        if not any(self.source.glob(f"extras/{name}/*.c")):
            raise Failure(f"{user} needs extras/{name}, which is missing from {self.source}")

    def extra_with_setting(self, name: str) -> str | None:
        """The folder under extras/ that defines a setting, if one does."""
        defines = re.compile(rf'^SETTING\(\w+, "{re.escape(name)}"', re.MULTILINE | re.IGNORECASE)
        return next((f"extras/{file.parent.name}" for file in self.source.glob("extras/*/*.c")
                     if defines.search(file.read_text())), None)

    def _state(self) -> bytes:
        """Changes whenever a source does. Comparing it is far quicker than asking make."""
        lines = (line for name in SOURCES for line in _describe(str(self.source), name))
        return os.fsencode("\n".join(sorted(lines)))

    def _stamp(self, target: str) -> Path:
        return self.build / "stamps" / target.replace("/", "-")

    def _stale(self, targets: tuple[str, ...], state: bytes) -> list[str]:
        def is_fresh(target: str) -> bool:
            stamp = self._stamp(target)
            return (self.build / target).exists() and stamp.exists() and stamp.read_bytes() == state

        return [target for target in targets if not is_fresh(target)]

    def _make(self, targets: list[str]) -> None:
        tools.find("i686-linux-gnu-gcc")
        if sys.stderr.isatty():
            tell("building what is out of date")
        # An outer make's flags and job slots are not meant for this one.
        environment = {name: value for name, value in os.environ.items() if name != "MAKEFLAGS"}
        make = subprocess.run(
            [tools.find("make"), f"-j{os.cpu_count() or 1}", "--output-sync",
             *(f"build/{target}" for target in targets)],
            cwd=self.source, env=environment, stdin=subprocess.DEVNULL, capture_output=True,
            text=True, errors="replace")
        if make.returncode != 0:
            raise BuildFailure(f"the build failed\n{make.stderr.rstrip()}")
        sys.stderr.write(make.stderr)


def _describe(top: str, name: str) -> Iterator[str]:
    """A line for each file at or under `name`."""
    path = f"{top}/{name}"
    if os.path.isdir(path):
        for child in os.listdir(path):
            yield from _describe(top, f"{name}/{child}")
    elif os.path.exists(path):
        status = os.stat(path)
        yield f"{name} {status.st_size} {status.st_mtime_ns}"


# The tree that this package belongs to.
HOME = Tree(Path(__file__).parents[2])
