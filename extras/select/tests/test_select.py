"""Waiting for files with select."""

from pathlib import Path

from guest_cases import guest_cases

test_select = guest_cases(Path(__file__).parent / "select.c", mem="6M")
