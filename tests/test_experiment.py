"""The demonstration and the experiments, in their short forms: each shows what the book says."""

import csv
import re
from pathlib import Path

import pytest
from conftest import Twohand


class Laboratory:
    def __init__(self, twohand: Twohand, folder: Path) -> None:
        self.twohand, self.folder = twohand, folder

    def measure(self, name: str) -> None:
        run = self.twohand.call("experiment", name, "--quick", "-o", self.folder, timeout=600)
        assert run.status == 0 and "[1/" in run.stdout, run
        assert (self.folder / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        self.rows = list(csv.DictReader((self.folder / f"{name}.csv").read_text().splitlines()))

    def column(self, name: str, **where: object) -> list[float]:
        return [float(row[name]) for row in self.rows
                if all(row[key] == str(value) for key, value in where.items())]


@pytest.fixture
def lab(twohand: Twohand, tmp_path: Path) -> Laboratory:
    return Laboratory(twohand, tmp_path / "new folder")


def test_the_demonstration_compares_two_runs(twohand: Twohand) -> None:
    run = twohand.call("demo", "--seconds", "2", timeout=300)
    assert run.status == 0, run
    table = {label: (int(off.replace(",", "")), int(on.replace(",", ""))) for label, off, on
             in re.findall(r"^([a-z][a-zA-Z ()]+?) +([\d,]+) +([\d,]+)$", run.stdout, re.M)}
    assert len(re.findall(r"^ +[12]( +[\d,]+){4}$", run.stdout, re.M)) == 4
    assert table["suspensions"][0] == 0 < table["suspensions"][1]
    assert min(table["swap requests"] + table["work done (page visits)"]) > 0


def test_too_many_jobs_thrash(lab: Laboratory) -> None:
    lab.measure("thrashing")
    few, many = lab.column("swap_faults_a_second", load="off")
    assert few == 0 < many


def test_the_working_set_follows_the_locality(lab: Laboratory) -> None:
    lab.measure("working-set")
    sizes = lab.column("working_set_mib")
    assert all(any(0 <= size - locality < 0.5 for size in sizes) for locality in (3, 5, 2))


def test_hands_close_together_evict_pages_that_are_in_use(lab: Laboratory) -> None:
    lab.measure("hands")
    close, apart = lab.column("reclaims")
    assert close > apart
    close, apart = lab.column("pages_scanned")
    assert close < apart, "hands that spare the busy pages must go further for their victims"


def test_buffering_saves_reads_and_writes(lab: Laboratory) -> None:
    lab.measure("buffering")
    assert lab.column("reclaims", buffering="two-lists") > lab.column("reclaims", buffering="off")
    assert lab.column("writes", buffering="two-lists") < lab.column("writes", buffering="off")


def test_the_lazy_buddy_splits_and_merges_less(lab: Laboratory) -> None:
    lab.measure("buddy")
    for counter in ("splits", "merges"):
        assert lab.column(counter, buddy="lazy") < lab.column(counter, buddy="eager")


def test_an_unknown_experiment_is_refused_with_the_known_ones(twohand: Twohand) -> None:
    run = twohand.call("experiment", "none")
    assert run.status == 2 and "thrashing" in run.stderr
