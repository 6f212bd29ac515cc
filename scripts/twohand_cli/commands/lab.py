"""twohand lab: lists the labs, hands one out, and grades it."""

import argparse
import os
from pathlib import Path

from .. import machine
from ..errors import WrongCall
from ..lab import definition, grade, handout, results

HELP = "list the labs, start one, or grade one"
BOOT_SECONDS = 120


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)

    def action(name: str, text: str) -> argparse.ArgumentParser:
        return actions.add_parser(name, help=text, description=text)

    action("list", "list the labs").set_defaults(action=list_labs)

    starter = action("start", "copy the tree into DIR, with the lab's functions left to write")
    starter.add_argument("name", metavar="NAME", help="a name or number from `twohand lab list`")
    starter.add_argument("folder", type=Path, metavar="DIR", help="a new or empty folder")
    starter.set_defaults(action=start_lab)

    grader = action("grade", "give points for the work in DIR, with a hint for each failure")
    add = grader.add_argument
    add("folder", type=Path, metavar="DIR", help="the student's copy, or just the lab's files")
    add("--lab", metavar="NAME", help="the lab to grade (default: the one that DIR was made for)")
    add("--results", type=Path, metavar="FILE", help="also write Gradescope's results.json here")
    add("--timeout", type=machine.seconds, default=BOOT_SECONDS, metavar="S",
        help=f"give up on a kernel after S seconds (default {BOOT_SECONDS})")
    grader.set_defaults(action=grade_lab)


def list_labs(_args: argparse.Namespace) -> None:
    for lab in definition.all_labs():
        print(f"{lab.number}  {lab.name:14} {lab.title:36} {' '.join(lab.files)}")


def start_lab(args: argparse.Namespace) -> None:
    lab = definition.lab_named(args.name)
    handout.start(lab, args.folder)
    print(f"Lab {lab.number}: {lab.title}. Begin with {args.folder / handout.HANDOUT}")


def grade_lab(args: argparse.Namespace) -> None:
    folder, file = args.folder, args.results
    if not folder.is_dir():
        raise WrongCall(f"{folder} is not a folder")
    lab = definition.lab_named(args.lab or handout.started_lab(folder))
    if file and (file.is_dir() or not os.access(file if file.exists() else file.parent, os.W_OK)):
        raise WrongCall(f"cannot write {file}")
    if file and (file.suffix == ".c" or file.name in (handout.MARK, handout.HANDOUT)):
        raise WrongCall(f"{file} could be part of the lab; call it results.json")
    graded = grade.grade(lab, folder, args.timeout)
    if file:
        file.write_text(results.as_gradescope(graded))
    print(results.as_text(graded))


def main(args: argparse.Namespace) -> int:
    args.action(args)
    return 0
