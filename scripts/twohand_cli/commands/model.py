"""twohand model: the hardware and the allocators of the memory chapters, simulated."""

import argparse
import json

from ..model import buddy, cache, lazy_buddy, page_size, partitions, segments, tlb, translate

HELP = "simulate page and segment tables, a TLB, page sizes, a cache, partitions or a buddy system"

MODELS = {"translate": translate, "segments": segments, "tlb": tlb, "page-size": page_size,
          "cache": cache, "partitions": partitions, "buddy": buddy, "lazy-buddy": lazy_buddy}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    models = parser.add_subparsers(title="models", metavar="MODEL", required=True)
    for name, module in MODELS.items():
        model = models.add_parser(name, help=module.HELP, description=module.HELP,
                                  epilog=f"Example: twohand model {name} {module.EXAMPLE}")
        module.add_arguments(model)
        model.add_argument("--json", action="store_true", help="print one JSON object")
        model.set_defaults(model=module)


def main(args: argparse.Namespace) -> int:
    result = args.model.simulate(args)
    print(json.dumps(result) if args.json else "\n".join(args.model.draw(result)))
    return 0
