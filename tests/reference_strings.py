"""Reference strings with known answers, and seeded random ones."""

import csv
import random
from pathlib import Path

from twohand_cli.sim.account import Run


def textbook() -> dict[str, dict[Run, int]]:
    """The faults that the books give, by string and by run."""
    answers: dict[str, dict[Run, int]] = {}
    with open(Path(__file__).with_name("textbook.tsv"), newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            run = Run(row["policy"], int(row["frames"]))
            answers.setdefault(row["references"], {})[run] = int(row["faults"])
    return answers


WORKING_SET_STRING = "24 15 18 23 24 17 18 24 18 17 17 15 24 17 24 18"
# By window: the last so many references, each page once, in the order in which it joined.
WORKING_SETS = {
    2: "24|24 15|15 18|18 23|23 24|24 17|17 18|18 24|18 24|18 17|17|17 15|15 24|24 17|24 17|24 18",
    3: "24|24 15|24 15 18|15 18 23|18 23 24|23 24 17|24 17 18|24 17 18|24 18|24 18 17|18 17|17 15|"
       "17 15 24|17 15 24|17 24|17 24 18",
    4: "24|24 15|24 15 18|24 15 18 23|24 15 18 23|24 18 23 17|24 18 23 17|24 18 17|24 18 17|"
       "24 18 17|24 18 17|18 17 15|17 15 24|17 15 24|17 15 24|17 24 18",
    5: "24|24 15|24 15 18|24 15 18 23|24 15 18 23|24 15 18 23 17|24 18 23 17|24 18 23 17|24 18 17|"
       "24 18 17|24 18 17|24 18 17 15|24 18 17 15|24 17 15|24 17 15|24 17 15 18",
}


def random_string(seed: int, length: int, pages: int) -> str:
    """With writes, repeats, and a locality that moves."""
    draw = random.Random(seed)
    words, centre = [], 0
    for _ in range(length):
        centre = draw.randrange(pages) if draw.random() < 0.15 else centre
        words.append(f"{(centre + draw.randrange(4)) % pages}{'w' * (draw.random() < 0.3)}")
    return " ".join(words)
