"""Exercises. One seed always gives the same one, so a class can share it by its number."""

import random
from typing import NamedTuple

from ..notation import count
from .account import Run
from .engine import Catalog, Input

CLASSICS = ("fifo", "lru", "opt", "clock")
LENGTH = 14


class Quiz(NamedTuple):
    policy: str
    frames: int
    references: list[tuple[int, bool]]

    def string(self, with_writes: bool) -> str:
        return " ".join(f"{page}{'w' * (write and with_writes)}" for page, write in self.references)


def make(seed: int, frames: int | None) -> Quiz:
    """A string with some locality, over a few more pages than there are frames."""
    draw = random.Random(seed).random  # The one method whose sequence Python promises to keep.
    policy = CLASSICS[int(draw() * len(CLASSICS))]
    drawn_frames = 3 + int(draw() * 2)
    frames = frames or drawn_frames
    pages: list[int] = []
    while len(pages) < max(LENGTH, 3 * frames) or len(set(pages)) < frames + 3:
        choices = pages[-frames:] if pages and draw() < 0.2 else range(frames + 3)
        page = choices[int(draw() * len(choices))]
        if pages[-1:] != [page]:
            pages.append(page)
    return Quiz(policy, frames, [(page, draw() < 0.3) for page in pages])


def question(seed: int, string: str, runs: list[Run], catalog: Catalog) -> list[str]:
    lines = [f"Quiz {seed}. Memory starts empty, and these pages are referenced"
             + (" (w marks a write):" if "w" in string else ":"), "", f"    {string}", "",
             "Show what is in memory after each reference, and count the faults, first loads "
             "included, for:"]
    for run in runs:
        allocation = catalog.allocations[run.resident]
        rule = (allocation.rule if allocation.is_variable
                else f"it evicts {catalog.replacements[run.replace].evicts}")
        frames = f" with {count(run.frames, 'frame')}" if run.frames else ""
        lines.append(f"    {run.name}{frames}: {rule}")
    return lines


def needs_writes(runs: list[Run], catalog: Catalog) -> bool:
    return any(Input.DIRTY_BIT in catalog.replacements[run.replace].inputs for run in runs)
