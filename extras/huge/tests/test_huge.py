"""4 MiB pages, and the compaction that finds their frames."""

from pathlib import Path

import pytest

from conftest import Twohand
from guest_cases import guest_cases
from test_disk_errors import check_lost_tables
from test_exhaustion import check_floods
from twohand_cli import stress
from twohand_cli.tree import HOME

HERE = Path(__file__).parent
FLOOD_FLAGS = ("-D_GNU_SOURCE", f"-include{HERE}/flood_kind.h")

test_huge_pages = guest_cases(HERE / "huge.c", mem="16M")
test_promises = guest_cases(HERE / "huge_promises.c", swap="4M",
                            settings={"commit": "strict", "commit_percent": 75})


def coloured(colours: int) -> dict[str, int]:
    """Colouring scatters the free frames, which makes compaction's work harder."""
    return {"colours": colours} if HOME.extra_with_setting("colours") else {}


@pytest.mark.parametrize("settings", [{}, {"replace": "lru", "resident": "equal", **coloured(8)}],
                         ids=["default", "other-policies"])
def test_compaction_makes_a_huge_page_in_full_memory(twohand: Twohand,
                                                     settings: dict[str, object]) -> None:
    run = twohand.run("hugepage", settings=settings)
    assert run.status == 0 and "separate runs of frames: 1\nthe other" in run.stdout, run
    assert run.stats["kernel"]["pages_moved"] > 0


def test_a_huge_page_is_refused_before_anyone_is_killed_for_it(twohand: Twohand) -> None:
    run = twohand.run("hugepage", 10, swap="0")
    assert run.status == 1 and "no room for one huge page" in run.stdout + run.stderr, run
    assert run.stats["kernel"]["oom_kills"] == 0


def test_a_huge_page_is_found_among_thrashing_processes(twohand: Twohand) -> None:
    script = "random 8 4 > /dev/null & " * 2 + "hugepage 4 && hugepage 4; wait"
    run = twohand.run("sh", "-c", script, settings={"load": "off"}, timeout=300)
    assert run.stdout.count("separate runs of frames: 1\nthe other") == 2, run


def test_compaction_under_stress(twohand: Twohand) -> None:
    """14 MiB has two blocks for a huge page. With only one, some runs compact very little."""
    run = twohand.run("stress", 1, 3000, mem="14M", add=[stress.PROGRAM], cflags=stress.FLAGS,
                      settings={"switch": "always", **coloured(16), "cleaning": "ahead"},
                      timeout=300)
    assert run.stdout == "seed 1: every byte was right\n", run
    assert run.stats["kernel"]["pages_moved"] > 2000


@pytest.mark.parametrize("others", ["locks pipes shared processes", "mappings processes locks"])
def test_floods_together_leave_room_for_the_shell(twohand: Twohand, others: str) -> None:
    check_floods(twohand, "16M", f"huge {others}", *FLOOD_FLAGS)


def test_the_slots_of_a_lost_table_come_free(twohand: Twohand, tmp_path: Path) -> None:
    check_lost_tables(twohand, tmp_path, HERE / "huge_lost_tables.c", "under_huge_pages", "16M")
