"""Runs named steps of gdb commands through `twohand debug --batch`, and splits the output."""

import re
import subprocess
from pathlib import Path

from conftest import Twohand


def debug(twohand: Twohand, folder: Path, steps: dict[str, str],
          *options: object) -> dict[str, str]:
    """The output of each step, errors included. Commands in a step are separated by `; `."""
    lines = ["python", "def try_command(command):", "    try: gdb.execute(command)",
             "    except gdb.error as error: print(error)", "end"]
    for name, commands in steps.items():
        lines.append(f"echo \\n@@{name}\\n")
        lines += [f"python try_command({command!r})" for command in commands.split("; ")]
    script = folder / "steps.gdb"
    script.write_text("\n".join(lines) + "\n")
    done = subprocess.run(
        [twohand.path, "debug", "--timeout", "400", "--batch", script, *map(str, options)],
        cwd=folder, input="", stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
        errors="replace", timeout=1200)
    assert done.returncode == 0, done.stdout[-2000:]
    assert not re.findall("Python Exception.*", done.stdout)
    _, *parts = re.split(r"^@@(.*)\n", done.stdout, flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2]))


def find(pattern: str, text: str) -> str:
    """The pattern's first group, or all of it. Any run of white space counts as one space."""
    match = re.search(pattern, " ".join(text.split()))
    assert match, f"{pattern!r} is not in:\n{text}"
    return match[1 if match.lastindex else 0]


def number(pattern: str, text: str) -> int:
    return int(find(pattern, text), 0)
