"""Allocators, address spaces, the memory calls, and the mechanisms that are built on them."""

import signal
import subprocess
from pathlib import Path

import pytest

from conftest import Twohand
from guest_cases import guest_cases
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
