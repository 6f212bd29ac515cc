"""Builds C programs of tests/host/ with the kernel's own files, under ASan and UBSan."""

import subprocess
from pathlib import Path

from twohand_cli.tree import HOME, SIMULATOR


def build(folder: Path, name: str, *sources: str, fuzzer: bool = False) -> Path:
    """Compiles tests/host/NAME.c with the given files, which are named from the root."""
    program = folder / name
    sanitizers = "address,undefined" + ",fuzzer" * fuzzer
    HOME.ensure(SIMULATOR)  # That makes build/include, with the old names that a policy may use.
    subprocess.run(["clang", "-std=gnu11", "-O1", "-g", "-I.", "-idirafter", "build/include",
                    f"-fsanitize={sanitizers}", "-fno-sanitize-recover=all",
                    f"tests/host/{name}.c", *sources, "-o", program],
                   cwd=HOME.source, check=True)
    return program


def check(program: Path, *arguments: object) -> None:
    """Runs the program in its own folder. It must succeed."""
    done = subprocess.run([program, *map(str, arguments)], cwd=program.parent, timeout=600,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
    assert done.returncode == 0, done.stdout[-4000:]
