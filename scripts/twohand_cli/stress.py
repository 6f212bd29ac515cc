"""One round of the stress program: a seed, and the machine and policies that it runs under."""

import random
import re
from pathlib import Path
from typing import NamedTuple

from .machine import MIB, Machine, Swap
from .tree import HOME

PROGRAM = HOME.source / "tests" / "guest" / "stress.c"
# As in REPLACEMENT(fifo, .name = "fifo", ...) and PLACEMENT_POLICY(best_fit, "best-fit", ...).
DEFINITION = re.compile(r'^(?!SETTING)[A-Z_]+\(\s*\w+,\s*(?:\.name = )?"(.+?)"', re.MULTILINE)
SWAP_PER_RAM = 48  # On each of two disks: enough for every fork under commit=strict.
SECONDS_PER_STEP = 0.1  # A time-out, so about fifty times too long.


def policies(kind: str) -> list[str]:
    """The names in a folder of mm/policy/, but for any that must know the future."""
    sources = map(Path.read_text, sorted((HOME.source / "mm" / "policy" / kind).glob("*.c")))
    return [name for source in sources if "BY_FUTURE" not in source
            for name in DEFINITION.findall(source)]


def choices() -> dict[str, list[str]]:
    """The settings that rounds vary. A mechanism with a setting joins the test by a line here."""
    return {
        "replace": policies("replacement"),
        "resident": policies("resident"),
        "load": policies("load"),
        "victim": policies("victim"),
        "buffering": ["two-lists", "one-list", "off"],
        "cleaning": ["buffered", "demand", "ahead"],
        "fetch": ["prepage", "demand"],
        "placement": policies("placement"),
        "buddy": ["lazy", "eager"],
        "commit": ["optimistic", "strict"],
        "colours": ["1", "4", "16", "64"],
    }


class Round(NamedTuple):
    seed: int
    steps: int
    settings: dict[str, str]
    mem_mib: int = 4

    @staticmethod
    def from_seed(seed: int, steps: int, fixed: dict[str, str]) -> "Round":
        """Each setting keeps its default half of the time, since that is what most people run."""
        dice = random.Random(seed)
        drawn = {name: dice.choice(values) for name, values in choices().items()
                 if dice.random() < 0.5}
        drawn["switch"] = dice.choice(("normal", "always"))
        return Round(seed, steps, drawn | fixed, dice.choice((4, 5, 6, 8, 10)))

    def machine(self) -> Machine:
        mem = self.mem_mib * MIB
        return Machine(command=["stress", str(self.seed), str(self.steps)], mem=mem,
                       swap=[Swap(SWAP_PER_RAM * mem, priority=1)] * 2,
                       add=[PROGRAM], cflags=["-O2"], settings={"check": "on", **self.settings},
                       timeout=120 + self.steps * SECONDS_PER_STEP)

    def __str__(self) -> str:
        settings = " ".join(f"{name}={value}" for name, value in self.settings.items())
        return f"seed {self.seed}, {self.mem_mib}M, {settings}"
