"""The policies in the simulator: the books' answers, each definition, and what theory demands."""

import re
import resource
import subprocess
from collections import Counter
from itertools import pairwise
from pathlib import Path

import pytest

import host_programs
from reference_strings import WORKING_SET_STRING, WORKING_SETS, random_string, textbook
from twohand_cli.sim import engine
from twohand_cli.sim.account import Account, Run
from twohand_cli.sim.engine import Source
from twohand_cli.sim.table import resident_sets
from twohand_cli.tree import HOME, SIMULATOR, SOURCES


def simulate(string: str, run: Run, **settings: object) -> Account:
    values = {key: str(value) for key, value in settings.items()}
    return engine.simulate(Source(string), [run], values, steps=10_000)[0]


def victims(account: Account) -> str:
    return " ".join(page for step in account.steps for page in step.evicted)


@pytest.mark.parametrize("string, answers", textbook().items())
def test_the_textbooks_counts(string: str, answers: dict[Run, int]) -> None:
    accounts = engine.simulate(Source(string), list(answers))
    assert {it.run: it.faults for it in accounts} == answers
    assert all(it.faults_when_full == it.faults - it.limit for it in accounts)


@pytest.mark.parametrize("window", WORKING_SETS)
def test_the_textbooks_working_sets(window: int) -> None:
    account = simulate(WORKING_SET_STRING, Run("lru", None, "working-set"), window=window)
    assert "|".join(map(" ".join, resident_sets(account.steps))) == WORKING_SETS[window]


# Worked out from the definitions: frames, settings, string, and the victims under two neighbours.
NEIGHBOURS: list[tuple[int, dict[str, int], str, dict[str, str]]] = [
    (3, {}, "1 2 3 1 4", {"fifo": "1", "lru": "2"}),
    (3, {}, "1 2 3 2 4", {"mru": "2", "lifo": "3"}),
    (3, {}, "1 2 3 4 1 2", {"opt": "3", "lru": "1 2 3"}),
    (3, {}, "1 2 3 4 2 5", {"second-chance": "1 3", "fifo": "1 2"}),
    (3, {}, "1 2 3 1 4", {"clock": "1", "lru": "2"}),
    # A use before the front hand comes is wiped out, and one between the hands saves the page.
    (4, {"handspread": 1}, "1 2 3 4 5 3 6 7", {"two-handed": "1 2 3", "clock": "1 2 4"}),
    (4, {"handspread": 1}, "1 2 3 4 5 2 6", {"two-handed": "1 3", "fifo": "1 2"}),
    (3, {}, "1w 2 3 4", {"enhanced-clock": "2", "clock": "1"}),
    (3, {"tick": 4}, "1 2 3 1 1 2w 4", {"nru": "3", "enhanced-clock": "1"}),
    (2, {"tick": 2}, "1w 2 2 3", {"nru": "1", "enhanced-clock": "2"}),
    (2, {"tick": 1}, "1 1 1 2 3", {"nfu": "2", "aging": "1"}),
    (2, {"tick": 4}, "1 1 1 2 3", {"lfu": "2", "nfu": "1"}),
    (2, {}, "1 2 2 3", {"mfu": "2", "lfu": "1"}),
    (2, {"tick": 1}, "1 1 1 1 2 2 2 3", {"linux-age": "1", "nfu": "2"}),
    (2, {"tick": 1}, "1 1 1 2 2 3", {"linux-age": "2", "aging": "1"}),
    (3, {"window": 2}, "1w 2 3w 4 4 4 4 5", {"wsclock": "2 3", "clock": "1 2"}),
    (3, {}, "1 1 2 3 4", {"split-lru": "2", "lru": "1"}),
    (3, {}, "1 1 2 2 3 4", {"split-lru": "3", "lru": "1"}),
    (3, {}, "1 1 2 2 3 4 5", {"split-lru": "3 1", "lfu": "3 4"}),
]


@pytest.mark.parametrize("frames, settings, string, expected", NEIGHBOURS)
def test_a_policy_differs_from_its_neighbour(frames: int, settings: dict[str, int], string: str,
                                             expected: dict[str, str]) -> None:
    assert {name: victims(simulate(string, Run(name, frames), **settings))
            for name in expected} == expected


@pytest.mark.parametrize("resident, frames, settings, string, dropped_at", [
    ("working-set", None, {"window": 3}, "1 2 3 3 3 4", {4: "1", 5: "2"}),
    ("pff", None, {"pff_grow": 3}, "1 2 3 3 3 4", {6: "1 2"}),
    ("pff", None, {"pff_grow": 4}, "1 2 3 3 3 4", {}),
    ("pff", None, {"pff_grow": 3, "pff_shrink": 4}, "1 2 3 3 3 4", {6: "1"}),
    ("vsws", None, {"vsws_m": 2, "vsws_l": 4, "vsws_q": 9}, "1 2 2 2 2 2 2 2", {8: "1"}),
    ("vsws", None, {"vsws_m": 2, "vsws_l": 4, "vsws_q": 2}, "1 2 2 2 2 2 2 2", {6: "1"}),
    ("vsws", None, {"vsws_m": 3, "vsws_l": 4, "vsws_q": 2}, "1 2 2 2 2 2 2 2", {7: "1"}),
    ("trim", 4, {"trim_percent": 50}, "1 2 3 4 1 5", {6: "2 3"}),
    ("global", 4, {}, "1 2 3 4 1 5", {6: "2"}),
    ("fixed", 4, {"quota": 3}, "1 2 3 4 1 5", {4: "1", 5: "2", 6: "3"}),
])
def test_a_resident_set_follows_its_rule(resident: str, frames: int | None, string: str,
                                         settings: dict[str, int],
                                         dropped_at: dict[int, str]) -> None:
    steps = simulate(string, Run("lru", frames, resident), **settings).steps
    assert {time: " ".join(step.evicted)
            for time, step in enumerate(steps, 1) if step.evicted} == dropped_at


def test_shares() -> None:
    assert engine.shares(Run("lru", 62, "proportional"), [10, 127], {}) == [4, 57]
    assert engine.shares(Run("lru", 62, "equal"), [10, 127], {}) == [31, 31]
    cycle = Source("1 2 3 4 5 " * 3)
    runs = [Run("lru", 62, "proportional"), Run("lru", 62, "equal")]
    assert [it.faults for it in engine.simulate(cycle, runs, sizes=[10, 127])] == [15, 5]


def test_wsclock_writes_old_pages_without_evicting_them() -> None:
    last = simulate("1w 2 3w 4 4 4 4 5", Run("wsclock", 3), window=2).steps[-1]
    assert last.writes == 2 and not any(it and it.dirty for it in last.frames)


def test_a_load_need_not_count_as_a_use() -> None:
    assert victims(simulate("1 2 3 1 4", Run("clock", 3), load_is_use="off")) == "2"


def test_random_is_even_and_follows_its_seed() -> None:
    string = " ".join(map(str, range(4004)))
    first, again, other = (simulate(string, Run("random", 4), seed=seed) for seed in (1, 1, 2))
    assert victims(first) == victims(again) != victims(other)
    frames = Counter(index for step in first.steps[4:] for index, it in enumerate(step.frames)
                     if it and it.page == step.page)
    assert len(frames) == 4 and all(880 < count < 1120 for count in frames.values())


@pytest.mark.parametrize("seed", range(12))
def test_nothing_beats_opt_and_stack_policies_never_get_worse(seed: int) -> None:
    names, sizes = list(engine.catalog().replacements), range(1, 16)
    accounts = engine.simulate(Source(random_string(seed, 400, 14)),
                               [Run(name, size) for name in names for size in sizes])
    faults = {name: [it.faults for it in accounts if it.run.replace == name] for name in names}
    for name in names:
        assert all(best <= its for best, its in zip(faults["opt"], faults[name])), name
    for name in ("lru", "opt"):
        assert all(fewer >= more for fewer, more in pairwise(faults[name])), name
    assert faults["clock"] == faults["second-chance"]


@pytest.mark.parametrize("pages", [1, 9, 700])
def test_the_one_pass_sweep_equals_lru_run_for_each_size(pages: int) -> None:
    source = Source(random_string(pages, 6000, pages))
    sizes = [1, 2, 3, 5, 8, 9, 10, 64, 333, 699, 700, 5000]
    swept = engine.simulate(source, [Run("lru", size) for size in sizes])
    assert swept == [engine.simulate(source, [Run("lru", size)])[0] for size in sizes]


def test_a_trace_streams_through_less_memory_than_it_would_fill() -> None:
    references, limit = 4_000_000, 12 << 20
    runs = [word for name, size in [("fifo", 2), ("clock", 2), *(("lru", n) for n in range(1, 50))]
            for word in (name, "global", str(size))]
    done = subprocess.run(
        [HOME.built(SIMULATOR), "replace", "0", "1", "1", "1", *runs], capture_output=True,
        input=b"1 2 3 4 " * (references // 4), check=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit)))
    faults = [int(line.split()[3]) for line in done.stdout.splitlines() if b"total" in line]
    assert faults == [references] * 5 + [4] * 46


def policy_sources(*patterns: str) -> list[str]:
    return [str(file) for pattern in patterns for file in (HOME.source / "mm/policy").glob(pattern)]


def test_every_policy_spares_locked_pages_and_finds_the_rest(tmp_path: Path) -> None:
    sources = policy_sources("replacement/*.c", "resident/*.c", "pool.c", "set.c", "catalog.c")
    host_programs.check(host_programs.build(tmp_path, "pools", *sources))


def test_the_load_criteria_and_victims_follow_their_definitions(tmp_path: Path) -> None:
    sources = policy_sources("load/*.c", "victim/*.c")
    host_programs.check(host_programs.build(tmp_path, "load_policies", *sources))


def test_the_manuals_new_policy(tmp_path: Path) -> None:
    """Follows the page's steps in a copy of the tree: one file, and then its commands."""
    page = (HOME.source / "docs/adding-a-policy.md").read_text()
    name, = set(re.findall(r"`(mm/policy/replacement/\w+\.c)`", page))
    source, = re.findall(r"```c\n(.*?)```", page, re.DOTALL)
    assert source.count("\n") < 60

    HOME.ensure("kernel.elf", "root.img", SIMULATOR)
    tree = tmp_path / "tree"
    for part in (*SOURCES, "scripts", "build/obj/kernel", "build/obj/host", "build/obj/user",
                 "build/bin"):
        (tree / part).parent.mkdir(parents=True, exist_ok=True)
        if part != "extras" or (HOME.source / part).exists():
            subprocess.run(["cp", "-aT", HOME.source / part, tree / part], check=True)
    (tree / name).write_text(source)

    examples = re.findall(r"^\$ twohand (.*)\n((?:[^$`].*\n|\n)*)", page, re.MULTILINE)
    assert len(examples) >= 3
    for command, expected in examples:
        if "--on-kernel" in command and not (tree / "extras").exists():
            continue
        done = subprocess.run(f"scripts/twohand {command} 2>&1", shell=True, cwd=tree, text=True,
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, timeout=900)
        assert done.returncode == 0 and expected.strip() in done.stdout, done.stdout
