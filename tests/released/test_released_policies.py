"""A policy file that was written for release 1.0.0 works unchanged, at its documented path."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from twohand_cli.lab import handout
from twohand_cli.tree import HOME, KERNEL, ROOT_IMAGE, SIMULATOR

pytestmark = pytest.mark.xdist_group("released policies")

POLICIES = Path(__file__).parent / "policies"
BUILT = ("build/obj/kernel", "build/obj/host", "build/obj/user", "build/obj/extras", "build/bin")
STRING = "1 2 3 5 2 5 4 3 5 4 2 4".split()  # The manual's: gclock takes 7 faults in 3 frames.
ON_KERNEL = pytest.param(["--on-kernel"], marks=pytest.mark.skipif(
    not (HOME.source / "extras/exact").exists(), reason="it needs extras/exact"))


@pytest.fixture(scope="module")
def tree(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A copy of the checkout with the policies in it. It has the objects, to save time."""
    HOME.ensure(KERNEL, ROOT_IMAGE, SIMULATOR)
    copy = tmp_path_factory.mktemp("tree")
    parts = [part for part in (*handout.COPIED, *BUILT) if (HOME.source / part).exists()]
    subprocess.run(["cp", "-a", "--parents", *parts, copy], cwd=HOME.source, check=True)
    shutil.copytree(POLICIES, copy / "mm/policy/replacement", dirs_exist_ok=True)
    return copy


def output(tree: Path, *command: str) -> str:
    done = subprocess.run(command, cwd=tree, stdin=subprocess.DEVNULL, capture_output=True,
                          text=True, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


# With no credits it is the plain clock, which takes 8.
@pytest.mark.parametrize("where", [[], ON_KERNEL], ids=["simulated", "on the kernel"])
@pytest.mark.parametrize("policy, faults", [
    ("gclock", 7), ("tunable", 7), ("tunable --set most_credits=0", 8)])
def test_it_takes_the_same_faults(tree: Path, where: list[str], policy: str, faults: int) -> None:
    said = output(tree, "scripts/twohand", "sim", "--policy", *policy.split(), "--frames", "3",
                  "--json", *where, *STRING)
    assert json.loads(said)["faults"] == faults


@pytest.mark.parametrize("options", [
    "--set replace=gclock", "--core --set replace=tunable --set most_credits=1"])
def test_it_manages_the_whole_machine(tree: Path, options: str) -> None:
    output(tree, "scripts/twohand", "run", "--mem", "4M", "--set", "check=on", *options.split(),
           "--stats", "stats.json", "--", "sweep", "6", "1")
    assert json.loads((tree / "stats.json").read_text())["kernel"]["pages_scanned"] > 0


def test_the_suite_builds_it_for_the_host_and_checks_it(tree: Path) -> None:
    output(tree, sys.executable, "-m", "pytest", f"--basetemp={tree}/build/tmp",
           "tests/test_sim.py::test_every_policy_spares_locked_pages_and_finds_the_rest")
