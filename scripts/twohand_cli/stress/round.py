"""One round: the machine, its flaws, its settings and the work, all drawn from a seed."""

import random
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from .. import hardware
from ..machine import KIB, MIB, PAGE_SIZE, Machine, Swap
from ..notation import format_size
from .bad_disks import FOR_EVER, Flaw
from .settings import Choices, draw_settings

# RAM in MiB, and how often each is drawn. Small machines page most, and large ones take long.
RAM = {4: 16, 5: 10, 6: 12, 8: 14, 10: 12, 12: 8, 16: 10, 24: 4, 32: 4, 64: 4, 128: 2, 256: 2,
       512: 1, 992: 1}
# Swap, in multiples of RAM. The workers shrink until they fit.
SWAP = {0: 3, 0.25: 2, 1: 2, 3: 3, 8: 4, 32: 5}
SMALL_RAM = 16 * MIB  # Workers grow no further, so beyond this swap need not either.
MOST_SWAP_TO_FILL = 8  # Times RAM.
ROOT_IN_USE = 32 * MIB  # The start of the root disk, where its files lie.


def weighted(dice: random.Random, weights: dict[int, int] | dict[float, int]) -> float:
    return dice.choices(list(weights), list(weights.values()))[0]


def words(pairs: Mapping[str, object]) -> str:
    return " ".join(f"{name}={value}" for name, value in pairs.items())


@dataclass
class Round:
    seed: int
    steps: int
    mem: int = 4 * MIB
    swap: list[Swap] = field(default_factory=list)
    flaws: list[Flaw] = field(default_factory=list)
    settings: dict[str, str] = field(default_factory=dict)
    options: dict[str, int] = field(default_factory=dict)  # tests/guest/stress.c explains them.

    @staticmethod
    def draw(seed: int, steps: int, table: Choices, fixed: dict[str, str]) -> "Round":
        dice = random.Random(seed)
        this = Round(seed, steps, int(weighted(dice, RAM)) * MIB)
        this.settings = draw_settings(seed, table) | fixed
        swap_per_ram = weighted(dice, SWAP)
        if this.settings.get("dma") == "off":  # So slow that the round must be small.
            this.steps, this.mem, swap_per_ram = steps // 10 + 1, 4 * MIB, min(swap_per_ram, 3)
        if "lotsfree" in this.settings.keys() - fixed.keys():
            most = this.mem // PAGE_SIZE // 8
            this.settings["lotsfree"] = str(min(int(this.settings["lotsfree"]), most))
        this._draw_swap(dice, int(swap_per_ram * min(this.mem, SMALL_RAM)))
        if this.settings.get("commit") == "strict" and this._lasting_swap() < 2 * MIB:
            this.mem = max(this.mem, 8 * MIB)  # Or not even one worker would be admitted.
        this._draw_flaws(dice)
        this._draw_work(dice, can_fill=swap_per_ram <= MOST_SWAP_TO_FILL)
        return this

    def _draw_swap(self, dice: random.Random, total: int) -> None:
        count = dice.choice((1, 2, 2, 3)) if total else 0
        self.swap = [Swap(total // count // (64 * KIB) * 64 * KIB, dice.choice((1, 1, 2)))
                     for _ in range(count)]
        if count and dice.random() < (0.6 if count > 1 else 0.2):
            self.options["swapoff"] = dice.randint(1, count)

    def _lasting_swap(self) -> int:
        return sum(swap.size for number, swap in enumerate(self.swap, start=1)
                   if number != self.options.get("swapoff"))

    def _draw_flaws(self, dice: random.Random) -> None:
        """A file has only the one place, so the root disk's errors always pass."""
        if dice.random() < 0.5:
            return
        disks = [("root", ROOT_IN_USE), *zip(hardware.numbered("swap", len(self.swap)),
                                             (swap.size for swap in self.swap))]
        for disk, size in disks:
            for direction in ("read", "write"):
                times = 1 if disk == "root" else dice.choice((1, 3, FOR_EVER, FOR_EVER))
                if dice.random() < 0.5:
                    self.flaws.append(Flaw.draw(dice, disk, size // PAGE_SIZE, direction, times))

    def _draw_work(self, dice: random.Random, can_fill: bool) -> None:
        if dice.random() < 0.7:
            self.options["mix"] = 1
        if can_fill and dice.random() < 0.6:
            self.options["hogs"] = dice.randint(2, 8) if self.mem <= 4 * SMALL_RAM else 2
        elif self.mem > SMALL_RAM or dice.random() < 0.3:
            self.options["ballast"] = 1

    @property
    def is_lossy(self) -> bool:
        return any(flaw.is_felt and flaw.direction == "read" for flaw in self.flaws)

    def machine(self, program: Path, folder: Path) -> Machine:
        """Writes the disks' rules into the folder."""
        bad_slots = sum(len(flaw.pages) for flaw in self.flaws
                        if flaw.is_felt and flaw.direction == "write")
        options = {"bad_slots": bad_slots, "lossy": int(self.is_lossy), "verbose": 1} | self.options
        rules = {flaw.disk: folder / f"{self.seed}-{flaw.disk}.rules" for flaw in self.flaws}
        for disk, file in rules.items():
            file.write_text("".join(flaw.rules() for flaw in self.flaws if flaw.disk == disk))
        return Machine(command=["stress", str(self.seed), str(self.steps), *words(options).split()],
                       mem=self.mem, swap=self.swap, add=[program], blkdebug=rules,
                       settings={"check": "on", **self.settings})

    def __str__(self) -> str:
        swap = "+".join(format_size(swap.size) for swap in self.swap) or "none"
        return ", ".join(filter(None, [f"seed {self.seed}", format_size(self.mem), f"swap {swap}",
                                       *map(str, self.flaws), words(self.options),
                                       words(self.settings)]))
