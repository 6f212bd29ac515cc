"""Costs that must not grow with the size of memory, counted in instructions."""

from guest_cases import guest_cases

UNAUDITED = {"check": "off"}  # The audit visits every frame.

test_calls = guest_cases("cliffs.c", mem="64M", options=["--icount"], settings=UNAUDITED)
