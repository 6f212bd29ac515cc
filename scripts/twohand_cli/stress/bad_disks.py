"""Disks with bad places, as rules for QEMU's blkdebug driver."""

import random
from typing import NamedTuple

SECTORS_PER_PAGE = 8
EIO = 5
MOST_PLACES = 200  # QEMU goes through every rule at every request.
APART = 64  # Pages: further than one request reaches, so that its retry meets no second place.
FOR_EVER = 0


class Flaw(NamedTuple):
    """Some pages of a disk at which a transfer fails, so many times or for ever."""

    disk: str
    direction: str
    times: int
    pages: range

    @staticmethod
    def draw(dice: random.Random, disk: str, size: int, direction: str, times: int) -> "Flaw":
        """Page 0, the header, is never bad."""
        gap = max(dice.choice((APART, 4 * APART, 16 * APART)), size // MOST_PLACES) + 1
        return Flaw(disk, direction, times, range(dice.randrange(1, min(gap, size)), size, gap))

    @property
    def is_felt(self) -> bool:
        """The driver tries every request twice, and so hides a single failure."""
        return self.times != 1

    def rules(self) -> str:
        once = "off" if self.times == FOR_EVER else "on"
        return "".join(
            f'[inject-error]\nevent = "{self.direction}_aio"\niotype = "{self.direction}"\n'
            f'errno = "{EIO}"\nsector = "{page * SECTORS_PER_PAGE}"\nonce = "{once}"\n'
            for page in self.pages for _ in range(self.times or 1))

    def __str__(self) -> str:
        how_often = {FOR_EVER: "always", 1: "once"}.get(self.times, f"{self.times} times")
        return f"{self.disk} fails to {self.direction} {len(self.pages)} pages {how_often}"
