"""The reference strings on which the open lab is scored. Each defeats some textbook policy."""

import itertools
import random
from collections.abc import Callable, Iterator

FRAMES = 64
REFERENCES = 30_000
PRACTICE_SEED, GRADING_SEED = 1, 2


def phases(dice: random.Random) -> Iterator[int]:
    """A working set that fits, and moves on now and then."""
    first = 0
    while True:
        size = dice.randrange(FRAMES // 2, FRAMES * 7 // 8)
        yield from (first + dice.randrange(size) for _ in range(1500))
        first += size * 3 // 4


def scans(dice: random.Random) -> Iterator[int]:
    """A hot set that fits, between single passes over pages that are never used again."""
    hot = FRAMES * 3 // 4
    cold = itertools.count(hot)
    while True:
        yield from (dice.randrange(hot) for _ in range(300))
        yield from itertools.islice(cold, dice.randrange(FRAMES // 2, FRAMES))


def loop(dice: random.Random) -> Iterator[int]:
    """Round and round a few more pages than there are frames."""
    return itertools.cycle(range(FRAMES * 5 // 4 + dice.randrange(4)))


def skewed(dice: random.Random) -> Iterator[int]:
    """Zipf's law: the Nth most popular page is used 1/N as often as the first."""
    pages = range(1, FRAMES * 8)
    return iter(dice.choices(pages, [1 / page for page in pages], k=REFERENCES))


WORKLOADS: dict[str, Callable[[random.Random], Iterator[int]]] = {
    workload.__name__: workload for workload in (phases, scans, loop, skewed)}


def text(name: str, seed: int) -> str:
    """A workload as a file for `twohand sim`."""
    references = itertools.islice(WORKLOADS[name](random.Random(seed)), REFERENCES)
    return "".join(f"{page}\n" for page in references)
