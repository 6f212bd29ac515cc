"""The trace, and its page in a real browser."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pytest
from conftest import Run, Twohand
from guest_cases import GUEST
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from twohand_cli import tools, trace
from twohand_cli.tree import HOME

MARKUP = "<img src=x>"  # As a program's name.
pytestmark = pytest.mark.xdist_group("report")


class Recording(NamedTuple):
    file: Path
    run: Run


@pytest.fixture(scope="module")
def recording(twohand: Twohand, tmp_path_factory: pytest.TempPathFactory) -> Recording:
    file = tmp_path_factory.mktemp("trace") / "mix.trace"
    run = twohand.run("sh", "-c", f"cp /bin/mix '/bin/{MARKUP}'; '{MARKUP}' 3 4 3 # </script>",
                      mem="8M", options=["--trace", file])
    assert run.status == 0, run
    return Recording(file, run)


@pytest.fixture(scope="module")
def browser() -> Iterator[Any]:
    options: Any = webdriver.ChromeOptions()
    for argument in ("--headless", "--no-sandbox", "--window-size=1280,1100"):
        options.add_argument(argument)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    driver = webdriver.Chrome(service=Service(tools.find("chromedriver")), options=options)
    yield driver
    driver.quit()


class Page:
    def __init__(self, twohand: Twohand, browser: Any, file: Path) -> None:
        self.made = twohand.call("report", file)
        assert self.made.status == 0, self.made
        self.browser = browser
        browser.get(file.with_suffix(".html").as_uri())
        WebDriverWait(browser, 120).until(
            lambda _: self.ask("!!window.report || !!document.querySelector('#warnings p')"))
        self.complain()

    def complain(self) -> None:
        assert self.browser.get_log("browser") == []

    def ask(self, expression: str) -> Any:
        return self.browser.execute_script(f"return {expression}")

    def __getitem__(self, selector: str) -> Any:
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def scrub(self, share: float) -> None:
        self.ask(f"scrub.value = {share} * scrub.max, scrub.dispatchEvent(new Event('input'))")

    def story_of(self, address: int) -> list[str]:
        self.ask("report.story.choose(report.frames.pages.findLastIndex("
                 f"(page) => page?.address === {address}))")
        self.scrub(1)
        self.complain()
        return list(self.ask("Array.from(document.querySelectorAll('#story span:last-child'), "
                             "(line) => line.textContent.replace(/\\d+/, 'N'))"))

    def picture(self) -> str:
        return str(self.ask("document.getElementById('map').toDataURL()"))


def test_a_trace_names_its_kinds_as_the_kernel_does(recording: Recording) -> None:
    events = re.findall(r"X\((\w+), ", (HOME.source / "lib/event.h").read_text())
    notes = re.findall(r"^\tX\((\w+)\)", (HOME.source / "kernel/trace.c").read_text(), re.M)
    named = {number: name for name, number in trace.load(recording.file).kinds.items()}
    assert named == dict(enumerate(events)) | dict(enumerate(notes, trace.FIRST_NOTE))


def test_the_trace_has_every_event_that_was_counted(recording: Recording) -> None:
    recorded = trace.load(recording.file)
    assert recorded.warnings() == []
    for kind, counter in (("FAULT", "faults"), ("SWAP_IN", "swap_ins"), ("WRITE", "pages_written"),
                          ("SUSPEND", "suspensions")):
        assert len(list(recorded.records(kind))) == recording.run.stats["kernel"][counter] > 0


def test_the_page_plays_scrubs_and_tells_a_story(twohand: Twohand, browser: Any,
                                                 recording: Recording) -> None:
    page = Page(twohand, browser, recording.file)
    assert f"{recording.run.stats['kernel']['faults']:,}" in page["#totals"].text
    page.scrub(0)  # Once load control has settled, the hands may stand still.
    hands = page.ask("report.frames.hands")
    page.scrub(0.3)
    before = page.picture()
    page.scrub(0.9)
    assert page.picture() != before and page.ask("report.frames.hands") != hands
    page.scrub(0.3)
    assert page.picture() == before

    paused_at = page["#time"].text
    page["#play"].click()
    WebDriverWait(browser, 60).until(lambda _: page["#time"].text != paused_at)
    page["#zoom-in"].click()
    page["#forward"].click()
    assert page["#play"].text == "Play"

    frame = page.ask("report.frames.tenant.findLastIndex((page) => "
                     "report.frames.pages[page]?.address >= 0x40000000)")
    x, y = page.ask(f"report.map.corner({frame})")
    size = page["#map"].size
    mouse: Any = webdriver.ActionChains
    mouse(browser).move_to_element_with_offset(
        page["#map"], x + 4 - size["width"] // 2, y + 4 - size["height"] // 2).click().perform()
    assert page["#pointed"].text.startswith(f"frame {frame}: ")
    assert re.match(r"page 0x4\w+000 of ", page["#subject"].text)
    assert "filled with zeros" in page["#story"].get_attribute("textContent")
    page.complain()


def test_a_page_that_is_read_first_shares_the_zeros(twohand: Twohand, browser: Any,
                                                    tmp_path: Path) -> None:
    source, file = tmp_path / "reader.c", tmp_path / "trace"
    source.write_text("""#include <sys/mman.h>
        int main(void) {
            volatile char *page = mmap((void *)0x50000000, 4096, PROT_READ | PROT_WRITE,
                                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
            return page[1] = page[0];
        }""")
    run = twohand.run("reader", add=[source], options=["--trace", file])
    assert len(list(trace.load(file).records("ZERO_PAGE"))) == run.stats["kernel"]["zero_page_maps"]
    assert Page(twohand, browser, file).story_of(0x50000000)[:4] == [
        "A touch traps.", "Only read: shares the page of zeros, and needs no frame.",
        "A touch traps.", "Gets frame N, filled with zeros."]


def test_a_trace_of_an_earlier_or_a_later_kernel_is_read(twohand: Twohand, browser: Any,
                                                         tmp_path: Path) -> None:
    """The kinds are numbered as in release 1.0.0, but for one that no kernel has yet."""
    machine, fault, zero_fill, evict_dirty, move, unknown = 128, 0, 1, 9, 22, 127
    records = [(machine, 0, 0, 64), (fault, 2, 0x5000, 0), (zero_fill, 2, 0x5000, 7),
               (unknown, 2, 0x5000, 7), (move, 0, 7 << 12, 8), (evict_dirty, 2, 0x5000, 8)]
    about = json.dumps({"command": "old", "machine": "", "records": len(records)})
    (tmp_path / "old").write_bytes(f"twohand-trace 1\n{about}\n".encode() + b"".join(
        trace.RECORD.pack(1000 * i, *record) for i, record in enumerate(records)))
    assert Page(twohand, browser, tmp_path / "old").story_of(0x5000) == [
        "A touch traps.", "Gets frame N, filled with zeros.", "Moved to frame N by compaction.",
        "Evicted dirty, to the modified list."]


def test_a_trace_is_read_by_its_own_names(twohand: Twohand, browser: Any, tmp_path: Path) -> None:
    kinds = {"MACHINE": 5, "FAULT": 1, "ZERO_FILL": 0}
    about = json.dumps({"command": "new", "machine": "", "records": 3, "kinds": kinds})
    (tmp_path / "new").write_bytes(f"twohand-trace 1\n{about}\n".encode() + b"".join(
        trace.RECORD.pack(1000 * i, *record)
        for i, record in enumerate([(5, 0, 0, 64), (1, 2, 0x5000, 0), (0, 2, 0x5000, 7)])))
    assert Page(twohand, browser, tmp_path / "new").story_of(0x5000) == [
        "A touch traps.", "Gets frame N, filled with zeros."]


def errors_of_the_map(page: Page) -> list[int]:
    """At each tick, how many more free frames the map has than the kernel counted."""
    return list(page.ask("""Array.from(report.charts.memory, (i) => {
        report.frames.seek(i + 1);
        const free = report.frames.state.filter((s) => s === State.FREE || s === State.FREE_LIST);
        return free.length - report.trace.frame[i];
    })"""))


def test_the_map_has_as_many_free_frames_as_the_kernel(twohand: Twohand, browser: Any,
                                                       recording: Recording) -> None:
    assert set(errors_of_the_map(Page(twohand, browser, recording.file))) == {0}


@pytest.mark.parametrize("source", ["tables.c", "swap_areas.c"])
def test_the_map_follows_frames_that_change_hands_without_a_fault(
        twohand: Twohand, browser: Any, tmp_path: Path, source: str) -> None:
    check_map(twohand, browser, tmp_path, GUEST / source, "4M")


def check_map(twohand: Twohand, browser: Any, tmp_path: Path, source: Path, mem: str) -> None:
    run = twohand.run(source.stem, mem=mem, swap=["32M:1", "8M:5"], add=[source],
                      cflags=["-O2"], options=["--trace", tmp_path / "trace"])
    assert run.status == 0, run
    assert set(errors_of_the_map(Page(twohand, browser, tmp_path / "trace"))) == {0}


def test_names_stay_text_and_nothing_is_fetched(twohand: Twohand, browser: Any,
                                                recording: Recording) -> None:
    page = Page(twohand, browser, recording.file)
    assert MARKUP in page["#legend"].text and "</script>" in page["#command"].text
    assert page.ask("document.images.length + performance.getEntriesByType('resource').length") == 0


@pytest.mark.parametrize("kept", [1, 1000])
def test_a_cut_off_trace_opens_as_far_as_it_goes(twohand: Twohand, browser: Any, tmp_path: Path,
                                                 recording: Recording, kept: int) -> None:
    lost = len(trace.load(recording.file)) - kept
    (tmp_path / "cut").write_bytes(recording.file.read_bytes()[:5 - lost * trace.RECORD.size])
    page = Page(twohand, browser, tmp_path / "cut")
    assert f"cut off: it has {kept:,} of" in page["#warnings"].text
    assert "cut off" in page.made.stderr
    page.scrub(1)
    page["#back"].click()
    page.complain()


def test_dropped_events_are_reported(twohand: Twohand, tmp_path: Path) -> None:
    run = twohand.run("sweep", "4", "1", settings={"trace_limit": 300},
                      options=["--trace", tmp_path / "full"])
    said = twohand.call("report", tmp_path / "full").stderr
    dropped = re.search(r"full after 299 records: ([\d,]+) later events were dropped", said)
    assert dropped and int(dropped[1].replace(",", "")) > run.stats["kernel"]["zero_fills"] - 299


def test_at_a_million_events_a_jump_plays_few(twohand: Twohand, browser: Any, tmp_path: Path,
                                              recording: Recording) -> None:
    records = list(trace.RECORD.iter_unpack(trace.load(recording.file).data))
    count = 1_000_000
    about = json.dumps({"command": "long", "machine": "", "records": count})
    (tmp_path / "long").write_bytes(f"twohand-trace 1\n{about}\n".encode() + b"".join(
        trace.RECORD.pack(20 * i, *records[i % len(records)][1:]) for i in range(count)))
    page = Page(twohand, browser, tmp_path / "long")
    page.ask("""played = 0, report.frames.playTo = function (to) {
        played += to - this.position;
        Frames.prototype.playTo.call(this, to);
    }""")
    for share in (1, 0.1, 0.8):
        page.scrub(share)
    assert page.ask("report.frames.position") == pytest.approx(0.8 * count, abs=2)
    assert 0 < page.ask("played") < 30_000
    page.complain()


@pytest.mark.parametrize("content, complaint", [
    (b"", "is not a trace"),
    (b"<html>\n", "is not a trace"),
    (b"twohand-trace 2\n", "version 2"),
    (b"twohand-trace 1\r\n", "line ends"),
    (b'twohand-trace 1\n{"command": "", "machine": "", "records": 9, "kinds": 1}\n', "damaged"),
    (b'twohand-trace 1\n{"comm', "cut off in its header"),
    (b'twohand-trace 1\n{"command": "", "machine": "", "records": 9}\n', "before its first record"),
    (b'twohand-trace 1\n{"command": "", "machine": "", "records": 9}\n' + bytes(32), "damaged"),
])
def test_other_files_are_refused_with_the_reason(twohand: Twohand, tmp_path: Path, content: bytes,
                                                 complaint: str) -> None:
    (tmp_path / "file").write_bytes(content)
    run = twohand.call("report", tmp_path / "file")
    assert run.status == 2 and complaint in run.stderr
    assert not (tmp_path / "file.html").exists()


def test_the_trace_is_not_overwritten(twohand: Twohand, recording: Recording) -> None:
    run = twohand.call("report", recording.file, "-o", recording.file)
    assert run.status == 2 and len(trace.load(recording.file)) > 0
