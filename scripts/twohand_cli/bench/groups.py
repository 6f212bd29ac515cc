"""Everything that the benchmark measures. Each group is one table."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from . import jobs, tables
from .measure import Bench, Case

THROTTLED = "--mem 16M --disk-iops 2000 --disk-mbps 100"
UNTHROTTLED = "--mem 16M"
COUNTED = "--mem 32M --icount"
SMALL = "--mem 8M --disk-iops 2000 --disk-mbps 100"
REAL_MIB = 16  # Twice that memory.

THRASH = "vmload thrash 4 4 8 60000"
PAGING = ("vmload sweep 32 1 4", "vmload sweep 20 0 10", "vmload skew 32 100000",
          "vmload phases 40 6 30000")
PATTERNS = ("patterns backward 24 1 3", "patterns strided 24 4 2", "patterns streams 24 4 2",
            "patterns hotscan 24 6 3", "patterns sort 32 0", "patterns sort 12 1",
            "patterns unequal 4 12 20000", "vmload sweep 15 1 10")
FAULTS = ("vmload zero 16 1 8", "vmload zero 256 64 8", "vmload fork 8 1 10", "vmload fork 8 0 100")

# Pairs of (RAM, workload): ten times the memory, the data, and the number of processes.
SCALE = (
    ("32M", "vmload zero 16 1 80"), ("320M", "vmload zero 16 1 80"),
    ("320M", "vmload zero 16 1 80"), ("320M", "vmload zero 160 1 8"),
    ("32M", "vmload fork 8 1 40"), ("320M", "vmload fork 80 1 4"),
    ("16M", "vmload sweep 32 1 2"), ("160M", "vmload sweep 320 1 2"),
    ("16M", "vmload thrash 1 1 24 10000"), ("16M", "vmload thrash 1 1 240 100000"),
    ("256M", "patterns crowd 10 100 1"), ("256M", "patterns crowd 100 100 1"),
)

# What turns each optimisation off, and a workload that shows it.
OPTIMISATIONS = (
    ("load=off", THROTTLED, "vmload thrash 4 4 8 10000"),
    ("fetch=demand", THROTTLED, PAGING[0]),
    ("read_ahead=off", THROTTLED, PAGING[0]),
    ("read_around=off", THROTTLED, PAGING[3]),
    ("free_behind=off", THROTTLED, PAGING[1]),
    ("cluster=1", THROTTLED, PAGING[0]),
    ("swap_by_address=off", THROTTLED, PATTERNS[2]),
    ("buffering=off", THROTTLED, PAGING[2]),
    ("disk_merge=off", THROTTLED, PAGING[0]),
    ("disk_bridge=0", THROTTLED, PAGING[3]),
    ("dma=off", UNTHROTTLED, PAGING[1]),
    ("wide_copy=off", COUNTED, FAULTS[0]),
    ("wide_copy=off", COUNTED, FAULTS[2]),
    ("tlb_batch=off", COUNTED, FAULTS[3]),
)


class Group(NamedTuple):
    heading: str
    table: Callable[[Bench, Sequence[Case]], str]
    cases: Callable[[], list[Case]]


def workloads(options: str, lines: Iterable[str]) -> Callable[[], list[Case]]:
    return lambda: [Case(jobs.workload(line), options) for line in lines]


def real_programs() -> list[Case]:
    chosen = (jobs.sqlite(REAL_MIB, on_disk=False), jobs.sqlite(REAL_MIB, on_disk=True),
              jobs.busybox(REAL_MIB, "sort"), jobs.busybox(REAL_MIB, "awk"),
              jobs.busybox(REAL_MIB, "tar", "gzip"))
    return [Case(job.timed(), SMALL) for job in chosen]


def optimisations() -> list[Case]:
    cases = [Case(jobs.workload(line), f"{options} --set {setting}")
             for setting, options, line in OPTIMISATIONS]
    database = jobs.sqlite(REAL_MIB, on_disk=True).timed()
    return [*cases, Case(database, f"{SMALL} --set priority_paging=off")]


GROUPS = {
    "thrash": Group(f"Thrashing: `{THROTTLED}`", tables.comparison, workloads(THROTTLED, [THRASH])),
    "paging": Group(f"Paging: `{THROTTLED}`", tables.comparison, workloads(THROTTLED, PAGING)),
    "patterns": Group(f"Other patterns: `{THROTTLED}`", tables.comparison,
                      workloads(THROTTLED, PATTERNS)),
    "unthrottled": Group(f"An unthrottled disk: `{UNTHROTTLED}`", tables.comparison,
                         workloads(UNTHROTTLED, [THRASH, *PAGING])),
    "icount": Group(f"Instructions for each page or fork: `{COUNTED}`", tables.instructions,
                    workloads(COUNTED, FAULTS)),
    "clock": Group("The same by the clock: `--mem 32M`", tables.comparison,
                   workloads("--mem 32M", FAULTS)),
    "real": Group(f"Real programs: `{SMALL}`", tables.comparison, real_programs),
    "overload": Group(f"Waiting during an overload: `{THROTTLED}`", tables.waiting,
                      workloads(THROTTLED, ["patterns overload 4 8 10"])),
    "scale": Group("The kernel's instructions at ten times the size: `--icount`", tables.scale,
                   lambda: [Case(jobs.workload(line), f"--mem {mem} --swap 512M --icount")
                            for mem, line in SCALE]),
    "settings": Group("What each optimisation buys", tables.gains, optimisations),
}
