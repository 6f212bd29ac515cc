"""The tree in which a submission is built: the installed sources, but for the lab's own files."""

import os
import re
import shutil
from pathlib import Path

from .. import programs, tools
from ..machine import MIB
from ..tree import CORE, HOME, INSTALLED_MARK, KERNEL, ROOT_IMAGE, SIMULATOR, SOURCES, Tree
from . import bounded, handout, transplant
from .definition import Lab

SOURCE_BYTES = MIB
COMPILE_SECONDS = 20
CHECKS = "checks"
LAB_KERNEL = CORE + KERNEL
OBJECTS = {LAB_KERNEL: "obj/kernel", SIMULATOR: "obj/host"}

# The checks supply as much of a kernel as a solution should need. With these flags the rest of the
# file links all the same, and a call of anything else fails by name when it is made.
HOST_FLAGS = ("-std=gnu11", "-w", "-fno-strict-aliasing", "-fsanitize=undefined",
              "-fno-sanitize-recover=all", "-fPIC", "-shared", "-fvisibility=hidden",
              "-ffunction-sections", "-fdata-sections", "-Wl,--gc-sections,-z,lazy")


class Unusable(Exception):
    """The submission lacks a file, or does not compile. The message is for the student."""


def _locate(submission: Path, file: str) -> Path | None:
    """A file at its place in the tree, or else the only one of its name, as in an upload."""
    if os.path.lexists(submission / file):
        return submission / file
    for ending in (file, Path(file).name):
        if len(found := list(submission.rglob(ending))) == 1:
            return found[0]
    return None


def _read_source(submission: Path, path: Path) -> str:
    file = path.relative_to(submission)
    if not (path.is_file() and path.resolve().is_relative_to(submission.resolve())):
        raise Unusable(f"{file} is not a regular file inside the submission")
    try:
        if path.stat().st_size > SOURCE_BYTES:
            raise Unusable(f"{file} is larger than {SOURCE_BYTES // MIB} MiB")
        text = path.read_bytes()
    except OSError as error:
        raise Unusable(f"{file} cannot be read: {error.strerror}") from error
    encoding = "utf-16" if text.startswith(programs.UTF16_MARKS) else "utf-8-sig"
    return re.sub(r"\r\n?", "\n", text.decode(encoding, errors="replace"))


def _students_work(submission: Path, file: str, functions: list[str]) -> str:
    """The text to compile as `file`. An earlier hand-out may have the functions in another."""
    paths = (_locate(submission, it) for it in [file, *transplant.earlier_places(functions)])
    sources = [_read_source(submission, path) for path in paths if path]
    if not sources:
        raise Unusable(f"{file} is missing")
    source = next((it for it in sources if transplant.defines(it, functions)), sources[0])
    return transplant.for_today(source, file, functions)


class Scratch:
    def __init__(self, lab: Lab, submission: Path, folder: Path) -> None:
        self.lab = lab
        self.tree = Tree(folder)
        self._built: dict[str, bounded.Ending] = {}
        sources = {file: _students_work(submission, file, functions)
                   for file, functions in lab.files.items()}
        for name in (*SOURCES, "scripts/mksymbols"):
            handout.copy(HOME.source / name, folder / name)
        for file, text in sources.items():
            (folder / file).write_text(text, "utf-8")

        # No lab changes a program, and nobody but this class is to build anything here.
        self.tree.build.mkdir()
        (self.tree.build / ROOT_IMAGE).symlink_to(HOME.built(ROOT_IMAGE))
        self.tree.root.symlink_to(HOME.root)
        (self.tree.build / INSTALLED_MARK).touch()

    def built(self, target: str) -> Path:
        """CHECKS, LAB_KERNEL or SIMULATOR, made on the first call."""
        if target not in self._built:
            self._built[target] = self._compile_checks() if target == CHECKS else self._make(target)
        if not self._built[target].ok:
            where = " beside the checks, which may use a name of yours" if target == CHECKS else ""
            raise Unusable(f"It does not compile{where}:\n{self._built[target].output}")
        return self.tree.build / target

    def warnings(self) -> str:
        """What the compiler said about a kernel that it did build."""
        kernel = self._built.get(LAB_KERNEL)
        return kernel.output if kernel and kernel.ok else ""

    def _run(self, *command: str) -> bounded.Ending:
        return bounded.run(list(command), self.tree.source, COMPILE_SECONDS)

    def _make(self, target: str) -> bounded.Ending:
        """Borrows the installed objects, so that only the lab's files are compiled."""
        HOME.ensure(target)
        for theirs in (HOME.build / OBJECTS[target]).rglob("*.o"):
            name = theirs.relative_to(HOME.build / OBJECTS[target])
            if str(name.with_suffix("")) not in self.lab.files:
                ours = self.tree.build / OBJECTS[target] / name
                ours.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(theirs, ours)
        tools.find(programs.COMPILER)
        return self._run(tools.find("make"), "-s", "announce=@mkdir -p $(@D)", f"build/{target}")

    def _compile_checks(self) -> bounded.Ending:
        compiler, library = tools.find("cc"), f"build/{CHECKS}.so"
        ending = self._run(compiler, *HOST_FLAGS, "-I.", f"-I{self.lab.folder.parent}",
                           str(self.lab.folder / "checks.c"), "lib/event.c", *self.lab.linked,
                           "-o", library)
        if not ending.ok:
            return ending
        return self._run(compiler, library, "-Wl,--allow-shlib-undefined", "-o", f"build/{CHECKS}")
