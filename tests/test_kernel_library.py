"""The disk queue, the formatter and the settings parser, on the host."""

from pathlib import Path

import host_programs
import pytest

FORMAT, SETTING = "lib/format.c", "lib/setting.c"


@pytest.fixture(scope="module")
def disk_queue(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("queue")
    return host_programs.build(folder, "disk_queue", "drivers/disk.c", SETTING, FORMAT)


@pytest.mark.parametrize("case", ["merging", "passing", "bad_sector", "random"])
def test_disk_queue(disk_queue: Path, case: str) -> None:
    host_programs.check(disk_queue, case)


def test_formatting_agrees_with_the_c_library(tmp_path: Path) -> None:
    host_programs.check(host_programs.build(tmp_path, "format", FORMAT))


def test_settings_survive_fuzzing(tmp_path: Path) -> None:
    fuzzer = host_programs.build(tmp_path, "fuzz_settings", SETTING, FORMAT, fuzzer=True)
    (tmp_path / "corpus").mkdir()
    (tmp_path / "corpus/valid").write_text("dn=12 w=4294967295 e=8 c=AB check=on")
    host_programs.check(fuzzer, "-seed=1", "-runs=100000", "-max_len=100", "corpus")
