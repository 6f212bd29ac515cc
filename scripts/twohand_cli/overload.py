"""Runs user/mix.c on a slow disk, for the demonstration and the thrashing curve."""

import re
from dataclasses import dataclass
from typing import Any

from . import session
from .console import Console
from .errors import Failure
from .machine import Machine

MEMORY_MIB = 16
DISK_IOPS, DISK_MBPS = 2000, 100
GRACE_SECONDS = 120
TOTAL = re.compile(rb"total: (\d+) visits, all checked, with ([\d.]+)% of the CPU")
SECOND = re.compile(r"second +(\d+):([ \d]+)")


@dataclass
class Outcome:
    visits: int
    cpu_percent: float  # In the jobs' own code.
    visits_by_job: list[int]
    stats: dict[str, Any]


def run_to_success(machine: Machine, console: Console | None = None) -> session.Result:
    result = session.run(machine, console)
    if result.status != 0:
        said = [result.output.decode(errors="replace").strip(), *result.messages]
        raise Failure("\n".join([f"{machine.command[0]} ended with status {result.status}", *said]))
    return result


def parse_second(line: str) -> tuple[int, list[int]] | None:
    """The second and each job's visits in it, if this is such a line."""
    match = SECOND.fullmatch(line)
    return (int(match[1]), [int(visits) for visits in match[2].split()]) if match else None


def run(arguments: list[int], load: str, boot: str = "direct",
        console: Console | None = None) -> Outcome:
    """The arguments are mix's: jobs, MiB, seconds and perhaps a pause."""
    result = run_to_success(Machine(
        command=["mix", *map(str, arguments)], mem=MEMORY_MIB << 20, boot=boot,
        disk_iops=DISK_IOPS, disk_mbps=DISK_MBPS, settings={"load": load},
        timeout=arguments[2] + GRACE_SECONDS), console)
    total = TOTAL.search(result.output)
    if not total:
        raise Failure("mix did not print its total")
    progress = filter(None, map(parse_second, result.output.decode().splitlines()))
    by_job = [sum(job) for job in zip(*(visits for _, visits in progress))]
    return Outcome(int(total[1]), float(total[2]), by_job, result.stats)
