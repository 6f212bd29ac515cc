"""The experiments. Every point comes from a boot of the real kernel."""

import csv
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from .. import overload, tools, trace
from ..errors import Failure
from ..machine import MIB, PAGE_SIZE, Machine
from . import Axis, Experiment, Row, each_point

RUN_SECONDS = 600
JOB_MIB = 3
PAUSE_MS = 20  # After every 10 ms of work, so that one job alone cannot keep the CPU busy.


def boot(command: str, mib: int, settings: dict[str, object], **options: Any) -> Row:
    """Runs a shell command. Returns the kernel's counters and QEMU's for the swap disk."""
    stats = overload.run_to_success(Machine(
        command=["sh", "-c", command], mem=mib * MIB, timeout=RUN_SECONDS,
        settings={name: str(value) for name, value in settings.items()}, **options)).stats
    return {**stats["kernel"], **stats["swap_disk"]}


def boot_traced(kind: str, command: str, mib: int, settings: dict[str, object],
                **options: Any) -> tuple[Row, list[trace.Record]]:
    """The same, with the trace's records of one kind."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "trace"
        return (boot(command, mib, settings, trace=file, **options),
                list(trace.load(file).records(kind)))


def thrashing(quick: bool) -> list[Row]:
    rows = []
    seconds = 1 if quick else 8
    for row in each_point(load=["off", "working-set"], jobs=[2, 10] if quick else range(1, 11)):
        outcome = overload.run([row["jobs"], JOB_MIB, seconds, PAUSE_MS], row["load"])
        row.update(cpu_percent=outcome.cpu_percent, visits=outcome.visits,
                   swap_faults_a_second=round(outcome.stats["kernel"]["swap_ins"] / seconds))
        rows.append(row)
    return rows


def reference_string(length: int) -> str:
    """A locality of seven pages that creeps on, with now and then a stray reference."""
    dice = random.Random(1)
    return " ".join(str(dice.randrange(20) if dice.random() < 0.1
                        else (step // 40 + min(dice.randrange(7), dice.randrange(7))) % 20)
                    for step in range(length))


def replacement(quick: bool) -> list[Row]:
    rows = []
    for run in each_point(replace=["fifo", "clock", "lru", "opt"]):
        sim = subprocess.run(
            [sys.executable, tools.SCRIPTS / "twohand", "sim", "--on-kernel", "--csv",
             "--policy", run["replace"], "--frames", "3-5" if quick else "2-14",
             reference_string(100 if quick else 1000)], capture_output=True, text=True)
        if sim.returncode != 0:
            raise Failure(f"the run on the kernel failed\n{sim.stderr.rstrip()}")
        rows += [run | {"frames": int(line["frames"]), "faults": int(line["faults"])}
                 for line in csv.DictReader(sim.stdout.splitlines())]
    return rows


def working_set(quick: bool) -> list[Row]:
    rows = []
    for run in each_point(ws_window=[10] if quick else [10, 50]):
        command = "locality 16 3 100000" if quick else "locality 16 8 400000"
        _, samples = boot_traced("WORKING_SET", command, 32, run, icount=True)
        pid = max(samples, key=lambda sample: sample.frame).pid
        samples = [sample for sample in samples if sample.pid == pid]
        start = samples[0].microseconds - 1000 * run["ws_window"]
        rows += [run | {"seconds": (sample.microseconds - start) / 1e6,
                        "working_set_mib": round(sample.frame * PAGE_SIZE / MIB, 3)}
                 for sample in samples]
    return rows


def hands(quick: bool) -> list[Row]:
    """No program runs while the scanner does, and it takes up to fastscan / 20 steps at a time.

    Hands that are nearer than that may both pass a page before it has had a chance, and the result
    then varies with the host's speed. So the quick form's spreads lie far to either side of it.
    """
    rows = []
    for row in each_point(fastscan=[4000] if quick else [1000, 4000, 20000],
                          handspread=[4, 1024] if quick else [4, 16, 64, 256, 512, 1024]):
        counted, memory = boot_traced(
            "MEMORY", "random 2 1000000 > /dev/null & random 8 3", 8,
            row | {"lotsfree": 400, "desfree": 32, "fetch": "demand", "load": "off"},
            disk_iops=1000)
        row.update(free_frames=round(median(sample.frame for sample in memory[len(memory) // 2:])),
                   reclaims=counted["reclaims"], pages_scanned=counted["pages_scanned"])
        rows.append(row)
    return rows


def buffering(quick: bool) -> list[Row]:
    rows = []
    for row in each_point(buffering=["off", "two-lists"], data_mib=[8] if quick else range(6, 13)):
        counted = boot(f"random {row['data_mib']} {2 if quick else 8}", 8,
                       {"buffering": row["buffering"], "replace": "fifo", "fetch": "demand"})
        row.update(reads=counted["rd_operations"], writes=counted["wr_operations"],
                   reclaims=counted["reclaims"])
        rows.append(row)
    return rows


def buddy(quick: bool) -> list[Row]:
    rows = []
    for row in each_point(buddy=["eager", "lazy"], rounds=[20] if quick else range(10, 61, 10)):
        rounds = " ".join(map(str, range(row["rounds"])))
        counted = boot(f"for i in {rounds}; do ls /bin | cat | wc > /dev/null; done", 16,
                       {"buddy": row["buddy"]})
        row.update(splits=counted["lazy_buddy_splits"], merges=counted["lazy_buddy_merges"])
        rows.append(row)
    return rows


EXPERIMENTS = {
    "thrashing": Experiment(
        "Thrashing, and what load control does about it",
        f"Jobs of {JOB_MIB} MiB that work for 10 ms and pause for {PAUSE_MS}, in "
        f"{overload.MEMORY_MIB} MiB of RAM, with a swap disk of "
        f"{overload.DISK_IOPS:,} requests a second",
        thrashing, "load", Axis("jobs", "jobs at once"),
        [Axis("cpu_percent", "CPU use by the jobs (%)"),
         Axis("swap_faults_a_second", "faults a second that read swap")]),
    "replacement": Experiment(
        "Faults against frames",
        "Real faults in exact mode, on a string of 20 pages with a moving locality",
        replacement, "replace", Axis("frames", "frames"), [Axis("faults", "page faults")]),
    "working-set": Experiment(
        "Working-set size over time",
        "The kernel's estimate, in windows of milliseconds, for localities of 3, 5, 2, 4 and 3 MiB",
        working_set, "ws_window", Axis("seconds", "seconds, at one instruction a nanosecond"),
        [Axis("working_set_mib", "working set (MiB)")]),
    "hands": Experiment(
        "Handspread and scan rate",
        "A busy 2 MiB beside a slow 8 MiB, in 8 MiB of RAM, with lotsfree=400 and desfree=32",
        hands, "fastscan", Axis("handspread", "handspread (frames)", logarithmic=True),
        [Axis("reclaims", "evicted pages taken back from a list"),
         Axis("pages_scanned", "pages scanned"), Axis("free_frames", "free frames (median)")]),
    "buffering": Experiment(
        "Page buffering on and off",
        "Random visits in 8 MiB of RAM, with FIFO replacement and demand fetch",
        buffering, "buffering", Axis("data_mib", "data (MiB)"),
        [Axis("reads", "read requests to swap"), Axis("writes", "write requests to swap")]),
    "buddy": Experiment(
        "The lazy buddy against the eager one",
        "The kernel's small blocks, while a shell starts pipelines of three programs",
        buddy, "buddy", Axis("rounds", "pipelines"),
        [Axis("splits", "blocks split"), Axis("merges", "blocks merged")]),
}
