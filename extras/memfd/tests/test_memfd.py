"""Memory behind a descriptor."""

from pathlib import Path

from conftest import Twohand
from guest_cases import guest_cases

HERE = Path(__file__).parent

test_memfd = guest_cases(HERE / "memfd.c", mem="6M")
test_demand = guest_cases(HERE / "memfd_demand.c", mem="8M", options=["--icount"])
test_costs = guest_cases(HERE / "memfd_cliffs.c", mem="64M", options=["--icount"],
                         settings={"check": "off"})
test_without_swap = guest_cases(HERE / "memfd_exhaustion.c", mem="8M", swap="0")
test_with_swap_full = guest_cases(HERE / "memfd_exhaustion.c", mem="6M", swap="4M",
                                  options=["--icount"])
test_with_much_swap = guest_cases(HERE / "memfd_exhaustion.c", mem="6M", swap="12M")


def test_memfd_survives_exec_and_swap(twohand: Twohand) -> None:
    run = twohand.run("memfd", 8, mem="6M")
    assert "all 2048 pages are as they were left" in run.stdout
    assert run.stats["swap_disk"]["rd_bytes"] > 0
