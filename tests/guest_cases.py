"""Makes a test of each CASE in a guest program that is built on guest/check.h.

    test_mapping = guest_cases("mapping.c", mem="8M")

The program boots once, for whichever of its cases were selected, and they share the output.
"""

import fcntl
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

from tally import VERDICT

GUEST = Path(__file__).parent / "guest"


def selected_cases(item: pytest.Function) -> list[str]:
    """The cases of this test's program that the session is going to ask about."""
    return [
        str(other.callspec.params["case"])
        for other in item.session.items
        if isinstance(other, pytest.Function) and other.function is item.function
    ]


def once(record: Path, boot: Callable[[], str]) -> str:
    """The output of boot(), which only the first of pytest's workers to get here calls."""
    with open(record, "a+", encoding="utf-8") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        if record.stat().st_size == 0:
            try:
                file.write(boot() or "no output")
            except AssertionError as failure:  # A panic or a leak fails every case.
                file.write("The boot failed: " + str(failure).replace("\n", "\n> "))
        file.seek(0)
        return file.read()


def outcome(output: str, case: str) -> tuple[str, str]:
    """The case's verdict, which is ok, skip or FAIL, and what the program printed about it."""
    *finished, unfinished = VERDICT.split(output)
    for text, verdict, name in zip(finished[0::3], finished[1::3], finished[2::3]):
        if name == case:
            return verdict, text
    return "FAIL", f"{case} did not finish.\n{unfinished}"


def guest_cases(source: str | Path, **machine: Any) -> Callable[..., None]:
    """A test for each case in SOURCE, a path from tests/guest/. Keywords go to twohand.run."""
    path = GUEST / source
    cases = re.findall(r"^CASE\((\w+)\)", path.read_text(), re.MULTILINE)
    machine["add"] = [path, *machine.get("add", [])]

    def test(
        case: str, twohand: Any, request: pytest.FixtureRequest,
        tmp_path_factory: pytest.TempPathFactory,
    ) -> None:
        def boot() -> str:
            chosen = selected_cases(request.node)
            run = twohand.run(path.stem, *([] if len(chosen) == len(cases) else chosen), **machine)
            return f"{run.stdout}\nStatus {run.status}. {run.stderr}"

        shared = tmp_path_factory.getbasetemp()
        if "PYTEST_XDIST_WORKER" in os.environ:
            shared = shared.parent
        output = once(shared / f"{request.path.stem}.{request.node.originalname}", boot)
        verdict, text = outcome(output, case)
        if verdict == "skip":
            pytest.skip(f"{case}: {text.strip()}")
        if verdict == "FAIL":
            pytest.fail(text, pytrace=False)

    pytest.mark.xdist_group(path.name)(test)
    pytest.mark.parametrize("case", cases)(test)
    return test
