"""Failures that end a command with a message, and the exit statuses that they stand for."""

import sys

WRONG_CALL = 2
TIMED_OUT = 124
FAILED = 125
NOT_FOUND = 127
KILLED_BY = 128  # Plus the signal's number.


class Failure(Exception):
    """Something that the user should be told in a sentence, not in a traceback."""

    def __init__(self, message: str, status: int = FAILED) -> None:
        super().__init__(message)
        self.status = status


class WrongCall(Failure):
    """The command line, or a file that it names, cannot be used."""

    def __init__(self, message: str) -> None:
        super().__init__(message, WRONG_CALL)


def tell(message: str) -> None:
    """Says something to the user, apart from the program's output."""
    print(f"twohand: {message}", file=sys.stderr, flush=True)
