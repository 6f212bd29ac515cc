"""The reader: every form that people have gives the same references, or a place and a cause."""

import subprocess
from pathlib import Path

import pytest

import host_programs
from twohand_cli.errors import WrongCall
from twohand_cli.sim import engine

LACKEY = ("==71== Lackey, an example Valgrind tool\n==71== \nI  0401ab70,3\n S 1ffefffe78,8\n"
          " L 04033ffe,4\n M 0401a000,1\n==71== Exit code: 0\n")
RECORDING = "twohand-references 1\n# matrix\n2 08049000 R\n3 08049000 W\n"


def read(folder: Path, text: str | bytes, page_size: int | None = None,
         base: int | None = None) -> str:
    file = folder / "input"
    file.write_bytes(text if isinstance(text, bytes) else text.encode())
    lines = engine.call("read", 10**6, source=engine.Source(file, page_size, base))
    labels = engine.labels_in(lines)
    return " ".join(labels[int(line.split()[1])] + "w" * line.endswith(" 1")
                    for line in lines if line.startswith("reference"))


@pytest.mark.parametrize("text", [
    "7 0 12w 0", "7,0,12w,0", "7; 0; 12*; 0;", "7\n0\n12W\n0\n", "7\r0\r12w\r0", "7\t0r\t12w\t0",
    "[7, 0, 12w, 0]", "{7,0,12*,0}", "<7 0 12(w) 0>", "(7,R) (0,R) (12,W) (0,R)", "7|0|12w|0",
    "R7 R0 W12 R0", "R 7\nR 0\nW 12\nR 0", "page,op\n7,R\n0,R\n12,W\n0,R\n,\n", '"7","0","12w","0"',
    "7, 0, 12w, and 0.", "7 -> 0 -> 12w->0", "07 00 12w 00", "7 0 # so far\n# more\n12w 0",
    "Homework 3, question 2\n\n7 0\n12w 0", "Reference string: 7, 0,\n12w, 0", "ω = 7 0 12w 0",
    "Übung 4: FIFO (2024-01-02 10:30)\n----\n7 0 12w 0", "sep=;\n7;0;12w;0",
    "7,\u00a00,\u200912∗,\u200b 0\f", "７，０，１２ｗ，０", "⟨7 → 0 → 12w → 0⟩",
    "Übung\r\n7\u00a00 12w 0\r\n\x1a".encode("cp1252"),
    *("Übung\r\n7 0\r\n12w 0".encode(name)
      for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
])
def test_a_string_in_any_dress(tmp_path: Path, text: str | bytes) -> None:
    assert read(tmp_path, text) == "7 0 12w 0"


@pytest.mark.parametrize("text, page_size, base, expected", [
    ("A B* R W Cw", None, None, "A Bw R W Cw"),
    ("P1 P2w P1", None, None, "P1 P2w P1"),
    ("0100, 0432, 0101, 0612w", 100, None, "1 4 1 6w"),
    ("0x1000 0X2FFFw 4096", 4096, None, "0x1 0x2w 0x1"),
    ("1000 1a3f B000", 4096, None, "0x1 0x1 0xb"),
    ("1000 FFFF a", 256, 16, "0x10 0xff 0x0"),
    ("00417000 R\n0041f7a0 W\n13f5e2c0 r\n", None, None, "0x417 0x41fw 0x13f5e"),
    ("W 0x41f7a0\nR 0x10\n", 16, None, "0x41f7aw 0x1"),
    ("00001000 R\n", 100, 10, "10"),
    (LACKEY, None, None, "0x401a 0x1ffefffw 0x4033 0x4034 0x401aw"),
    (RECORDING, None, None, "2:0x8049 3:0x8049w"),
    ("18446744073709551615 1", None, None, "18446744073709551615 1"),
])
def test_letters_addresses_and_traces(tmp_path: Path, text: str, page_size: int | None,
                                      base: int | None, expected: str) -> None:
    assert read(tmp_path, text, page_size, base) == expected


def test_one_very_long_line(tmp_path: Path) -> None:
    words = [f"{number}{'w' * (number % 3 == 0)}" for number in range(30_000)]
    assert read(tmp_path, ", ".join(words).replace("w", " W")) == " ".join(words)
    with pytest.raises(WrongCall, match="line 2, column 100001:"):
        read(tmp_path, "1\n" + "1234 " * 20_000 + "x!")


@pytest.mark.parametrize("text, page_size, message", [
    ("1 2\n3 4x 5", None, "line 2, column 3: '4x' is not a page"),
    ("1 2 3-5", None, "line 1, column 5: '3-5' could be a range"),
    ("1 2 3 …", None, "line 1, column 7: .* neither a page nor a separator"),
    ("1 2.5", None, "line 1, column 3"),
    ("1 2 A", None, "line 1, column 5: 'A' mixes letters with numbers"),
    ("a B A", None, "line 1, column 5: .* other case"),
    ("A R\nB W", None, "line 1, column 3: 'R' could be a page or a mark"),
    ("1 2\nW 3", None, "line 2, column 1: .* either neighbour"),
    ("R 1\nW", None, "line 2, column 1: the last W has no page"),
    ("0100 0432", None, "line 1, column 1: .* give --page-size"),
    ("1000\n1a3f", 256, "line 2, column 1: .* give --base 16"),
    ("1,024 2,048", 256, "line 1, column 2: this comma may group thousands"),
    ("70120304230321201701", None, "line 1, column 1: .* are spaces missing"),
    ("123412512345", None, "line 1, column 1: one long number"),
    ("ABCDABE", None, "put spaces between pages"),
    ("Frames: 3\n1 2 3", None, "line 1, column 9: is this part of the reference string"),
    ("Frames: 3, 4\n1 2 3", None, "line 1, column 9: is this part"),
    ("The string is 1 2 3\n4 5", None, "line 1, column 15: this line has both words and pages"),
    ("page,op\nNaN,R\n0,W", None, "line 2, column 1: this line has both"),
    ("7 frames\n0 1", None, "line 1, column 1: this line has both"),
    ("1) 7 0 1", None, "line 1, column 4: .* numbering"),
    ("time,page\n1,7\n2,0", None, "line 2, column 1: .* several columns"),
    ("1 2 3\nAnswer below", None, "line 2, column 1"),
    ("0041f7a0 R\n0041f7a0 X", None, "line 2, column 1: expected an address and R or W"),
    ("I  0401ab70,3\nhello", None, "line 2, column 1: .* --log-file"),
    ("twohand-references 2\n", None, "line 1, column 20: .* version"),
    (RECORDING, 512, "multiple"),
    ("PK\x03\x04", None, "line 1, column 3: this is not plain text"),
    (" ,;\n", None, "there are no references"),
])
def test_what_is_unclear_gets_its_place_and_cause(tmp_path: Path, text: str, page_size: int | None,
                                                  message: str) -> None:
    with pytest.raises(WrongCall, match=message):
        read(tmp_path, text, page_size)


def test_what_valgrind_really_writes(tmp_path: Path) -> None:
    log = tmp_path / "log"
    subprocess.run(["valgrind", "--tool=lackey", "--trace-mem=yes", f"--log-file={log}",
                    "/bin/true"], check=True)
    accesses = [line for line in log.read_text().splitlines() if not line.startswith("==")]
    pages = read(tmp_path, log.read_bytes(), page_size=1 << 40).split()
    assert len(pages) == len(accesses) > 10_000
    assert [page.endswith("w") for page in pages] == [line[1] in "SM" for line in accesses]


def test_fuzzing_the_reader(tmp_path: Path) -> None:
    sources = [f"scripts/sim/{name}.c"
               for name in ("reader", "string", "text", "title", "token", "traces")]
    fuzzer = host_programs.build(tmp_path, "fuzz_reader", *sources, fuzzer=True)
    corpus = tmp_path / "corpus"
    corpus.mkdir()
    seeds = [LACKEY, RECORDING, "0041f7a0 R\n", "Title\nString: [7, 0w, 1*] R", "A B*", "R 1a 0x2"]
    for number, seed in enumerate(seeds):
        for encoding in ("utf-8", "utf-16"):
            (corpus / f"{number}{encoding}").write_bytes(b"\0" + seed.encode(encoding))
    host_programs.check(fuzzer, "-seed=1", "-runs=30000", corpus)
