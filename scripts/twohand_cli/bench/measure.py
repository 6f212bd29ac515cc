"""Runs one case on each kernel in turn, and keeps every sample."""

import json
import re
import statistics
import sys
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from .. import session
from ..errors import TIMED_OUT, Failure, WrongCall
from ..machine import Machine
from . import linux
from .jobs import Job

TWOHAND, CLASSIC, MGLRU = "Twohand", "Linux", "Linux MGLRU"
FORMAT_VERSION = 1
SAVED_LINUX = linux.FOLDER / "results.json"

# One run's figures: those that the workload printed, QEMU's for the swap disk, and the kernel's.
Sample = dict[str, int]
Samples = dict[str, dict[str, list[Sample]]]  # By case, then by kernel.


class Case(NamedTuple):
    job: Job
    options: str  # Those of `twohand run`.

    @property
    def key(self) -> str:
        return f"{self.options} -- {self.job.title}"


def median(samples: list[Sample], figure: str) -> float:
    return statistics.median(sample[figure] for sample in samples)


def load(file: Path) -> Samples:
    try:
        saved = json.loads(file.read_bytes())
        if saved["version"] == FORMAT_VERSION:
            return dict(saved["samples"])
    except (ValueError, KeyError, TypeError):
        pass
    raise WrongCall(f"{file} does not hold results of `twohand bench`, version {FORMAT_VERSION}")


def save(file: Path, samples: Samples, **details: object) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f"{file.name}.new")
    draft.write_text(json.dumps({"version": FORMAT_VERSION, **details, "samples": samples}) + "\n")
    draft.replace(file)


def sample_of(case: Case, kernel: str, result: session.Result) -> Sample:
    """The figures of a run, which must have given the right output."""
    output = result.output.decode(errors="replace")
    figures = {name: int(value) for name, value in re.findall(r"(\w+)=(\d+)", output)}
    if result.status != 0 or not output.startswith(case.job.output) or "ns" not in figures:
        what = "timed out" if result.status == TIMED_OUT else f"failed (status {result.status})"
        raise Failure("\n".join([f"{case.key} {what} on {kernel}", output, *result.messages]))
    return {**result.stats["kernel"], **result.stats["swap_disk"], **figures}


@dataclass
class Bench:
    runs: int
    timeout: float
    settings: dict[str, str]
    peers: tuple[str, ...]
    reusable: Samples  # Linux's, from earlier runs.
    samples: Samples = field(default_factory=dict)

    def compare(self, case: Case) -> dict[str, list[Sample]]:
        """Samples from every kernel. They alternate, so that a busy spell hurts all alike."""
        taken = self._take(case, (TWOHAND, *self.peers))
        if self.peers and case.key not in self.reusable:
            saved = load(SAVED_LINUX) if SAVED_LINUX.exists() else {}
            save(SAVED_LINUX, saved | {case.key: {peer: taken[peer] for peer in self.peers}})
        return taken

    def alone(self, case: Case) -> list[Sample]:
        return self._take(case, (TWOHAND,))[TWOHAND]

    def _take(self, case: Case, kernels: tuple[str, ...]) -> dict[str, list[Sample]]:
        taken = self.samples.setdefault(case.key, {})
        for kernel in set(kernels) & set(self.reusable.get(case.key, {})) - {TWOHAND}:
            taken[kernel] = self.reusable[case.key][kernel]
        missing = [kernel for kernel in kernels if kernel not in taken]
        for number in range(1, self.runs + 1):
            for kernel in missing:
                sample = sample_of(case, kernel, self._boot(case, kernel))
                taken.setdefault(kernel, []).append(sample)
                print(f"  {case.job.title}, {kernel}, run {number} of {self.runs}: "
                      f"{sample['ns'] / 1e9:.2f} s", file=sys.stderr, flush=True)
        return taken

    def _boot(self, case: Case, kernel: str) -> session.Result:
        machine = Machine.parse(*case.options.split(), "--", *case.job.command)
        machine = replace(machine, add=case.job.files(), timeout=self.timeout,
                          settings=self.settings | machine.settings)
        return session.run(machine) if kernel == TWOHAND else linux.run(machine, kernel == MGLRU)
