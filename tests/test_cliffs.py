"""Costs that must not grow with the size of memory, counted in instructions."""

import re

import pytest

from conftest import Twohand
from guest_cases import GUEST, guest_cases
from twohand_cli.tree import HOME

UNAUDITED = {"check": "off"}  # The audit visits every frame.

test_calls = guest_cases("cliffs.c", mem="64M", options=["--icount"], settings=UNAUDITED)


def steady_policies() -> list[str]:
    """Those that run on the kernel, and that the manual does not say sweep at each tick."""
    manual = (HOME.source / "docs" / "policies.md").read_text()
    rows = re.findall(r"^\| (`.*?`) \|.*\| (?!.*(?:sweeps|refused))[^|]*\|$",
                      manual[manual.index("## Replacement"):manual.index("### ")], re.MULTILINE)
    return re.findall(r"`(.*?)`", " ".join(rows))


def counters(twohand: Twohand, mem: str, locked_percent: int, **settings: str) -> dict[str, int]:
    run = twohand.run("evictions", locked_percent, mem=mem, add=[GUEST / "evictions.c"],
                      options=["--icount"], settings={**UNAUDITED, **settings})
    assert run.status == 0, run
    kernel = run.stats["kernel"]
    return {**kernel, "evictions": kernel["evictions_clean"] + kernel["evictions_dirty"]}


def eviction_cost(twohand: Twohand, mem: str, locked_percent: int = 0, **settings: str) -> float:
    """In the kernel's instructions, a million to the millisecond."""
    counted = counters(twohand, mem, locked_percent, **settings)
    return (counted["cpu_system_ms"] + counted["cpu_daemon_ms"]) * 1e6 / counted["evictions"]


@pytest.mark.parametrize("policy", steady_policies())
def test_an_eviction_costs_no_more_in_a_large_memory(twohand: Twohand, policy: str) -> None:
    small, large = (eviction_cost(twohand, mem, replace=policy) for mem in ("8M", "64M"))
    assert large < 1.5 * small


def test_a_locked_resident_set_is_not_searched_for_every_victim(twohand: Twohand) -> None:
    small, large = (eviction_cost(twohand, mem, 30, resident="fixed") for mem in ("8M", "32M"))
    assert large < 1.5 * small


def test_trimming_does_not_search_for_each_ticks_pages(twohand: Twohand) -> None:
    small, large = (counters(twohand, mem, 0, resident="trim") for mem in ("8M", "48M"))
    assert (large["pages_scanned"] / large["evictions"]
            < 1.5 * small["pages_scanned"] / small["evictions"])
