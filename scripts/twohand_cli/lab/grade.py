"""Tries each of a lab's behaviours on a submission."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from .. import session
from ..errors import TIMED_OUT
from ..machine import Machine
from ..sim import engine
from ..sim.account import Run, parse
from ..tree import HOME, SIMULATOR
from ..workspace import workspace
from . import bounded, workloads
from .definition import Behaviour, Lab
from .scratch import CHECKS, LAB_KERNEL, Scratch, Unusable

CHECK_SECONDS = 1  # Of CPU time. A check takes a few milliseconds.
WORKLOAD_SECONDS = 10
POLICY = "mine"


class Mark(NamedTuple):
    behaviour: Behaviour
    points: int
    seen: str = ""  # What happened, which may be in the student's own words.
    tried: bool = True

    @property
    def is_full(self) -> bool:
        return self.points == self.behaviour.points


class Grade(NamedTuple):
    lab: Lab
    marks: list[Mark]
    remarks: list[str]  # About the whole submission: what the compiler said.

    @property
    def points(self) -> int:
        return sum(mark.points for mark in self.marks)


def _check(behaviour: Behaviour, scratch: Scratch) -> Mark:
    """Runs one function of checks.c, in a process of its own."""
    ending = bounded.run([str(scratch.built(CHECKS)), behaviour.name], scratch.tree.source,
                         CHECK_SECONDS)
    if ending.ok and ending.output.endswith(f"passed {behaviour.name}"):
        return Mark(behaviour, behaviour.points)
    seen = re.sub(r"\S.*: undefined symbol: (\w+)",
                  r"\1 is not defined: it is misspelt or removed, or this lab does not need it",
                  ending.output)
    return Mark(behaviour, 0, seen or "it ended before the check did")


def _boot(behaviour: Behaviour, scratch: Scratch, timeout: float) -> Mark:
    """With check=on the kernel audits itself, and a leak is a panic."""
    scratch.built(LAB_KERNEL)
    machine = Machine.parse("--core", "--set", "check=on", *behaviour.boot)
    machine.add = [HOME.source / file for file in machine.add]
    machine.timeout = timeout
    result = session.run(machine, tree=scratch.tree)
    if result.status != 0:
        lines = result.output.decode(errors="replace").splitlines()
        failures = [line for line in lines if not line.startswith("ok ")]
        ending = "it hung" if result.status == TIMED_OUT else f"the status was {result.status}"
        return Mark(behaviour, 0, "\n".join([ending, *result.messages, *failures]))
    if behaviour.counts and not result.stats["kernel"].get(behaviour.counts):
        return Mark(behaviour, 0, f"the kernel counted no {behaviour.counts}")
    return Mark(behaviour, behaviour.points)


def _sees_the_future(simulator: str, folder: Path) -> bool:
    listing = bounded.run([simulator, "list"], folder, CHECK_SECONDS).output
    found = re.search(rf"^replace\t{POLICY}\t.*?\t(\d+)\t", listing, re.MULTILINE | re.DOTALL)
    return bool(found and int(found[1]) & engine.Input.FUTURE)


def _race(behaviour: Behaviour, scratch: Scratch) -> Mark:
    """Runs the student's policy and OPT on a workload. The points fall as the faults rise."""
    simulator, folder = str(scratch.built(SIMULATOR)), scratch.tree.source
    if _sees_the_future(simulator, folder):
        return Mark(behaviour, 0, "a policy may not go BY_FUTURE")
    references = workloads.text(behaviour.workload, workloads.GRADING_SEED)
    run = Run(POLICY, workloads.FRAMES)
    words = ["replace", 0, *engine.demand_words([1]), *engine.run_words(run)]
    ending = bounded.run([simulator, *map(str, words)], folder, WORKLOAD_SECONDS, references)
    totals = re.findall(r"^total(?: \d{1,18}){6}$", ending.output, re.MULTILINE)
    if not ending.ok or len(totals) != 1:
        return Mark(behaviour, 0, ending.output)

    mine, = parse(totals, [run], [])
    if mine.frames_held > workloads.FRAMES * workloads.REFERENCES:
        return Mark(behaviour, 0, "it failed to find victims, and so used too many frames")
    best, = engine.simulate(engine.Source(references), [Run("opt", workloads.FRAMES)])
    ratio = mine.faults / best.faults
    share = (behaviour.none_at - ratio) / (behaviour.none_at - behaviour.full_at)
    return Mark(behaviour, int(behaviour.points * min(max(share, 0), 1)),
                f"{mine.faults} faults to OPT's {best.faults}: {ratio:.2f} times as many "
                f"(full marks at {behaviour.full_at:g}, none at {behaviour.none_at:g})")


def _marks(lab: Lab, scratch: Scratch, timeout: float, remarks: list[str]) -> Iterator[Mark]:
    for behaviour in lab.behaviours:
        try:
            if behaviour.boot:
                yield _boot(behaviour, scratch, timeout)
            else:
                yield (_race if behaviour.workload else _check)(behaviour, scratch)
        except Unusable as reason:
            remarks[:] = [str(reason)]  # The last is the kernel's compiler, which students use.
            yield Mark(behaviour, 0, tried=False)


def grade(lab: Lab, submission: Path, timeout: float) -> Grade:
    """Reads the lab's files from the submission, and nothing else. `timeout` is for each boot."""
    with workspace() as folder:
        try:
            scratch = Scratch(lab, submission, folder)
        except Unusable as reason:
            return Grade(lab, [Mark(it, 0, tried=False) for it in lab.behaviours], [str(reason)])
        remarks: list[str] = []
        marks = list(_marks(lab, scratch, timeout, remarks))
        if warnings := scratch.warnings():
            remarks.append(f"The compiler warns:\n{warnings}")
        return Grade(lab, marks, remarks)
