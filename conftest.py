"""The `twohand` fixture, which runs the launcher as a user does."""

import json
import subprocess
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pytest

from tally import Tally, verdicts
from twohand_cli import programs
from twohand_cli.errors import TIMED_OUT
from twohand_cli.tree import HOME

LAUNCHER = HOME.source / "scripts" / "twohand"
LEAK_COUNTERS = ("leaked_frames", "leaked_slots", "leaked_objects")
BUILD_SECONDS = 600  # On top of a run's own time-out: the launcher may have to build first.


@dataclass
class Run:
    status: int
    output: bytes
    stderr: str
    stats: dict[str, Any]  # As --stats writes it: the kernel's counters are under "kernel".
    log: str

    @property
    def stdout(self) -> str:
        return self.output.decode(errors="replace")

    def __repr__(self) -> str:
        return f"status {self.status}\n{self.stdout[-2000:]}\n{self.stderr[-4000:]}"


class Twohand:
    path = LAUNCHER

    def __init__(self, folders: pytest.TempPathFactory) -> None:
        self._folders = folders
        self._compiled: dict[tuple[Path, bytes, tuple[str, ...]], Path] = {}
        self.verdicts: list[tuple[str, str]] = []  # On the guest cases of the current test.

    def call(self, *words: object, stdin: bytes = b"", timeout: float = 120,
             **popen: Any) -> Run:
        """Any twohand command, with nothing added and nothing checked."""
        done = subprocess.run([LAUNCHER, *map(str, words)], input=stdin, capture_output=True,
                              timeout=timeout + BUILD_SECONDS, **popen)
        return Run(done.returncode, done.stdout, done.stderr.decode(errors="replace"), {}, "")

    def compile(self, source: Path, *flags: str) -> Path:
        """What --add makes of a C file, compiled once for the whole session."""
        key = (source, source.read_bytes(), flags)
        if key not in self._compiled:
            program = self._folders.mktemp("bin") / source.stem
            programs.compile_program(source, program, list(flags))
            self._compiled[key] = program
        return self._compiled[key]

    def run(self, *command: object, mem: str = "16M", swap: str | Sequence[str] = (),
            add: Iterable[Path | str] = (), settings: Mapping[str, object] | None = None,
            options: Iterable[object] = (), timeout: float = 120, stdin: bytes = b"",
            cflags: Sequence[str] = (), healthy: bool = True) -> Run:
        """Boots with check=on. If `healthy`, asserts that there is no panic, leak or time-out."""
        folder = self._folders.mktemp("run")
        stats, log = folder / "stats.json", folder / "log"
        words: list[object] = ["--mem", mem, "--timeout", timeout, "--stats", stats, "--log", log]
        for size in [swap] if isinstance(swap, str) else swap:
            words += ["--swap", size]
        for file in map(Path, add):
            words += ["--add", self.compile(file, *cflags) if file.suffix == ".c" else file]
        for key, value in [("check", "on"), *(settings or {}).items()]:
            words += ["--set", f"{key}={value}"]

        run = self.call("run", *words, *options, "--", *command, stdin=stdin, timeout=timeout)
        run.stats = json.loads(stats.read_text()) if stats.exists() else {}
        run.log = log.read_text(errors="replace") if log.exists() else ""
        self.verdicts += verdicts(run.stdout)
        if healthy:
            assert_healthy(run)
        return run


def assert_healthy(run: Run) -> None:
    assert "@panic" not in run.log, run
    assert not (run.status == TIMED_OUT and "@exit" not in run.log), run
    if "@refused" in run.log:
        return
    counters = run.stats.get("kernel", {})
    leaks = {name: counters.get(name, "not reported") for name in LEAK_COUNTERS}
    assert leaks == dict.fromkeys(LEAK_COUNTERS, 0), f"{leaks}\n{run}"


@pytest.fixture(scope="session")
def twohand(tmp_path_factory: pytest.TempPathFactory) -> Twohand:
    return Twohand(tmp_path_factory)


@pytest.fixture(autouse=True)
def pass_on_verdicts(twohand: Twohand, request: pytest.FixtureRequest) -> Iterator[None]:
    """A test's properties are the way from a worker to the tally."""
    yield
    request.node.user_properties += twohand.verdicts
    twohand.verdicts = []


def pytest_configure(config: pytest.Config) -> None:
    if not hasattr(config, "workerinput"):
        config.pluginmanager.register(Tally())
