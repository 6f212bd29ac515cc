"""twohand build: brings everything up to date now, so that no later command has to wait."""

import argparse

from ..tree import HOME, KERNELS, ROOT_IMAGE, SIMULATOR

HELP = "build both kernels, the root image and the simulator"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Every other command builds what it needs by itself."


def main(args: argparse.Namespace) -> int:
    HOME.ensure(*KERNELS, ROOT_IMAGE, SIMULATOR)
    return 0
