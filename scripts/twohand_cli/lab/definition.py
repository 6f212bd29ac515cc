"""Reads labs/NAME/lab.ini, which says what a student writes and what earns points."""

import configparser
import shlex
from dataclasses import dataclass
from pathlib import Path

from ..errors import Failure, WrongCall
from ..tree import HOME

FOLDER = HOME.source / "labs"


@dataclass
class Behaviour:
    """One line of the grade. Unless it boots or names a workload, it is checked by checks.c."""

    name: str
    points: int
    says: str
    hint: str
    boot: list[str]  # The options and command of `twohand run`.
    counts: str  # A counter that the boot must raise.
    workload: str
    full_at: float  # Faults, as a multiple of OPT's.
    none_at: float


@dataclass
class Lab:
    name: str
    number: int
    title: str
    files: dict[str, list[str]]  # The functions to write in each. With none, the file is new.
    linked: list[str]  # The files that checks.c is compiled with.
    behaviours: list[Behaviour]

    @property
    def folder(self) -> Path:
        return FOLDER / self.name

    @property
    def points(self) -> int:
        return sum(behaviour.points for behaviour in self.behaviours)


def _behaviour(section: configparser.SectionProxy) -> Behaviour:
    def sentence(key: str) -> str:
        return " ".join(section[key].split())

    return Behaviour(section.name, int(section["points"]), sentence("says"), sentence("hint"),
                     shlex.split(section.get("boot", "")), section.get("counts", ""),
                     section.get("workload", ""), float(section.get("full_at", "0")),
                     float(section.get("none_at", "0")))


def _read(file: Path) -> Lab:
    parser = configparser.ConfigParser(interpolation=None)
    try:
        parser.read(file, encoding="utf-8-sig")
        head = parser["lab"]
        lines = [line.split() for line in head["write"].strip().splitlines()]
        return Lab(file.parent.name, int(head["number"]), head["title"],
                   {words[0]: words[1:] for words in lines}, head.get("linked", "").split(),
                   [_behaviour(parser[name]) for name in parser.sections() if name != "lab"])
    except KeyError as error:
        raise Failure(f"{file}: a section lacks {error}") from error
    except (configparser.Error, ValueError) as error:
        raise Failure(f"{file}: {error}") from error


def all_labs() -> list[Lab]:
    if not FOLDER.is_dir():
        raise WrongCall("this copy of Twohand has no labs. In a lab's folder, call the installed "
                        "`twohand lab`, as LAB.md shows, and not `scripts/twohand lab`")
    return sorted(map(_read, FOLDER.glob("*/lab.ini")), key=lambda lab: lab.number)


def lab_named(name: str) -> Lab:
    labs = all_labs()
    for lab in labs:
        if name in (lab.name, str(lab.number)):
            return lab
    raise WrongCall(f"there is no lab {name!r}; choose from {', '.join(it.name for it in labs)}")
