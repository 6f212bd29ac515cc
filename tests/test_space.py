"""Allocators, address spaces, the memory calls, and the mechanisms that are built on them."""

import signal
import subprocess
from pathlib import Path

import pytest

from conftest import Twohand
from guest_cases import guest_cases
from twohand_cli import stress
from twohand_cli.tree import HOME

SANITIZED = ["gcc", "-std=gnu11", "-g", "-O1", "-I.", "-fsanitize=address,undefined",
             "-fno-sanitize-recover=all"]
SUBJECTS = {
    "allocators": ["alloc/buddy", "alloc/lazy_buddy", "alloc/slab", "alloc/kmalloc"],
    "regions": ["space/region", "space/mapping", "space/space", "space/limit", "space/commit",
                "policy/placement/first_fit"],
}
SEEDS = (1, 2, 3)


@pytest.mark.parametrize("subject", SUBJECTS)
def test_properties_on_the_host(subject: str, tmp_path: Path) -> None:
    program = tmp_path / subject
    sources = [f"tests/host/{subject}.c", "lib/event.c",
               *(f"mm/{name}.c" for name in SUBJECTS[subject])]
    subprocess.run([*SANITIZED, *sources, "-o", str(program)], cwd=HOME.source, check=True)
    for seed in SEEDS:
        subprocess.run([program, str(seed)], check=True, timeout=300)


test_memory_calls = guest_cases("memory_calls.c", mem="8M")
test_memory_limits = guest_cases("memory_limits.c", mem="8M", swap="8M",
                                 settings={"commit": "strict"})
test_promises = guest_cases("promises.c", swap="4M",
                            settings={"commit": "strict", "commit_percent": 75})
test_zeroes = guest_cases("zeroes.c", mem="4M", swap="0")
test_huge_pages = guest_cases("huge.c", mem="16M")


def test_strict_commit_refuses_where_optimism_kills(twohand: Twohand) -> None:
    strict = twohand.run("commit", mem="8M", swap="4M", settings={"commit": "strict"})
    assert strict.status == 0, strict
    assert "refused: Cannot allocate memory" in strict.stdout and "granted" in strict.stdout
    optimistic = twohand.run("commit", mem="8M", swap="4M")
    assert optimistic.status == 128 + signal.SIGKILL, optimistic


@pytest.mark.parametrize("policy, picture", [
    ("first-fit", "#AAACC.#BBBB##.....#...#..........#..#"),
    ("next-fit", "#......#....##AAA..#...#BBBBCC....#..#"),
    ("best-fit", "#......#BBBB##.....#AAA#..........#CC#"),
    ("worst-fit", "#CC....#....##.....#...#AAABBBB...#..#"),
])
def test_placement(twohand: Twohand, policy: str, picture: str) -> None:
    run = twohand.run("placement", settings={"placement": policy})
    assert run.status == 0 and run.stdout.split()[-1] == picture, run


@pytest.mark.parametrize("colours, mib, least, most", [
    (1, 2, 0.0, 0.2), (16, 2, 1.0, 1.0), (16, 12, 0.95, 1.0),
], ids=["off", "on", "on-with-memory-full"])
def test_share_of_pages_with_their_own_colour(twohand: Twohand, colours: int, mib: int,
                                              least: float, most: float) -> None:
    run = twohand.run("colours", 16, mib, mem="8M", settings={"colours": colours})
    assert run.status == 0, run
    matching, _, resident = run.stdout.split()[:3]
    assert least <= int(matching) / int(resident) <= most, run


@pytest.mark.parametrize("settings", [{}, {"replace": "lru", "resident": "equal", "colours": 8}],
                         ids=["default", "other-policies"])
def test_compaction_makes_a_huge_page_in_full_memory(twohand: Twohand,
                                                     settings: dict[str, object]) -> None:
    run = twohand.run("hugepage", settings=settings)
    assert run.status == 0 and "separate runs of frames: 1\nthe other" in run.stdout, run
    assert run.stats["kernel"]["pages_moved"] > 0


def test_a_huge_page_is_refused_before_anyone_is_killed_for_it(twohand: Twohand) -> None:
    run = twohand.run("hugepage", 10, swap="0")
    assert run.status == 1 and "no room for one huge page" in run.stdout + run.stderr, run
    assert run.stats["kernel"]["oom_kills"] == 0


def test_a_huge_page_is_found_among_thrashing_processes(twohand: Twohand) -> None:
    script = "random 8 4 > /dev/null & " * 2 + "hugepage 4 && hugepage 4; wait"
    run = twohand.run("sh", "-c", script, settings={"load": "off"}, timeout=300)
    assert run.stdout.count("separate runs of frames: 1\nthe other") == 2, run


def test_compaction_under_stress(twohand: Twohand) -> None:
    """10 MiB is about the least that has a block for a huge page."""
    run = twohand.run("stress", 1, 1000, mem="10M", add=[stress.PROGRAM], cflags=["-O2"],
                      settings={"switch": "always", "colours": 16, "cleaning": "ahead"},
                      timeout=300)
    assert run.stdout == "seed 1: every byte was right\n", run
    assert run.stats["kernel"]["pages_moved"] > 2000
