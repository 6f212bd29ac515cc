"""Advisory locks on files."""

from pathlib import Path

from conftest import Twohand
from guest_cases import guest_cases
from test_workloads import check_sqlite

test_locks = guest_cases(Path(__file__).parent / "locks.c", mem="6M")


def test_sqlite_locks_a_database_on_disk(twohand: Twohand) -> None:
    check_sqlite(twohand, on_disk=True)
