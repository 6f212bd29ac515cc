"""POSIX timers."""

from pathlib import Path

from conftest import Twohand
from guest_cases import guest_cases
from test_exhaustion import check_flood

HERE = Path(__file__).parent
FLOOD_FLAGS = ("-D_GNU_SOURCE", f"-include{HERE}/flood_kind.h")

test_timers = guest_cases(HERE / "posix_timers.c", mem="8M", options=["--icount"])
test_failing_allocation = guest_cases(HERE / "failing_timers.c", mem="8M")


def test_a_flood_of_timers_meets_a_limit(twohand: Twohand) -> None:
    check_flood(twohand, "timers", "EAGAIN", *FLOOD_FLAGS)
