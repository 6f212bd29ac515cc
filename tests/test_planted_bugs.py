"""`make planted-bugs` is too slow for every change. This keeps its list true to the source."""

from planted_bugs import BUGS, SOURCE, planted


def test_every_bug_still_has_its_place() -> None:
    for bug in BUGS:
        file, text = planted(bug, SOURCE)
        assert text != file.read_text(), bug.name
