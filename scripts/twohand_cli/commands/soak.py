"""twohand soak: runs the stress program again and again, over the policies and with new seeds."""

import argparse
import random
import shlex
import time

from .. import machine, session
from ..errors import tell
from ..stress import Round
from ..tree import HOME, KERNEL, ROOT_IMAGE

HELP = "look for races: run the stress program for a long time"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--minutes", type=machine.seconds, default=30, metavar="N", help="how long (default 30)")
    add("--seed", type=machine.rate, metavar="N",
        help="the first round's seed, which also picks its settings (default any)")
    add("--rounds", type=machine.rate, metavar="N", help="stop after N rounds at the latest")
    add("--steps", type=machine.rate, default=5000, metavar="N",
        help="each worker's steps in a round (default 5000)")
    add("--set", type=machine.setting, action="append", default=[], metavar="KEY=VALUE",
        help="a setting for every round")


def main(args: argparse.Namespace) -> int:
    first = args.seed or random.randrange(1, 900_000)
    HOME.ensure(KERNEL, ROOT_IMAGE)  # Building is not part of the time.
    start, faults, rounds = time.monotonic(), 0, 0
    while True:
        this = Round.from_seed(first + rounds, args.steps, dict(args.set))
        result = session.run(this.machine())
        faults += result.stats["kernel"].get("faults", 0)
        rounds += 1
        minutes = (time.monotonic() - start) / 60
        print(f"{minutes:5.1f} min {faults:12,} faults  {this}", flush=True)
        if result.status != 0:  # With check=on, a leak is a panic.
            again = ["--seed", str(this.seed), "--rounds", "1", "--steps", str(args.steps),
                     *(f"--set={key}={value}" for key, value in args.set)]
            tell("\n".join([f"seed {this.seed} failed with status {result.status}",
                            result.output.decode(errors="replace").rstrip(), *result.messages,
                            f"To repeat it: twohand soak {shlex.join(again)}"]))
            return 1
        if minutes >= args.minutes or rounds == args.rounds:
            print(f"Passed: seeds {first} to {this.seed}, {minutes:.1f} minutes, "
                  f"{faults:,} faults.")
            return 0
