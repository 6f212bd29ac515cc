"""Writes bash's completion: a table of what may follow each command and option."""

import os
import shlex
from collections.abc import Iterable, Iterator

from twohand_cli.tree import HOME

from .interface import commands

SCRIPT = """\
# Completes the twohand command in bash. Where there are no words to offer, bash offers files.
_twohand() {{
    local command=twohand word words=
    for word in "${{COMP_WORDS[@]:1:COMP_CWORD-1}}"; do
        case "$command $word" in
        {commands}) command+=" $word" ;;
        *' --') command=guest ;;
        esac
    done
    case "$command:$3:$2" in
    {table}
    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}}
complete -o default -F _twohand twohand
"""


def row(pattern: str, words: Iterable[object]) -> str:
    return f"{pattern}) words={shlex.quote(' '.join(map(str, words)))} ;;"


def table() -> Iterator[str]:
    """Each pattern is COMMAND:PREVIOUS WORD:THIS WORD, and the first that matches wins."""
    yield row("guest:--:*", sorted(os.listdir(HOME.root / "bin")))
    for command in commands():
        name = shlex.quote(command.name)
        options = {flag: it for it in command.arguments for flag in it.option_strings}
        operands = [word for it in command.arguments if not it.option_strings
                    for word in it.choices or ()]
        yield row(f"{name}:*:-*", options)
        for flag, option in options.items():
            if option.nargs != 0:
                yield row(f"{name}:{flag}:*", option.choices or ())
        yield row(f"{name}:*", [*command.children, *operands])


def script() -> str:
    names = " | ".join(shlex.quote(command.name) for command in commands())
    return SCRIPT.format(commands=names, table="\n    ".join(table()))
