"""What a run did, read from the lines that the engine and exact mode print (mm/policy/tally.h)."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple


class Run(NamedTuple):
    """What to simulate. Without `frames`, memory never runs short."""

    replace: str
    frames: int | None
    resident: str = "global"

    @property
    def name(self) -> str:
        return self.replace if self.resident == "global" else f"{self.resident}/{self.replace}"


class Resident(NamedTuple):
    """A page in memory, with its bits and the hands that point at it."""

    page: str
    used: bool
    dirty: bool
    marked: bool
    hand: bool
    front_hand: bool
    value: int


@dataclass
class Step:
    page: str
    write: bool
    fault: bool
    writes: int  # Pages written out during this step.
    evicted: list[str]
    replaced: str | None  # The one of those that the replacement policy chose.
    frames: list[Resident | None]  # Afterwards. A new page takes the first frame that is free.


@dataclass
class Account:
    run: Run
    limit: int  # The frames that the process could have.
    references: int
    faults: int
    faults_when_full: int
    writes: int
    frames_held: int  # Summed over the references.
    steps: list[Step] = field(default_factory=list)  # Empty unless all are known.

    @property
    def mean_resident(self) -> float:
        return self.frames_held / self.references


def parse(lines: Iterable[str], runs: Iterable[Run], labels: list[str]) -> list[Account]:
    accounts, waiting = [], iter(runs)
    steps: list[list[str]] = []
    for kind, *words in map(str.split, lines):
        if kind == "step":
            steps.append(words)
        elif kind == "total":
            limit, references, faults, when_full, writes, held = map(int, words)
            account = Account(next(waiting), limit, references, faults, when_full, writes, held)
            if len(steps) == references and not any("too-many" in step for step in steps):
                account.steps = _parse_steps(steps, labels)
            accounts.append(account)
            steps = []
    return accounts


def _parse_steps(lines: list[list[str]], labels: list[str]) -> list[Step]:
    steps = []
    places: list[str | None] = []
    written = 0
    for number, write, fault, writes, chosen, *words in lines:
        pool = {it.page: it for it in (_parse_resident(word, labels) for word in words)}
        page = labels[int(number)]
        evicted = [it for it in places if it and it not in pool]
        places = [it if it in pool else None for it in places]
        if page not in places:
            places += [] if None in places else [None]
            places[places.index(None)] = page
        steps.append(Step(page, write == "1", fault == "1", int(writes) - written, evicted,
                          None if chosen == "-1" else labels[int(chosen)],
                          [pool[it] if it else None for it in places]))
        written = int(writes)
    return steps


def _parse_resident(word: str, labels: list[str]) -> Resident:
    number, flags, value = word.split(":")
    used, dirty, marked, hand, front_hand = (flag in flags for flag in "udmhf")
    return Resident(labels[int(number)], used, dirty, marked, hand, front_hand, int(value))
