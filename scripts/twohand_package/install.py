"""Copies Twohand, with its sources and what is built from them, to a prefix; and removes it."""

import compileall
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from twohand_cli.errors import Failure
from twohand_cli.lab import handout
from twohand_cli.tree import HOME, INSTALLED_MARK, KERNELS, ROOT_IMAGE, SIMULATOR

from . import completion, manual

# Paths below the prefix. Everything is in TREE; the others are links into it.
TREE = Path("lib/twohand")
COMMAND = Path("bin/twohand")
MANUAL = Path("share/man/man1/twohand.1")
LINKS = {
    COMMAND: "scripts/twohand",
    MANUAL: "build/twohand.1",
    Path("share/bash-completion/completions/twohand"): "build/completion.bash",
    Path("share/doc/twohand/docs"): "docs",
}

# gdb shows the sources, and `twohand lab` hands them out.
COPIED = (*handout.COPIED, "labs")
LITTER = shutil.ignore_patterns("__pycache__", ".*", "*~", "#*", "*.orig", "*.rej")


def built_files() -> Iterator[Path]:
    """Not the root image: a package would fill in its holes. Each run makes one from build/root."""
    yield from (*(HOME.build / it for it in (*KERNELS, SIMULATOR)), HOME.root)
    yield from (it for it in HOME.programs.iterdir() if (HOME.root / "bin" / it.name).exists())
    # With these, grading a lab compiles only the student's files.
    for objects in (HOME.build / "obj/kernel", HOME.build / "obj/host"):
        yield from (file for file in objects.rglob("*.o")
                    if (HOME.source / file.relative_to(objects).with_suffix("")).exists())


def copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if source.is_symlink():
        target.symlink_to(os.readlink(source))
    elif source.is_dir():
        target.mkdir(exist_ok=True)
        names = os.listdir(source)
        for name in set(names) - LITTER(source, names):
            copy(source / name, target / name)
    else:
        shutil.copyfile(source, target)
        target.chmod(0o755 if source.stat().st_mode & 0o100 else 0o644)


def write_tree(tree: Path) -> None:
    HOME.ensure(*KERNELS, ROOT_IMAGE, SIMULATOR)
    for name in COPIED:
        if (HOME.source / name).exists():  # A lab's copy of the tree has no labs.
            copy(HOME.source / name, tree / name)
    for file in built_files():
        copy(file, tree / file.relative_to(HOME.source))
    (tree / "build/twohand.1").write_text(manual.page())
    (tree / "build/completion.bash").write_text(completion.script())
    (tree / "build" / INSTALLED_MARK).touch()


def link_text(prefix: Path, link: Path) -> str:
    """Relative, so that the prefix may move. A folder on the way may itself be a link."""
    target = (prefix / TREE).resolve() / LINKS[link]
    return os.path.relpath(target, (prefix / link).parent.resolve())


def check_ours(prefix: Path) -> None:
    """Refuses to touch what someone else put in our places."""
    tree = prefix / TREE
    if os.path.lexists(tree) and not (tree / "build" / INSTALLED_MARK).exists():
        raise Failure(f"{tree} is not an installed Twohand. Nothing was changed.")
    for link in LINKS:
        path = prefix / link
        is_ours = path.is_symlink() and os.readlink(path) == link_text(prefix, link)
        if os.path.lexists(path) and not is_ours:
            raise Failure(f"{path} does not come from `make install`. Nothing was changed.")


def lay_out(prefix: Path) -> None:
    """An earlier installation stays until the new one is complete."""
    check_ours(prefix)
    tree = prefix / TREE
    if any(tree.resolve().is_relative_to(HOME.source / name) for name in COPIED):
        raise Failure(f"{prefix} is among the sources that would be copied into it")
    for path in (TREE, *LINKS):
        (prefix / path).parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".twohand-", dir=tree.parent) as scratch:
        write_tree(Path(scratch, "new"))
        if tree.exists():
            tree.rename(Path(scratch, "old"))
        Path(scratch, "new").rename(tree)
    for link in LINKS:
        if not (prefix / link).is_symlink():
            (prefix / link).symlink_to(link_text(prefix, link))


def install(prefix: Path) -> None:
    lay_out(prefix)
    # Its users cannot write there, so Python would compile the commands anew at every call.
    compileall.compile_dir(prefix / TREE / "scripts", ddir="scripts", quiet=1)


def uninstall(prefix: Path) -> None:
    check_ours(prefix)
    if not (prefix / TREE).exists():
        raise Failure(f"Twohand is not installed in {prefix}")
    for link in LINKS:
        (prefix / link).unlink(missing_ok=True)
    with suppress(OSError):
        (prefix / "share/doc/twohand").rmdir()
    shutil.rmtree(prefix / TREE)
