"""Running out: of memory and swap, of each of the kernel's tables, and at each allocation."""

import re

import pytest

from conftest import Twohand
from guest_cases import GUEST, guest_cases

test_without_swap = guest_cases("exhaustion.c", mem="8M", swap="0")
test_with_swap_full = guest_cases("exhaustion.c", mem="6M", swap="4M")
test_failing_allocation = guest_cases("failing.c", mem="8M")


def test_the_killer_says_who_and_why(twohand: Twohand) -> None:
    run = twohand.run("sweep", 32, mem="6M", swap="2M")
    assert run.status == 128 + 9, run
    assert re.search(r"[Oo]ut of memory.*swap is full.*sweep \(pid 2\).* \d+ KiB", run.stderr), run
    assert run.stats["kernel"]["oom_kills"] == 1


def test_a_protected_hog_does_not_hang_the_machine(twohand: Twohand) -> None:
    run = twohand.run("sh", "-c", "echo -1000 > /proc/$$/oom_score_adj; sweep 32; echo $?",
                      mem="6M", swap="0")
    assert run.stdout.endswith("137\n"), run
    assert re.search(r"there is no swap: killed sweep.*oom_score_adj -1000", run.stderr), run


def test_a_fork_bomb_leaves_the_cpu_to_others_and_can_be_killed(twohand: Twohand) -> None:
    script = "flood processes 1; ps | wc; sleep 2; kill -9 -1; sleep 1; ps | wc"
    run = twohand.run("sh", "-c", script, add=[GUEST / "flood.c"], options=["--icount"])
    during, after = (int(line.split()[0]) for line in run.stdout.splitlines()[1:])
    assert 140 < during <= 161 and after < 10, run
    assert run.stats["kernel"]["cpu_idle_ms"] > 1500


@pytest.mark.parametrize("kind, error", [
    ("processes", "EAGAIN"), ("locks", "ENOMEM"), ("mappings", "ENOMEM"), ("shared", "ENOMEM"),
    ("pipes", "E[MN]FILE"), ("files", "E[MN]FILE"), ("timers", "EAGAIN"),
])
def test_a_flood_meets_a_limit_and_the_shell_answers(twohand: Twohand, kind: str,
                                                     error: str) -> None:
    run = twohand.run("sh", "-c", f"flood {kind} 20; ps | grep flood | head -n 3", mem="8M",
                      add=[GUEST / "flood.c"])
    assert re.fullmatch(error + r" after \d+\n(.*flood.*\n){3}", run.stdout), run
    assert run.stats["kernel"]["oom_kills"] == 0
