"""Short rounds of the stress program, which between them use every policy. `make soak` is long."""

import re
from itertools import zip_longest

import pytest

from conftest import Twohand
from twohand_cli import stress


def mixes() -> list[dict[str, str]]:
    """Every value of every setting. Local policies come last, where fewer others compete."""
    choices = stress.choices()
    longest = max(map(len, choices.values()))
    choices["resident"] = ["global"] * (longest - len(choices["resident"])) + choices["resident"]
    return [{name: value for name, value in zip(choices, values) if value}
            for values in zip_longest(*choices.values())]


def run_round(twohand: Twohand, seed: int, steps: int, settings: dict[str, str]) -> dict[str, int]:
    run = twohand.run("stress", seed, steps, mem="4M", swap=["192M:1"] * 2, add=[stress.PROGRAM],
                      cflags=["-O2"], settings=settings, timeout=300)
    assert run.stdout == f"seed {seed}: every byte was right\n", run
    return dict(run.stats["kernel"])


@pytest.mark.parametrize("seed, switch", [(1, "normal"), (2, "always")])
def test_the_defaults(twohand: Twohand, seed: int, switch: str) -> None:
    counters = run_round(twohand, seed, 1500, {"switch": switch})
    for kind in ("zero_fills", "file_ins", "swap_ins", "reclaims", "copies_on_write"):
        assert counters[kind] > 100, kind


@pytest.mark.parametrize("seed, settings", enumerate(mixes(), start=3),
                         ids=[",".join(mix.values()) for mix in mixes()])
def test_other_policies(twohand: Twohand, seed: int, settings: dict[str, str]) -> None:
    assert run_round(twohand, seed, 250, settings | {"switch": "always"})["swap_ins"] > 100


def test_soak_counts_its_faults(twohand: Twohand) -> None:
    run = twohand.call("soak", "--seed", 7, "--rounds", 1, "--steps", 20)
    assert run.status == 0, run
    assert re.search(r"Passed: seeds 7 to 7, [\d.]+ minutes, [1-9][\d,]{4,} faults", run.stdout)


def test_soak_prints_the_seed_of_a_failure(twohand: Twohand) -> None:
    run = twohand.call("soak", "--seed", 7, "--set", "crash=assert")
    assert run.status == 1 and "seed 7 failed" in run.stderr, run
    assert "twohand soak --seed 7 --rounds 1 --steps 5000 --set=crash=assert" in run.stderr
