"""Load control makes jobs wait only when they do not fit, and then not for ever."""

import re
from collections import Counter
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import pytest

from conftest import Run, Twohand
from guest_cases import GUEST, guest_cases
from twohand_cli import stress, trace
from twohand_cli.tree import HOME

# Each criterion beside another way to choose the victim.
POLICIES = list(zip(stress.policies("load"), stress.policies("victim") * 2))
TURN_US, TICK_US = 1_000_000, 10_000

test_demand = guest_cases("demand.c", mem="8M", options=["--icount"])
test_suspension = guest_cases("suspension.c", mem="8M", settings={"turn": 600000},
                              options=["--icount"])


@pytest.mark.parametrize("load, victim", POLICIES)
def test_jobs_progress_pipelines_finish_and_the_suspended_can_be_killed(
        twohand: Twohand, load: str, victim: str) -> None:
    run = twohand.run("fairness", mem="4M", add=[GUEST / "fairness.c"], cflags=["-O2"],
                      settings={"load": load, "victim": victim, "turn": 100},
                      options=["--disk-iops", 4000])
    assert run.status == 0, run
    assert (run.stats["kernel"]["suspensions"] > 0) == (load != "off")


def test_jobs_progress_when_swapping_in_takes_longer_than_a_turn(twohand: Twohand) -> None:
    run = twohand.run("fairness", "every_job_keeps_progressing", mem="4M",
                      add=[GUEST / "fairness.c"], cflags=["-O2"], settings={"turn": 10},
                      options=["--disk-mbps", 20])
    assert run.status == 0 and run.stats["kernel"]["suspensions"] > 0, run


def beside_a_spinner(twohand: Twohand, command: str, *options: object, **machine: Any) -> Run:
    """Under --icount an idle CPU skips ahead while the host serves the disk. This one never is."""
    run = twohand.run("sh", "-c", f"nice -n 19 cat /dev/zero > /dev/null & {command} && kill %1",
                      mem="4M", options=["--icount", *options], **machine)
    assert run.status == 0, run
    return run


def test_by_default_no_job_waits_longer_than_a_turn_for_each_job(twohand: Twohand) -> None:
    jobs, turn_ns = 3, 1000 * TURN_US
    run = beside_a_spinner(twohand, f"patterns overload {jobs} 2 5",
                           add=[HOME.built("bench/patterns")])
    figures = {name: int(value) for name, value in re.findall(r"(\w+)=(\d+)", run.stdout)}
    assert run.stats["kernel"]["suspensions"] >= jobs, run
    assert figures["longest_wait_ns"] <= jobs * turn_ns
    assert figures["worst_response_ns"] < turn_ns, "a small command should not wait for a turn"


class Stay(NamedTuple):
    """From a job's resumption to its suspension, in microseconds."""

    pid: int
    start: int
    end: int
    turn: int


def stays(recorded: trace.Trace) -> list[Stay]:
    """A job's first fault shows that its swap-in is over, since even pages read ahead trap."""
    faults, suspensions = list(recorded.records("FAULT")), list(recorded.records("SUSPEND"))

    def first(records: list[trace.Record], pid: int, start: int, otherwise: int) -> int:
        return next((it.microseconds for it in records
                     if it.pid == pid and it.microseconds >= start), otherwise)

    found = [Stay(pid, 0, first(suspensions, pid, 0, 0), TURN_US)
             for pid in {it.pid for it in suspensions}]
    for start, _, pid, *_ in recorded.records("RESUME"):
        end = first(suspensions, pid, start, faults[-1].microseconds)
        swap_in = min(first(faults, pid, start, end), end) - start
        found.append(Stay(pid, start, end, max(TURN_US, 3 * swap_in)))
    return found


@pytest.mark.parametrize("mem, throttle", [("4M", ["--disk-iops", 100]), ("128M", [])],
                         ids=["slow-disk", "large-ram"])
def test_a_job_waits_at_most_one_turn_of_each_other_job(
        twohand: Twohand, mem: str, throttle: list[object], tmp_path: Path) -> None:
    """As docs/limits.md says: a turn lasts `turn`, or three times its swap-in if that is longer."""
    jobs = 3
    run = twohand.run("turns", jobs, 2, mem=mem, swap="512M", add=[GUEST / "turns.c"],
                      options=["--icount", "--trace", tmp_path / "trace", *throttle], timeout=300)
    assert run.status == 0, run
    every = stays(trace.load(tmp_path / "trace"))
    pids = {stay.pid for stay in every}
    assert len(pids) == jobs
    for pid in pids:
        for left, back in pairwise(stay for stay in every if stay.pid == pid):
            meanwhile = [it for it in every if it.start < back.start and it.end > left.end]
            turns = [max((it.turn for it in meanwhile if it.pid == other), default=TURN_US)
                     for other in pids - {pid}]
            assert back.start - left.end <= sum(turn + 2 * TICK_US for turn in turns), every


def test_jobs_get_equally_many_turns(twohand: Twohand, tmp_path: Path) -> None:
    """Their habits make their working sets differ, and their faults."""
    turn_ms = 200
    beside_a_spinner(twohand, "mix 4 2 4", "--trace", tmp_path / "trace",
                     settings={"turn": turn_ms})
    every = stays(trace.load(tmp_path / "trace"))
    last = max(stay.end for stay in every)
    turns = Counter(stay.pid for stay in every
                    if 0 < stay.start <= stay.end - 1000 * turn_ms and stay.end < last)
    assert len(turns) == 4 and max(turns.values()) - min(turns.values()) <= 1, turns
