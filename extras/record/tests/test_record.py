"""Recording a program's page references."""

from pathlib import Path

from conftest import Twohand
from model_calls import result
from twohand_cli.sim import engine
from twohand_cli.sim.account import Run
from twohand_cli.sim.engine import Source

HERE = Path(__file__).parent


def test_a_recording_holds_the_programs_own_references(twohand: Twohand, tmp_path: Path) -> None:
    """The program reads twenty pages in turn, three times, and the last time writes to each too."""
    file = tmp_path / "references"
    run = twohand.call("record", "-o", file, "--set", "check=on", "--timeout", 120,
                       "--add", twohand.compile(HERE / "recorded.c"), "--", "recorded")
    assert run.status == 7, run
    pages = [int(run.stdout, 16) + 4096 * index for index in range(20)]
    lines = [line.split() for line in file.read_text().splitlines()[3:]]
    own = [(int(address, 16), kind) for _, address, kind in lines if int(address, 16) in pages]
    assert own == [(page, kind) for kinds in ("R", "R", "RW") for page in pages for kind in kinds]

    best, lru = engine.simulate(Source(file), [Run("opt", 16), Run("lru", 16)])
    assert best.references == len(lines) and best.faults < lru.faults


def test_a_real_recording(twohand: Twohand, tmp_path: Path) -> None:
    """The TLB, the page-size sweep and `twohand sim` are three separate ways to LRU."""
    trace = tmp_path / "echo.refs"
    assert twohand.call("record", "-o", trace, "--", "echo", "hello").status == 0
    text = trace.read_text()
    misses = result("tlb --entries 8", text)["runs"][0]["misses"]
    assert result("page-size --memory 32K --sizes 4K", text)["runs"][0]["faults"] == misses > 8
    simulated = twohand.call("sim", "--policy", "lru", "--frames", 8, "--json", "--file", trace)
    assert f'"faults": {misses},' in simulated.stdout
    assert len({run["faults"] for run in result("translate --table all", text)["runs"]}) == 1
