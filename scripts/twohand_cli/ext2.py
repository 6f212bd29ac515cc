"""Looks at ext2 images, and changes their files through debugfs."""

import os
import stat
import struct
from pathlib import Path

from . import tools
from .errors import Failure, WrongCall

# The superblock ("The Second Extended File System", chapter 3): the count of blocks, the log of
# their size, the magic number, the state, and the compatible, incompatible and read-only features.
SUPERBLOCK_OFFSET = 1024
SUPERBLOCK = struct.Struct("<4xI16xI28xHH32xIII")
MAGIC = 0xEF53
STATE_CLEAN = 1
MAX_LOG_BLOCK_SIZE = 2
MAX_NAME = 255

# For each set of features, the bits that the kernel copes with and the names of the others.
# The kernel would refuse the same, but only after our programs had been written to the image.
COMPATIBLE = (0x38, {
    0x1: "dir_prealloc", 0x2: "imagic_inodes", 0x4: "has_journal", 0x200: "sparse_super2",
    0x400: "fast_commit", 0x800: "stable_inodes", 0x1000: "orphan_file"})
INCOMPATIBLE = (0x2, {
    0x1: "compression", 0x4: "needs_recovery", 0x8: "journal_dev", 0x10: "meta_bg", 0x40: "extent",
    0x80: "64bit", 0x100: "mmp", 0x200: "flex_bg", 0x400: "ea_inode", 0x2000: "metadata_csum_seed",
    0x4000: "large_dir", 0x8000: "inline_data", 0x10000: "encrypt", 0x20000: "casefold"})
READ_ONLY = (0x3, {
    0x8: "huge_file", 0x10: "uninit_bg", 0x20: "dir_nlink", 0x40: "extra_isize", 0x100: "quota",
    0x200: "bigalloc", 0x400: "metadata_csum", 0x1000: "read-only", 0x2000: "project",
    0x8000: "verity"})

# debugfs always succeeds, and complains on its standard error. These lines there are no failure.
HARMLESS = ("debugfs ", "rm: File not found")


class Superblock:
    def __init__(self, image: Path) -> None:
        with open(image, "rb") as file:
            block = os.pread(file.fileno(), SUPERBLOCK.size, SUPERBLOCK_OFFSET)
        self.file_size = image.stat().st_size
        self.blocks, self.log_block_size, self.magic, state, *self.features = SUPERBLOCK.unpack(
            block.ljust(SUPERBLOCK.size, b"\0"))
        self.is_clean: bool = state == STATE_CLEAN

    def unsupported_features(self) -> list[str]:
        return [
            names.get(1 << bit, f"unknown feature {1 << bit:#x}")
            for present, (known, names) in zip(self.features, (COMPATIBLE, INCOMPATIBLE, READ_ONLY))
            for bit in range(32) if present & ~known & 1 << bit]

    def objection(self) -> str | None:
        """Why the kernel could not use this image, if it could not."""
        if self.magic != MAGIC:
            return "is not an ext2 image"
        if features := self.unsupported_features():
            return f"has features that Twohand lacks: {', '.join(features)}"
        if self.log_block_size > MAX_LOG_BLOCK_SIZE:
            return "has blocks larger than a page"
        if self.file_size < self.blocks * 1024 << self.log_block_size:
            return "is shorter than the file system in it: it was cut off"
        return None


def quote(path: str) -> str:
    if "\n" in path or "\r" in path:
        raise WrongCall(f"{path!r}: a file's name cannot hold a line break")
    if any(len(os.fsencode(name)) > MAX_NAME for name in path.split("/")):
        raise WrongCall(f"{path}: a file's name cannot be longer than {MAX_NAME} bytes")
    return '"' + path.replace('"', '""') + '"'


def read(image: Path, path: str) -> bytes | None:
    """The contents of a file or folder in the image, or None if there is none."""
    done = tools.attempt("debugfs", "-R", f"cat {quote(path)}", image.absolute())
    return None if _complaints(done.stderr) else done.stdout


def regular_files(image: Path, folder: str) -> dict[int, str]:
    """The paths of the regular files in one folder, by the numbers of their inodes."""
    listing = tools.attempt("debugfs", "-R", f"ls -p {quote(folder)}", image.absolute()).stdout
    rows = (line.split("/") for line in os.fsdecode(listing).split("\n") if line.startswith("/"))
    return {int(number): f"{folder}/{name}" for _, number, mode, _user, _group, name, *_ in rows
            if stat.S_ISREG(int(mode, 8))}


class Editor:
    """Collects changes to an image, to make them all in one call of debugfs."""

    def __init__(self, image: Path, scratch: Path, folders: set[str]) -> None:
        """`folders` are known to exist, which saves looking for them."""
        self.image = image
        self.scratch = scratch
        self.folders = {"/", *folders}
        self.commands: list[str] = []

    def make_folder(self, folder: str) -> None:
        if folder not in self.folders and read(self.image, folder) is None:
            self.commands.append(f"mkdir {self._enter(folder)}")
        self.folders.add(folder)

    def copy(self, file: Path, path: str) -> None:
        """Puts an executable copy of `file` in place of whatever is at `path`."""
        alias = f"file{len(self.commands)}"  # A name that needs no quoting.
        (self.scratch / alias).symlink_to(file.absolute())
        name = self._enter(path)
        self.commands += [f"rm {name}", f"write {alias} {name}", f"sif {name} mode 0100755"]

    def link(self, target: str, path: str) -> None:
        name = self._enter(path)
        self.commands += [f"rm {name}", f"symlink {name} {quote(target)}"]

    def apply(self) -> None:
        (self.scratch / "edits").write_bytes(os.fsencode("\n".join([*self.commands, ""])))
        done = tools.attempt("debugfs", "-w", "-f", "edits", self.image.absolute(),
                             folder=self.scratch)
        if complaints := _complaints(done.stderr):
            full = "Could not allocate" in complaints[0]
            raise Failure("cannot copy files into the root file system: "
                          + ("it is full (see --disk-size)" if full else complaints[0]))

    def _enter(self, path: str) -> str:
        """Goes to the folder that holds `path`. Returns its name there, quoted."""
        folder, name = os.path.split(path)
        self.make_folder(folder)
        self.commands.append(f"cd {quote(folder)}")
        return quote(f"./{name}" if name.startswith(("-", "<")) else name)


def _complaints(errors: bytes) -> list[str]:
    lines = errors.decode(errors="replace").splitlines()
    return [line.strip() for line in lines if not line.startswith(HARMLESS)]
