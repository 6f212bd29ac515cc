"""/proc, and the tools that show it."""

import re

import pytest
from conftest import Twohand
from guest_cases import guest_cases

test_proc = guest_cases("proc.c")

VIEWS = {
    "free": "free",
    "buddyinfo": "cat /proc/buddyinfo",
    "slabinfo": "cat /proc/slabinfo",
    "clocks": "cat /proc/uptime /proc/loadavg",
    "help": "vmset load",
    # This ends with sweep's first round, and leaves it running.
    "start": "(sweep 12 10000 | (head -n 1; cat > /dev/null) &) | head -n 1",
    "vmstat": "vmstat 0.5 3",
    "ps": "ps",
    "vmtop": "vmtop -n 3",
}
pytestmark = pytest.mark.xdist_group("proc")


@pytest.fixture(scope="module")
def views(twohand: Twohand) -> dict[str, str]:
    run = twohand.run("sh", "-c", "; echo @@@; ".join(VIEWS.values()), mem="8M", swap="64M")
    assert run.status == 0, run
    return dict(zip(VIEWS, run.stdout.split("@@@\n")))


def test_free_and_the_buddy_allocator_agree_on_an_idle_machine(views: dict[str, str]) -> None:
    (total, used, free), swap = (list(map(int, line.split()[1:]))
                                 for line in views["free"].splitlines()[1:])
    blocks = views["buddyinfo"].removeprefix("Node 0, zone   Normal").split()
    assert 6000 < total < 8192 and total == used + free
    assert abs(sum(int(count) * 4 << order for order, count in enumerate(blocks)) - free) < 400
    assert swap == [65532, 0, 65532]


def test_slabinfo_has_linuxs_columns(views: dict[str, str]) -> None:
    version, _, *caches = views["slabinfo"].splitlines()
    assert version == "slabinfo - version: 2.1"
    rows = {row[0]: row for row in map(str.split, caches)}
    assert all(len(row) == 16 and int(row[1]) <= int(row[2]) for row in rows.values())
    assert int(rows["region"][1]) >= 10


def test_uptime_and_load(views: dict[str, str]) -> None:
    assert re.fullmatch(r"\d+\.\d\d \d+\.\d\d\n(\d+\.\d\d ){3}\d/3 \d+\n", views["clocks"])


def test_a_setting_explains_itself(views: dict[str, str]) -> None:
    assert re.match(r"load=working-set\n .+\n  Values: .*\boff\b", views["help"])


def test_vmstat_sees_paging(views: dict[str, str]) -> None:
    _, names, *lines = views["vmstat"].splitlines()
    columns = dict(zip(names.split(), zip(*(map(int, line.split()) for line in lines))))
    assert len(lines) == 3
    assert all(max(columns[name]) > 0 for name in ("swapped", "faults", "out"))


def test_ps_shows_what_is_in_memory_and_what_is_not(views: dict[str, str]) -> None:
    row = next(row for row in map(str.split, views["ps"].splitlines()) if row[-1] == "sweep")
    resident, _, swapped = (int(size.removesuffix("K")) for size in row[2:5])
    assert 1000 < resident < 8192 and swapped > 1000


def test_vmtop_fits_the_screen_and_shows_owners_and_hands(views: dict[str, str]) -> None:
    assert max(map(len, views["vmtop"].splitlines())) < 80
    picture = views["vmtop"].split("% system")[-1].splitlines()
    assert len(picture) < 24
    letter = next(line[0] for line in picture if line.endswith(" sweep"))
    cells = "".join(picture[2:12])
    assert cells.upper().count(letter) > 100 and "#" in cells and "<" in cells
