"""Setting a file's permissions, owner and times."""

from pathlib import Path

from guest_cases import guest_cases

test_attributes = guest_cases(Path(__file__).parent / "attributes.c", mem="6M")
