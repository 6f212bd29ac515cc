"""Exact mode: the same policies on real page faults."""

import json
import re
from pathlib import Path

import pytest

from conftest import LEAK_COUNTERS, Twohand
from guest_cases import guest_cases
from reference_strings import WORKING_SET_STRING, WORKING_SETS, random_string, textbook
from test_experiment import Laboratory
from twohand_cli.sim import engine, exact
from twohand_cli.sim.account import Account, Run
from twohand_cli.sim.engine import Source
from twohand_cli.sim.table import resident_sets

STEPS = 1000
SIZES = [10, 30]

test_exact_mode_calls = guest_cases(Path(__file__).parent / "exact_calls.c", mem="8M")


def on_kernel(string: str, runs: list[Run], settings: dict[str, str]) -> list[Account]:
    """Also checks that the faults and the writes were real."""
    settings = settings | {"check": "on"}
    accounts, result = exact.on_kernel(Source(string), runs, settings, STEPS, SIZES)
    counters, disk = result.stats["kernel"], result.stats["swap_disk"]
    faults, writes = sum(it.faults for it in accounts), sum(it.writes for it in accounts)
    assert [counters[name] for name in LEAK_COUNTERS] == [0, 0, 0]
    assert counters["swap_ins"] == faults <= disk["rd_operations"]
    assert disk["wr_bytes"] == 4096 * (writes + len(runs) * len(set(re.findall(r"\d+", string))))
    return accounts


@pytest.mark.parametrize("string, answers", textbook().items())
def test_the_textbooks_counts(string: str, answers: dict[Run, int]) -> None:
    assert {it.run: it.faults for it in on_kernel(string, list(answers), {})} == answers


@pytest.mark.parametrize("window", WORKING_SETS)
def test_the_textbooks_working_sets(window: int) -> None:
    account, = on_kernel(WORKING_SET_STRING, [Run("lru", None, "working-set")],
                         {"window": str(window)})
    assert "|".join(map(" ".join, resident_sets(account.steps))) == WORKING_SETS[window]


@pytest.mark.parametrize("seed, frames, settings, kernel_only", [
    (1, 4, {"window": "3", "quota": "3"}, {}),
    (2, 6, {"tick": "3", "handspread": "2", "load_is_use": "off", "pff_shrink": "5", "seed": "9"},
     {"resident": "equal", "replace": "nru", "switch": "always"}),
    (3, 1, {"window": "1", "tick": "1"}, {"buffering": "off", "cleaning": "ahead"}),
])
def test_kernel_and_simulator_agree_step_for_step(seed: int, frames: int, settings: dict[str, str],
                                                  kernel_only: dict[str, str]) -> None:
    catalog, string = engine.catalog(), random_string(seed, 60 if frames > 1 else 20, 10)
    runs = [Run(name, frames) for name in catalog.replacements]
    runs += [Run("clock", 2 * frames, name) for name in catalog.allocations]
    simulated = engine.simulate(Source(string), runs, settings, STEPS, SIZES)
    for real, model in zip(on_kernel(string, runs, settings | kernel_only), simulated, strict=True):
        assert real.steps and real == model, real.run


def test_the_command(twohand: Twohand) -> None:
    run = twohand.call("sim", "--on-kernel", "--policy", "opt", "--frames", 2, "--json", "A B* C A")
    result = json.loads(run.stdout)
    assert (result["faults"], result["writes"]) == (3, 1)
    assert result["swap_disk"]["rd_operations"] >= 3


def test_opt_is_best_and_more_frames_help_lru(twohand: Twohand, tmp_path: Path) -> None:
    lab = Laboratory(twohand, tmp_path)
    lab.measure("replacement")
    for frames in (3, 4, 5):
        assert lab.column("faults", frames=frames, replace="opt")[0] < min(
            lab.column("faults", frames=frames)[:-1])
    lru = lab.column("faults", replace="lru")
    assert lru == sorted(set(lru), reverse=True)
