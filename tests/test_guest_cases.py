"""The suite's own reporting: a guest case that is skipped has neither passed nor failed."""

import subprocess
import sys
from pathlib import Path

from twohand_cli.tree import HOME


def test_each_verdict_is_counted_as_what_it_is(tmp_path: Path) -> None:
    (tmp_path / "conftest.py").symlink_to(HOME.source / "tests/conftest.py")
    file = tmp_path / "test_verdicts.py"
    file.write_text("from guest_cases import guest_cases\n"
                    "test_verdicts = guest_cases('verdicts.c')\n")
    done = subprocess.run([sys.executable, "-m", "pytest", "-c", "setup.cfg",
                           "--basetemp", tmp_path / "runs", "-o", f"cache_dir={tmp_path}", file],
                          cwd=HOME.source, stdout=subprocess.PIPE, text=True)
    assert done.stdout.endswith("\n1 passed, 1 failed, 1 skipped\n"), done.stdout
    assert "is_skipped: not on this machine" in done.stdout
