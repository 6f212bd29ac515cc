"""Short rounds of the stress program, and proof that they can fail. `make soak` is long."""

import os
import re
import signal
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import pytest

from conftest import Twohand
from twohand_cli import stress
from twohand_cli.machine import MIB, PAGE_SIZE, Machine, Swap
from twohand_cli.session import Result, Session
from twohand_cli.stress import judge, settings
from twohand_cli.stress.bad_disks import FOR_EVER, Flaw
from twohand_cli.stress.round import Round

ROOMY = [Swap(64 * MIB, 1)] * 2
TIGHT = [Swap(8 * MIB, 1)] * 2
TIGHT_PAGES = TIGHT[0].size // PAGE_SIZE
MIXES = len(stress.policies("replacement"))

Build = Callable[[Round], Machine]


@pytest.fixture(scope="module")
def table() -> settings.Choices:
    return settings.choices()


@pytest.fixture
def build(twohand: Twohand, tmp_path: Path) -> Build:
    return lambda this: this.machine(twohand.compile(stress.PROGRAM, *stress.FLAGS), tmp_path)


def play(machine: Machine, meddle: Callable[[Session], object] = lambda _: None,
         patience: float = judge.PATIENCE) -> Result:
    """Calls `meddle` again and again, from when the workers are at work."""
    with Session(machine) as session:
        session.prepare()
        session.start()
        while b"." not in session.console.output and session.log.status is None:
            session.relay()
            assert not session.trouble()
            assert time.monotonic() < session.started_at + 10 * judge.PATIENCE
        return judge.watch(session, patience, go_on=lambda: meddle(session) is not False)


def passed(build: Build, this: Round) -> dict[str, int]:
    result = play(build(this))
    assert judge.verdict(result, this.is_lossy) is None, (str(this), result.messages)
    return {**result.stats["kernel"], **result.stats["swap_disk"]}


# ---- Rounds that pass ----

@pytest.mark.parametrize("seed, switch", [(1, "normal"), (2, "always")])
def test_the_defaults(build: Build, seed: int, switch: str) -> None:
    counters = passed(build, Round(seed, 1500, swap=ROOMY, settings={"switch": switch},
                                   options={"swapoff": 2}))
    for kind in ("zero_fills", "file_ins", "swap_ins", "reclaims", "copies_on_write"):
        assert counters[kind] > 100, kind


@pytest.mark.parametrize("number", range(MIXES))
def test_other_policies(build: Build, table: settings.Choices, number: int) -> None:
    """Between them, every value of every choice. Local policies come where few others compete."""
    words = {name: values for name, values in table.items()
             if not values[0].isdecimal() and name != "dma"}
    words["resident"] = ["global"] * (MIXES - len(words["resident"])) + words["resident"]
    mix = {name: values[number] for name, values in words.items() if number < len(values)}
    this = Round(3 + number, 250, swap=ROOMY, settings=mix | {"switch": "always"},
                 options={"swapoff": 2})
    # Not the faults: a mix that reads ahead well takes only a few dozen for thousands of pages.
    assert passed(build, this)["rd_bytes"] > 500 * PAGE_SIZE


@pytest.mark.parametrize("swap", [[], TIGHT], ids=["no-swap", "full-swap"])
def test_only_hogs_are_killed(build: Build, swap: list[Swap]) -> None:
    assert passed(build, Round(1, 500, 6 * MIB, swap, options={"hogs": 3}))["oom_kills"] >= 2


def test_strict_commit_refuses_the_hogs(build: Build) -> None:
    counters = passed(build, Round(1, 500, 6 * MIB, TIGHT, settings={"commit": "strict"},
                                   options={"hogs": 3, "swapoff": 2}))
    assert counters["oom_kills"] == 0 and counters["pages_written"] > TIGHT_PAGES


@pytest.mark.parametrize("direction", ["read", "write"])
@pytest.mark.parametrize("times", [3, FOR_EVER], ids=["passing", "lasting"])
def test_disk_errors_change_no_byte(build: Build, direction: str, times: int) -> None:
    flaw = Flaw("swap", direction, times, range(7, TIGHT_PAGES, 29))
    this = Round(1, 500, swap=TIGHT, flaws=[flaw], options={"ballast": 1})
    assert passed(build, this)["page_io_errors"] > 0


def test_a_host_that_holds_the_machine_up_causes_no_stall(build: Build) -> None:
    with Session(build(Round(1, 300, swap=ROOMY))) as session:
        session.prepare()
        session.start()
        session.qemu.process.send_signal(signal.SIGSTOP)
        os.waitpid(session.qemu.process.pid, os.WUNTRACED)
        clock = judge.OwnTime(session.qemu.process.pid)
        readings = set()
        for _ in range(5):
            time.sleep(judge.LOOK_SECONDS)
            readings.add(clock.seconds())
        assert len(readings) == 1
        session.qemu.process.send_signal(signal.SIGCONT)
        assert judge.verdict(judge.watch(session), is_lossy=False) is None


# ---- Rounds that must fail ----

def complaint(result: Result, is_lossy: bool = False) -> str:
    return judge.verdict(result, is_lossy) or "none"


def test_a_sleeping_machine_is_a_stall(build: Build) -> None:
    def stop_the_disk(session: Session) -> None:
        session.qemu.ask("block_set_io_throttle", device="swap", bps=1, bps_wr=0, bps_rd=0,
                         iops=0, iops_rd=0, iops_wr=0)

    machine = build(Round(1, 1_000_000, swap=ROOMY[:1], settings={"disk_timeout": "3600"}))
    assert "a stall" in complaint(play(machine, stop_the_disk, patience=1))


def test_a_busy_machine_is_a_stall(build: Build) -> None:
    machine = build(Round(1, 1_000_000, swap=ROOMY, options={"verbose": 0}))
    machine.command = ["sh", "-c", f"echo .; {' '.join(machine.command)}"]
    assert "a stall" in complaint(play(machine, patience=1))


def test_a_changed_byte_in_swap_is_found_even_where_pages_may_be_lost(build: Build) -> None:
    def spoil_pages(session: Session) -> None:
        """Only pages of data, which a tag fills to the end: a table's entries would be a panic."""
        with open(session.folder / "swap.img", "r+b", buffering=0) as disk:
            for page in range(1, TIGHT_PAGES):
                cell = os.pread(disk.fileno(), 8, page * PAGE_SIZE)
                first, second = (int.from_bytes(word, "little") for word in (cell[:4], cell[4:]))
                if first and second == 3 * first % 2**32:
                    os.pwrite(disk.fileno(), b"?", page * PAGE_SIZE)

    machine = build(Round(1, 1_000_000, swap=TIGHT, options={"ballast": 1, "lossy": 1}))
    assert "a wrong byte" in complaint(play(machine, spoil_pages), is_lossy=True)


def test_a_lost_page_is_a_failure_on_a_disk_that_should_be_sound(build: Build) -> None:
    flaw = Flaw("swap", "read", FOR_EVER, range(300, 2000, 29))
    result = play(build(Round(1, 5000, swap=ROOMY, flaws=[flaw], options={"lossy": 0})))
    assert re.search("SIGBUS|errno (5|14)|status 135|cannot be read",
                     " ".join([complaint(result), *result.messages]))
    assert judge.verdict(result, is_lossy=False)


def test_a_leaked_frame_is_found(build: Build) -> None:
    result = play(build(Round(1, 10, swap=ROOMY, settings={"crash": "leak"})))
    assert complaint(result) == "a leak: leaked_frames is 1"


def test_memory_that_stays_committed_is_found(build: Build) -> None:
    """A second cat starts after the first count, and is still there at the second."""
    machine = build(Round(1, 300, 8 * MIB, ROOMY))
    script = f"{' '.join(machine.command)} | sh -c 'head -n 1; cat | cat'"
    result = play(replace(machine, command=["sh", "-c", script]))
    assert re.search("a leak: .* committed", complaint(result))


def test_a_killed_worker_is_found(build: Build) -> None:
    """The plan counts on swap that takes no writes, and so much of it that RAM must overflow."""
    flaw = Flaw("swap", "write", FOR_EVER, range(1, 2 * TIGHT_PAGES))
    this = Round(1, 500, swap=[Swap(2 * TIGHT[0].size)], flaws=[flaw],
                 options={"bad_slots": 0, "ballast": 1})
    assert "a wrong kill" in complaint(play(build(this)))


def test_a_hog_that_is_killed_early_is_found(build: Build) -> None:
    flaw = Flaw("swap", "write", FOR_EVER, range(1, TIGHT_PAGES, 4))
    this = Round(1, 10, swap=TIGHT, flaws=[flaw], options={"bad_slots": 0, "hogs": 1})
    assert re.search(r"a wrong kill: the hog had \d+ pages", complaint(play(build(this))))


# ---- The command ----

def test_rounds_draw_every_value_and_every_hardship(table: settings.Choices) -> None:
    table = table | {"a_new_setting": ["off", "on"]}
    rounds = [Round.draw(seed, 100, table, {}) for seed in range(1, 2000)]
    for name in table.keys() - {"lotsfree"}:
        assert {this.settings.get(name) for this in rounds} == {None, *table[name]}, name
    assert {4 * MIB, 992 * MIB} <= {this.mem for this in rounds}
    assert {len(this.swap) for this in rounds} == {0, 1, 2, 3}
    assert any(this.is_lossy and {"hogs", "swapoff"} <= this.options.keys() and
               this.settings.get("commit") == "strict" for this in rounds)
    assert rounds[6] == Round.draw(7, 100, table, {})


def test_soak_stops_at_its_number_of_faults(twohand: Twohand) -> None:
    run = twohand.call("soak", "--seed", 7, "--faults", 1000, "--steps", 20, "--jobs", 2)
    assert run.status == 0, run
    assert re.search(r"Passed: seeds 7 to 8, [\d.]+ minutes, [1-9][\d,]{4,} faults", run.stdout)


def test_soak_prints_the_seed_of_a_failure(twohand: Twohand) -> None:
    run = twohand.call("soak", "--seed", 7, "--set", "crash=assert")
    assert run.status == 1 and "seed 7 failed" in run.stderr, run
    assert "twohand soak --seed 7 --rounds 1 --steps 5000 --set=crash=assert" in run.stderr
