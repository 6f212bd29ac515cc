"""Calls the C engine in scripts/sim/, which holds the reader and the kernel's own policy files.

    simulate(Source("1 2 3 4 1 2 5"), [Run("lru", 3), Run("opt", 3)])
"""

import enum
import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..errors import WRONG_CALL, Failure, WrongCall, tell
from ..tree import HOME, SIMULATOR
from .account import Account, Run, parse

MAX_FRAMES = 1 << 24


class Input(enum.IntFlag):
    """What a replacement policy goes by: enum policy_input in mm/policy/replacement.h."""

    USE_BIT = 1
    DIRTY_BIT = 2
    HAND = 4
    FRONT_HAND = 8
    FUTURE = 16


class Replacement(NamedTuple):
    evicts: str
    inputs: Input
    value_name: str
    mark_name: str
    sees_references: bool
    has_tick: bool


class Allocation(NamedTuple):
    rule: str
    is_variable: bool
    chooses_victims: bool


class Setting(NamedTuple):
    value: str
    help: str


@dataclass
class Catalog:
    replacements: dict[str, Replacement]
    allocations: dict[str, Allocation]
    settings: dict[str, Setting]


@dataclass
class Source:
    """References: typed text, a file, or standard input if None."""

    references: str | Path | None
    page_size: int | None = None
    base: int | None = None


def call(command: str, *words: object, source: Source | None = None,
         settings: Mapping[str, str] | None = None) -> list[str]:
    """Runs one of the engine's commands, and returns its lines."""
    source = source or Source("")
    line = [str(HOME.built(SIMULATOR)), command]
    line += [f"--set={key}={value}" for key, value in (settings or {}).items()]
    line += [f"--page-size={source.page_size}"] if source.page_size else []
    line += [f"--base={source.base}"] if source.base else []
    line += ["--", *map(str, words)]

    place = ""
    if isinstance(source.references, str):
        done = subprocess.run(line, input=os.fsencode(source.references), capture_output=True)
    elif source.references is None:
        done = subprocess.run(line, stdin=sys.stdin, capture_output=True)
    else:
        place = f"{source.references}: "
        try:
            file = open(source.references, "rb")
        except OSError as error:
            raise WrongCall(f"{place}{error.strerror}") from None
        with file:
            done = subprocess.run(line, stdin=file, capture_output=True)

    message = done.stderr.decode(errors="replace").strip()
    if done.returncode == WRONG_CALL:
        raise WrongCall(message if message.startswith("--") else place + message)
    if done.returncode != 0:
        raise Failure(message or f"the simulator crashed (status {done.returncode})")
    if message:
        tell(place + message)
    return done.stdout.decode().splitlines()


def catalog(settings: Mapping[str, str] | None = None) -> Catalog:
    """The policies that are compiled in, and the settings' values once these are applied."""
    found = Catalog({}, {}, {})
    for line in call("list", settings=settings):
        match line.split("\t"):
            case ["replace", name, evicts, inputs, value, mark, references, tick]:
                found.replacements[name] = Replacement(evicts, Input(int(inputs)), value, mark,
                                                       references == "1", tick == "1")
            case ["resident", name, rule, variable, chooses]:
                found.allocations[name] = Allocation(rule, variable == "1", chooses == "1")
            case ["setting", name, value, help_text]:
                found.settings[name] = Setting(value, help_text)
    return found


def demand_words(sizes: Sequence[int], which: int = 0) -> list[int]:
    """How many processes share memory, the size of one, and the size of all."""
    return [len(sizes), sizes[which], sum(sizes)]


def run_words(run: Run) -> list[object]:
    return [run.replace, run.resident, run.frames or MAX_FRAMES]


def labels_in(lines: list[str]) -> list[str]:
    return [line.removeprefix("label ") for line in lines if line.startswith("label ")]


def simulate(source: Source, runs: Sequence[Run], settings: Mapping[str, str] | None = None,
             steps: int = 0, sizes: Sequence[int] = (1,)) -> list[Account]:
    """The accounts hold their steps if there are no more than `steps` references."""
    words = [word for run in runs for word in run_words(run)]
    lines = call("replace", steps, *demand_words(sizes), *words, source=source, settings=settings)
    return parse(lines, runs, labels_in(lines))


def shares(run: Run, sizes: Sequence[int], settings: Mapping[str, str]) -> list[int]:
    """The frames that each of several processes would get."""
    return [int(call("share", *demand_words(sizes, which), *run_words(run), settings=settings)[0])
            for which in range(len(sizes))]
