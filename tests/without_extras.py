"""make test-core: copies the tree without extras/, and runs `make demo` and `make test` there.

Arguments go to pytest, and leave the demonstration out.
"""

import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1]


def copy_core(folder: Path) -> Path:
    """Like a fresh clone from which extras/ has been deleted."""
    def left_out(directory: str, names: list[str]) -> list[str]:
        return [".git", "build", "extras"] if Path(directory) == SOURCE else ["__pycache__"]

    copy = Path(shutil.copytree(SOURCE, folder / "twohand", symlinks=True, ignore=left_out))
    if (SOURCE / ".git").exists():
        (copy / ".git").symlink_to(SOURCE / ".git")  # A test reads the last release from it.
    return copy


def main(arguments: list[str]) -> int:
    targets = ["test"] if arguments else ["all", "demo", "test"]
    with tempfile.TemporaryDirectory() as folder:
        return subprocess.run(["make", *targets, f"ARGS={shlex.join(arguments)}"],
                              cwd=copy_core(Path(folder))).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
