"""twohand model: page and segment tables, the TLB, page sizes and the cache.

The expected values are worked out from the definitions, as the comments show.
"""

import random
import shlex

import pytest
from conftest import Twohand
from model_calls import column, figure, refusal, result

from twohand_cli.commands.model import MODELS

# Two processes use the same two addresses in turn.
RECORDING = ("twohand-references 1\n" +
             "2 08049000 R\n2 bffff000 W\n3 08049000 R\n3 bffff000 W\n" * 2)
LACKEY = "I  04000ffe,4\n S 1ffefffd28,8\nI  04001002,2\n"  # The first access spans two pages.


def test_one_level_translation() -> None:
    # 1052 = 1 * 1024 + 28, 2221 = 2 * 1024 + 173 and 5499 = 5 * 1024 + 379.
    run, = result("translate --page-size 1K --address-bits 16 --map 0:4,1:7,2:-,3:2,5:0 "
                  "1052 2221 5499")["runs"]
    assert column(run, "offset") == [28, 173, 379]
    assert column(run, "physical") == [7196, None, 379]
    assert (run["faults"], run["table_reads"], run["bytes"]) == (1, 3, 64 * 4)


def test_a_translation_is_drawn_step_by_step() -> None:
    assert figure("translate --page-size 1K --address-bits 16 --map 1:6 1502")[:4] == [
        "1502: page 1, offset 478",
        "    | 000001 | 0111011110 |",
        "    page table[1] -> frame 6",
        "    physical 6 * 1024 + 478 = 6622"]


def test_pages_need_not_be_a_power_of_two() -> None:
    run, = result("translate --page-size 100 --map 4:9 458")["runs"]
    assert column(run, "physical") == [958]


def test_two_level_translation() -> None:
    # 10 + 10 + 12 bits. A missing second level ends the walk after one read.
    run, = result("translate --table two-level --map 0x403:9 0x403004 0x404000 0xc0000000")["runs"]
    assert [[read["index"] for read in reads] for reads in column(run, "reads")] == [
        [1, 3], [1, 4], [768]]
    assert column(run, "physical") == [0x9004, None, None]
    assert run["bytes"] == 2 * 4096


def test_table_sizes() -> None:
    # Code, data and stack in three different 4 MiB: a root and three tables, against 2^20 entries.
    runs = result("translate --table all --frames 256 0x0 0x400000 0xfffff000")["runs"]
    assert [run["bytes"] for run in runs] == [4 << 20, 4 * 4096, (256 + 256) * 4]
    run, = result("translate --address-bits 64 --entry-size 8 0xffffffffffffffff")["runs"]
    assert run["bytes"] == 2**52 * 8 and column(run, "page") == [2**52 - 1]


def test_inverted_chains() -> None:
    # With 8 anchors, pages 1, 9 and 17 share a chain, and 2 has its own. 25 is looked for in vain.
    run, = result("translate --table inverted --page-size 16 --frames 8 --map 1:5,9:0,17:3,2:7 "
                  "16 277 32 400 48")["runs"]
    assert [[read["index"] for read in reads] for reads in column(run, "reads")] == [
        [1, 5], [1, 5, 0, 3], [2, 7], [1, 5, 0, 3], [3]]
    assert column(run, "physical") == [80, 53, 112, None, None]
    assert (run["chains"], run["chained_entries"], run["longest_chain"]) == (2, 4, 3)


def test_frames_are_reused_in_fifo_order_in_every_table() -> None:
    belady = " ".join(str(page * 4096) for page in (1, 2, 3, 4, 1, 2, 5, 1, 2, 3, 4, 5))
    for frames, faults in ((3, 9), (4, 10)):
        runs = result(f"translate --table all --anchors 2 --frames {frames} {belady}")["runs"]
        assert [run["faults"] for run in runs] == [faults] * 3
        assert runs[2]["chained_entries"] == frames


def test_each_process_has_its_own_tables_but_shares_the_inverted() -> None:
    runs = result("translate --table all --frames 16", RECORDING)["runs"]
    assert [(run["faults"], run["bytes"]) for run in runs] == [
        (4, 2 * (4 << 20)), (4, 2 * 3 * 4096), (4, 32 * 4)]


SEGMENTS = "segments --segments 219:600,2300:14,90:100,1327:580,1952:96"


@pytest.mark.parametrize("typed", [
    "0:430 1:10 2:500 3:400 4:112", "(0, 430), (1, 10), (2, 500), (3, 400), (4, 112)",
    "a. 0,430\nb. 1,10\nc. 2,500\nd. 3,400\ne. 4,112\n",
    "segment\toffset\r\n0\t430\r\n1\t10\r\n2\t500\r\n3\t400\r\n4\t0x70\r\n"])
def test_segments(typed: str) -> None:
    run = result(SEGMENTS, typed)
    assert column(run, "physical") == [649, 2310, None, 1727, None] and run["traps"] == 2


def test_a_segments_edges() -> None:
    assert column(result(f"{SEGMENTS} 1:13 1:14 5:0"), "physical") == [2313, None, None]
    # Segment 1 and offset 752, in 4 + 12 bits.
    run = result("segments --segments 1024:750,8224:1950 --offset-bits 12 0x12f0")
    assert column(run, "physical") == [8976]


@pytest.mark.parametrize(("options", "time"), [
    ("--hit-rate 80% --tlb-time 20", 0.8 * 120 + 0.2 * 220),
    ("--hit-rate 0.98 --tlb-time 20ns", 122),
    ("--hit-rate 0.98 --tlb-time 20 --levels 4", 128),
    ("--hit-rate 75% --tlb-time 0 --memory-time 0.2us", 250),
    ("--hit-rate 1 --tlb-time 0 --memory-time 200 --fault-rate 0.001 --fault-time 8ms", 8199.8)])
def test_effective_access_time(options: str, time: float) -> None:
    assert result(f"tlb {options}")["runs"][0]["effective_ns"] == pytest.approx(time)


def test_a_fully_associative_tlb_is_lru_or_fifo() -> None:
    string = "7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1"
    assert [run["misses"] for run in result(f"tlb --entries 3,4 {string}")["runs"]] == [12, 8]
    assert result(f"tlb --entries 3 --fifo {string}")["runs"][0]["misses"] == 15


def test_a_tlb_is_drawn_with_its_sets() -> None:
    assert figure("tlb --entries 4 --ways 2 --tlb-time 20 0 2 1 0 4") == [
        "page  set  result  evicts  the set holds",
        "0     0    miss            0",
        "2     0    miss            0 2",
        "1     1    miss            1",
        "0     0    hit             0 2",
        "4     0    miss    2       0 4",
        "",
        "entries  ways  hits  misses  hit rate  access time",
        "      4     2     1       4    20.00%    200.00 ns",
        "",
        "effective access time = 0.2 * 120 + 0.8 * 220 = 200.00 ns"]


def lru_hits(items: list[int], sets: int, ways: int) -> list[bool]:
    held: list[list[int]] = [[] for _ in range(sets)]
    hits = []
    for item in items:
        hits.append(item in held[item % sets])
        held[item % sets] = [*(it for it in held[item % sets] if it != item), item][-ways:]
    return hits


@pytest.mark.parametrize(("entries", "ways"), [(8, 1), (16, 4), (12, 4), (24, 24)])
def test_the_tlb_agrees_with_plain_lists(entries: int, ways: int) -> None:
    pages = random.Random(entries).choices(range(40), k=2000)
    run, = result(f"tlb --entries {entries} --ways {ways}", " ".join(map(str, pages)))["runs"]
    assert run["hits"] == sum(lru_hits(pages, entries // ways, ways)) and run["steps"] == []


def test_a_tlb_on_traces() -> None:
    assert result("tlb", RECORDING)["runs"][0]["hits"] == 4
    flushed, = result("tlb --flush", RECORDING)["runs"]
    assert (flushed["hits"], flushed["switches"]) == (0, 3)
    assert column(result("tlb", LACKEY)["runs"][0], "result") == ["miss", "miss", "miss", "hit"]
    assert result("tlb", "0041f7a0 R\n0041f000 W\n")["runs"][0]["hits"] == 1


def test_page_size_changes_faults_and_waste() -> None:
    # In pages of 100 this is 0 0 1 1 0 3 1 2 2 4 4 3, and nine different grains of 50.
    runs = result("page-size --sizes 50,100,200 --memory 200 "
                  "10 11 104 170 73 309 185 245 246 434 458 364")["runs"]
    assert [(run["frames"], run["faults"], run["waste"]) for run in runs] == [
        (4, 9, 0), (2, 7, 500 - 450), (1, 6, 600 - 450)]
    runs = result("page-size --memory 64K", RECORDING)["runs"]
    assert [(run["faults"], run["waste"] >> 10) for run in runs] == [(4, 0), (4, 48), (8, 240)]


def test_the_last_page_of_a_process() -> None:
    # 72766 = 35 * 2048 + 1086. For 1 MiB and entries of 4 bytes, sqrt(2se) is 2896.
    run, = result("page-size --process 72766 --sizes 2K")["runs"]
    assert (run["pages"], run["waste"], run["table_bytes"]) == (36, 962, 144)
    assert round(result("page-size --process 1M")["best_size"]) == 2896


def test_colouring_parts_neighbours() -> None:
    # Frames 2 and 4 are both of colour 0, out of 2.
    run = result("cache --size 8K --ways 1 --map 0:2,1:4 0 4096 0 4096")
    assert column(run, "uncoloured") == ["compulsory"] * 2 + ["conflict"] * 2
    assert column(run, "coloured") == ["compulsory"] * 2 + ["hit"] * 2


def test_colouring_can_lose() -> None:
    run = result("cache --size 8K --ways 1 --map 0:0,2:1 0 8192 0 8192")
    assert (run["uncoloured"]["conflict"], run["coloured"]["conflict"]) == (0, 2)


@pytest.mark.parametrize("head", ["", "twohand-references 1\n"])
def test_an_array_that_just_fits_conflicts_only_without_colouring(head: str) -> None:
    step = 4096 if head else 64
    sweep = "".join(f"{'1 ' * bool(head)}{address:08x} R\n" for address in range(0, 1 << 18, step))
    run = result("cache --size 256K --ways 4", head + sweep * 3)
    lines = (1 << 18) // step
    assert run["colours"] == 16
    assert run["coloured"] == {"hits": 2 * lines, "compulsory": lines, "capacity": 0, "conflict": 0}
    assert run["uncoloured"]["conflict"] > lines // 4 and run["uncoloured"]["capacity"] == 0


def test_the_cache_agrees_with_plain_lists() -> None:
    chance = random.Random(1)
    frames, addresses = chance.sample(range(64), 16), chance.choices(range(16 * 64), k=150)
    lines = [(frames[it // 64] * 64 + it % 64) // 16 for it in addresses]
    expected = ["hit" if hit else "compulsory" if line not in lines[:time] else
                "conflict" if ideal else "capacity" for time, (line, hit, ideal)
                in enumerate(zip(lines, lru_hits(lines, 16, 2), lru_hits(lines, 1, 32)))]
    pairs = ",".join(f"{page}:{frame}" for page, frame in enumerate(frames))
    run = result(f"cache --size 512 --ways 2 --line 16 --page-size 64 --map {pairs}",
                 " ".join(map(str, addresses)))
    assert column(run, "uncoloured") == expected and len(set(expected)) == 4


@pytest.mark.parametrize(("words", "message"), [
    ("translate --address-bits 65 1", "from 1 to 64"),
    ("translate --address-bits 16 70000", "from 17 to 64"),
    ("translate --address-bits 8 1", "from 2 to 256"),
    ("translate --table two-level --page-size 100 1", "a power of two from 2"),
    ("translate --table two-level --inner-bits 20 1", "from 1 to 19"),
    ("translate --table three 1", "one-level, two-level, inverted"),
    ("translate --frames 8 --map 0:8 1", "from 0 to 7"),
    ("translate --address-bits 16 --map 16:0 1", "from 0 to 15"),
    ("translate --map 1:1,1:2 1", "twice"),
    ("translate --table inverted --map 0:1,2:1 1", "two pages in frame 1"),
    ("translate --anchors 4 1", "--table inverted"),
    ("translate", "give the input"),
    ("segments --segments '0 219 600' 0:1", "two whole numbers"),
    (f"{SEGMENTS} 'offset,segment\n430,0'", "must come second"),
    (f"{SEGMENTS} 0x12f0", "--offset-bits"),
    ("tlb --entries 0 1", "from 1 to 1M"),
    ("tlb --entries 8 --ways 3 1", "from 1 to 8 that divides"),
    ("tlb --hit-rate 80", "from 0% to 100%"),
    ("tlb --hit-rate 1 --memory-time nan", "from 0 to 1s"),
    ("tlb --steps x 1", "from 0 to 20000"),
    ("page-size --memory 8K --sizes 16K 1", "from 1 to 8K"),
    ("cache --line 48 1", "a power of two from 1 to 4K"),
    ("cache --size 100K 1", "times a power of two"),
    ("cache --map 0:1 4096", "no frame for page 1")])
def test_wrong_parameters(words: str, message: str) -> None:
    assert message in refusal(words)


@pytest.mark.parametrize("name", MODELS)
def test_the_example_in_the_help_runs(twohand: Twohand, name: str) -> None:
    example = MODELS[name].EXAMPLE
    run = twohand.call("model", name, *shlex.split(example))
    assert (run.status, run.stderr) == (0, "") and run.stdout.count("\n") >= 4
