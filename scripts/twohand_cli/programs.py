"""Turns the files of --add into files for /bin, and catches what could never run there."""

import difflib
import os
import struct
from pathlib import Path

from . import tools
from .errors import NOT_FOUND, Failure, WrongCall
from .machine import Machine
from .tree import Tree

COMPILER = "i686-linux-gnu-gcc"
# The start of an ELF header (System V ABI, "ELF Header"): magic, class, machine.
ELF_HEADER = struct.Struct("<4sB13xH")
ELF_MAGIC, ELFCLASS64, EM_386 = b"\x7fELF", 2, 3
UTF16_MARKS = (b"\xff\xfe", b"\xfe\xff")


def head_of(file: Path) -> bytes:
    """The first bytes of a file that the user named, which must be a readable, regular one."""
    try:
        if file.exists() and not file.is_file():
            raise WrongCall(f"{file} is not a regular file")
        with open(file, "rb") as stream:
            return stream.read(ELF_HEADER.size)
    except OSError as error:
        raise WrongCall(f"cannot read {file}: {error.strerror}") from error


def check_architecture(file: Path) -> None:
    magic, word_size, processor = ELF_HEADER.unpack(head_of(file).ljust(ELF_HEADER.size))
    if magic == ELF_MAGIC and (word_size == ELFCLASS64 or processor != EM_386):
        kind = "a 64-bit program" if word_size == ELFCLASS64 else "for another processor"
        raise WrongCall(f"{file} is {kind}, and Twohand runs 32-bit x86 programs. "
                        f"Build it with `{COMPILER} -static`, or --add its .c file.")


def compile_program(source: Path, program: Path, flags: list[str]) -> str:
    """Compiles one C file. Returns the compiler's warnings."""
    if head_of(source).startswith(UTF16_MARKS):
        raise WrongCall(f"{source} is saved as UTF-16, which the compiler cannot read. "
                        "Save it as UTF-8.")
    tools.find(COMPILER)
    try:
        return tools.call(COMPILER, "-static", "-g", "-o", program, source.absolute(), *flags,
                          "-lm")
    except Failure as failure:
        raise WrongCall(f"{source} does not compile: {failure}") from failure


def name_in_bin(file: Path) -> str:
    return file.stem if file.suffix == ".c" else file.name


def gather(machine: Machine, folder: Path) -> tuple[dict[str, Path], str]:
    """What to put where in the root file system, and any warnings. Compiles into `folder`."""
    files: dict[str, Path] = {}
    warnings = ""
    for file in dict.fromkeys(machine.add):
        name = name_in_bin(file)
        if f"/bin/{name}" in files:
            raise WrongCall(f"two of the added files would both be /bin/{name}")
        if file.suffix == ".c":
            folder.mkdir(exist_ok=True)
            warnings += compile_program(file, folder / name, machine.cflags)
            file = folder / name
        check_architecture(file)
        files[f"/bin/{name}"] = file
    for file, place in machine.put:
        head_of(file)
        files[os.path.normpath(place)] = file
    return files, warnings


def check_command(machine: Machine, files: dict[str, Path], tree: Tree) -> None:
    """Refuses a program that is not in the image, with a hint that init could not give."""
    if not machine.command or machine.disk:
        return
    program = machine.command[0]
    place = os.path.normpath(os.path.join("/" if "/" in program else "/bin", program))
    if place in files or os.path.lexists(f"{tree.root}{place}"):
        return
    names = sorted(os.listdir(tree.root / "bin") + [name_in_bin(file) for file in machine.add])
    name = name_in_bin(Path(program))
    if os.path.isfile(program) and name not in names:
        hint = f"To run the file of that name here: --add {program} -- {name}"
    elif close := difflib.get_close_matches(name, names, n=1, cutoff=0.75):
        hint = f"Did you mean {close[0]}?"
    else:
        hint = f"--add copies a program in; /bin has: {' '.join(names)}"
    raise Failure(f"{program}: not found in Twohand's /bin. {hint}", NOT_FOUND)
