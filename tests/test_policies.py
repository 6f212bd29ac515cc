"""Every policy and choice on the booted kernel, outside exact mode."""

import pytest

from conftest import Run, Twohand
from guest_cases import GUEST, guest_cases
from twohand_cli.sim import engine
from twohand_cli.tree import HOME

# Each checks its own data, and none fits in 4 MiB.
WORKLOADS = ["vmload sweep 4 1 2", "vmload skew 4 1000", "vmload fork 2 1 2"]

test_resident_sets = guest_cases("policies.c", mem="8M", options=["--icount"])


def replacements() -> list[str]:
    return [name for name, policy in engine.catalog().replacements.items()
            if engine.Input.FUTURE not in policy.inputs]


def run_script(twohand: Twohand, lines: list[str], **settings: object) -> Run:
    add = [HOME.built("bench/vmload")]
    run = twohand.run("sh", "-c", "\n".join(lines), mem="4M", add=add, settings=settings,
                      timeout=600)
    assert run.status == 0, run
    return run


@pytest.mark.parametrize("kind", ["replace", "resident"])
def test_every_policy_keeps_the_workloads_data(twohand: Twohand, kind: str) -> None:
    names = replacements() if kind == "replace" else list(engine.catalog().allocations)
    run = run_script(twohand, [f"vmset {kind}={name} && {line}" for name in names
                               for line in WORKLOADS], quota=200)
    assert run.stdout.count(" ops=") == len(names) * len(WORKLOADS), run
    assert run.stats["kernel"]["pages_written"] > 1000 * len(names)


def test_an_instruction_gets_its_six_pages_under_the_smallest_limit(twohand: Twohand) -> None:
    names = replacements()
    run = twohand.run("sh", "-c", "\n".join(f"vmset replace={name} && six_pages" for name in names),
                      add=[GUEST / "six_pages.c"], settings={"resident": "fixed", "quota": 1})
    assert run.stdout == "ok\n" * len(names), run


def test_everything_can_be_switched_while_programs_run(twohand: Twohand) -> None:
    others = [*(f"resident={name}" for name in reversed(engine.catalog().allocations)),
              "buffering=off", "cleaning=ahead", "load=pff", "fetch=demand", "victim=largest",
              "buffering=one-list", "cleaning=demand", "load=off", "fetch=prepage"]
    switches = [f"vmset replace={name} {others[index % len(others)]}; sleep 0.05"
                for index, name in enumerate(replacements())]
    run = run_script(twohand, ["vmload thrash 2 2 2 4000 &", "vmload sweep 4 1 6 &", *switches,
                               "wait", "vmset replace"])
    assert run.stdout.count(" ops=") == 2 and "stays as it was" not in run.stdout, run
    assert replacements()[-1] in run.stdout


def test_a_policy_that_needs_more_than_the_bits_says_so(twohand: Twohand) -> None:
    run = twohand.run("true", settings={"replace": "LRU", "resident": "vsws"})
    assert "replace=lru is sampling" in run.stderr and "resident=vsws is sampling" in run.stderr
    assert twohand.run("true", settings={"replace": "aging"}).stderr == ""
    run = twohand.run("true", settings={"replace": "opt"})
    assert run.status == 2 and "in advance" in run.stderr


def counters(twohand: Twohand, workload: str, **settings: object) -> dict[str, int]:
    run = twohand.run(*workload.split(), mem="4M", add=[HOME.built("bench/vmload")],
                      settings=settings)
    assert run.status == 0, run
    return {**run.stats["kernel"], **run.stats["swap_disk"]}


def test_a_loop_is_the_worst_case_of_fifo_and_the_best_of_lifo(twohand: Twohand) -> None:
    loop, rereads = "vmload sweep 4 0 4", 3 * 4 * 2**20
    assert counters(twohand, loop, replace="fifo")["rd_bytes"] >= rereads
    assert counters(twohand, loop, replace="lifo", fetch="demand")["rd_bytes"] < 0.7 * rereads


def test_buffering_saves_reads(twohand: Twohand) -> None:
    """The lists hold about lotsfree pages, so only one visit in a hundred finds its page there."""
    two, one, off = (counters(twohand, "vmload skew 4 20000", fetch="demand", buffering=choice)
                     for choice in ("two-lists", "one-list", "off"))
    assert two["reclaims"] > off["reclaims"] + 50 and one["reclaims"] > off["reclaims"] + 50
    assert max(two["rd_operations"], one["rd_operations"]) + 50 < off["rd_operations"]
    assert two["evictions_clean"] > 0 and one["pages_cleaned"] > one["pages_written"]


def test_cleaning(twohand: Twohand) -> None:
    buffered, demand, ahead = (
        counters(twohand, "vmload sweep 6 1 2", fetch="demand", cleaning=choice, disk_merge="off",
                 swap_by_address="off") for choice in ("buffered", "demand", "ahead"))
    assert demand["wr_operations"] == demand["pages_written"] > 2000
    assert ahead["evictions_clean"] > buffered["evictions_clean"] + 200


def test_demand_fetching_takes_one_fault_for_each_page(twohand: Twohand) -> None:
    demand = counters(twohand, "vmload sweep 8 0 2", fetch="demand")
    assert demand["pages_read_ahead"] == 0 and demand["swap_ins"] >= 2048
    assert demand["rd_bytes"] == 4096 * (demand["swap_ins"] + 1), "one more is the swap header"
