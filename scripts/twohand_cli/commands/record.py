"""twohand record: runs a program on the kernel, and keeps its page references for `twohand sim`."""

import argparse
import os
import shlex
import struct
import tempfile
from collections.abc import Iterator
from pathlib import Path

from .. import machine
from ..console import StandardConsole
from ..errors import WrongCall, tell
from ..session import Session
from ..tree import HOME

HELP = "run a program on the kernel and record its page references, to replay in `twohand sim`"

HEAD = "twohand-references 1"  # scripts/sim/traces.c reads this format.
# extras/record/record.c sends these.
PORT = 0xE9
WORD = struct.Struct("<I")
KIND_BITS, WRITE, PROCESS = 12, 2, 3
CHUNK = 1 << 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE",
                        help="where the references go")
    machine.add_arguments(parser)


def main(args: argparse.Namespace) -> int:
    computer = machine.Machine.from_arguments(args)
    check(computer, args.output)
    HOME.require_extra("record", "`twohand record`")
    with tempfile.TemporaryDirectory() as folder:
        words = Path(folder, "words")
        computer.settings["record"] = "on"
        computer.qemu += ["-chardev", f"file,id=record,path={str(words).replace(',', ',,')}",
                          "-device", f"isa-debugcon,iobase={PORT:#x},chardev=record"]
        with Session(computer, StandardConsole()) as session:
            session.prepare()
            session.start()
            status = session.wait().status
        if words.stat().st_size:
            count = save(words, args.output, computer.command)
            tell(f"{count} references; try: twohand sim --policy all --frames 64 "
                 f"--file {shlex.quote(str(args.output))}")
    return status


def check(computer: machine.Machine, output: Path) -> None:
    if not computer.command:
        raise WrongCall("name the program to record, as in: twohand record -o refs -- matrix")
    if output.is_dir() or not os.access(output if output.exists() else output.parent, os.W_OK):
        raise WrongCall(f"cannot write {output}")
    others = [*computer.add, *computer.attach, *(file for file, _ in computer.put),
              computer.disk, computer.stats, computer.trace, computer.log]
    if any(file and file.resolve() == output.resolve() for file in others):
        raise WrongCall(f"{output} is named twice, and would be overwritten")


def references(words: Path) -> Iterator[str]:
    process = 0
    with open(words, "rb") as file:
        while chunk := file.read(CHUNK):
            for word, in WORD.iter_unpack(chunk[:len(chunk) - len(chunk) % WORD.size]):
                number, kind = divmod(word, 1 << KIND_BITS)
                if kind == PROCESS:
                    process = number
                else:
                    yield f"{process} {number << KIND_BITS:08x} {'W' if kind == WRITE else 'R'}\n"


def save(words: Path, output: Path, command: list[str]) -> int:
    count = 0
    with open(output, "w") as file:
        file.write(f"{HEAD}\n# {ascii(shlex.join(command))[1:-1]}\n# process, address, R or W\n")
        for count, line in enumerate(references(words), 1):
            file.write(line)
    return count
