"""Makes a CD image that boots the kernel through GRUB."""

from pathlib import Path

from . import tools
from .tree import Tree

PLATFORM = Path("/usr/lib/grub/i386-pc")
MODULES = "normal multiboot"


def is_available() -> bool:
    programs = ("grub-mkrescue", "xorriso")
    return (PLATFORM / "cdboot.img").exists() and all(map(tools.look_for, programs))


def make_image(image: Path, kernel: Path, command_line: str, tree: Tree) -> None:
    """Writes `image`, and the files that go into it in a folder beside it."""
    contents = image.with_suffix(".files")
    (contents / "boot/grub").mkdir(parents=True)
    # GRUB loads every section, and the debugging ones would not fit in a small machine.
    tools.call("i686-linux-gnu-strip", "-o", contents / "boot/kernel.elf", kernel)
    menu = (tree.source / "boot/grub.cfg").read_text()
    (contents / "boot/grub/grub.cfg").write_text(f"set settings='{command_line}'\n{menu}")
    tools.call("grub-mkrescue", f"--directory={PLATFORM}", f"--install-modules={MODULES}",
               "--locales=", "--fonts=", "--themes=", "-o", image, contents)
