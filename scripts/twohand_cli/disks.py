"""Makes the disks of one run: the root file system, fresh or kept, and swap."""

import errno
import fcntl
import os
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from . import ext2, tools
from .errors import Failure, WrongCall
from .machine import GIB, KIB, MIB, Machine, Swap
from .tree import ROOT_IMAGE, Tree

COMMAND_FILE = "/etc/command"  # What init runs: words, each ended by a zero byte.
RELEASE_FILE = "/etc/twohand"  # Marks an image as ours, and changes whenever our programs do.
ROOM_PER_RAM = 4
SWAP_PAGE = "4096"
FSCK_GAVE_UP = 4  # e2fsck(8): lower statuses mean that the image is now in order.


def make_swap(image: Path, swap: Swap) -> None:
    with open(image, "wb") as file:
        file.truncate(swap.size)
    label = [] if swap.priority is None else ["--label", f"priority={swap.priority}"]
    tools.call("mkswap", "--pagesize", SWAP_PAGE, *label, image)


def copy_sparse(source: Path, copy: Path) -> None:
    """Copies only the parts of a file that hold data."""
    with open(source, "rb", buffering=0) as old, open(copy, "wb", buffering=0) as new:
        new.truncate(os.fstat(old.fileno()).st_size)
        end = 0
        while (start := _next_data(old.fileno(), end)) is not None:
            end = old.seek(start, os.SEEK_HOLE)
            new.seek(start)
            while start < end:
                start += os.sendfile(new.fileno(), old.fileno(), start, end - start)


def _next_data(file: int, offset: int) -> int | None:
    try:
        return os.lseek(file, offset, os.SEEK_DATA)
    except OSError as error:
        if error.errno != errno.ENXIO:
            raise
        return None


def make_root(image: Path, machine: Machine, tree: Tree) -> None:
    """A new root file system with our programs: the built one, unless the size must differ."""
    built = tree.build / ROOT_IMAGE
    size = machine.disk_size or max(GIB, ROOM_PER_RAM * min(machine.mem, GIB - MIB))
    if built.exists() and size == built.stat().st_size:  # An installation has only the files.
        copy_sparse(built, image)
        return
    try:
        tools.call(str(tools.SCRIPTS / "mkroot"), tree.root, image.absolute(), str(size // KIB))
    except Failure as failure:
        if "Could not allocate" not in str(failure):
            raise
        raise WrongCall("--disk-size is too small to hold Twohand's own programs") from failure


def claim(disk: Path, cleanup: ExitStack) -> None:
    """Keeps other runs off a kept image until this one ends. Creates it, empty, if need be."""
    if disk.exists() and not disk.is_file():
        raise WrongCall(f"--disk {disk} is not a regular file")
    try:
        file = cleanup.enter_context(open(disk, "ab"))
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError as error:
        raise Failure(f"{disk} is in use by another run") from error
    except OSError as error:
        raise WrongCall(f"cannot write {disk}: {error.strerror}") from error


def admit(disk: Path, tell: Callable[[str], None]) -> None:
    """Refuses an image that is not for Twohand, before anything is written. Repairs one that is."""
    superblock = ext2.Superblock(disk)
    objection = superblock.objection()
    if not objection and ext2.read(disk, RELEASE_FILE) is None:
        if ext2.read(disk, "/") is None:
            objection = "is too damaged to read; `e2fsck` may mend it"
        elif ext2.read(disk, "/bin") is not None:
            objection = "holds another system's /bin"
    if objection:
        raise Failure(f"{disk} {objection}. It was left untouched.")
    if not superblock.is_clean:
        tell(f"{disk} was not shut down cleanly: checking it with e2fsck")
        if tools.attempt("e2fsck", "-f", "-p", disk.absolute()).returncode >= FSCK_GAVE_UP:
            raise Failure(f"{disk} is unclean, and needs repairs that you should see: "
                          f"run `e2fsck -f {disk}`")


def install_system(editor: ext2.Editor, tree: Tree) -> None:
    """Brings our own programs in a kept image up to date. The user's files stay."""
    release = Path(f"{tree.root}{RELEASE_FILE}")
    if ext2.read(editor.image, RELEASE_FILE) == release.read_bytes():
        return
    for file in sorted(tree.root.rglob("*"), key=lambda file: (file == release, file)):
        place = f"/{file.relative_to(tree.root)}"
        if file.is_symlink():
            editor.link(os.readlink(file), place)
        elif file.is_dir():
            editor.make_folder(place)
        else:
            editor.copy(file, place)


def prepare_root(image: Path, machine: Machine, files: dict[str, Path], tree: Tree,
                 tell: Callable[[str], None]) -> None:
    """Makes `image` the root disk, with the files and the command in it."""
    scratch = image.parent
    if machine.disk and machine.disk.stat().st_size:
        admit(machine.disk, tell)
        editor = ext2.Editor(machine.disk, scratch, set())
        install_system(editor, tree)
    else:
        make_root(image, machine, tree)
        editor = ext2.Editor(machine.disk or image, scratch, {"/bin", "/etc", "/tmp"})
        if machine.disk:
            copy_sparse(image, machine.disk)
            image.unlink()
    if machine.disk:
        image.symlink_to(machine.disk.absolute())

    command = scratch / "command"
    command.write_bytes(b"".join(os.fsencode(word) + b"\0" for word in machine.command))
    for place, file in {COMMAND_FILE: command, **files}.items():
        editor.copy(file, place)
    editor.apply()
