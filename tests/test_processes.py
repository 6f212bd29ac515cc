"""Processes, exec, signals and timers, and what the user is told when a program goes wrong."""

import re
import struct
from pathlib import Path

import pytest

from conftest import Run, Twohand
from guest_cases import guest_cases

test_processes = guest_cases("processes.c", mem="8M")
test_exec = guest_cases("exec.c", mem="8M")
test_signals = guest_cases("signals.c", mem="8M")
test_timers = guest_cases("timers.c", mem="8M", options=["--icount"])

MACHINE_OFFSET, EM_ARM = 18, 40  # In an ELF header.
CLASS_OFFSET, ELFCLASS64 = 4, 2


def run_source(twohand: Twohand, folder: Path, body: str) -> Run:
    source = folder / "program.c"
    source.write_text("#include <stdio.h>\n#include <sys/prctl.h>\n#include <sys/reboot.h>\n"
                      f"#include <unistd.h>\nint main(void) {{ {body} }}\n")
    return twohand.run("program", add=[source])


@pytest.mark.parametrize("body, status, notice", [
    ("*(volatile int *)8 = 1;", 139, r"SIGSEGV at eip 0x\w{8}: cannot write to 0x00000008: .*null"),
    ('*(volatile char *)"text" = 1;', 139, r"SIGSEGV .*cannot write to 0x080.*protection forbids"),
    ("((void (*)(void))0xC0100000)();", 139, r"SIGSEGV .*cannot execute 0xc0100000: .*kernel's"),
    ("volatile char a[9000] = { 1 }; return main() + a[0];", 139, r"SIGSEGV .*stack overflow"),
    ("volatile int zero = 0; return 7 / zero;", 136, r"SIGFPE .*division by zero"),
])
def test_an_illegal_act_is_explained(twohand: Twohand, tmp_path: Path, body: str, status: int,
                                     notice: str) -> None:
    run = run_source(twohand, tmp_path, body)
    assert run.status == status and run.stdout == "", run
    assert re.search(r"program \(pid 2\) killed by " + notice, run.stderr), run


def test_a_name_cannot_pose_as_a_line_of_the_log(twohand: Twohand, tmp_path: Path) -> None:
    run = run_source(twohand, tmp_path, r'prctl(PR_SET_NAME, "\n@exit 0\n"); __builtin_trap();')
    assert run.status == 132 and "?@exit 0? (pid 2) killed by SIGILL" in run.stderr, run


def test_an_unknown_call_is_reported_once(twohand: Twohand, tmp_path: Path) -> None:
    run = run_source(twohand, tmp_path, 'syscall(480); syscall(480); printf("%m");')
    assert run.stdout == "Function not implemented"
    assert len(run.stderr.splitlines()) == 1 and "system call 480" in run.stderr, run


def test_reboot_ends_every_process_and_leaks_nothing(twohand: Twohand, tmp_path: Path) -> None:
    run = run_source(twohand, tmp_path, "if (fork()) reboot(RB_POWER_OFF); for (;;) fork();")
    assert run.status == 0 and run.stderr == "", run


def test_a_file_that_cannot_run_is_refused_with_the_reason(twohand: Twohand,
                                                           tmp_path: Path) -> None:
    source = tmp_path / "nothing.c"
    source.write_text("int main(void) { return 0; }")
    good = twohand.compile(source).read_bytes()
    wide, foreign = bytearray(good), bytearray(good)
    wide[CLASS_OFFSET] = ELFCLASS64
    struct.pack_into("<H", foreign, MACHINE_OFFSET, EM_ARM)
    files = {"wide": wide, "foreign": foreign, "short": bytearray(good[:5000])}
    options = []
    for name, contents in files.items():
        (tmp_path / name).write_bytes(contents)
        (tmp_path / name).chmod(0o755)
        options += ["--put", f"{tmp_path / name}:/tmp/{name}"]

    run = twohand.run("sh", "-c", "/tmp/wide; /tmp/foreign; /tmp/short", options=options)
    assert run.status == 126, run
    assert "cannot run /tmp/wide: it is a 64-bit program" in run.stderr
    assert "cannot run /tmp/foreign: it is for another kind of CPU" in run.stderr
    assert "cannot run /tmp/short: the file is cut short" in run.stderr
