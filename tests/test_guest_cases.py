"""The suite's own reporting: a guest case that checks nothing has not passed."""

import re
import subprocess
import sys
from pathlib import Path

from guest_cases import GUEST
from twohand_cli.tree import HOME


def test_each_verdict_is_counted_as_what_it_is(tmp_path: Path) -> None:
    (tmp_path / "conftest.py").symlink_to(HOME.source / "conftest.py")
    (tmp_path / "pytest.ini").write_text(
        f"[pytest]\npythonpath = '{HOME.source}/scripts' '{HOME.source}/tests'\n")
    (tmp_path / "test_verdicts.py").write_text(
        "from guest_cases import guest_cases\n"
        "test_small = guest_cases('verdicts.c', mem='8M')\n"
        "test_large = guest_cases('verdicts.c', mem='16M')\n")
    done = subprocess.run([sys.executable, "-m", "pytest", "-rs", "-n", "1", "--basetemp=runs"],
                          cwd=tmp_path, stdout=subprocess.PIPE, text=True)
    assert "is_skipped: not on this machine" in done.stdout
    assert "2 failed, 3 passed, 3 skipped" in done.stdout
    assert done.stdout.endswith("=\nFAILED is_skipped was skipped on every machine\n"
                                "3 passed, 3 failed\n"), done.stdout


def test_no_case_returns_early() -> None:
    """That would count as a pass. SKIP is the way out."""
    files = [*GUEST.glob("*.c"), *HOME.source.glob("extras/*/tests/*.c")]
    cases = [case for file in files for case in
             re.findall(r"^CASE\((\w+)\)\n\{\n(.*?)^\}", file.read_text(), re.M | re.S)]
    assert cases and [name for name, body in cases if re.search(r"\breturn;", body)] == []
