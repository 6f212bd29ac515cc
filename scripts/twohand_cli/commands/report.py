"""twohand report: turns a trace into one page that works offline."""

import argparse
from pathlib import Path

from .. import report, trace
from ..errors import WrongCall, tell

HELP = "turn a trace into a web page with a frame map, curves and each page's story"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trace", type=Path, metavar="TRACE", help="from `twohand run --trace`")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE",
                        help="the page to write (default: the trace's name with .html)")
    parser.add_argument("--picture", type=Path, metavar="FILE.png",
                        help="also save a picture of the page; needs Chromium")


def main(args: argparse.Namespace) -> int:
    recorded = trace.load(args.trace)
    output = args.output or args.trace.with_suffix(".html")
    for file in (output, args.picture):
        if file and file.exists() and file.samefile(args.trace):
            raise WrongCall(f"{file} is the trace itself, and would be overwritten")
    for warning in recorded.warnings():
        tell(warning)
    try:
        output.write_text(report.make_page(recorded), encoding="utf-8")
    except OSError as error:
        raise WrongCall(f"cannot write {output}: {error.strerror}") from error
    if args.picture:
        report.photograph(output, args.picture)
    tell(f"wrote {output}, from {len(recorded):,} records")
    return 0
