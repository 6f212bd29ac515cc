"""`twohand settings`: the kernel's own table of settings."""

import argparse

from .. import session
from ..errors import Failure
from ..machine import Machine

HELP = "list the settings that --set takes, with their defaults and valid values"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("word", nargs="?", default="", metavar="WORD",
                        help="only the settings that mention this")


def main(args: argparse.Namespace) -> int:
    result = session.run(Machine.parse("--timeout", "120", "--", "cat", "/proc/settings"))
    if result.status != 0:
        raise Failure("\n".join(["the kernel did not list its settings", *result.messages]))
    print("| setting | default | values | meaning |\n|---|---|---|---|")
    for line in sorted(result.output.decode().splitlines()):
        name, default, values, meaning = line.split("\t")
        if args.word.lower() in line.lower():
            print(f"| `{name}` | {default} | {values} | {meaning} |")
    return 0
