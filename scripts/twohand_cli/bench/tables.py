"""The kinds of table that the benchmark prints. Each measures what it needs, and gives Markdown."""

from collections.abc import Callable, Sequence
from statistics import geometric_mean
from typing import NamedTuple

from ..machine import MIB
from .measure import CLASSIC, MGLRU, TWOHAND, Bench, Case, Sample, median


class Unit(NamedTuple):
    value: Callable[[Sample], float]
    form: str


SECONDS = Unit(lambda sample: sample["ns"] / 1e9, "{:.2f} s")
INSTRUCTIONS = Unit(lambda sample: sample["ns"] / sample["ops"], "{:,.0f}")
# Under --icount a millisecond is a million instructions.
KERNEL_COST = Unit(
    lambda sample: (sample["cpu_system_ms"] + sample["cpu_daemon_ms"]) * 1e6 / sample["faults"],
    "{:,.0f}")


def markdown(head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [head, ["---"] + ["---:"] * (len(head) - 1), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def middle(samples: list[Sample], unit: Unit) -> float:
    values = sorted(map(unit.value, samples))
    return (values[len(values) // 2] + values[(len(values) - 1) // 2]) / 2


def with_spread(samples: list[Sample], unit: Unit) -> str:
    """The median, and half the distance from the least to the greatest as a share of it."""
    values, centre = list(map(unit.value, samples)), middle(samples, unit)
    spread = f" ±{(max(values) - min(values)) / 2 / centre:.0%}" if len(values) > 1 else ""
    return unit.form.format(centre) + spread


def traffic(samples: list[Sample]) -> str:
    """QEMU's counts of reads and of writes on the swap disk."""
    return " + ".join(f"{median(samples, f'{way}_operations'):,.0f} "
                      f"({median(samples, f'{way}_bytes') / MIB:.0f})" for way in ("rd", "wr"))


def comparison(bench: Bench, cases: Sequence[Case], unit: Unit = SECONDS) -> str:
    """Each case beside Linux, with the ratio to the better of its two reclaims."""
    rows, ratios = [], []
    results = [bench.compare(case) for case in cases]
    swaps = any(median(result[TWOHAND], "wr_operations") for result in results)
    for case, result in zip(cases, results):
        row = [case.job.title, *(with_spread(result[k], unit) for k in (TWOHAND, *bench.peers))]
        counted = [result[TWOHAND]]
        if bench.peers:
            best = min(result[CLASSIC], result[MGLRU], key=lambda samples: middle(samples, unit))
            ratios.append(middle(best, unit) / middle(result[TWOHAND], unit))
            row.append(f"**{ratios[-1]:.2f}**")
            counted.append(best)
        rows.append(row + [traffic(samples) for samples in counted if swaps])

    head = ["workload", TWOHAND, *bench.peers, *["times as fast"] * bool(bench.peers)]
    if swaps:
        head += ["swap reads + writes (MiB)", *["those of the better Linux"] * bool(bench.peers)]
    notes = []
    if len(ratios) > 1:
        notes.append(f"Geometric mean {geometric_mean(ratios):.2f}, lowest {min(ratios):.2f}.")
    free = (f"{kernel} {median(results[0][kernel], 'free_kib_at_start'):,.0f} KiB"
            for kernel in (TWOHAND, *bench.peers[:1]))
    notes.append(f"Free at the start: {', '.join(free)}.")
    return f"{markdown(head, rows)}\n\n{' '.join(notes)}"


def instructions(bench: Bench, cases: Sequence[Case]) -> str:
    return comparison(bench, cases, INSTRUCTIONS)


def waiting(bench: Bench, cases: Sequence[Case]) -> str:
    """How long the jobs of an overload, and a small command beside them, have to wait."""
    rows = []
    for case in cases:
        for kernel, samples in bench.compare(case).items():
            rows.append([
                f"{case.job.title}, {kernel}", f"{median(samples, 'ops'):,.0f}",
                f"{median(samples, 'fewest_visits'):,.0f}",
                f"{max(sample['longest_wait_ns'] for sample in samples) / 1e6:,.0f} ms",
                f"{median(samples, 'mean_response_ns') / 1e6:,.0f} ms",
                f"{max(sample['worst_response_ns'] for sample in samples) / 1e6:,.0f} ms"])
    return markdown(["workload", "visits", "those of the slowest job", "longest wait of a job",
                     "small command, mean", "small command, worst"], rows)


def scale(bench: Bench, cases: Sequence[Case]) -> str:
    """The cases come in pairs, of which the second is ten times the first in some way."""
    rows = []
    for pair in zip(cases[0::2], cases[1::2]):
        small, large = (middle(bench.alone(case), KERNEL_COST) for case in pair)
        names = [f"{case.job.title} in {case.options.split()[1]}" for case in pair]
        rows.append([names[0], KERNEL_COST.form.format(small),
                     names[1], KERNEL_COST.form.format(large), f"**{large / small:.2f}**"])
    return markdown(["workload", "a fault", "ten times", "a fault", "ratio"], rows)


def gains(bench: Bench, cases: Sequence[Case]) -> str:
    """Each case ends in a --set that turns something off, and is measured without it too."""
    rows = []
    for case in cases:
        options, _, setting = case.options.rpartition(" --set ")
        unit = INSTRUCTIONS if "--icount" in options else SECONDS
        usual, changed = bench.alone(Case(case.job, options)), bench.alone(case)
        rows.append([f"`{setting}`", case.job.title, with_spread(usual, unit),
                     with_spread(changed, unit),
                     f"**{middle(changed, unit) / middle(usual, unit):.2f}**",
                     traffic(usual), traffic(changed)])
    return markdown(["setting", "workload", "default", "with the setting", "times as slow",
                     "swap reads + writes (MiB)", "those with the setting"], rows)
