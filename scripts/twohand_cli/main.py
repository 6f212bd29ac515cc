"""Finds the command that was asked for, runs it, and turns its failures into messages."""

import argparse
import importlib
import os
import signal
import sys
from types import FrameType

from . import VERSION
from .errors import FAILED, KILLED_BY, WRONG_CALL, Failure, tell


def command_names() -> list[str]:
    files = os.listdir(os.path.join(os.path.dirname(__file__), "commands"))
    return sorted(name[:-3] for name in files if name.endswith(".py") and name[0].isalpha())


def make_parser(names: list[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="twohand", description="A teaching kernel with real demand paging.",
        epilog="`twohand COMMAND --help` describes a command.")
    parser.add_argument("--version", action="version", version=f"twohand {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in names:
        module = importlib.import_module(f".commands.{name}", __package__)
        command = commands.add_parser(name, help=module.HELP, description=module.HELP)
        module.add_arguments(command)
        command.set_defaults(main=module.main)
    return parser


def leave(number: int, _frame: FrameType | None) -> None:
    """Unwinds, so that QEMU is ended and the terminal restored."""
    sys.exit(KILLED_BY + number)


def main(words: list[str]) -> int:
    names = command_names()
    # Loading only the command that was asked for keeps `run` quick to start.
    parser = make_parser(words[:1] if words and words[0] in names else names)
    args = parser.parse_args(words)
    if "main" not in args:
        parser.print_help(sys.stderr)
        return WRONG_CALL
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, leave)
    try:
        return int(args.main(args))
    except Failure as failure:
        tell(str(failure))
        return failure.status
    except KeyboardInterrupt:
        return KILLED_BY + signal.SIGINT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return KILLED_BY + signal.SIGPIPE
    except OSError as error:
        tell(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        return FAILED
