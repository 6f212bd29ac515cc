"""The table of system calls against Linux's and the manual's, and bad input to it and to exec."""

import re
import subprocess
from pathlib import Path

import pytest

import host_programs
from conftest import Twohand
from guest_cases import GUEST
from twohand_cli.tree import HOME


def kernel_calls() -> list[tuple[str, str]]:
    """Names and numbers. A call of Twohand's own has a named constant for its number."""
    files = [*HOME.source.glob("kernel/**/*.c"), *HOME.source.glob("extras/*/*.c")]
    text = "".join(path.read_text() for path in files)
    found = re.findall(r"^(?:SYSCALL|[GS]ETS_ID)\((\w+), (\w+)", text, re.MULTILINE)
    assert len(found) > 100
    return [(name, number) for number, name in found]


def test_numbers_are_those_of_linux() -> None:
    macros = subprocess.run(["i686-linux-gnu-gcc", "-E", "-dM", "-"], input="#include <syscall.h>",
                            capture_output=True, text=True, check=True).stdout
    linux = set(re.findall(r"__NR_(\w+) (\d+)", macros))
    assert {call for call in kernel_calls() if call[1].isdigit()} - linux == set()


def test_the_manual_lists_every_call_once() -> None:
    page = (HOME.source / "docs" / "syscalls.md").read_text()
    first_column = " ".join(re.findall(r"^\|([^|]*)\|", page, re.MULTILINE))
    listed = re.findall(r"`(\w+)`", first_column)
    defined = [name for name, _ in kernel_calls()]
    if not (HOME.source / "extras").exists():  # The page lists their calls too.
        listed = [name for name in listed if name in defined]
    assert sorted(listed) == sorted(defined)


@pytest.mark.parametrize("first_seed, settings", [(1, {}), (1000, {"switch": "always"})])
def test_random_calls_do_no_harm(twohand: Twohand, first_seed: int,
                                 settings: dict[str, str]) -> None:
    run = twohand.run("random_calls", first_seed, 40, mem="6M", add=[GUEST / "random_calls.c"],
                      settings=settings)
    tally = re.search(r"(\d+) calls, of which (\d+) succeeded", run.stdout)
    assert run.status == 0 and tally, run
    assert int(tally[1]) > 3000 and int(tally[2]) > 500


def test_the_elf_reader_survives_fuzzing(tmp_path: Path) -> None:
    corpus, source = tmp_path / "corpus", tmp_path / "seed.s"
    corpus.mkdir()
    source.write_text(".globl _start\n_start: ret\n.data\n.long 1\n.bss\n.skip 5000\n")
    for kind in ("-static", "-pie"):
        subprocess.run(["i686-linux-gnu-gcc", kind, "-s", "-nostdlib", "-Wl,-z,noseparate-code",
                        "-Wl,-z,norelro", source, "-o", corpus / kind[1:]], check=True)

    fuzzer = host_programs.build(tmp_path, "fuzz_elf", "kernel/process/elf.c", fuzzer=True)
    host_programs.check(fuzzer, "-seed=1", "-runs=200000", corpus)
