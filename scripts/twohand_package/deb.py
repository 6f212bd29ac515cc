"""Makes a Debian package (deb(5), deb-control(5)) of an installation in /usr."""

import gzip
import hashlib
import os
import re
import tempfile
from collections.abc import Iterable
from pathlib import Path

from twohand_cli import VERSION, needs, tools
from twohand_cli.errors import Failure
from twohand_cli.tree import HOME, SIMULATOR

from . import install

DESCRIPTION = """\
teaching kernel with real demand paging
 Twohand is a small x86 kernel for courses on virtual memory. The twohand
 command boots it in QEMU, steps through it in gdb, runs its replacement
 policies in a simulator, and hands out and grades labs."""
MAINTAINER = "the Twohand authors <twohand@localhost>"
# The packages whose code is linked into ours. Debian wants their exact sources named.
LINKED = ("libc.a", "libgcc.a")
HOOKS = {
    "postinst": f"py3compile -p twohand /usr/{install.TREE}/scripts",
    "prerm": "py3clean -p twohand",
}


def ask(*command: str) -> str:
    return tools.attempt(*command).stdout.decode().strip()


def relations(packages: Iterable[str]) -> str:
    versions = {tool.package: f" (>= {tool.least})" for tool in needs.VERSIONS}
    return ", ".join(name + versions.get(name, "") for name in dict.fromkeys(packages))


def packages(required: bool) -> list[str]:
    return [package for need in needs.NEEDS if need.required == required
            for package in needs.packages(need.user)]


def shared_libraries() -> str:
    """What the simulator needs, which is the one program for this computer."""
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "debian").mkdir()
        Path(scratch, "debian/control").touch()  # dpkg-shlibdeps runs only beside one.
        done = tools.attempt("dpkg-shlibdeps", "-O", HOME.built(SIMULATOR), folder=Path(scratch))
    if done.returncode != 0:
        raise Failure(f"dpkg-shlibdeps failed\n{done.stderr.decode(errors='replace')}")
    return done.stdout.decode().strip().removeprefix("shlibs:Depends=")


def built_using() -> str:
    sources = []
    for library in LINKED:
        path = os.path.normpath(ask("i686-linux-gnu-gcc", f"-print-file-name={library}"))
        if owner := ask("dpkg-query", "--search", path).partition(": ")[0]:
            field = ask("dpkg-query", "--show", "--showformat=${Built-Using}", owner)
            sources += re.findall(r"\b(?:glibc|gcc-\d+) \(= [^)]+\)", field)
    return ", ".join(sorted(set(sources)))


def control(size: int) -> str:
    required = packages(required=True)
    fields = {
        "Package": "twohand",
        "Version": VERSION,
        "Architecture": ask("dpkg", "--print-architecture"),
        "Maintainer": MAINTAINER,
        "Installed-Size": str(size // 1024),
        "Depends": f"{shared_libraries()}, {relations(required)}",
        "Recommends": relations(it for it in packages(required=False) if it not in required),
        "Built-Using": built_using(),
        "Section": "education",
        "Priority": "optional",
        "Description": DESCRIPTION,
    }
    return "".join(f"{name}: {value}\n" for name, value in fields.items() if value)


def add_documents(prefix: Path) -> None:
    """Debian Policy, 12.1 and 12.5: a compressed man page, and a file named copyright."""
    page = prefix / install.MANUAL
    Path(f"{page}.gz").write_bytes(gzip.compress(page.read_bytes(), mtime=0))
    page.unlink()
    texts = ((HOME.source / name).read_text() for name in ("LICENSE", "NOTICE"))
    (prefix / "share/doc/twohand/copyright").write_text("\n".join(texts))


def add_control_files(top: Path) -> None:
    files = sorted(file for file in top.rglob("*") if file.is_file() and not file.is_symlink())
    folder = top / "DEBIAN"
    folder.mkdir()
    (folder / "control").write_text(control(sum(file.stat().st_size for file in files)))
    (folder / "md5sums").write_text("".join(
        f"{hashlib.md5(file.read_bytes()).hexdigest()}  {file.relative_to(top)}\n"
        for file in files))
    for name, command in HOOKS.items():
        (folder / name).write_text(f"#!/bin/sh\nset -e\n{command}\n")
        (folder / name).chmod(0o755)


def build() -> Path:
    package = HOME.build / f"twohand_{VERSION}_{ask('dpkg', '--print-architecture')}.deb"
    with tempfile.TemporaryDirectory() as scratch:
        top = Path(scratch, "twohand")
        install.lay_out(top / "usr")
        add_documents(top / "usr")
        add_control_files(top)
        # A quick level is enough: most of the bulk is the same glibc in each program.
        tools.call("dpkg-deb", "--root-owner-group", "-Zxz", "-z1", "--build", top, package)
    return package
