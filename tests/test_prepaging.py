"""The kernel's guesses, judged by the pages that they cause to be read."""

from guest_cases import guest_cases

test_scans = guest_cases("scans.c", mem="8M", cflags=["-O2"])
