"""The kernel's guesses, judged by the pages that they cause to be read."""

from pathlib import Path

from conftest import Twohand
from guest_cases import guest_cases
from test_policies import counters

test_scans = guest_cases(Path(__file__).parent / "scans.c", mem="8M", cflags=["-O2"])
test_holes = guest_cases(Path(__file__).parent / "holes.c", mem="6M")


def test_prepaging_saves_most_of_a_sweeps_faults(twohand: Twohand) -> None:
    demand, prepage = (counters(twohand, "vmload sweep 8 0 2", fetch=choice)
                       for choice in ("demand", "prepage"))
    assert prepage["pages_read_ahead"] > 1000 and prepage["swap_ins"] < demand["swap_ins"] / 4
