"""Running out: of memory and swap, of each of the kernel's tables, and at each allocation."""

import re

import pytest

from conftest import Twohand
from guest_cases import GUEST, guest_cases

test_without_swap = guest_cases("exhaustion.c", mem="8M", swap="0")
test_with_swap_full = guest_cases("exhaustion.c", mem="6M", swap="4M", options=["--icount"])
test_with_much_swap = guest_cases("exhaustion.c", mem="6M", swap="12M")
test_warning_without_swap = guest_cases("warnings.c", mem="8M", swap="0", options=["--icount"])
test_warning_with_swap = guest_cases("warnings.c", mem="4M", swap="4M", options=["--icount"])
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
    ("pipes", "E[MN]FILE"), ("files", "E[MN]FILE"), ("inodes", "ENOMEM"),
])
def test_a_flood_meets_a_limit_and_the_shell_answers(twohand: Twohand, kind: str,
                                                     error: str) -> None:
    check_flood(twohand, kind, error)


def check_flood(twohand: Twohand, kind: str, error: str, *cflags: str) -> None:
    run = twohand.run("sh", "-c", f"flood {kind} 20; ps | grep flood | head -n 3", mem="8M",
                      add=[GUEST / "flood.c"], cflags=cflags)
    assert re.fullmatch(error + r" after \d+\n(.*flood.*\n){3}", run.stdout), run
    assert run.stats["kernel"]["oom_kills"] == 0


@pytest.mark.parametrize("mem, kinds", [
    ("4M", "locks pipes shared processes"), ("8M", "mappings files shared pipes locks processes"),
])
def test_floods_together_leave_room_for_the_shell(twohand: Twohand, mem: str, kinds: str) -> None:
    check_floods(twohand, mem, kinds)


def check_floods(twohand: Twohand, mem: str, kinds: str, *cflags: str) -> None:
    script = "".join(f"flood {kind} 1; " for kind in kinds.split()) + "sweep 1; ps | grep flood"
    run = twohand.run("sh", "-c", script, mem=mem, add=[GUEST / "flood.c"], options=["--icount"],
                      cflags=cflags)
    assert len(re.findall(r"^E\w+ after \d+$", run.stdout, re.M)) == len(kinds.split()), run
    assert run.stdout.count("flood") >= len(kinds.split()), run
    assert run.status == 0 and run.stats["kernel"]["oom_kills"] == 0, run


@pytest.mark.parametrize("swap", ["0", "128M"])
def test_a_hungry_bomb_does_not_lock_the_shell_out(twohand: Twohand, swap: str) -> None:
    script = "flood hungry 1 & sleep 1; " + "cat /proc/uptime; " * 10 + "kill -9 -1"
    run = twohand.run("sh", "-c", script, mem="32M", swap=swap, add=[GUEST / "flood.c"],
                      options=["--icount"], settings={"check": "off"})
    times = [float(time) for time in re.findall(r"^(\d+\.\d+) ", run.stdout, re.M)]
    assert len(times) == 10 and times[-1] < 6, run


@pytest.mark.parametrize("policy", ["nru", "aging", "lfu"])
def test_a_slow_policy_is_not_taken_for_a_lack_of_memory(twohand: Twohand, policy: str) -> None:
    run = twohand.run("sweep", 72, 1, mem="64M", options=["--qemu=-icount shift=4,sleep=off"],
                      settings={"replace": policy, "tick": 1, "check": "off"})
    assert run.status == 0 and run.stats["kernel"]["oom_kills"] == 0, run
