"""twohand demo: the same overload with load control off and on, side by side."""

import argparse
from collections.abc import Callable
from typing import Any

from .. import overload
from ..console import Console
from ..errors import WrongCall, tell
from ..machine import MIB
from ..overload import Outcome
from ..tree import HOME, KERNEL, ROOT_IMAGE

HELP = "thrash with load control off and then on, and compare the two"

JOBS, JOB_MIB = 4, 8
MOST_SECONDS = 600
RUNS = {
    "off": "Load control off: all jobs compete for frames, and take them from each other.",
    "working-set": "Load control on: jobs whose working sets do not fit together take turns.",
}


def faults_with_io(run: Outcome) -> int:
    return int(run.stats["kernel"]["swap_ins"] + run.stats["kernel"]["file_ins"])


ROWS: dict[str, Callable[[Outcome], Any]] = {
    "work done (page visits)": lambda run: run.visits,
    "  by the least lucky job": lambda run: min(run.visits_by_job),
    "CPU use by the jobs (%)": lambda run: run.cpu_percent,
    "page faults": lambda run: run.stats["kernel"]["faults"],
    "  that read the disk": faults_with_io,
    "swap requests": lambda run: (run.stats["swap_disk"]["rd_operations"]
                                  + run.stats["swap_disk"]["wr_operations"]),
    "swap read (MiB)": lambda run: run.stats["swap_disk"]["rd_bytes"] / MIB,
    "swap written (MiB)": lambda run: run.stats["swap_disk"]["wr_bytes"] / MIB,
    "suspensions": lambda run: run.stats["kernel"]["suspensions"],
}


class Progress(Console):
    """Prints a line for each second of the run, as it passes."""

    def __init__(self) -> None:
        super().__init__()
        self._shown = 0

    def write(self, data: bytes) -> None:
        super().write(data)
        *lines, _ = self.output.decode(errors="replace").split("\n")
        for second, visits in filter(None, map(overload.parse_second, lines[self._shown:])):
            print(f"{second:8}", *(f"{count:11,}" for count in visits), flush=True)
        self._shown = len(lines)

    def tell(self, message: str) -> None:
        tell(message)


def format_figure(figure: float) -> str:
    return f"{figure:,.1f}" if isinstance(figure, float) else f"{figure:,}"


def compare(off: Outcome, on: Outcome) -> None:
    print(f"\n{'load control':26}{'off':>12}{'on':>12}")
    for label, figure in ROWS.items():
        print(f"{label:26}{format_figure(figure(off)):>12}{format_figure(figure(on)):>12}")
    print(f"\nWith load control the jobs did {on.visits / max(off.visits, 1):.1f} times as much "
          "work in the same time.\n"
          "Next: `twohand run` gives a shell, and `twohand --help` the rest.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seconds", type=int, default=12, metavar="N",
                        help="the length of each run (default 12)")


def main(args: argparse.Namespace) -> int:
    if not 1 <= args.seconds <= MOST_SECONDS:
        raise WrongCall(f"--seconds must be from 1 to {MOST_SECONDS}")
    HOME.ensure(KERNEL, ROOT_IMAGE)  # Not in the middle of the table.
    print(f"{JOBS} jobs of {JOB_MIB} MiB each share {overload.MEMORY_MIB} MiB of RAM and a swap "
          f"disk that serves {overload.DISK_IOPS:,} requests a second.\n"
          "Each line shows how many pages each job visited, and checked, in one second.")
    outcomes = []
    for load, heading in RUNS.items():
        print(f"\n{heading}\n{'second':>8}", *(f"job {job + 1}".rjust(11) for job in range(JOBS)),
              flush=True)
        outcomes.append(overload.run([JOBS, JOB_MIB, args.seconds], load, "grub", Progress()))
    compare(*outcomes)
    return 0
