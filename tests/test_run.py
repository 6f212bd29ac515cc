"""twohand run: booting, what passes in and out, the exit status, and what is left behind."""

import contextlib
import json
import os
import random
import signal
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

import pexpect
import pytest

from conftest import Twohand
from twohand_cli import VERSION, grub, session
from twohand_cli.machine import Machine, Swap, KIB, MIB
from twohand_cli.tree import HOME

LAUNCHED = Path(__file__).parent / "guest" / "launched.c"
VMLOAD = HOME.source / "tests/bench/vmload.c"
needs_grub = pytest.mark.skipif(not grub.is_available(), reason="GRUB for x86 is not installed")


@needs_grub
def test_grub_boots_and_qemu_counts_the_swapping(twohand: Twohand) -> None:
    run = twohand.run("vmload", "sweep", 32, 1, 2, mem="8M", add=[VMLOAD],
                      settings={"check": "off"}, options=["--boot", "grub"])
    assert run.status == 0, run
    assert run.stats["swap_disk"]["wr_bytes"] >= 24 * MIB
    assert run.stats["swap_disk"]["rd_bytes"] >= 24 * MIB


@needs_grub
def test_grub_passes_on_every_setting(twohand: Twohand) -> None:
    run = twohand.run("cat", "/proc/sys/vm/replace", "/proc/sys/vm/load", mem="4M",
                      settings={"replace": "fifo", "load": "off"}, options=["--boot", "grub"])
    assert run.stdout.split() == ["fifo", "off"]


def test_without_grub_it_boots_directly_and_says_so(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(grub, "PLATFORM", Path("/nonexistent"))
    result = session.run(Machine.parse("--boot", "grub", "--timeout", "120", "echo", "hello"))
    assert (result.status, result.output) == (0, b"hello\n")
    assert "booting directly" in result.messages[0]


@pytest.mark.parametrize("mem, least_kib", [("4M", 3000), ("16M", 15000), ("3G", 950_000)])
def test_free_memory_at_the_start(twohand: Twohand, mem: str, least_kib: int) -> None:
    run = twohand.run("echo", "hello", mem=mem, settings={"check": "off"})
    assert (run.status, run.stdout) == (0, "hello\n")
    assert least_kib <= run.stats["free_kib_at_start"] < Machine.parse("--mem", mem).mem // KIB
    assert ("RAM" in run.stderr) == (mem == "3G"), "only RAM that cannot be mapped is remarked on"


def test_arguments_arrive_unchanged(twohand: Twohand) -> None:
    words = ["two words", "", "--mem", "--", "$HOME", "'\"", "naïve", "a\nb"]
    run = twohand.run("launched", "arguments", *words, add=[LAUNCHED])
    assert run.stdout == "".join(f"[{word}]" for word in words)
    assert run.stderr == ""


def test_input_and_output_pass_byte_for_byte(twohand: Twohand) -> None:
    data = bytes(range(256)) + b"\x16\x04\x16\x16\r\n@exit 9\n" + random.Random(1).randbytes(70_000)
    assert twohand.run("launched", "input", add=[LAUNCHED], stdin=data).output == data


def test_a_c_file_is_compiled_and_its_status_returned(twohand: Twohand, tmp_path: Path) -> None:
    source = tmp_path / 'my "own", program.c'
    source.write_bytes(b"\xef\xbb\xbf" + LAUNCHED.read_bytes().replace(b"\n", b"\r\n"))
    run = twohand.call("run", "--add", source.name, "--", source.stem, "root", 49, cwd=tmp_path)
    assert run.status == 7, run


def test_a_signal_gives_128_and_its_number(twohand: Twohand) -> None:
    run = twohand.run("launched", "signal", int(signal.SIGTERM), add=[LAUNCHED])
    assert run.status == 128 + signal.SIGTERM


def test_data_files_are_copied(twohand: Twohand, tmp_path: Path) -> None:
    (tmp_path / "ls").write_text("in place of a link\n")
    (tmp_path / "-b").write_text("anywhere\n")
    run = twohand.run("cat", "/bin/ls", "/new/folder/-b", add=[tmp_path / "ls"],
                      options=["--put", f"{tmp_path}/-b:/new/folder/"])
    assert run.stdout == "in place of a link\nanywhere\n"


def test_there_is_room_for_files_several_times_ram(twohand: Twohand) -> None:
    run = twohand.run("launched", "fill", "/tmp/big", 40, mem="8M", add=[LAUNCHED],
                      settings={"check": "off"})
    assert run.status == 0, run


def test_the_swap_disk_of_highest_priority_is_used(twohand: Twohand) -> None:
    run = twohand.run("vmload", "sweep", 8, 1, 1, mem="4M", swap=["32M:1", "32M:7"], add=[VMLOAD],
                      settings={"check": "off"})
    disks = run.stats["disks"]
    assert disks["swap"]["wr_bytes"] == 0
    assert disks["swap2"]["wr_bytes"] == run.stats["swap_disk"]["wr_bytes"] > 4 * MIB


def test_the_time_out_gives_124_and_still_the_counters(twohand: Twohand) -> None:
    run = twohand.run("launched", "wait", add=[LAUNCHED], timeout=1, healthy=False)
    assert (run.status, run.stderr) == (124, "twohand: timed out after 1 seconds\n")
    assert run.stats["swap_disk"]["wr_bytes"] == 0


def test_exhausted_memory_is_explained(twohand: Twohand) -> None:
    run = twohand.run("vmload", "sweep", 16, 1, 1, mem="4M", swap="0", add=[VMLOAD])
    assert run.status == 128 + signal.SIGKILL
    assert "memory" in run.stderr and "vmload" in run.stderr


@pytest.mark.parametrize("setting, named", [("replace=best", "two-handed"), ("colur=on", "load")])
def test_a_bad_setting_is_refused_with_the_valid_ones(twohand: Twohand, setting: str,
                                                      named: str) -> None:
    run = twohand.call("run", "--set", setting, "--", "echo", "ran")
    assert (run.status, run.stdout) == (2, "")
    assert named in run.stderr


@pytest.mark.parametrize("words, status, message", [
    ("-- swep", 127, "Did you mean sweep?"),
    ("-- fine.c", 127, "--add fine.c -- fine"),
    ("--add /bin/sh -- sh", 2, "i686-linux-gnu-gcc -static"),
    ("--add absent", 2, "cannot read absent"),
    ("--add .", 2, "not a regular file"),
    ("--add broken.c", 2, "broken.c:1"),
    ("--add wide.c", 2, "UTF-16"),
    ("--mem 3M", 2, "from 4M to 3G"),
    ("--mem 4G", 2, "from 4M to 3G"),
    ("--mem lots", 2, "from 4M to 3G"),
    ("--swap 8M:high", 2, "priority from 0"),
    ("--swap 1M --swap 1M --swap 1M --swap 1M", 2, "room for 3 disks"),
    ("--disk-iops 0", 2, "from 1 to"),
    ("--disk-size 1M", 2, "too small"),
    ("--timeout nan", 2, "seconds above 0"),
    ("--set replace", 2, "KEY=VALUE"),
    ("--stats absent/stats.json", 2, "cannot write"),
    ("--add fine.c --log fine.c", 2, "would be overwritten"),
    ("--blkdebug tape=fine.c", 2, "only root, swap"),
    ("--qemu=-bogus", 125, "-bogus"),
])
def test_a_wrong_call_gets_a_message(twohand: Twohand, tmp_path: Path, words: str, status: int,
                                     message: str) -> None:
    (tmp_path / "fine.c").write_text("int main(void) {}\n")
    (tmp_path / "broken.c").write_text("int main(void) { return x; }\n")
    (tmp_path / "wide.c").write_text("int main(void) {}\n", encoding="utf-16")
    run = twohand.call("run", *words.split(), cwd=tmp_path)
    assert (run.status, run.stdout) == (status, "")
    assert message in run.stderr and "Traceback" not in run.stderr


def test_a_missing_qemu_is_named_with_its_package(twohand: Twohand, tmp_path: Path) -> None:
    run = twohand.call("run", env={"PATH": str(tmp_path)})
    assert run.status == 125
    assert "qemu-system-i386 is not installed" in run.stderr and "qemu-system-x86" in run.stderr


def test_sizes_are_read_as_people_write_them() -> None:
    assert {Machine.parse("--mem", text).mem
            for text in ("16", "16M", "16m", "16MB", "16 MiB", "16384K")} == {16 * MIB}
    assert Machine.parse("--mem", "1.5G").mem == 1536 * MIB
    assert Machine.parse("--swap", "0").swap == []
    assert Machine.parse("--swap", "1G:0", "--swap", "8").swap == [Swap(1 << 30, 0), Swap(8 * MIB)]


def test_version(twohand: Twohand) -> None:
    assert twohand.call("--version").stdout == f"twohand {VERSION}\n"


def test_the_shell_has_the_keyboard_and_can_be_left(twohand: Twohand) -> None:
    for leave, status in (("halt\r", 0), ("\x1d", 130)):
        shell = pexpect.spawn(str(twohand.path), ["run"], timeout=600)
        shell.expect_exact("$ ")
        shell.send("echo sax\x7f\x7fix seven | wc\r")
        shell.expect(r"1 +2 +10")
        shell.send(leave)
        shell.expect(pexpect.EOF)
        assert shell.wait() == status


def test_a_shell_ends_with_its_input(twohand: Twohand) -> None:
    run = twohand.call("run", "--timeout", 120, stdin=b"echo $?-done\ncat")
    assert run.status == 0 and "0-done" in run.stdout, run


def test_a_panic_gives_125_and_its_backtrace(twohand: Twohand) -> None:
    run = twohand.run("echo", settings={"crash": "null"}, healthy=False)
    assert (run.status, run.stdout) == (125, "")
    assert "kernel panic" in run.stderr and "first_thread" in run.stderr


def test_a_machine_that_stops_without_a_word_gives_125() -> None:
    with session.Session(Machine.parse("sleep", "100")) as running:
        running.prepare()
        running.start()
        running.qemu.ask("system_reset")
        result = running.wait()
    assert result.status == 125 and "switched off" in result.messages[0]


@contextlib.contextmanager
def waiting_launcher(twohand: Twohand, folder: Path,
                     *options: str | Path) -> Iterator["subprocess.Popen[bytes]"]:
    """A launcher whose program has started, and which keeps its own files under `folder`."""
    with subprocess.Popen(
            [twohand.path, "run", "--timeout", "120", "--add", twohand.compile(LAUNCHED), *options,
             "--", "launched", "wait"],
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            env=os.environ | {"TMPDIR": str(folder)}) as launcher:
        try:
            assert launcher.stdout and launcher.stdout.readline() == b"waiting\n"
            yield launcher
        finally:
            launcher.kill()


def is_running(pid: str) -> bool:
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        return Path(f"/proc/{pid}/cmdline").read_bytes() != b""
    return False


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_nothing_is_left_behind(twohand: Twohand, tmp_path: Path, number: int) -> None:
    with waiting_launcher(twohand, tmp_path, "--qemu", f"-pidfile {tmp_path}/pid") as launcher:
        qemu = (tmp_path / "pid").read_text().strip()
        assert is_running(qemu)
        launcher.send_signal(number)
        launcher.wait()
    deadline = time.monotonic() + 30
    while is_running(qemu):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    if number == signal.SIGKILL:  # A later run clears up.
        os.utime(next(tmp_path.glob("twohand-*")), (0, 0))
        twohand.call("run", "--", "absent", env=os.environ | {"TMPDIR": str(tmp_path)})
    assert list(tmp_path.glob("twohand-*")) == []


def test_runs_at_once_build_once_and_do_not_collide(twohand: Twohand, tmp_path: Path) -> None:
    HOME.ensure("kernel.elf", "root.img")
    copy = tmp_path / "a copy"
    copy.mkdir()
    parts = [part for part in HOME.source.iterdir() if not part.name.startswith(".")]
    subprocess.run(["cp", "-a", *(part for part in parts if part != HOME.build), copy], check=True)
    subprocess.run(["cp", "-a", "--parents", "build/obj/kernel", "build/obj/user", copy],
                   cwd=HOME.source, check=True)
    (copy / "user/fresh.c").write_text(
        '#include <stdio.h>\nint main(int argc, char **argv) { puts(argv[1]); }\n')
    launchers = [subprocess.Popen(
        [copy / "scripts/twohand", "run", "--timeout", "120", "--stats", tmp_path / name, "fresh",
         name], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) for name in "abc"]
    assert [each.communicate()[0] for each in launchers] == [b"a\n", b"b\n", b"c\n"]
    assert json.loads((tmp_path / "c").read_text())["kernel"]["faults"] > 0


def test_a_kept_disk_serves_one_run_at_a_time_and_survives_a_crash(twohand: Twohand,
                                                                   tmp_path: Path) -> None:
    disk = tmp_path / "my, disk.img"

    def append(text: str) -> tuple[str, str]:
        run = twohand.run("launched", "append", "/tmp/kept", text, add=[LAUNCHED],
                          options=["--disk", disk], healthy=False)
        return run.stdout, run.stderr

    assert append("one") == ("one", "")
    with waiting_launcher(twohand, tmp_path, "--disk", disk) as launcher:
        assert "in use by another run" in append("two")[1]
        launcher.terminate()
        launcher.wait()
    subprocess.run(["/sbin/debugfs", "-w", "-R", "ssv state 0", disk], check=True)
    output, errors = append("three")
    assert output == "onethree" and "not shut down cleanly" in errors
    assert append("four") == ("onethreefour", "")


def test_an_empty_ext2_image_is_given_our_programs(twohand: Twohand, tmp_path: Path) -> None:
    (tmp_path / "files").mkdir()
    (tmp_path / "files/mine").write_text("still here")
    disk = tmp_path / "disk.img"
    subprocess.run(["/sbin/mke2fs", "-q", "-t", "ext2", "-d", tmp_path / "files", disk, "40M"],
                   check=True)
    assert twohand.run("cat", "/mine", options=["--disk", disk]).stdout == "still here"


@pytest.mark.parametrize("making, cause", [
    ("seq 100000 >disk", "not an ext2 image"),
    ("/sbin/mke2fs -q -t ext4 disk 4M", "extent"),
    ("/sbin/mke2fs -q -t ext2 -O sparse_super2 disk 4M", "sparse_super2"),
    ("/sbin/mke2fs -q -t ext3 disk 4M", "has_journal"),
    ("/sbin/mke2fs -q -t ext2 disk 4M && truncate -s 2M disk", "cut off"),
    ("mkdir -p os/bin && /sbin/mke2fs -q -t ext2 -d os disk 4M", "another system"),
])
def test_a_foreign_image_is_left_untouched(twohand: Twohand, tmp_path: Path, making: str,
                                           cause: str) -> None:
    subprocess.run(making, shell=True, cwd=tmp_path, check=True)
    before = (tmp_path / "disk").read_bytes()
    run = twohand.call("run", "--disk", tmp_path / "disk", "--", "echo")
    assert run.status == 125 and cause in run.stderr, run
    assert (tmp_path / "disk").read_bytes() == before
