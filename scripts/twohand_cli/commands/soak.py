"""twohand soak: runs the stress program again and again, on a new machine each time."""

import argparse
import random
import re
import shlex
import threading
import time
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from pathlib import Path

from .. import machine, programs
from ..errors import Failure, tell
from ..session import Result, Session
from ..stress import FLAGS, PROGRAM, judge, settings
from ..stress.round import Round
from ..workspace import workspace

HELP = "look for races: run the stress program for a long time"
DEFAULT_FAULTS = 30_000_000
LAST_MESSAGES = 30


def count(text: str) -> int:
    if not re.fullmatch("[1-9][0-9]{0,14}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--faults", type=count, metavar="N",
        help=f"stop after N faults (default {DEFAULT_FAULTS}, unless --minutes is given)")
    add("--minutes", type=machine.seconds, metavar="N", help="stop after N minutes")
    add("--rounds", type=machine.rate, metavar="N", help="stop after N rounds")
    add("--seed", type=machine.rate, metavar="N",
        help="the first round's seed, which picks its machine and settings (default any)")
    add("--steps", type=machine.rate, default=5000, metavar="N",
        help="each worker's steps in a round (default 5000)")
    add("--set", type=machine.setting, action="append", default=[], metavar="KEY=VALUE",
        help="a setting for every round")
    add("--jobs", type=machine.rate, default=1, metavar="N", help="rounds at a time (default 1)")
    add("--keep-going", action="store_true", help="go on after a round has failed")


class Soak:
    def __init__(self, args: argparse.Namespace, folder: Path) -> None:
        self.args = args
        self.folder = folder
        self.program = folder / PROGRAM.stem
        programs.compile_program(PROGRAM, self.program, list(FLAGS))
        self.table = settings.choices()
        self.first = args.seed or random.randrange(1, 900_000)
        self.rounds = self.faults = self.page_ins = 0
        self.failed: list[int] = []
        self.stopping = threading.Event()
        self.started_at = time.monotonic()

    def minutes(self) -> float:
        return (time.monotonic() - self.started_at) / 60

    def wants_more(self) -> bool:
        args = self.args
        faults = args.faults or (None if args.minutes else DEFAULT_FAULTS)
        limits = [(self.faults, faults), (self.minutes(), args.minutes), (self.rounds, args.rounds)]
        return not self.rounds or all(not limit or now < limit for now, limit in limits)

    def play(self, this: Round) -> Result:
        with Session(this.machine(self.program, self.folder)) as session:
            session.prepare()
            session.start()
            return judge.watch(session, go_on=lambda: not self.stopping.is_set())

    def take_result(self, this: Round, result: Result) -> None:
        counters = result.stats["kernel"]
        self.faults += counters.get("faults", 0)
        self.page_ins += counters.get("swap_ins", 0) + counters.get("file_ins", 0)
        print(f"{self.minutes():5.1f} min {self.faults:12,} faults  {this}", flush=True)
        if verdict := judge.verdict(result, this.is_lossy):
            self.fail(this, verdict, *result.messages[-LAST_MESSAGES:])

    def fail(self, this: Round, why: str, *messages: str) -> None:
        self.failed.append(this.seed)
        again = ["--seed", str(this.seed), "--rounds", "1", "--steps", str(self.args.steps),
                 *(f"--set={key}={value}" for key, value in self.args.set)]
        tell("\n".join([f"seed {this.seed} failed: {why}", *messages,
                        f"To repeat it: twohand soak {shlex.join(again)}"]))

    def run(self, pool: ThreadPoolExecutor) -> None:
        """Rounds that have begun are finished, unless one fails."""
        playing: dict[Future[Result], Round] = {}
        while not self.failed or self.args.keep_going:
            while len(playing) < self.args.jobs and self.wants_more():
                this = Round.draw(self.first + self.rounds, self.args.steps, self.table,
                                  dict(self.args.set))
                playing[pool.submit(self.play, this)] = this
                self.rounds += 1
            if not playing:
                return
            for ended in wait(playing, return_when=FIRST_COMPLETED).done:
                this = playing.pop(ended)
                try:
                    self.take_result(this, ended.result())
                except Failure as failure:  # QEMU itself has died.
                    self.fail(this, str(failure))


def main(args: argparse.Namespace) -> int:
    with workspace() as folder, ThreadPoolExecutor(args.jobs) as pool:
        soak = Soak(args, folder)
        try:
            soak.run(pool)
        finally:
            soak.stopping.set()
    outcome = f"Failed ({', '.join(map(str, soak.failed))})" if soak.failed else "Passed"
    print(f"{outcome}: seeds {soak.first} to {soak.first + soak.rounds - 1}, "
          f"{soak.minutes():.1f} minutes, {soak.faults:,} faults, {soak.page_ins:,} from swap or "
          "a file.")
    return int(bool(soak.failed))
