"""twohand debug as people use it: the tutorial, a shell, a second terminal, an editor, a replay."""

import json
import os
import re
import shlex
import subprocess
from pathlib import Path
from typing import Any

import pexpect
import pytest

from conftest import Twohand
from gdb_session import debug, find, number
from twohand_cli.tree import HOME

FIRST = HOME.source / "docs" / "first.c"
SWAPPING = ("--core", "--mem", "4M", "--add", FIRST, "--", "first")
PROMPT = "(gdb) "


def spawn(words: list[str], folder: Path) -> Any:
    """Starts a command on a plain terminal. Runs keep their own files under `folder`."""
    return pexpect.spawn(words[0], words[1:], cwd=folder, timeout=600, encoding="utf-8",
                         dimensions=(50, 200),
                         env=os.environ | {"TERM": "dumb", "TMPDIR": str(folder)})


def ask(gdb: Any, command: str) -> str:
    gdb.sendline(command)
    gdb.expect_exact([PROMPT, pexpect.EOF])
    return str(gdb.before)


def blur(text: str) -> str:
    """Leaves out what differs from build to build: numbers, spacing, and where the tree is."""
    text = text.replace(f"{HOME.source}/", "")
    return " ".join(re.sub(r"0x[0-9a-f]+|(?<!^)\b[0-9]+\b", "N", line).replace(" N in ", " ")
                    for line in (" ".join(line.split()) for line in text.splitlines()))


def test_the_tutorial_does_what_it_shows(twohand: Twohand, tmp_path: Path) -> None:
    (tmp_path / "docs").symlink_to(FIRST.parent)
    tutorial = (HOME.source / "docs" / "tutorial.md").read_text()
    transcript = "".join(re.findall(r"```console\n(.*?)```", tutorial, re.DOTALL))
    _, *parts = re.split(r"^(\$|\(gdb\)) (.*)\n", transcript, flags=re.MULTILINE)
    assert len(parts) > 60
    for prompt, command, shown in zip(parts[::3], parts[1::3], parts[2::3]):
        if prompt == "$":
            terminal = spawn([str(twohand.path), *shlex.split(command)[1:]], tmp_path)
            terminal.expect_exact([PROMPT, pexpect.EOF])
            printed = terminal.before
        else:
            printed = ask(terminal, command)
        printed = printed.replace(f"{tmp_path}/", "")
        assert "Python Exception" not in printed
        for passage in shown.split("...\n"):
            assert blur(passage) in blur(printed), f"{command}\n{printed}"
        if command == "quit":
            assert terminal.wait() == 0
    assert [path.name for path in tmp_path.glob("twohand-*")] == ["twohand-recording"]


def test_a_program_started_from_the_shell(twohand: Twohand, tmp_path: Path) -> None:
    gdb = spawn([str(twohand.path), "debug"], tmp_path)
    gdb.expect_exact(PROMPT)
    gdb.sendline("continue")
    gdb.expect_exact("$ ")
    gdb.sendintr()
    gdb.expect_exact(PROMPT)
    find("2 sh sleeping", ask(gdb, "vm ps"))
    for command in ("vm symbols sweep", "break main", "vm type echo one", "vm type sweep 1 1"):
        ask(gdb, command)
    find(r"main \(argc=3.* user/sweep.c", ask(gdb, "continue"))
    ask(gdb, "delete")
    ask(gdb, "break process_fork")
    ask(gdb, "vm type echo two | wc")
    ask(gdb, "continue")
    find(r"<system call>.* \[process 2 \(sh\)\]", ask(gdb, "backtrace"))
    ask(gdb, "quit")
    assert gdb.wait() == 0


def test_an_editor_connects_by_the_launch_file(twohand: Twohand, tmp_path: Path) -> None:
    launch = json.loads((HOME.source / ".vscode" / "launch.json").read_text())["configurations"][0]
    machine = spawn([str(twohand.path), "debug", "--wait", *map(str, SWAPPING)], tmp_path)
    machine.expect("gdb -q -x .*gdbinit.py")
    editor = spawn(["gdb", "-nx", "--interpreter=mi"], tmp_path)
    for step in launch["customLaunchSetupCommands"]:
        command = step["text"].replace("${workspaceFolder}", str(HOME.source))
        editor.sendline(f"-interpreter-exec console {json.dumps(command)}")
    editor.expect("Stopped before the first instruction")
    editor.sendline("-break-insert first.c:13")
    editor.sendline(f"-{launch['launchCompleteCommand']}")
    editor.expect(r'\*stopped,reason="breakpoint-hit".*func="main".*line="13"')
    editor.sendline("-gdb-exit")
    machine.expect(pexpect.EOF)
    assert machine.wait() == 0


def test_suspensions_and_resumptions(twohand: Twohand, tmp_path: Path) -> None:
    said = debug(twohand, tmp_path, {
        "suspend": "vm break suspend; continue; delete",
        "resume": "vm break resume; continue; vm ps; vm why",
    }, "--mem", "6M", "--", "mix", 3, 3, 300)
    find(r"suspend: process \d \(mix\)", said["suspend"])
    pid = number(r"resume: process (\d)", said["resume"])
    find(rf"{pid} mix (suspended|leaving)", said["resume"])


def test_a_dynamic_program_has_its_symbols(twohand: Twohand, tmp_path: Path) -> None:
    subprocess.run(["i686-linux-gnu-gcc", "-g", "-o", tmp_path / "first", FIRST], check=True)
    said = debug(twohand, tmp_path, {"all": "break main; continue; break printf; continue; bt"},
                 "--add", "first", "--", "first")
    find(r"#0 .*printf .*#1 .* in main .*first.c:13", said["all"])


def test_a_panic_stops_in_gdb(twohand: Twohand, tmp_path: Path) -> None:
    said = debug(twohand, tmp_path, {
        "boot": "backtrace",
        "panic": "tbreak fault_handle; continue; set var space = 0; continue; backtrace",
    }, "--at-boot", "--", "echo")
    find("#0 kernel_main", said["boot"])
    find("The kernel panics.*#0 panic .*<page fault> .* fault_handle", said["panic"])


def test_a_replay_is_the_same_every_time_and_goes_backwards(twohand: Twohand,
                                                            tmp_path: Path) -> None:
    assert twohand.call("debug", "--record", "run", *SWAPPING, cwd=tmp_path).stdout == "42\n"
    here = "monitor info replay; monitor info registers"
    arrive = {"swap-in": f"vm break swap-in; continue; delete; {here}"}
    first = debug(twohand, tmp_path, arrive, "--replay", "run")
    said = debug(twohand, tmp_path, arrive | {
        "one back": f"reverse-stepi; {here}",
        "and forth": f"stepi; {here}",
        "watch": "watch -location *fault->entry; reverse-continue; backtrace; delete",
        "frequent": "vm break zero-fill; reverse-continue; vm why; delete",
        "program": "break main; reverse-continue; reverse-continue; delete",
        "end": "continue; continue; reverse-stepi",
    }, "--replay", "run")

    def state(text: str) -> str:
        return find("instruction count = .* EFER", text)

    def position(text: str) -> int:
        return number(r"instruction count = (\d+)", text)

    assert state(first["swap-in"]) == state(said["swap-in"]) == state(said["and forth"])
    assert position(said["one back"]) == position(said["swap-in"]) - 1
    find(r"Old value = \d+ New value = \d+ .*#0 .*entry_", said["watch"])
    find("kind zero-fill", said["frequent"])
    find(r"main \(\) .* 42; No more reverse-execution history.* _start", said["program"])
    assert said["end"].count("No more reverse-execution history") == 2


def test_input_is_recorded_whole(twohand: Twohand, tmp_path: Path) -> None:
    typed = b"echo the quick brown fox jumps over the lazy dog\nsweep 1 7\nhalt\n"
    run = twohand.call("debug", "--record", "--mem", "4M", stdin=typed, cwd=tmp_path)
    assert run.status == 0 and "round 7" in run.stdout, run
    said = debug(twohand, tmp_path, {"all": "vm symbols sweep; break main; continue; p argv[2]"},
                 "--replay")
    find('"7"', said["all"])


@pytest.mark.parametrize("words, message", [
    ("--replay", "not a whole recording"),
    ("--replay old", "format 0"),
    ("--replay -- echo", "give the program and its options to --record"),
    ("--record . -- echo", "would be overwritten"),
    ("--record --icount -- echo", "--icount cannot be recorded"),
    ("--batch absent", "cannot read absent"),
    ("--batch go --set load=never", "working-set"),
])
def test_a_wrong_call_gets_a_message(twohand: Twohand, tmp_path: Path, words: str,
                                     message: str) -> None:
    (tmp_path / "go").write_text("continue\n")
    (tmp_path / "old").mkdir()
    (tmp_path / "old" / "recording.json").write_text('{"format": 0}')
    run = twohand.call("debug", *words.split(), cwd=tmp_path)
    assert run.status == 2 and message in run.stderr, run
