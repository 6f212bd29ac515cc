"""Measures the simulator's engine on long traces, and prints a table in Markdown.

    make bench-sim
"""

import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

PAGES, LOCALITY, FRAMES = 4096, 200, 256
SHORT, LONG = 1_000_000, 10_000_000
RUNS = 3
CASES = {
    **{name: [(name, FRAMES)] for name in ("lru", "fifo", "clock", "two-handed", "opt")},
    f"lru, 1 to {PAGES} frames": [("lru", frames) for frames in range(1, PAGES + 1)],
}


def write_trace(file: Path, references: int) -> None:
    """A course trace: nineteen references in twenty fall in a locality, which moves."""
    draw = random.Random(1)
    with open(file, "w") as trace:
        for _ in range(references // 10_000):
            start = draw.randrange(PAGES - LOCALITY)
            pages = (start + draw.randrange(LOCALITY) if draw.random() < 0.95
                     else draw.randrange(PAGES) for _ in range(10_000))
            trace.writelines(f"{page << 12:08x} {'RRRW'[draw.getrandbits(2)]}\n" for page in pages)


def measure(engine: str, trace: Path, runs: list[tuple[str, int]]) -> tuple[float, int]:
    """CPU seconds, and the peak of memory in KiB."""
    words = [word for policy, frames in runs for word in (policy, "global", str(frames))]
    before = children_seconds()
    with open(trace) as references:
        # GNU time is small, whereas a child of ours would start with our own peak.
        done = subprocess.run(["/usr/bin/time", "-f", "%M", engine, "replace", "0", "1", "1", "1",
                               *words], stdin=references, capture_output=True, check=True)
    return children_seconds() - before, int(done.stderr)


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    print(f"| policy ({FRAMES} frames) | {SHORT:,} references | {LONG:,} | ratio | peak memory |")
    print("|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        traces = [Path(folder, str(length)) for length in (SHORT, LONG)]
        for trace in traces:
            write_trace(trace, int(trace.name))
        for name, runs in CASES.items():
            (short, small), (long, large) = (
                min(measure(sys.argv[1], trace, runs) for _ in range(RUNS)) for trace in traces)
            print(f"| {name} | {short:.2f} s | {long:.2f} s | {long / short:.1f} | "
                  f"{small / 1024:.1f} and {large / 1024:.1f} MiB |", flush=True)


if __name__ == "__main__":
    main()
