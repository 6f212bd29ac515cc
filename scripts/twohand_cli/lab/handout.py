"""Writes a student's copy of the tree."""

import json
import os
import shlex
import shutil
import stat
from pathlib import Path

from .. import VERSION, tools
from ..errors import WrongCall
from ..tree import HOME, KERNEL_FOLDERS
from . import blank, workloads
from .definition import FOLDER, Lab

HANDOUT = "LAB.md"
MARK = "lab.json"
MARK_FORMAT = 1

COPIED = (*KERNEL_FOLDERS, "user", "scripts", "docs", "tests", "Makefile", "linker.ld", "README.md",
          "LICENSE", "NOTICE", "setup.cfg", "conftest.py", ".clang-format", ".clang-tidy",
          ".gitignore", ".vscode")
# Whatever may quote a solution: the lists of wrong ones, and what editors and tools leave behind.
LEFT_OUT = shutil.ignore_patterns("*planted_bugs.py", "test_labs*.py", "released",
                                  "__pycache__", ".*", "*~", "#*", "*.orig", "*.rej", "*.bak",
                                  "*.o")


def copy(source: Path, target: Path) -> None:
    """Copies a file or a folder, if it exists. The copy is writable, and dated now."""
    if source.is_dir():
        names = os.listdir(source)
        for name in set(names) - LEFT_OUT(str(source), names):
            copy(source / name, target / name)
    elif source.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
        if source.stat().st_mode & stat.S_IXUSR:
            target.chmod(0o755)


def text_of_handout(lab: Lab) -> str:
    installed = tools.look_for("twohand")
    launcher = tools.SCRIPTS / "twohand"
    is_on_path = installed and Path(installed).resolve() == launcher
    files = "\n".join(f"- `{file}`" + (": " + ", ".join(f"`{it}`" for it in names) if names else "")
                      for file, names in lab.files.items())
    points = "\n".join(f"| {it.points} | {it.says} |" for it in lab.behaviours)
    return (FOLDER / "handout.md").read_text().format(
        number=lab.number, title=lab.title, task=(lab.folder / "task.md").read_text().strip(),
        files=files, points=points, total=lab.points,
        twohand="twohand" if is_on_path else shlex.quote(str(launcher)))


def start(lab: Lab, folder: Path) -> None:
    """Fills a folder that is empty or new."""
    if os.path.lexists(folder) and (not folder.is_dir() or any(folder.iterdir())):
        raise WrongCall(f"{folder} exists and is not an empty folder; choose another")
    if any(folder.resolve().is_relative_to(HOME.source / name) for name in COPIED):
        raise WrongCall(f"{folder} lies among the sources that would be copied; choose another")

    written = {file: blank.blanked(HOME.source / file, names) if names
               else (lab.folder / Path(file).name).read_text() for file, names in lab.files.items()}
    written[HANDOUT] = text_of_handout(lab)
    written[MARK] = json.dumps({"format": MARK_FORMAT, "lab": lab.name, "twohand": VERSION}) + "\n"
    for name in filter(None, (behaviour.workload for behaviour in lab.behaviours)):
        written[f"workloads/{name}.txt"] = workloads.text(name, workloads.PRACTICE_SEED)

    for name in COPIED:
        copy(HOME.source / name, folder / name)
    for name, text in written.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)


def started_lab(folder: Path) -> str:
    """The name of the lab that a folder was made for."""
    mark = folder / MARK
    try:
        fields = json.loads(mark.read_bytes()) if mark.is_file() else {}
        if fields["format"] == MARK_FORMAT:
            return str(fields["lab"])
    except (ValueError, KeyError, TypeError, RecursionError):
        pass
    raise WrongCall(f"{mark} is missing or not as `lab start` wrote it; name the lab with --lab")
