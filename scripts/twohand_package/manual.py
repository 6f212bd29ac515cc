"""Writes the man page, in man(7)'s macros, from the same text as --help."""

import argparse
import re
from collections.abc import Iterator

from twohand_cli import VERSION

from .interface import Command, commands

DESCRIPTION = """\
Twohand is a small x86 kernel with real demand paging, for teaching virtual memory. This command \
boots it in QEMU, steps through it in gdb, and runs its replacement policies in a simulator. \
Begin with `twohand demo`."""
FILES = {
    "PREFIX/lib/twohand": "the kernel's sources, and what was built from them",
    "PREFIX/share/doc/twohand/docs": "the manual",
}


def escape(text: str) -> str:
    """One line of roff that shows the text as it is, but `this` in bold."""
    text = " ".join(text.split())
    for plain, escaped in {"\\": r"\e", "-": r"\-", "'": r"\(aq", "~": r"\(ti"}.items():
        text = text.replace(plain, escaped)
    text = re.sub(r"[^ -~]", lambda match: rf"\[u{ord(match[0]):04X}]", text)
    return r"\&" + re.sub(r"`([^`]+)`", r"\\fB\1\\fR", text)


def entry(term: str, text: str) -> Iterator[str]:
    yield from (".TP", escape(f"`{term}`"), escape(text))


def describe(command: Command) -> Iterator[str]:
    formatter = argparse.HelpFormatter(command.name)
    for argument in command.arguments:
        if argument.dest != "help" or command.name == "twohand":
            text = formatter._expand_help(argument) if argument.help else ""
            yield from entry(formatter._format_action_invocation(argument), text)
    if command.parser.epilog:
        yield from (".PP", escape(command.parser.epilog))


def lines() -> Iterator[str]:
    top, *others = commands()
    yield from (f'.TH TWOHAND 1 "" "Twohand {VERSION}"', ".nh", ".ad l")
    yield from (".SH NAME", r"twohand \- a teaching kernel with real demand paging")
    yield from (".SH SYNOPSIS", escape("`twohand` COMMAND [OPTION]... [ARGUMENT]..."))
    yield from (".SH DESCRIPTION", escape(DESCRIPTION), ".SH OPTIONS", *describe(top))
    yield ".SH COMMANDS"
    for command in others:
        summary = command.parser.description or ""
        yield from (f".SS {command.name}", escape(f"{summary[:1].upper()}{summary[1:]}."))
        yield from describe(command)
    yield ".SH FILES"
    for path, text in FILES.items():
        yield from entry(path, text)
    yield from (".SH SEE ALSO", escape("`gdb`(1), `qemu-system`(1)"))


def page() -> str:
    return "".join(f"{line}\n" for line in lines())
