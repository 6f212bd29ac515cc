"""Load control makes jobs wait, but not for ever."""

import re

import pytest

from conftest import Twohand
from guest_cases import GUEST
from twohand_cli import stress
from twohand_cli.tree import HOME

# Each criterion beside another way to choose the victim.
POLICIES = list(zip(stress.policies("load"), stress.policies("victim") * 2))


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


def test_by_default_no_job_waits_longer_than_a_turn_for_each_job(twohand: Twohand) -> None:
    jobs, turn_ns = 3, 1_000_000_000
    run = twohand.run("patterns", "overload", jobs, 2, 6, mem="4M",
                      add=[HOME.built("bench/patterns")])
    figures = {name: int(value) for name, value in re.findall(r"(\w+)=(\d+)", run.stdout)}
    assert run.status == 0 and run.stats["kernel"]["suspensions"] >= jobs, run
    # A starved job would wait for the whole run. The extra turn is for a busy host.
    assert figures["longest_wait_ns"] <= (jobs + 1) * turn_ns
    assert figures["mean_response_ns"] < turn_ns / 2, "a small command should not wait for turns"
