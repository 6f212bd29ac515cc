"""Programs that are built without -static, and the library frames that they share."""

import subprocess
from pathlib import Path

import pytest

from conftest import Twohand

MAIN = r"""
#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
static __thread int counter = 5;
static char zeroes[100000];
int main(int argc, char **argv)
{
    void *library = dlopen("/tmp/plugin.so", RTLD_NOW);
    int (*twice)(int) = library ? dlsym(library, "twice") : NULL;
    printf("%s %.3f %d\n", argv[1], cos(argc), twice ? twice(counter + zeroes[argc]) : -1);
}
"""


def build(output: Path, text: str, *flags: str) -> Path:
    subprocess.run(["i686-linux-gnu-gcc", "-xc", "-", "-o", output, *flags, "-lm"], input=text,
                   text=True, check=True)
    return output


@pytest.mark.parametrize("flags, command", [
    (["-pie"], []), (["-no-pie"], []), (["-pie"], ["/lib/ld-linux.so.2"]),
])
def test_a_dynamic_program_runs(twohand: Twohand, tmp_path: Path, flags: list[str],
                                command: list[str]) -> None:
    plugin = build(tmp_path / "plugin.so", "int twice(int x) { return 2 * x; }", "-shared", "-fpic")
    run = twohand.run(*command, "/bin/main", "hello", mem="4M",
                      add=[build(tmp_path / "main", MAIN, *flags)],
                      options=["--put", f"{plugin}:/tmp/plugin.so"])
    assert (run.stdout, run.stderr) == ("hello -0.416 10\n", "")


def test_a_static_program_may_be_position_independent(twohand: Twohand, tmp_path: Path) -> None:
    program = build(tmp_path / "main", "int main(void) { return 7; }", "-static-pie")
    assert twohand.run("main", add=[program]).status == 7


def test_a_missing_linker_is_named(twohand: Twohand, tmp_path: Path) -> None:
    program = build(tmp_path / "main", MAIN, "-Wl,--dynamic-linker=/lib/other.so")
    run = twohand.run("main", add=[program])
    assert run.status == 126 and "its dynamic linker /lib/other.so is missing" in run.stderr, run


def test_processes_share_the_frames_of_the_library(twohand: Twohand) -> None:
    run = twohand.run("dynamic", 7)
    rows = [[int(word) for word in line.split()] for line in run.stdout.splitlines()[2:]]
    assert run.status == 0 and len(rows) == 8, run
    assert rows[0][2] == 0  # Alone, it shares nothing.
    _, resident, shared, written, proportional = rows[-1]
    assert shared > 0.6 * resident and 0 < written < 0.2 * resident and proportional < resident / 2
