"""The terminal: typed at through a pseudo-terminal, and raw under a program."""

from collections.abc import Iterator

import pexpect
import pytest

from conftest import Twohand
from guest_cases import GUEST
from twohand_cli.tree import HOME

pytestmark = pytest.mark.xdist_group("terminal")
PROMPT = "$ "


@pytest.fixture(scope="module")
def shell(twohand: Twohand) -> Iterator["pexpect.spawn[str]"]:
    probe = twohand.compile(GUEST / "terminal_probe.c")
    child = pexpect.spawn(str(twohand.path), ["run", "--add", str(probe), "--timeout", "600",
                                              "--add", str(HOME.built("bench/busybox"))],
                          encoding="utf-8", timeout=120)
    child.delaybeforesend = None
    child.expect_exact("\n" + PROMPT)
    yield child
    child.close(force=True)


def converse(shell: "pexpect.spawn[str]", *turns: tuple[str, str]) -> None:
    """Types each turn's keys and waits for its answer, and in the end for the prompt."""
    for keys, answer in turns:
        shell.send(keys)
        shell.expect_exact(answer)
    shell.expect_exact(PROMPT)


LINES = ("terminal_probe lines\r", "ready 80x25")
END = ("\x04", "end 0")


@pytest.mark.parametrize("keys, line", [
    ("abx\x7fc", "abc"), ("abx\bc", "abc"), ("\x7f\x7fa", "a"), ("wrong\x15right", "right"),
    ("one two \x17three", "one three"), ("a\u00e9\x7f", "a")])
def test_a_line_is_edited_before_it_is_read(shell: "pexpect.spawn[str]", keys: str,
                                            line: str) -> None:
    converse(shell, LINES, (keys + "\r", f"read {len(line) + 1} [{line}]"), END)


def test_erasing_is_echoed(shell: "pexpect.spawn[str]") -> None:
    converse(shell, LINES, ("a\x01\x7f\r", "a^A\b \b\b \b\r"), END)


def test_a_read_gives_one_line_and_ctrl_d_ends_one(shell: "pexpect.spawn[str]") -> None:
    converse(shell, LINES, ("a\rbc\x04", "read 2 [a]"), ("", "read 2 [bc]"), END)


def test_keys_can_be_read_one_by_one(shell: "pexpect.spawn[str]") -> None:
    converse(shell, ("terminal_probe keys\r", "ready"), ("\x03", "read 1 [\x03]"), ("q", "end 1"))


def test_a_read_can_time_out(shell: "pexpect.spawn[str]") -> None:
    converse(shell, ("terminal_probe timed\r", "end 0"))


def test_ctrl_c_ends_the_program_and_discards_the_line(shell: "pexpect.spawn[str]") -> None:
    converse(shell, LINES, ("lost\x03", "^C"))
    converse(shell, ("echo status $?\r", "\nstatus 130"))


def test_a_shell_with_job_control_can_stop_and_resume(shell: "pexpect.spawn[str]") -> None:
    converse(shell, ("busybox env 'PS1=busy$ ' busybox sh\r", "\nbusy"))
    converse(shell, LINES, ("\x1a", "Stopped"))
    converse(shell, ("bg; wait; jobs\r", "Stopped (tty input)"))
    converse(shell, ("fg\r", "terminal_probe lines"), ("again\r", "read 6 [again]"), END)
    converse(shell, ("exit\r", "\n"))


def test_a_raw_console_passes_every_byte_and_then_ends(twohand: Twohand) -> None:
    data = bytes(range(256)) * 40
    assert twohand.run("cat", stdin=data).output == data
