"""The textbook kernel stands alone, and each extra can be deleted."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from conftest import BUILD_SECONDS, Twohand
from gdb_session import debug, find
from test_layers import needs, sources
from twohand_cli.tree import HOME, KERNEL
from without_extras import copy_core

EXTRAS = sorted({file.parent.name for file in HOME.source.glob("extras/*/*.c")})
SETTINGS = [(file.parent.name, name) for file in sorted(HOME.source.glob("extras/*/*.c"))
            for name in re.findall(r'^SETTING\(\w+, "(\w+)"', file.read_text(), re.MULTILINE)]


def link(extras: list[str], folder: Path) -> subprocess.CompletedProcess[str]:
    """Links the objects of the core and of these extras, as make's first pass does."""
    HOME.ensure(KERNEL)
    files = sources(HOME.source, "boot", "drivers", "kernel", "lib", "mm")
    files += [f"extras/{extra}/{file.name}" for extra in extras
              for file in HOME.source.glob(f"extras/{extra}/*.[cS]")]
    objects = [f"build/obj/kernel/{file}.o" for file in files if not file.endswith(".h")]
    return subprocess.run(["i686-linux-gnu-gcc", "-nostdlib", "-static", "-no-pie", "-T",
                           "linker.ld", *objects, "-lgcc", "-o", folder / "kernel.elf"],
                          cwd=HOME.source, capture_output=True, text=True)


@pytest.mark.parametrize("extra", EXTRAS)
def test_only_an_extra_that_says_so_needs_another(extra: str, tmp_path: Path) -> None:
    others = [other for other in EXTRAS if other != extra]
    independent = [other for other in others if extra not in needs(HOME.source, other)]
    linked = link(independent, tmp_path)
    assert linked.returncode == 0, linked.stderr
    if independent != others:
        assert "undefined reference" in link(others, tmp_path).stderr


def test_on_the_core_one_fault_reads_one_page(twohand: Twohand) -> None:
    run = twohand.run("sweep", 6, 2, mem="4M", options=["--core"])
    assert run.status == 0, run
    faults, disk = run.stats["kernel"]["swap_ins"], run.stats["swap_disk"]
    assert faults > 1000
    assert disk["rd_bytes"] == 4096 * (faults + 1), "one more is the swap header"


def test_gdb_stops_at_a_swap_in_on_the_core(twohand: Twohand, tmp_path: Path) -> None:
    steps = {"stop": "vm break swap-in; continue; backtrace", "files": "info sources"}
    said = debug(twohand, tmp_path, steps, "--core", "--mem", "4M", "--", "sweep", 4, 2)
    find("fault_swap_in", said["stop"])
    assert "mm/fault.c" in said["files"] and "extras/" not in said["files"]


@pytest.mark.parametrize("extra, setting", SETTINGS)
def test_the_core_says_whose_a_setting_is(twohand: Twohand, extra: str, setting: str) -> None:
    run = twohand.call("run", "--core", "--set", f"{setting}=1", "--", "true")
    assert run.status == 2 and f"{setting} belongs to extras/{extra}" in run.stderr, run


@pytest.mark.skipif(not EXTRAS, reason="this tree is such a copy")
def test_a_copy_without_extras_builds_boots_and_says_what_it_lacks(tmp_path: Path) -> None:
    """The quick form of `make test-core`."""
    def call(*words: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(words, cwd=tree, capture_output=True, text=True,
                              stdin=subprocess.DEVNULL, timeout=2 * BUILD_SECONDS)

    tree = copy_core(tmp_path)
    tests = call(sys.executable, "-m", "pytest", f"--basetemp={tmp_path}/runs", "-k",
                 "test_faults or test_layers or every_link or every_source_file or every_call")
    assert tests.returncode == 0, tests.stdout[-4000:]
    for extra, command in (("exact", "sim --on-kernel --policy lru --frames 2 A"),
                           ("record", "record -o references -- true")):
        done = call("scripts/twohand", *command.split())
        assert done.returncode != 0 and f"needs extras/{extra}, which is missing" in done.stderr
