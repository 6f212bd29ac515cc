"""init, the shell, the tools and the programs that thrash, on the booted kernel."""

import codecs
import re
from pathlib import Path

import pexpect
import pytest
from conftest import Twohand

from twohand_cli.tree import HOME

# A script, and what it prints on both outputs together.
SCRIPTS = {
    "quoting": (r"""x='a  b'; echo $x "$x" '$x' \$x ${x}c "\"" a\ \ b # no""",
                'a b a  b $x $x a bc " a  b\n'),
    "continuation": ("echo one \\\n two |\n cat", "one two\n"),
    "status": ("false; echo $?; (exit 7); echo $?; true | false; echo $?", "1\n7\n1\n"),
    "conditions": ("false && echo a || echo b; true || echo c && echo d", "b\nd\n"),
    "loop": ("for i in 1 2 3; do echo $i; done | wc -l", "3\n"),
    "redirection": ("echo a > f; echo b >> f; cat < f; cat none 2> e; wc -l < e; "
                    "cat none 2>&1 | wc -l",
                    "a\nb\n1\n1\n"),
    "builtin_redirection": ("help > h; echo back; grep halt h | wc -l", "back\n1\n"),
    "long_pipe": ("cat /bin/init | cat > copy; for i in copy /bin/init; do wc -c < $i; done",
                  "SIZE\nSIZE\n"),
    "early_reader": ("cat /bin/init | head -n 0; echo $?", "0\n"),
    "background": ("sleep 1000 & echo early; kill $!; wait; (sleep 0.2; echo late) & wait;"
                   "(exit 3) & wait $!; echo $?", "early\nlate\n3\n"),
    "kill_job": ("(sleep 100; echo no) & kill -KILL %1; wait %1; echo $?", "137\n"),
    "arguments": ("echo 'for a in \"$@\"; do echo \"<$a>\"; done; echo $#' > s; sh s 'p q' ''",
                  "<p q>\n<>\n2\n"),
    "variable_for_one": ("v=1 sh -c 'echo $v'; echo [$v]", "1\n[]\n"),
    "patterns": ("mkdir -p d/e; cd d; > b.c; > a.c; echo *.c '*.c' *.h; cd ..; echo d/?.c",
                 "a.c b.c *.c *.h\nd/a.c d/b.c\n"),
    "files": ("mkdir m; cd m; pwd; echo hi > a; cp a b; mv b c; ls; cat c; cp a ./a; cat a; "
              "cd ..; rm -r m; ls m",
              "/tmp/m\na\nc\nhi\ncp: a and ./a are the same file\nhi\n"
              "ls: m: No such file or directory\n"),
    "missing": ("nothing; echo $?; /tmp; echo $?",
                "nothing: no such program\n127\n/tmp: Is a directory\n126\n"),
    "open_quote": ("sh -c \"echo 'a\"; echo $?", "sh: the quote ' is never closed\n2\n"),
    "bad_grammar": ("sh -c 'echo |'; sh -c 'if true'",
                    "sh: expected a command before the end of the input\n"
                    "sh: this shell has no 'if'; it has for, && and ||\n"),
    "bad_variable": ("sh -c 'echo ${a:-b}'",
                     "sh: between ${ and } this shell takes only a variable's name\n"),
    "bad_number": ("sweep 0; echo $?",
                   "sweep: MIB must be a whole number from 1 to 2000, not '0'\n2\n"),
    "settings": ("vmset replace=clock; cat /proc/sys/vm/replace; vmset replace=none; echo $?; "
                 "vmset | grep replace=; vmset none=1",
                 "clock\nvmset: replace stays as it was\n1\nreplace=clock\n"
                 "vmset: there is no setting 'none'; vmset alone lists them\n"),
}
PLAIN = "echo 'one'\necho two \\\n  three # note\n"
SAVED = {
    "crlf": (PLAIN.replace("\n", "\r\n").encode(), "one\ntwo three\n"),
    "mark": (codecs.BOM_UTF8 + b"#!/bin/sh\n" + PLAIN.encode(), "one\ntwo three\n"),
    "crlf_program": (b"#!/bin/sh\r\necho one\r\n", "one\n"),
    "no_last_newline": (PLAIN.rstrip().encode(), "one\ntwo three\n"),
    "pasted": ("echo\N{NO-BREAK SPACE}one".encode(),
               "sh: /bin/pasted, line 1: a no-break space, as text pasted from a page has: "
               "type a plain one\n"),
    "utf16": (PLAIN.encode("utf-16"),
              "sh: /bin/utf16, line 1: a NUL byte: this is UTF-16, or not text; "
              "save it as UTF-8\n"),
}
CASES = {name: (text.encode(), output) for name, (text, output) in SCRIPTS.items()} | SAVED


@pytest.fixture(scope="module")
def outputs(twohand: Twohand, tmp_path_factory: pytest.TempPathFactory) -> dict[str, str]:
    folder = tmp_path_factory.mktemp("scripts")
    for name, (script, _) in CASES.items():
        (folder / name).write_bytes(script)
        (folder / name).chmod(0o755)
    run = twohand.run("sh", "-c", f"cd; for s in {' '.join(CASES)}; do $s; echo ===; done",
                      add=folder.iterdir())
    return dict(zip(CASES, run.stdout.split("===\n")))


@pytest.mark.xdist_group("shell")
@pytest.mark.parametrize("name", CASES)
def test_script(outputs: dict[str, str], name: str) -> None:
    size = (HOME.root / "bin/init").stat().st_size
    assert outputs[name] == CASES[name][1].replace("SIZE", str(size))


def test_every_tool_has_its_link(twohand: Twohand) -> None:
    tools = sorted(line.split()[0] for line in twohand.run("tools").stdout.splitlines())
    assert tools == (HOME.source / "user/tools/links").read_text().split()


def test_an_added_program_replaces_only_the_tool_of_its_name(twohand: Twohand,
                                                             tmp_path: Path) -> None:
    (tmp_path / "ls").write_text("#!/bin/sh\necho mine\n")
    assert twohand.run("sh", "-c", "ls | cat", add=[tmp_path / "ls"]).stdout == "mine\n"


def test_the_thrashers_page_and_keep_their_data(twohand: Twohand) -> None:
    run = twohand.run("sh", "-c", "sweep 4 2 && random 4 2 && locality 6 6 1000 && mix 3 2 1 && "
                      "matrix rows 4 && matrix columns 4", mem="4M")
    assert run.status == 0, run
    laps = re.findall(r"(\d+) faults with I/O, (\d+)", run.stdout)
    faults = [int(major) + int(minor) for major, minor in laps]
    assert "all checked" in run.stdout
    assert run.stats["swap_disk"]["rd_bytes"] > 4 << 20
    by_rows, by_columns = sum(faults[-4:-2]), sum(faults[-2:])
    assert by_columns > 2 * by_rows


def test_overlays_and_the_pager_compute_the_same(twohand: Twohand) -> None:
    run = twohand.run("sh", "-c", "overlay manual 1 && overlay paged 1", mem="8M")
    manual, paged = re.findall(r"result (\w+), from 16384 KiB of code in (\d+) KiB", run.stdout)
    assert manual == (paged[0], "2048") and paged[1] == "16384"


def test_a_session_at_the_terminal(twohand: Twohand) -> None:
    shell = pexpect.spawn(str(twohand.path), ["run", "--set", "check=on"], timeout=300)

    def type_and_see(keys: str, *texts: str) -> None:
        shell.send(keys)
        for text in texts:
            shell.expect_exact(text)

    with shell:
        type_and_see("", "halt leaves", "$ ")
        type_and_see("sleep 1000 &\r", "[1] ", "$ ")
        type_and_see("sweep 1 1000000\r", "round 1")
        type_and_see("\x1a\x03", "$ ")
        type_and_see("echo $?; jobs\r", "130", "[1] ", "sleep", "$ ")
        type_and_see("echo 'open\r", "> ")
        type_and_see("\x03", "$ ")
        type_and_see("echo |;\r", "expected a command", "$ ")
        type_and_see("vmtop\r", "\x1b[H", "q leaves", "sleep")
        type_and_see("q", "$ ")
        type_and_see("halt\r", "halt")
        shell.expect(pexpect.EOF)
    assert shell.exitstatus == 0
