"""The file calls, on a machine with little memory."""

from guest_cases import guest_cases

test_names = guest_cases("file_names.c", mem="6M")
test_contents = guest_cases("file_contents.c", mem="6M")
test_streams = guest_cases("file_streams.c", mem="6M")
