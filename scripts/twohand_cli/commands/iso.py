"""twohand iso: a boot CD and two disks, for a virtual machine that Twohand does not start."""

import argparse
import shutil
from pathlib import Path

from .. import grub, machine, tools
from ..errors import Failure, WrongCall
from ..machine import Machine
from ..session import Session
from ..tree import HOME

HELP = "make a boot CD, a root disk and a swap disk for another virtual machine"

DISKS = ("root", "swap")
SHIPPED = ("boot/vm/README.txt", "boot/vm/bochsrc", "LICENSE", "NOTICE")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="a new or empty folder")
    add("--add", type=Path, action="append", metavar="FILE",
        help="copy FILE into /bin; a .c file is compiled first")
    add("--set", type=machine.setting, action="append", dest="settings", metavar="KEY=VALUE",
        help="a kernel setting for every boot, as in replace=clock")
    parser.epilog = "The README.txt in DIR says how to attach them."


def main(args: argparse.Namespace) -> int:
    folder = args.folder
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise WrongCall(f"{folder} is not an empty folder")
    if not grub.is_available():
        raise Failure("the CD needs GRUB for x86. On Debian or Ubuntu: "
                      "sudo apt install grub-pc-bin grub-common xorriso")
    tools.find("qemu-img")

    wanted = Machine.from_arguments(args)
    wanted.boot = "grub"
    with Session(wanted) as session:
        session.prepare()
        for message in session.console.messages:
            print(message)
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(session.folder / "boot.iso", folder / "twohand.iso")
        for disk in DISKS:
            # VirtualBox, VMware, Bochs and QEMU all take this format. A disk's file holds its name.
            tools.call("qemu-img", "convert", "-f", "raw", "-O", "vmdk",
                       session.folder / f"{disk}.img", f"{disk}.vmdk", folder=folder)
    for name in SHIPPED:
        shutil.copyfile(HOME.source / name, folder / Path(name).name)
    print(f"Wrote twohand.iso, root.vmdk and swap.vmdk. {folder / 'README.txt'} says how to boot.")
    return 0
