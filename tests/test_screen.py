"""The VGA screen and the keyboard, seen and typed on through QEMU's monitor."""

import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from twohand_cli.console import Console
from twohand_cli.machine import Machine
from twohand_cli.session import Session

ROWS, COLUMNS, SCREEN_ADDRESS = 25, 80, 0xB8000
KEYS = {" ": "spc", "\n": "ret", "\b": "backspace", "!": "shift-1", "/": "slash"}


class Screen:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.lines: list[str] = []
        self.colours: list[int] = []

    def look(self) -> None:
        dump = self.session.folder / "screen"
        self.session.qemu.ask("pmemsave", val=SCREEN_ADDRESS, size=ROWS * COLUMNS * 2,
                              filename=dump.name)
        characters, colours = zip(*struct.iter_unpack("BB", dump.read_bytes()))
        text = bytes(characters).decode("cp437")
        self.lines = [text[at:at + COLUMNS].rstrip() for at in range(0, len(text), COLUMNS)]
        self.colours = list(colours)

    def wait_until(self, condition: Callable[[], object]) -> None:
        while not condition():
            assert not self.session.trouble(), "\n".join(self.lines)
            self.session.relay()
            self.look()

    def press(self, chord: str) -> None:
        keys = [{"type": "qcode", "data": key} for key in chord.split("-")]
        self.session.qemu.ask("send-key", keys=keys, **{"hold-time": 5})

    def type(self, text: str) -> None:
        for letter in text:
            self.press(KEYS.get(letter, f"shift-{letter.lower()}" if letter.isupper() else letter))


class Silent(Console):
    """Never types on the serial line, not even the end of its input."""

    def read(self) -> bytes:
        return b""


@contextmanager
def screen_of(*options: str) -> Iterator[Screen]:
    machine = Machine.parse("--timeout", "60", "--qemu=-vga std", "--set", "console=cooked",
                            *options)
    with Session(machine, Silent()) as session:
        session.prepare()
        session.start()
        yield Screen(session)


def test_the_shell_works_from_the_keyboard() -> None:
    with screen_of() as screen:
        screen.wait_until(lambda: any(line.endswith(("$", "#")) for line in screen.lines))
        screen.type("echo Hi therx\be!\n")
        screen.wait_until(lambda: "Hi there!" in screen.lines)
        screen.type("cat\n")
        screen.press("caps_lock")
        screen.type("a1\n")
        screen.wait_until(lambda: screen.lines.count("A1") == 2)
        screen.press("caps_lock")
        screen.press("ctrl-d")
        screen.type("halt\n")
        assert screen.session.wait().status == 0


def test_vmtop_draws_in_place_and_leaves_on_a_key() -> None:
    with screen_of("--", "sh", "-c", "sweep 2 1000000 > /dev/null & vmtop 0.1") as screen:
        screen.wait_until(lambda: "CCC" in "".join(screen.lines) and "% system" in screen.lines[0]
                          and any(line.endswith(" sweep") for line in screen.lines))
        cells = "".join(line.ljust(COLUMNS) for line in screen.lines)
        assert screen.colours[cells.index("CCC")] == 0x02  # Green.
        screen.type("q")
        assert screen.session.wait().status == 0


def test_the_screen_scrolls_wraps_and_obeys_control_sequences(tmp_path: Path) -> None:
    picture = tmp_path / "picture"
    picture.write_text(
        "".join(f"line {number}\n" for number in range(40))
        + "w" * 83 + "\ttab é\n" + "f" * 80 + "\n"
        + "\033[1;3H\033[K\033[0;31mr\033[1;44mb\033[0;7mv\033[0m"
        + "\033[2;5H\033[1K\033[999999999999;1H\033[?25l\033[5Cend", encoding="utf-8")
    with screen_of("--put", f"{picture}:/picture", "--", "cat", "/picture") as screen:
        assert screen.session.wait().status == 0
        screen.look()
    assert screen.lines[:3] == ["lirbv", "     20", "line 21"]
    assert screen.colours[1:6] == [0x07, 0x04, 0x1C, 0x70, 0x07]
    assert screen.lines[20:] == ["line 39", "w" * 80, "www     tab ?", "f" * 80, "     end"]
