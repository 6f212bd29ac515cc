"""Reads the commands and their options out of the argument parser."""

import argparse
from collections.abc import Iterator
from typing import NamedTuple

from twohand_cli import main


class Command(NamedTuple):
    name: str  # In full, as in "twohand lab start".
    parser: argparse.ArgumentParser
    arguments: list[argparse.Action]  # Options and operands.
    children: dict[str, argparse.ArgumentParser]


def commands(parser: argparse.ArgumentParser | None = None) -> Iterator[Command]:
    """`twohand` itself, and then each command, followed by its own."""
    parser = parser or main.make_parser(main.command_names())
    arguments, children = [], {}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            children = action.choices
        elif action.help != argparse.SUPPRESS:
            arguments.append(action)
    yield Command(parser.prog, parser, arguments, children)
    for child in children.values():
        yield from commands(child)
