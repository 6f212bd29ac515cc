"""scripts/setup, on a computer made of stand-ins for apt-get, sudo, id and uname."""

import shutil
import subprocess
from pathlib import Path

import pytest

from twohand_cli import tools

REQUIREMENTS = """\
# package  who  how
present      all        command:sort
absent       all        command:no-such-tool
absent       all        file:/no/such/file
debugger     debug      python:no_such_module
grub-pc-bin  demo,test  file:/no/such/file
"""


class Computer:
    """Has on its PATH only what the script needs, and the stand-ins that a test gives it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        shutil.copy(tools.SCRIPTS / "setup", folder)
        self.requirements = folder / "requirements.txt"
        self.requirements.write_text(REQUIREMENTS)
        for name in ("dirname", "env", "paste", "sort"):
            (folder / name).symlink_to(tools.find(name))
        self.give("id", "echo 0")
        self.give("uname", "echo x86_64")
        self.give("apt-get", 'echo "apt-get $*"')

    def give(self, name: str, script: str) -> None:
        (self.folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (self.folder / name).chmod(0o755)

    def set_up(self, *targets: str) -> "subprocess.CompletedProcess[str]":
        return subprocess.run([self.folder / "setup", *targets], env={"PATH": str(self.folder)},
                              capture_output=True, text=True)


@pytest.fixture
def computer(tmp_path: Path) -> Computer:
    return Computer(tmp_path)


@pytest.mark.parametrize("target, packages", [
    ("run", "absent"), ("debug", "absent debugger"), ("demo", "absent grub-pc-bin")])
def test_installs_and_names_only_what_is_missing(computer: Computer, target: str,
                                                 packages: str) -> None:
    done = computer.set_up(target)
    assert (done.returncode, done.stderr) == (0, f"setup: installing {packages}\n")
    assert done.stdout.endswith(f"--no-install-recommends {packages}\n")


def test_does_nothing_when_nothing_is_missing(computer: Computer) -> None:
    computer.requirements.write_text("present all command:sort\n")
    done = computer.set_up("test")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_an_ordinary_user_goes_through_sudo(computer: Computer) -> None:
    computer.give("id", "echo 1000")
    done = computer.set_up("run")
    assert (done.returncode, done.stdout) == (1, "")
    assert "As root, run: apt-get install absent" in done.stderr

    computer.give("sudo", 'echo "sudo $*"')
    assert [line.split()[0] for line in computer.set_up("run").stdout.splitlines()] == ["sudo"] * 2


def test_without_apt_it_names_what_is_needed(computer: Computer) -> None:
    (computer.folder / "apt-get").unlink()
    done = computer.set_up("demo")
    assert done.returncode == 1 and "absent grub-pc-bin" in done.stderr

    computer.requirements.write_text(REQUIREMENTS.splitlines()[-1] + "\n")
    assert computer.set_up("demo").returncode == 0, "GRUB is optional"


def test_on_another_processor_it_goes_without_grub(computer: Computer) -> None:
    computer.give("uname", "echo aarch64")
    done = computer.set_up("demo")
    assert done.stdout.endswith(" absent\n") and "boot directly" in done.stderr


def test_a_failed_installation_fails(computer: Computer) -> None:
    computer.give("apt-get", "exit 100")
    assert computer.set_up("run").returncode == 100
