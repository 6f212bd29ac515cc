"""twohand model: partitions, the buddy system and the lazy buddy, and the lists that they read."""

import random
from pathlib import Path
from typing import Any

import host_programs
import pytest
from model_calls import column, figure, refusal, result

K, M = 1 << 10, 1 << 20


def addresses(words: str, unit: int) -> dict[str, list[int | None]]:
    return {run["policy"]: [it and it // unit for it in column(run, "address")]
            for run in result(words)["runs"]}


def test_the_five_holes() -> None:
    # They begin at 0, 100, 600, 800 and 1100. Only best fit keeps the 600 for the last request.
    assert addresses("partitions --holes 100K,500K,200K,300K,600K 212K 417K 112K 426K", K) == {
        "first-fit": [100, 1100, 312, None], "best-fit": [800, 100, 600, 1100],
        "next-fit": [100, 1100, 1517, None], "worst-fit": [1100, 100, 1312, None]}


def test_the_eight_holes() -> None:
    # They begin at 0, 10, 14, 34, 52, 59, 68 and 80.
    assert addresses("partitions --holes '10M 4M 20M 18M 7M 9M 12M 15M' --unit M 12 10 9", M) == {
        "first-fit": [14, 0, 34], "best-fit": [68, 0, 59],
        "next-fit": [14, 34, 59], "worst-fit": [14, 34, 80]}


DYNAMIC = ("partitions --memory 56M --policy first "
           "'P1=20M P2=14M P3=18M free P2 P4=8M free P1 P2=14M P5=16M")


def test_dynamic_partitions_fragment() -> None:
    run, = result(f"{DYNAMIC}'")["runs"]
    assert [(it["name"], it["size"] // M) for it in run["steps"][-1]["blocks"]] == [
        ("P2", 14), (None, 6), ("P4", 8), (None, 6), ("P3", 18), (None, 4)]
    assert (run["refused"], run["free"], run["external"]) == (1, 16 * M, 10 * M)
    assert figure(f"{DYNAMIC}'")[9].endswith("no room; 16M is free, but in 3 holes")


def test_compaction_moves_what_lies_above_a_hole() -> None:
    for words in (f"{DYNAMIC}' --compact", f"{DYNAMIC}, free P5, compact, P5=16M'"):
        run, = result(words)["runs"]
        assert (run["moved"], run["free"], run["steps"][-1]["address"]) == (26 * M, 0, 40 * M)
    assert result("partitions --memory 10 --compact 5 6")["runs"][0]["compactions"] == 0


def test_holes_join_but_not_across_what_separates_them() -> None:
    run, = result("partitions --holes 30,30 --policy first", "10 10 10 30 -A -C -B -D")["runs"]
    assert column(run, "holes") == [2, 2, 1, 0, 1, 2, 1, 2]


def test_fixed_partitions_waste_their_insides() -> None:
    run, = result("partitions --fixed 2M,4M,8M --policy best 3M 1M 1M 1M")["runs"]
    assert column(run, "address") == [2 * M, 0, 6 * M, None]
    assert run["internal"] == (1 + 1 + 7) * M


def test_the_buddy_figure() -> None:
    lines = figure("buddy '100K, 240K, 64K, 256K, release B, release A, 75K, release C, "
                   "release E, release D'")
    assert lines[:11] == [
        "Start           |............................1M............................|",
        "Request A=100K  |A=128K|...128K..|.....256K....|............512K...........|",
        "Request B=240K  |A=128K|...128K..|    B=256K   |............512K...........|",
        "Request C=64K   |A=128K|C=64K|64K|    B=256K   |............512K...........|",
        "Request D=256K  |A=128K|C=64K|64K|    B=256K   |    D=256K   |.....256K....|",
        "Release B       |A=128K|C=64K|64K|.....256K....|    D=256K   |.....256K....|",
        "Release A       |.128K.|C=64K|64K|.....256K....|    D=256K   |.....256K....|",
        "Request E=75K   |E=128K|C=64K|64K|.....256K....|    D=256K   |.....256K....|",
        "Release C       |E=128K|...128K..|.....256K....|    D=256K   |.....256K....|",
        "Release E       |.............512K.............|    D=256K   |.....256K....|",
        "Release D       |............................1M............................|"]


def test_the_buddy_exercise() -> None:
    run = result("buddy --unit K", "Request 70; Request 35; Request 80; Return A; Request 60; "
                 "Return B; Return D; Return C")
    assert [it // K for it in column(run, "address")] == [0, 128, 256, 0, 192, 128, 192, 256]
    assert run["steps"][2]["internal"] == (58 + 29 + 48) * K
    assert (run["splits"], run["merges"], run["free"]) == (5, 5, M)


def test_a_buddy_systems_limits() -> None:
    run = result("buddy --memory 64 --smallest 16 'A=1 B=65 C=32 D=17 free B'")
    assert column(run, "address") == [0, None, 32, None, None] and run["refused"] == 2


def test_the_lazy_buddys_slack() -> None:
    lazy, eager = result("lazy-buddy 'A=1K B=1K C=1K free C D=1K free A free B free D'")["runs"]
    levels = [next(it for it in step if it["size"] == K) for step in column(lazy, "levels")]
    # A split leaves the slack alone, a local block adds 2, and freeing locally takes 2.
    assert [it["slack"] for it in levels] == [0, 2, 2, 0, 2, 0, 0, 0]
    assert [it["local"] for it in levels] == [1, 0, 1, 2, 1, 2, 1, 0]
    assert (lazy["splits"], lazy["merges"], eager["splits"], eager["merges"]) == (3, 3, 4, 4)


def test_laziness_saves_a_split_and_a_merge_each_time_round() -> None:
    lazy, eager = result("lazy-buddy", "A=32 B=32 " + "C=32 free C " * 50)["runs"]
    assert (lazy["splits"], lazy["merges"]) == (7 + 1, 0)
    assert (eager["splits"], eager["merges"]) == (7 + 50, 50)


def random_requests(chance: random.Random) -> str:
    live: list[str] = []
    words = []
    for number in range(120):
        if live and chance.random() < 0.45:
            words.append(f"free {live.pop(chance.randrange(len(live)))}")
        else:
            live.append(f"N{number}")
            words.append(f"N{number}={chance.randint(1, 1 << chance.randint(4, 12))}")
    return "\n".join(words)


def check_blocks_tile_memory(run: Any, memory: int) -> None:
    placed: set[str] = set()
    assert len(run["steps"]) == 120
    for step in run["steps"]:
        if step["address"] is not None:
            placed ^= {step["name"]}
        ends = [0, *(it["start"] + it["size"] for it in step["blocks"])]
        assert [it["start"] for it in step["blocks"]] + [memory] == ends
        assert {it["name"] for it in step["blocks"] if it["name"]} == placed


@pytest.mark.parametrize("model", ["partitions", "partitions --compact", "buddy", "lazy-buddy",
                                   "lazy-buddy --eager"])
def test_every_byte_is_drawn_once(model: str) -> None:
    whole = result(f"{model} --memory 8192", random_requests(random.Random(model)))
    runs = [run for run in whole.get("runs", [whole]) if run["steps"]]
    assert runs
    for run in runs:
        check_blocks_tile_memory(run, 8192)


@pytest.mark.parametrize("typed", [
    "A=100K, B=1.5M, free A", "100KB 1536kb release a", "100 KiB; 1536 K; Return A.",
    "Request 100 Kbytes\r\nRequest 1572864 bytes\r\nRelease A\r\n", "A 100 K B 1536 K -A",
    "1. request A: 100K\n2. request B: 1536K\n3. free A\n", "- 100K\n- 1536K  # large\n- free A",
    "A = malloc(100K); B = malloc(0x180000 B); free(A);", "A 100K, B 1536K and then free A",
    'action,name,size\n"request","A","100K"\n"request","B","1536K"\n"free","A",\n',
    "100\u00a0K\u3001１５３６K free A",
    *("100K\n1536K\nfree A".encode(it) for it in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32"))])
def test_requests_as_people_write_them(typed: str | bytes) -> None:
    run = result("buddy --memory 4M", typed)
    assert [(it["action"], it["name"], it["size"]) for it in run["steps"]] == [
        ("request", "A", 100 * K), ("request", "B", 1536 * K), ("release", "A", 100 * K)]


def test_a_letter_that_could_be_a_name_or_a_unit() -> None:
    for typed, sizes in (("A 1 B 2 K 3", [1, 2, 3]), ("1 K 2 B 3", [K, 2, 3]), ("1 B=2", [1, 2]),
                         ("212,417,112", [212, 417, 112])):
        assert column(result("buddy --memory 4096", typed), "size") == sizes


@pytest.mark.parametrize(("words", "typed", "message"), [
    ("buddy", "70", "--unit K"),
    ("buddy", "A=1K\nfree B", "line 2, column 6: 'B' has not been requested"),
    ("buddy", "1K free A free A", "freed already"),
    ("buddy", "A=1K a=1K", "in use"),
    ("buddy", "1K free", "needs a name"),
    ("buddy", "1K B", "needs a size"),
    ("buddy", "0K", "from 1 to 2G"),
    ("buddy", "10Q", "from 1 to 2G"),
    ("buddy", "1.0001K", "whole number of bytes"),
    ("buddy", "1K -5K", "no place here"),
    ("buddy --unit B", "A=1,024", "thousands"),
    ("buddy --unit B", "A=2 400", "thousands"),
    ("buddy", "A,1K\nTotal,1K", "looks like a sum"),
    ("buddy", "1K\n#N/A", "spreadsheet"),
    ("buddy", "\u00c4=1K", "A to Z"),
    ("buddy", "1K compact", "cannot be compacted"),
    ("buddy", "", "no requests"),
    ("buddy", b"PK\3\4\0\0", "not plain text"),
    ("buddy", "1K\n" * 10_001, "more than 10000"),
    ("buddy --memory 1000K", "1K", "a power of two from 1 to 2G"),
    ("buddy --smallest 64", "1K", "from 1K to 1M"),
    ("buddy --unit Q", "1", "B, K, M and G"),
    ("lazy-buddy", "4097", "from 1 to 4K"),
    ("lazy-buddy --memory 8M", "1", "from 4K to 4M"),
    ("partitions --holes 2G,1", "1K", "from 1 to 2G"),
    ("partitions --holes 1,024", "1", "not 1,024"),
    ("partitions --memory 9 --policy tight", "1", "first-fit"),
    ("partitions --fixed 9 --compact", "1", "cannot be compacted")], ids=lambda it: str(it)[:24])
def test_wrong_requests_and_parameters(words: str, typed: str | bytes, message: str) -> None:
    assert message in refusal(words, typed)


def test_fuzzing_the_readers(tmp_path: Path) -> None:
    sources = [f"scripts/sim/{name}.c" for name in (
        "reader", "string", "text", "title", "token", "traces",
        "hardware/lines", "hardware/pairs", "hardware/requests", "hardware/size")]
    fuzzer = host_programs.build(tmp_path, "fuzz_lists", *sources, fuzzer=True)
    (tmp_path / "corpus").mkdir()
    for number, seed in enumerate(["Title\n1. A = 1.5 KiB, 100 B 2; free A -B compact # x",
                                   "212,417,112", "(0, 430) 1->0x10 2:-\n3 4K\n"]):
        (tmp_path / f"corpus/{number}").write_bytes(b"\1" + seed.encode())
    host_programs.check(fuzzer, "-seed=1", "-runs=30000", "corpus")
