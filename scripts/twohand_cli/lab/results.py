"""A grade as text for the terminal, and as Gradescope's results.json."""

import json
import textwrap

from .grade import Grade, Mark

WIDTH = 100
MOST_LINES, LONGEST_LINE = 20, 200
INDENT = " " * 14


def tamed(text: str) -> str:
    """A student's text, cut short and without anything that a terminal would obey."""
    lines = text.expandtabs().split("\n")
    kept = ["".join(letter if letter.isprintable() else "?" for letter in line[:LONGEST_LINE])
            for line in lines[:MOST_LINES]]
    return "\n".join(kept + ["..."] * (len(lines) > MOST_LINES))


def _explanation(mark: Mark) -> str:
    lines = [tamed(mark.seen)] if mark.seen else []
    if mark.tried and not mark.is_full:
        lines += textwrap.wrap(f"Hint: {mark.behaviour.hint}", WIDTH - len(INDENT))
    return "\n".join(lines)


def _summary(grade: Grade) -> str:
    return "\n\n".join([f"Lab {grade.lab.number}, {grade.lab.name}: {grade.lab.title}",
                        *map(tamed, grade.remarks)])


def as_text(grade: Grade) -> str:
    lines = [_summary(grade), ""]
    for mark in grade.marks:
        verdict = "ok" if mark.is_full else "part" if mark.points else "FAIL"
        lines.append(f"{verdict:4} {mark.points:3}/{mark.behaviour.points:<3}  "
                     f"{mark.behaviour.says}")
        lines += textwrap.indent(_explanation(mark), INDENT).splitlines()
    return "\n".join([*lines, "", f"Score: {grade.points}/{grade.lab.points}"])


def as_gradescope(grade: Grade) -> str:
    """Every output is declared plain text, so none of a student's is taken for HTML."""
    tests = [{"name": mark.behaviour.says, "number": f"{grade.lab.number}.{index:02}",
              "score": mark.points, "max_score": mark.behaviour.points,
              "status": "passed" if mark.is_full else "failed", "output": _explanation(mark),
              "output_format": "text", "visibility": "visible"}
             for index, mark in enumerate(grade.marks, 1)]
    return json.dumps({"score": grade.points, "output": _summary(grade), "output_format": "text",
                       "tests": tests}, indent=2) + "\n"
