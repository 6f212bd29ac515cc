"""What the kernel leaves on its disk, as e2fsprogs sees it, and what it makes of bad disks."""

import re
import subprocess
from pathlib import Path

import pytest

import host_programs
from conftest import Run, Twohand
from guest_cases import GUEST
from twohand_cli import session, tools
from twohand_cli.console import Console
from twohand_cli.machine import MIB, Machine
from twohand_cli.tree import HOME, ROOT_IMAGE

PAGE = 4096
SECTOR = 512


def room_for(mib: int) -> int:
    """The size of an image that holds our programs, ext2's tables and about so much more."""
    HOME.ensure(ROOT_IMAGE)
    programs = sum(file.lstat().st_size for file in HOME.root.rglob("*"))
    return (programs * 9 // 8 // MIB + 1 + mib) * MIB


def make_image(folder: Path, size: int, *options: str, files: dict[str, bytes] = {}) -> Path:
    """An image with mke2fs's own defaults for ext2. The launcher adds our programs to it."""
    tree = folder / "tree"
    tree.mkdir(exist_ok=True)
    for name, contents in files.items():
        (tree / name).parent.mkdir(exist_ok=True)
        (tree / name).write_bytes(contents)
    image = folder / "disk.img"
    tools.call("truncate", "--size", str(size), image)
    tools.call("mke2fs", "-q", "-F", "-t", "ext2", *options, "-d", tree, image)
    return image


def debugfs(image: Path, request: str) -> str:
    return tools.attempt("debugfs", "-w", "-R", request, image).stdout.decode()


def assert_clean(image: Path) -> None:
    check = tools.attempt("e2fsck", "-fn", image)
    assert check.returncode == 0 and b"? no" not in check.stdout, check.stdout.decode()
    assert re.search(r"state: +clean\n", debugfs(image, "stats -h"))


def run_cases(twohand: Twohand, image: Path, program: str, *cases: str,
              options: tuple[str, ...] = ()) -> Run:
    run = twohand.run(program, *cases, mem="6M", add=[GUEST / f"{program}.c"],
                      options=["--disk", image, *options])
    assert run.status == 0, run
    return run


@pytest.mark.parametrize("program, options", [
    ("file_contents", "-b 1024"), ("file_names", "-b 2048 -I 128 -O ^filetype")])
def test_image_is_clean_after_writing(twohand: Twohand, tmp_path: Path, program: str,
                                      options: str) -> None:
    image = make_image(tmp_path, room_for(28), *options.split())
    run_cases(twohand, image, program)
    assert_clean(image)


@pytest.mark.parametrize("block_size", ["1024", "4096"])
def test_image_is_clean_after_it_was_full(twohand: Twohand, tmp_path: Path,
                                          block_size: str) -> None:
    image = make_image(tmp_path, room_for(3), "-b", block_size, "-N", "400")
    run_cases(twohand, image, "file_disk", "full_disk")
    assert_clean(image)


def test_image_is_clean_after_its_users_were_killed(twohand: Twohand, tmp_path: Path) -> None:
    image = make_image(tmp_path, room_for(12), "-b", "1024")
    run_cases(twohand, image, "file_disk", "killed_at_work", options=("--set", "switch=always"))
    assert_clean(image)


def test_a_hashed_directory_can_be_changed(twohand: Twohand, tmp_path: Path) -> None:
    image = make_image(tmp_path, room_for(3),
                       files={f"many/name-{n}": b"%d" % n for n in range(500)})
    tools.attempt("e2fsck", "-fyD", image)
    assert "Root node dump" in debugfs(image, "htree /many")
    run_cases(twohand, image, "file_disk", "indexed_directory")
    assert_clean(image)
    assert [debugfs(image, f"cat /many/{name}") for name in ("added", "renamed")] == ["new", "6"]


def test_deleting_a_file_frees_its_block_of_attributes(twohand: Twohand, tmp_path: Path) -> None:
    image = make_image(tmp_path, room_for(3), files={"labelled": b"x"})
    debugfs(image, f"ea_set /labelled user.label {'v' * 500}")
    assert re.search(r"File ACL: [1-9]", debugfs(image, "stat /labelled"))
    assert twohand.run("rm", "/labelled", options=["--disk", image]).status == 0
    assert_clean(image)


def test_files_written_at_once_lie_in_long_runs(twohand: Twohand, tmp_path: Path) -> None:
    image = tmp_path / "disk.img"
    run_cases(twohand, image, "file_disk", "two_files_at_once")
    blocks = [int(word) for word in debugfs(image, "blocks /tmp/first").split()]
    assert len(blocks) >= 1000
    assert sum(after != before + 1 for before, after in zip(blocks, blocks[1:])) < 20


def test_files_are_kept_between_runs(twohand: Twohand, tmp_path: Path) -> None:
    options = ["--disk", tmp_path / "disk.img"]
    assert twohand.run("sh", "-c", "echo kept > /tmp/note", options=options).status == 0
    assert twohand.run("cat", "/tmp/note", options=options).stdout == "kept\n"


@pytest.mark.parametrize("event, case", [("write_aio", "failed_write_back"),
                                         ("read_aio", "failed_read")])
def test_a_disk_error_reaches_the_program(twohand: Twohand, tmp_path: Path, event: str,
                                          case: str) -> None:
    image = make_image(tmp_path, room_for(3), "-b", str(PAGE), files={"victim": b"o" * 3 * PAGE})
    sector = int(debugfs(image, "bmap /victim 1")) * PAGE // SECTOR
    rules = tmp_path / "rules"
    rules.write_text(f'[inject-error]\nevent = "{event}"\niotype = "{event.removesuffix("_aio")}"\n'
                     f'errno = "5"\nsector = "{sector}"\n')
    run_cases(twohand, image, "file_disk", case, options=("--blkdebug", f"root={rules}"))
    if case == "failed_write_back":
        assert debugfs(image, "cat /victim") == "n" * PAGE + "o" * PAGE + "n" * PAGE


@pytest.mark.parametrize("damage, message", [
    ("feature extent metadata_csum", "lacks: extent metadata_csum"),
    ("ssv inodes_per_group 7", "superblock is damaged"),
    ("sif <2> mode 0100644", "root directory is damaged")])
def test_the_kernel_refuses_a_disk_and_leaves_it_untouched(tmp_path: Path, damage: str,
                                                           message: str) -> None:
    """The launcher would refuse these first, so they are put in after it has looked."""
    image = make_image(tmp_path, room_for(3))
    with session.Session(Machine.parse("--disk", str(image), "--", "true")) as machine:
        machine.prepare()
        debugfs(image, damage)
        before = image.read_bytes()
        machine.start()
        result = machine.wait()
    assert result.status == 125 and message in "".join(result.messages)
    assert image.read_bytes() == before


def test_what_was_fsynced_survives_a_power_failure(twohand: Twohand, tmp_path: Path) -> None:
    image = tmp_path / "disk.img"
    program = twohand.compile(GUEST / "file_disk.c")
    console = Console()
    with session.Session(Machine.parse("--mem", "4M", "--disk", str(image), "--add", str(program),
                                       "--timeout", "120", "--", "file_disk",
                                       "write_until_the_power_fails"),
                         console) as machine:
        machine.prepare()
        machine.start()
        while b"durable 25\n" not in console.output:
            assert machine.log.status is None and not machine.trouble(), console.output
            machine.relay()
        machine.qemu.kill()
    durable = [int(number) for number in re.findall(rb"durable (\d+)\n", console.output)]

    assert "cleanly" in twohand.run("true", options=["--disk", image], healthy=False).stderr
    assert tools.attempt("e2fsck", "-fy", image).returncode < 4
    for number in durable:
        assert debugfs(image, f"cat /tmp/{number}/kept") == f"{number:7999}\n" * (number + 1)


def test_fuzzing_finds_no_fault_in_the_file_system(tmp_path: Path) -> None:
    parts = "contents file inode names path transfer".split()
    fuzzer = host_programs.build(tmp_path, "fuzz_ext2", "lib/format.c",
                                 *map(str, HOME.source.glob("kernel/fs/ext2/*.c")),
                                 *(f"kernel/fs/{part}.c" for part in parts), fuzzer=True)

    corpus = tmp_path / "corpus"
    corpus.mkdir()
    (tmp_path / "tree").mkdir()
    (tmp_path / "tree/short").symlink_to("folder/small")
    (tmp_path / "tree/long").symlink_to("./" * 40 + "folder")
    files = {"folder/small": b"text", "sparse": b"a" + bytes(300_000) + b"z"}
    make_image(tmp_path, 64 * 1024, "-b", "1024", "-N", "24", "-I", "128", "-O", "^resize_inode",
               files=files).rename(corpus / "seed")
    done = subprocess.run([fuzzer, "-seed=1", "-runs=4000", "-timeout=20",
                           "-print_coverage=1", corpus],
                          cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stderr[-4000:]
    assert re.search(r"^COVERED_FUNC.* ext2_rename ", done.stderr, re.MULTILINE)
