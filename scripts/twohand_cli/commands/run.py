"""twohand run: boots the kernel, and runs a program or a shell on it."""

import argparse

from .. import machine
from ..console import StandardConsole
from ..session import Session

HELP = "boot the kernel and run a program on it, or a shell"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    machine.add_arguments(parser)
    parser.epilog = ("The status is the program's: 128+N after signal N, 124 after the time-out, "
                     "125 after a panic or a failure to start, 127 for a missing program, "
                     "2 for a wrong call.")


def main(args: argparse.Namespace) -> int:
    console = StandardConsole()
    with Session(machine.Machine.from_arguments(args), console) as session:
        session.prepare()
        session.start()
        with console.keyboard(session.machine):
            return session.wait().status
