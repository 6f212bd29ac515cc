"""Twohand as it reaches a user: installed by make, from a Debian package, or as a CD and disks."""

import json
import os
import pwd
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pexpect
import pytest
from conftest import Twohand
from pexpect import fdpexpect

from twohand_cli import VERSION, main, tools
from twohand_cli.tree import DEBUG_KERNEL, HOME, KERNEL, KERNELS, ROOT_IMAGE, SIMULATOR
from twohand_package import install

pytestmark = pytest.mark.xdist_group("package")

PREFIX = "/opt/our $course's tools"
SWAPPED_IN = r"pswpin [1-9]\d{3}"  # Thousands of pages.
NOBODY = pwd.getpwnam("nobody")
# Without what `make test` tells the makes below it.
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}


def call(*command: str | Path, status: int = 0, **popen: Any) -> str:
    popen.setdefault("env", ENVIRONMENT)
    done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, timeout=900, **popen)
    assert done.returncode == status, done.stdout
    return str(done.stdout)


def package(action: str, prefix: Path, status: int = 0) -> str:
    return call(tools.SCRIPTS / "package", action, status=status,
                env=ENVIRONMENT | {"PREFIX": str(prefix), "DESTDIR": ""})


class User:
    """Someone who is not root, in a folder of their own, with an installation on the PATH."""

    def __init__(self, prefix: Path) -> None:
        self.prefix = prefix
        self.home = Path(tempfile.mkdtemp(prefix="my home ", dir=prefix.parent))
        self.identity = {}
        if os.getuid() == 0:
            self.identity = {"user": NOBODY.pw_uid, "group": NOBODY.pw_gid}
            os.chown(self.home, NOBODY.pw_uid, NOBODY.pw_gid)

    def twohand(self, *words: str, status: int = 0) -> str:
        environment = {"PATH": f"{self.prefix}/bin:/usr/bin:/bin", "HOME": str(self.home)}
        return call("twohand", *words, status=status, cwd=self.home, env=environment,
                    **self.identity)


@pytest.fixture(scope="module")
def public() -> Iterator[Path]:
    """Only their owner may enter pytest's own folders."""
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        yield Path(folder)


@pytest.fixture(scope="module")
def user(public: Path) -> User:
    """Installs from a copy of the checkout into DESTDIR, moves the result, and deletes the copy."""
    HOME.ensure(*KERNELS, ROOT_IMAGE, SIMULATOR)
    checkout, stage = public / "check out", public / "the stage"
    (checkout / "build").mkdir(parents=True)
    built = ("stamps", "bin", "core", "debug", "include", "obj", "root", KERNEL, ROOT_IMAGE,
             SIMULATOR)
    for folder, names in (("", install.COPIED), ("build", built)):
        paths = (HOME.source / folder / name for name in names)
        call("cp", "-a", *filter(Path.exists, paths), checkout / folder)
    call("make", "install", f"DESTDIR={stage}", f"PREFIX={PREFIX.replace('$', '$$')}",
         cwd=checkout, umask=0o077)
    shutil.rmtree(checkout)
    return User(Path(f"{stage}{PREFIX}").rename(public / "our tools"))


def test_an_installation_runs_a_users_program(user: User) -> None:
    (user.home / "hello.c").write_text('#include <stdio.h>\nint main() { puts("hi"); return 7; }')
    assert user.twohand("run", "--add", "hello.c", "--", "hello", status=7) == "hi\n"
    assert user.twohand("--version") == f"twohand {VERSION}\n"


def test_an_installation_simulates_and_gives_the_demo(user: User) -> None:
    belady = user.twohand("sim", "--policy", "fifo", "--frames", "4", "1 2 3 4 1 2 5 1 2 3 4 5")
    assert "10 faults" in belady
    assert "times as much work" in user.twohand("demo", "--seconds", "1")


def test_gdb_finds_the_installed_sources(user: User) -> None:
    (user.home / "steps").write_text("list kernel_main\ninfo source\nlist main\ninfo source\n")
    shown = user.twohand("debug", "--batch", "steps", "--", "sweep")
    found = {Path(path).resolve() for path in re.findall("Located in (.*)", shown)}
    tree = (user.prefix / install.TREE).resolve()
    assert found == {tree / "kernel/main.c", tree / "user/sweep.c"}, shown


def test_an_installation_hands_out_a_lab_and_grades_it(user: User) -> None:
    file = "mm/policy/replacement/two_handed.c"
    user.twohand("lab", "start", "two-handed", "my lab")
    assert (user.home / "my lab" / file).read_text() != (HOME.source / file).read_text()
    shutil.copyfile(HOME.source / file, user.home / "my lab" / file)
    shown = user.twohand("lab", "grade", "my lab", "--results", "results.json")
    marks = json.loads((user.home / "results.json").read_text())["tests"]
    assert marks and all(mark["score"] == mark["max_score"] for mark in marks), shown


def test_nothing_installed_names_the_checkout(user: User) -> None:
    call("grep", "-r", "-l", "-F", "-e", f"{HOME.source}/scripts", "-e", "/check out", "-e",
         "/the stage", "--exclude=test_package.py", user.prefix, status=1)
    symbols = call("i686-linux-gnu-readelf", "-p", ".debug_line_str",
                   user.prefix / install.TREE / "build" / DEBUG_KERNEL)
    assert "kernel/main.c" in symbols and str(HOME.source) not in symbols


def test_the_man_page_has_every_command_and_option(user: User, twohand: Twohand) -> None:
    page = user.prefix / install.MANUAL
    assert call("groff", "-man", "-ww", "-z", page) == ""
    sections = call("groff", "-man", "-Tascii", "-P-cbou", page).split("\n   twohand ")
    for name in main.command_names():
        section = next(text for text in sections if text.startswith(f"{name}\n"))
        options = set(re.findall(r"^  (?:-\w.*?, )?(--[\w-]+)", twohand.call(name, "-h").stdout,
                                 re.MULTILINE))
        assert options - set(re.findall(r"--[\w-]+", section)) <= {"--help"}


@pytest.mark.parametrize("line, offered", [
    ("de", "debug demo"), ("--v", "--version"), ("run --boot ", "grub direct"), ("run --add ", ""),
    ("debug --mem 8M --at", "--at-boot --attach"), ("lab ", "list start grade"),
    ("run -- swe", "sweep"), ("run -- sweep --", ""), ("lab grade x --r", "--results")])
def test_bash_completes(user: User, line: str, offered: str) -> None:
    ask = """. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
             _twohand twohand "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[*]}" """
    script = user.prefix / "share/bash-completion/completions/twohand"
    assert call("bash", "-c", ask, script, "twohand", *line.split(" ")) == f"{offered}\n"


def test_installing_twice_and_uninstalling_leaves_what_was_there(tmp_path: Path) -> None:
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/other").touch()
    package("install", tmp_path)
    (stale := tmp_path / install.TREE / "mm/gone.c").touch()
    package("install", tmp_path)
    assert not stale.exists()
    package("uninstall", tmp_path)
    assert [path.name for path in tmp_path.rglob("*") if not path.is_dir()] == ["other"]
    assert not list(tmp_path.rglob("*twohand*"))
    assert "not installed" in package("uninstall", tmp_path, status=1)


@pytest.mark.parametrize("action", ["install", "uninstall"])
@pytest.mark.parametrize("place", ["lib/twohand/notes", "bin/twohand"])
def test_someone_elses_files_are_left_alone(tmp_path: Path, action: str, place: str) -> None:
    (tmp_path / place).parent.mkdir(parents=True)
    (tmp_path / place).write_text("mine")
    assert "Nothing was changed" in package(action, tmp_path, status=1)
    assert (tmp_path / place).read_text() == "mine"


def test_the_debian_package_names_its_needs_and_works(public: Path) -> None:
    deb = HOME.source / call("make", "deb", cwd=HOME.source).split()[-1]
    depends = {name.split()[0] for name in call("dpkg-deb", "-f", deb, "Depends").split(",")}
    assert depends >= {"libc6", "python3", "qemu-system-x86", "gdb", "e2fsprogs", "make", "gcc",
                       "gcc-i686-linux-gnu", "libc6-dev-i386-cross"}
    assert not depends & {"python3-pytest", "chromium", "bochs"}
    assert "glibc (= " in call("dpkg-deb", "-f", deb, "Built-Using")

    call("dpkg-deb", "--raw-extract", deb, top := public / "deb")
    call("md5sum", "--check", "--quiet", "DEBIAN/md5sums", cwd=top)
    assert "Lesser General Public" in (top / "usr/share/doc/twohand/copyright").read_text()
    assert User(top / "usr").twohand("doctor").endswith("Twohand is ready.\n")


def doctor_with(folder: Path, twohand: Twohand, name: str, script: str | None) -> str:
    """What the doctor says where one program is a stand-in, or with no script is missing."""
    for file in Path("/usr/bin").iterdir():
        if file.name not in (name, f"{name}-multiarch"):
            (folder / file.name).symlink_to(file)
    if script:
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
    return call(twohand.path, "doctor", status=1, env={"PATH": str(folder)})


@pytest.mark.parametrize("name, script, advice", [
    ("qemu-system-i386", None, r"sudo apt install .*qemu-system-x86"),
    ("qemu-system-i386", "echo QEMU emulator version 5.2.0", r"5\.2\.0: upgrade it to 6\.0"),
    ("qemu-system-i386", "echo QEMU emulator version 10.0.0", r"A trial run:\n  failed"),
    ("gdb", 'echo "GNU gdb (Ubuntu 99.1) 9.2"', r"gdb 9\.2: upgrade it to 13"),
    ("gdb", '[ "$1" = --version ] && echo GNU gdb 13.1', "has no Python"),
    ("make", "exit 1", "gives no version")])
def test_the_doctor_says_how_to_mend(tmp_path: Path, twohand: Twohand, name: str,
                                     script: str | None, advice: str) -> None:
    said = doctor_with(tmp_path, twohand, name, script)
    assert re.search(advice, said) and said.endswith("not ready.\n"), said


@pytest.fixture(scope="module")
def vm(user: User) -> Path:
    (user.home / "swaps").write_text("#!/bin/sh\nsweep 20 2 && grep pswpin /proc/vmstat\n")
    user.twohand("iso", "my vm", "--add", "swaps")
    assert "not an empty folder" in user.twohand("iso", "my vm", status=2)
    return user.home / "my vm"


def command_in_readme(vm: Path, program: str) -> str:
    return str(re.findall(f"^    ({program} .*)", (vm / "README.txt").read_text(), re.MULTILINE)[0])


def test_the_cd_boots_and_swaps_in_plain_qemu(vm: Path) -> None:
    command = f"{command_in_readme(vm, 'qemu-system-i386')} -display none -serial stdio"
    with pexpect.spawn(command, cwd=vm, timeout=300) as qemu:
        qemu.expect("halt.*[$#] ")
        qemu.sendline("swaps; halt")
        qemu.expect(SWAPPED_IN)
        qemu.expect(pexpect.EOF)


def test_the_cd_boots_and_swaps_in_bochs(vm: Path) -> None:
    """On the screen and the keyboard, which Bochs here puts on a terminal of its own."""
    (vm / "debugger").write_text("continue\nquit\n")
    command = f"{command_in_readme(vm, 'bochs')} -rc debugger 'display_library: term'"
    with pexpect.spawn(command, cwd=vm, env=ENVIRONMENT | {"TERM": "vt100"}, timeout=300) as bochs:
        bochs.expect('screen "(/dev/.*?)"')
        screen = fdpexpect.fdspawn(os.open(bochs.match[1], os.O_RDWR | os.O_NOCTTY), timeout=300)
        with screen:
            screen.expect("halt.*[$#]")
            screen.send("swaps\r")
            screen.expect(SWAPPED_IN)
