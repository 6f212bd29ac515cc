"""The experiments. Every point comes from a boot of the real kernel."""

import csv
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from .. import overload, tools, trace
from ..errors import Failure
from ..machine import MIB, PAGE_SIZE, Machine
from . import Axis, Experiment, Row, each_point

RUN_SECONDS = 600
JOB_MIB = 3


def boot(command: str, mib: int, settings: dict[str, object], file: Path | None = None) -> Row:
    """Runs a shell command. Returns the kernel's counters and QEMU's for the swap disk."""
    stats = overload.run_to_success(Machine(
        command=["sh", "-c", command], mem=mib * MIB, trace=file, timeout=RUN_SECONDS,
        settings={name: str(value) for name, value in settings.items()})).stats
    return {**stats["kernel"], **stats["swap_disk"]}


def thrashing(quick: bool) -> list[Row]:
    rows = []
    seconds = 1 if quick else 8
    for row in each_point(load=["off", "working-set"], jobs=[2, 10] if quick else range(1, 11)):
        outcome = overload.run(row["jobs"], JOB_MIB, seconds, row["load"])
        row.update(cpu_percent=outcome.cpu_percent, visits=outcome.visits,
                   swap_faults_a_second=round(outcome.stats["kernel"]["swap_ins"] / seconds))
        rows.append(row)
    return rows


def reference_string(length: int) -> str:
    """A loop over a locality of six pages that creeps on, with now and then a stray reference."""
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
    for run in each_point(ws_window=[20] if quick else [20, 100]):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "trace"
            boot(f"exec locality 16 {3 if quick else 8} 600000", 32, run, file)
            samples = list(trace.load(file).records("WORKING_SET"))
        pid = max(samples, key=lambda sample: sample.frame).pid
        samples = [sample for sample in samples if sample.pid == pid]
        rows += [run | {"seconds": (sample.microseconds - samples[0].microseconds) / 1e6,
                        "working_set_mib": round(sample.frame * PAGE_SIZE / MIB, 3)}
                 for sample in samples]
    return rows


def hands(quick: bool) -> list[Row]:
    rows = []
    for row in each_point(fastscan=[2000] if quick else [2000, 20000, 200000],
                          handspread=[16, 1024] if quick else [4, 16, 64, 256, 512, 1024, 1536]):
        counted = boot("random 3 100 & sweep 12 2; wait $!", 8,
                       row | {"load": "off", "fetch": "demand"})
        row.update({name: counted[name] for name in ("swap_ins", "reclaims", "pages_scanned")})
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
        f"Jobs of {JOB_MIB} MiB each in {overload.MEMORY_MIB} MiB of RAM, with a swap disk of "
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
        "The kernel's estimate for `locality 16`, whose localities are of 3, 5, 2, 4 and 3 MiB",
        working_set, "ws_window", Axis("seconds", "seconds"),
        [Axis("working_set_mib", "working set (MiB)")]),
    "hands": Experiment(
        "Handspread and scan rate",
        "A busy 3 MiB beside a sweep of 12 MiB, in 8 MiB of RAM",
        hands, "fastscan", Axis("handspread", "handspread (frames)", logarithmic=True),
        [Axis("swap_ins", "faults that read swap"),
         Axis("reclaims", "evicted pages taken back from a list"),
         Axis("pages_scanned", "pages scanned")]),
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
