"""`twohand sim` as its users see it: tables, comparisons, files, quizzes and wrong calls."""

import csv
import json
import re
from pathlib import Path

import pytest

from conftest import Twohand

STALLINGS = "2 3 2 1 5 2 4 5 3 2 5 2"
BELADY = "1 2 3 4 1 2 5 1 2 3 4 5"


def sim(twohand: Twohand, options: str, *words: object, stdin: bytes = b"") -> str:
    run = twohand.call("sim", *options.split(), *words, stdin=stdin)
    assert run.status == 0, run
    return run.stdout


def test_the_clocks_table_shows_bits_hand_and_faults(twohand: Twohand) -> None:
    assert sim(twohand, "--policy CLOCK --frames 3", STALLINGS).splitlines()[3:9] == [
        "reference   2    3    2    1    5    2    4    5    3    2    5    2",
        "frame 1     2*   2*   2*  >2*   5*   5*  >5*  >5*   3*   3*  >3*  >3*",
        "frame 2    >.    3*   3*   3*  >3    2*   2*   2*  >2   >2*   2    2*",
        "frame 3     .   >.   >.    1*   1   >1    4*   4*   4    4    5*   5*",
        "fault       F    F         F    F    F    F         F         F",
        "evicted                         2    3    1         5         4"]


def test_json(twohand: Twohand) -> None:
    result = json.loads(sim(twohand, "--set replace=fifo --frames 2 --json --file -",
                            stdin=b"A* B C A"))
    assert (result["references"], result["faults"], result["writes"]) == (4, 4, 1)
    assert ["".join(step["frames"]) for step in result["steps"]] == ["A", "AB", "CB", "CA"]


def test_a_comparison_measures_from_opt(twohand: Twohand) -> None:
    text = sim(twohand, "--policy fifo,opt --policy working-set --frames 3", STALLINGS)
    assert re.search(r"^fifo +9 +6 +75.0% .* \+50.0%$", text, re.MULTILINE)
    assert "working-set/lru" in text


def test_a_sweep_as_text_csv_and_plot(twohand: Twohand, tmp_path: Path) -> None:
    assert "Belady's anomaly: fifo has 9 faults with 3 frames, and 10 with 4" in sim(
        twohand, "--policy fifo,lru --frames 1-5", BELADY)
    plot = tmp_path / "plot.svg"
    text = sim(twohand, "--policy fifo,lru --frames 3,4 --csv --plot", plot, BELADY)
    assert [(row["policy"], row["frames"], row["faults"]) for row in csv.DictReader(text.split())] \
        == [("fifo", "3", "9"), ("fifo", "4", "10"), ("lru", "3", "10"), ("lru", "4", "8")]
    assert all(f"<!-- {word} -->" in plot.read_text() for word in ("fifo", "lru", "page faults"))


def test_every_eviction_is_explained(twohand: Twohand) -> None:
    result = json.loads(sim(twohand, "--policy all,pff,vsws,trim,working-set --frames 3 --explain "
                                     "--json", "1w 2 3 1 4 4 4 4 5 2 6"))
    steps = [step for run in result["runs"] for step in run["steps"]]
    assert all(len(step.get("reasons", [])) == len(step["evicted"]) for step in steps)
    assert ("4 replaces 2, the least recently used page. Before: 1 (last used at 4), "
            "2 (last used at 2), 3 (last used at 3).") in sim(
                twohand, "--policy lru --frames 3 --explain", "1 2 3 1 4")


def test_a_quiz_holds_back_its_answer(twohand: Twohand) -> None:
    question = sim(twohand, "--quiz 7")
    assert question == sim(twohand, "--quiz 7") != sim(twohand, "--quiz 8").replace("8", "7")
    assert not re.search(r"\d faults|evicted", question)
    quiz = json.loads(sim(twohand, "--quiz 7 --json"))
    assert quiz["string"] in question
    assert sim(twohand, "--quiz 7 --answer") == sim(
        twohand, "--policy {replace} --frames {frames}".format(**quiz["runs"][0]), quiz["string"])


def test_a_long_trace_gets_its_totals_alone(twohand: Twohand) -> None:
    text = sim(twohand, "--policy lru --frames 2", "1 2 3 " * 100)
    assert "300 faults" in text and "frame 1" not in text


@pytest.mark.parametrize("options, string, message", [
    ("--policy lru --frames 0", "1 2", "not a number of frames from 1 to"),
    ("--policy lru --frames 1-999999", "1 2", "at most 20000 sizes"),
    ("--policy lru --frames 3", "", "there are no references"),
    ("--policy lru", "1 2", "--frames"),
    ("--frames 3", "1 2", "name a policy"),
    ("--policy lur --frames 3", "1 2", "choose from two-handed, aging"),
    ("--policy lru --set replace=fifo --frames 3", "1 2", "different policies"),
    ("--policy lru --frames 3 --set tick=0", "1 2", "from 1 to"),
    ("--policy lru --frames 3 --set tock=1", "1 2", "choose from"),
    ("--policy lru --frames 3 --page-size 0", "1 2", "not a page size"),
    ("--policy lru --frames 3 --plot x.doc", "1 2", ".png"),
    ("--policy lru --frames 3 --file missing", None, "missing: No such file"),
    ("--policy lru --frames 200 --table", " ".join(map(str, range(200))), "at most 128 pages"),
    ("--policy lru --frames 3 --on-kernel", " ".join(map(str, range(1025))), "at most 1024"),
], ids=lambda value: str(value)[:30])
def test_a_wrong_call_is_refused(twohand: Twohand, options: str, string: str | None,
                                 message: str) -> None:
    run = twohand.call("sim", *options.split(), *([] if string is None else [string]))
    assert (run.status, run.stdout) == (2, "") and message in run.stderr, run
