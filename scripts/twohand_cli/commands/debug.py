"""twohand debug: boots the kernel that is built for stepping, under gdb."""

import argparse
from pathlib import Path

from .. import debugger, machine, programs, recording, tools
from ..console import StandardConsole
from ..errors import WrongCall, tell
from ..machine import Machine
from ..session import Session
from ..tree import DEBUG_KERNEL

HELP = "step through the kernel and a program in gdb, forwards or backwards"
RECORDING = Path("twohand-recording")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--batch", type=Path, metavar="GDB_SCRIPT",
                       help="run these gdb commands and quit")
    where.add_argument("--wait", action="store_true",
                       help="wait for a gdb in another terminal or an editor")
    parser.add_argument("--at-boot", action="store_true",
                        help="begin at the kernel's start, not at the program's")
    parser.add_argument("--record", type=Path, nargs="?", const=RECORDING, metavar="FOLDER",
                        help=f"run without gdb, and keep the run in FOLDER (default {RECORDING})")
    parser.add_argument("--replay", type=Path, nargs="?", const=RECORDING, metavar="FOLDER",
                        help="debug a recorded run, in which gdb can also go backwards")
    machine.add_arguments(parser)


def record(wanted: Machine, folder: Path) -> int:
    recording.check_recordable(wanted, folder)
    console = StandardConsole()
    session = recording.RecordedSession(wanted, console, kernel=DEBUG_KERNEL)
    with session:
        session.prepare()
        debugger.collect_symbols(session)
        recording.convert_disks(wanted, session.folder)
        session.start(recording.qemu_arguments(wanted, "record"))
        try:
            with console.keyboard(wanted):
                return session.wait().status
        finally:  # A run that was cut short may be just the one to look into.
            recording.save(session, folder)
            tell(f"recorded. To step through it: twohand debug --replay {folder}")


def attach(session: Session, arguments: list[str], args: argparse.Namespace,
           length: int | None = None) -> int:
    gdb = debugger.Debugger(session, arguments, at_boot=args.at_boot, recorded_length=length)
    return gdb.wait_for_gdb() if args.wait else gdb.run_gdb(args.batch)


def replay(folder: Path, args: argparse.Namespace) -> int:
    recorded, length = recording.load(folder)
    recorded.timeout = args.timeout
    with Session(recorded, debugger.ReplayConsole()) as session:
        recording.copy_parts(recorded, folder, session.folder)
        return attach(session, recording.qemu_arguments(recorded, "replay"), args, length)


def debug(wanted: Machine, args: argparse.Namespace) -> int:
    console = StandardConsole() if args.batch or args.wait else debugger.SharedConsole()
    with Session(wanted, console, kernel=DEBUG_KERNEL) as session:
        session.prepare()
        debugger.collect_symbols(session)
        return attach(session, session.arguments(), args)


def main(args: argparse.Namespace) -> int:
    wanted = Machine.from_arguments(args)
    if args.batch:
        programs.head_of(args.batch)
    if args.record:
        status = record(wanted, args.record)
        if not (args.batch or args.wait or args.replay):
            return status
    tools.find(debugger.gdb_program())
    if not (args.record or args.replay):
        return debug(wanted, args)
    if not args.record and wanted != Machine(timeout=wanted.timeout):
        raise WrongCall("--replay runs what was recorded: give the program and its options to "
                        "--record")
    return replay(args.record or args.replay, args)
