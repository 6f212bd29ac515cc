"""Draws settings from the kernel's own table, so that a new one joins the soak by itself."""

import random

from ..commands.settings import kernel_table
from . import policies

Choices = dict[str, list[str]]

LEFT_ALONE = {
    "check", "console", "crash", "fail_alloc",  # These are for tests,
    "load_is_use", "record", "record_window", "trace", "trace_limit",  # these for other tools,
    "commit_percent", "lock_percent", "max_map_count",  # and these would refuse what workers need.
    "desfree", "minfree",  # They follow lotsfree.
    "disk_timeout",  # A busy host would set it off.
}
# How often these are drawn, whatever the round. Without DMA an emulator is ten times as slow.
CHANCES = {"commit": 0.5, "switch": 0.7, "dma": 0.06}
FACTORS = (1 / 16, 1 / 4, 1 / 2, 2, 4)  # A number is drawn from these multiples of its default,
FOR_ZERO = (8, 64, 512)  # or from these if that is 0.
NARROW = 100  # A range that ends here or sooner has its ends drawn too.


def numbers(default: int, least: int, most: int) -> list[str]:
    near = [int(default * factor) for factor in FACTORS] if default else list(FOR_ZERO)
    ends = [least, most] if most <= NARROW else []
    return [str(number) for number in sorted({min(max(n, least), most) for n in near + ends})]


def choices() -> Choices:
    """The values worth drawing, for each setting. Boots the kernel to ask it."""
    found = {}
    for name, default, values, _meaning in kernel_table():
        least, is_range, most = values.partition(" to ")
        if name not in LEFT_ALONE:
            found[name] = (numbers(int(default), int(least), int(most)) if is_range
                           else values.split(", "))
    return found | {"replace": policies("replacement")}


def draw_settings(seed: int, table: Choices) -> dict[str, str]:
    """Some rounds stay near the defaults, which most people run, and some change much.

    Each setting has dice of its own, so that adding one leaves the rest of a round as it was.
    """
    boldness = random.Random(f"{seed} boldness").choice((0.1, 0.25, 0.5))
    drawn = {}
    for name, values in table.items():
        dice = random.Random(f"{seed} {name}")
        is_policy = len(values) > 2 and not values[0].isdecimal()
        if dice.random() < CHANCES.get(name, 0.5 if is_policy else boldness):
            drawn[name] = dice.choice(values)
    return drawn
