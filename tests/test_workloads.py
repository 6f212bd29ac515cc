"""The benchmark's programs: ours check their own pages, and Debian's must give the right output."""

import json
import re
from pathlib import Path

import pytest

from conftest import Run, Twohand
from twohand_cli.bench import jobs
from twohand_cli.machine import MIB

RAM_MIB = 4
DATA_MIB = 2 * RAM_MIB


def run_job(twohand: Twohand, job: jobs.Job, mem_mib: int = RAM_MIB, boot: str = "direct") -> Run:
    run = twohand.run(*job.command, mem=f"{mem_mib}M", add=job.files(), timeout=300,
                      options=["--boot", boot])
    assert run.status == 0, run
    return run


@pytest.mark.parametrize("line, ops", [
    ("vmload zero 8 1 2", 4096),
    ("vmload zero 256 64 2", 2048),
    ("vmload fork 4 1 2", 2048),
    ("vmload fork 8 0 10", 10),
    ("vmload sweep 8 0 3", 6144),
    ("vmload skew 8 5000", 5000),
    ("vmload phases 10 4 2000", 8000),
    ("vmload thrash 4 4 2 3000", 12000),
    ("patterns backward 8 1 2", 4096),
    ("patterns strided 8 4 2", 4096),
    ("patterns streams 8 4 2", 4096),
    ("patterns hotscan 6 1 1", 6144),
    ("patterns sort 6 0", 24576),
    ("patterns sort 3 1", 12288),
    ("patterns unequal 3 4 2000", 6000),
    ("patterns crowd 8 8 1", 2048),
])
def test_a_workload_keeps_its_data(twohand: Twohand, line: str, ops: int) -> None:
    run = run_job(twohand, jobs.workload(line))
    assert re.fullmatch(rf"{line.split()[1]} ns=[1-9]\d* ops={ops}\n", run.stdout)


def test_qemu_sees_the_swap_traffic_of_a_sweep_booted_by_grub(twohand: Twohand) -> None:
    run = run_job(twohand, jobs.workload("vmload sweep 32 1 2"), mem_mib=8, boot="grub")
    disk = run.stats["swap_disk"]
    # At least 24 MiB are on disk after filling, and each round reads and dirties them.
    assert disk["rd_bytes"] >= 2 * 24 * MIB and disk["wr_bytes"] >= 2 * 24 * MIB
    assert disk["wr_bytes"] == run.stats["kernel"]["pages_written"] * 4096
    assert disk["wr_bytes"] / disk["wr_operations"] >= 8 * 4096, "writes should be clustered"


@pytest.mark.parametrize("tools, swaps", [
    (["sort"], True), (["awk"], True), (["sh"], True), (["gzip", "tar"], False)])
def test_busybox(twohand: Twohand, tools: list[str], swaps: bool) -> None:
    job = jobs.busybox(DATA_MIB, *tools)
    run = run_job(twohand, job)
    assert run.stdout == job.output
    assert not swaps or run.stats["swap_disk"]["wr_bytes"] >= RAM_MIB * MIB


def test_busybox_free_and_ps_see_a_process_that_does_not_fit(twohand: Twohand) -> None:
    script = (f"busybox dd if=/dev/zero bs={DATA_MIB}M count=1 2>/dev/null |"
              "{ busybox head -c 1 >/dev/null; busybox free -k; busybox ps -o comm,vsz,args; }")
    run = run_job(twohand, jobs.Job("", ("busybox", "sh", "-c", script), ("busybox",)))
    figures = {name: (int(total), int(used))
               for name, total, used in re.findall(r"(Mem|Swap): +(\d+) +(\d+)", run.stdout)}
    assert 2048 < figures["Mem"][0] <= RAM_MIB * 1024
    assert figures["Swap"][0] == 128 * 1024 - 4 and figures["Swap"][1] >= RAM_MIB * 1024
    assert re.search(rf"(?m)^busybox +1\dm busybox dd if=/dev/zero bs={DATA_MIB}M", run.stdout)


def test_sqlite_in_memory(twohand: Twohand) -> None:
    check_sqlite(twohand, on_disk=False)


def check_sqlite(twohand: Twohand, on_disk: bool) -> None:
    job = jobs.sqlite(DATA_MIB, on_disk)
    run = run_job(twohand, job)
    assert run.stdout == job.output
    assert run.stats["disks"]["root" if on_disk else "swap"]["wr_bytes"] >= DATA_MIB * MIB


def test_lua(twohand: Twohand) -> None:
    job = jobs.lua(DATA_MIB)
    run = run_job(twohand, job)
    assert run.stdout == job.output
    assert run.stats["swap_disk"]["wr_bytes"] >= RAM_MIB * MIB


def test_bench_reuses_saved_results_and_takes_the_better_linux(
        twohand: Twohand, tmp_path: Path) -> None:
    key, saved, fresh = "--mem 32M --icount -- vmload fork 8 0 100", tmp_path / "a", tmp_path / "b"
    common = dict(ops=100, free_kib_at_start=1)
    saved.write_text(json.dumps({"version": 1, "samples": {key: {
        "Linux": [dict(common, ns=ns) for ns in (90_000_000, 80_000_000, 130_000_000)],
        "Linux MGLRU": [dict(common, ns=95_000_000)]}}}))
    run = twohand.call("bench", "icount", "--only", "fork 8 0", "--runs", 1, "--json", fresh,
                       "--reuse-linux", saved)
    assert run.status == 0, run
    [sample] = json.loads(fresh.read_text())["samples"][key]["Twohand"]
    assert (f"| vmload fork 8 0 100 | {sample['ns'] / 100:,.0f} | 900,000 ±28% | 950,000 "
            f"| **{90_000_000 / sample['ns']:.2f}** |") in run.stdout


@pytest.mark.parametrize("words, message", [
    (["fast"], "only thrash, paging"), (["--only", "nothing"], "--list"),
    (["--runs", "0"], "from 1"), (["--reuse-linux", __file__], "does not hold results")])
def test_bench_refuses_a_wrong_call(twohand: Twohand, words: list[str], message: str) -> None:
    run = twohand.call("bench", *words)
    assert run.status == 2 and message in run.stderr, run
