"""`twohand settings`: the kernel's own table of settings."""

import argparse

from .. import session
from ..errors import Failure
from ..machine import Machine

HELP = "list the settings that --set takes, with their defaults and valid values"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("word", nargs="?", default="", metavar="WORD",
                        help="only the settings that mention this")


def kernel_table() -> list[list[str]]:
    """Each setting's name, default, valid values and meaning."""
    result = session.run(Machine.parse("--timeout", "120", "--", "cat", "/proc/settings"))
    if result.status != 0:
        raise Failure("\n".join(["the kernel did not list its settings", *result.messages]))
    return [line.split("\t") for line in sorted(result.output.decode().splitlines())]


def main(args: argparse.Namespace) -> int:
    table = kernel_table()
    print("| setting | default | values | meaning |\n|---|---|---|---|")
    for name, default, values, meaning in table:
        if args.word.lower() in f"{name}\t{default}\t{values}\t{meaning}".lower():
            print(f"| `{name}` | {default} | {values} | {meaning} |")
    return 0
