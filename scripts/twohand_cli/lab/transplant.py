"""Grafts a student's work on an earlier release's file into today's.

The kernel changes around the labs' functions while hand-outs are out. labs/released.txt has a
digest of each piece that was handed out, which tells the student's own pieces from the rest.
Run as a program, this module prints the lines for the present release.
"""

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..tree import HOME, KERNEL_FOLDERS
from .definition import FOLDER, all_labs
from .pieces import Piece, pieces, renamed

INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*"([^"\n]+)"', re.MULTILINE)
# What a solution may call by the name that it had in a hand-out.
RENAMED = {"readahead_observe": "fetch_report", "readahead_judge": "fetch_judge"}


class Released(NamedTuple):
    file: str
    digest: str
    names: list[str]


@cache
def _released() -> list[Released]:
    lines = (FOLDER / "released.txt").read_text().splitlines()
    return [Released(file, digest, names)
            for file, digest, *names in (line.split() for line in lines if line[0] != "#")]


@cache
def _headers() -> list[Path]:
    return [header.relative_to(HOME.source) for folder in KERNEL_FOLDERS
            for header in (HOME.source / folder).rglob("*.h")]


def _names(some: Sequence[Piece]) -> set[str]:
    return {name for piece in some for name in piece.names}


def earlier_places(functions: Sequence[str]) -> list[str]:
    """The files in which the functions have been handed out."""
    return list(dict.fromkeys(it.file for it in _released() if set(it.names) & set(functions)))


def defines(source: str, functions: Sequence[str]) -> bool:
    return set(functions) <= _names([piece for piece in pieces(source) if piece.is_function])


def _include_of_today(line: re.Match[str]) -> str:
    """Follows a header that has moved, to the place whose path is most like the old one."""
    old = Path(line[1])
    if old in _headers() or old.parts[0] not in KERNEL_FOLDERS:
        return line[0]
    moved = [header for header in _headers() if header.name == old.name]
    best = max(moved, default=None,
               key=lambda header: (len({*header.parts} & {*old.parts}), -len(header.parts)))
    return f'#include "{best}"' if best else ""


class Graft:
    def __init__(self, source: str, today: str, functions: Sequence[str]) -> None:
        self.source, self.today, self.functions = source, today, set(functions)
        self.theirs, self.ours = list(pieces(source)), list(pieces(today))
        places = earlier_places(functions)
        released = [it for it in _released() if it.file in places]
        self.released_digests = {it.digest for it in released}
        self.released_names = {name for it in released for name in it.names}
        self.our_digests = {piece.digest for piece in self.ours}

    def _is_given(self, piece: Piece) -> bool:
        """Whether it is as it was handed out, apart from the functions to write."""
        return (bool(piece.names) and not self.functions & set(piece.names)
                and piece.digest in self.released_digests | self.our_digests)

    def is_needed(self) -> bool:
        """Whether the student's file has something that ours has lost, or lacks something."""
        return (any(self._is_given(it) and it.digest not in self.our_digests for it in self.theirs)
                or not _names(self.ours) <= _names(self.theirs)
                or not set(INCLUDE.findall(self.today)) <= set(INCLUDE.findall(self.source)))

    def _counterpart(self, piece: Piece) -> Piece | None:
        """Today's form of something that was handed out."""
        names = set(piece.names) & (self.released_names | self.functions)
        return next((it for it in self.ours if names & set(it.names) and not it.is_prototype), None)

    def _orphans(self, taken: list[Piece], known: set[str]) -> list[Piece]:
        """What was handed out, is still used by the student, and has left the kernel since."""
        found: list[Piece] = []
        left = [it for it in self.theirs if self._is_given(it) and not set(it.names) & known]
        while more := [it for it in left if it not in found and
                       any(set(it.names) & set(user.words) for user in taken + found)]:
            found += more
        return found

    def text(self, file: str) -> str:
        """Today's file with declarations for the student's functions, and then the student's."""
        taken, replaced, added = [], {}, []
        for piece in self.theirs:
            ours = None if piece.is_prototype else self._counterpart(piece)
            if self._is_given(piece):
                continue
            if not ours:
                added.append(piece)
            elif not self.functions & set(piece.names) and ours.digest not in self.released_digests:
                continue  # Both have changed it, and the rest of today's kernel needs today's.
            elif ours.is_function:
                replaced[ours.start] = ours.text[:ours.text.index("{")].rstrip() + ";"
                taken.append(piece)
            else:
                replaced[ours.start] = piece.text

        known = _names(self.ours).union(
            *(_names(list(pieces((HOME.source / it).read_text()))) for it in _headers()))
        clashes = _names([it for it in added if not it.is_prototype]) & known
        taken += added + self._orphans(taken + added, known)

        text = self.today
        for ours in reversed(self.ours):
            if ours.start in replaced:
                text = text[:ours.start] + replaced[ours.start] + text[ours.start + len(ours.text):]
        text += "".join(f"#define {old} {new}\n" for old, new in RENAMED.items())
        for piece in sorted(taken, key=lambda it: it.start):
            line = self.source.count("\n", 0, piece.start) + 1
            own = piece.text if INCLUDE.match(piece.text) else renamed(piece.text, clashes, "_own")
            text += f'#line {line} "{file}"\n{own}\n'
        return text


def for_today(source: str, file: str, functions: Sequence[str]) -> str:
    """What to compile as `file`: the student's text itself, if that is of this release."""
    if functions and defines(source, functions):
        graft = Graft(source, (HOME.source / file).read_text(), functions)
        if graft.is_needed():
            source = graft.text(file)
    return INCLUDE.sub(_include_of_today, source)


def _print_release() -> None:
    for file in sorted({file for lab in all_labs() for file, names in lab.files.items() if names}):
        for piece in pieces((HOME.source / file).read_text()):
            if piece.names:
                print(file, piece.digest, *piece.names)


if __name__ == "__main__":
    _print_release()
