"""Cuts a C file, however it is laid out, into its directives, declarations and definitions."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass

TOKEN = re.compile(r"""
    (?P<comment>   /\*.*?(?:\*/|\Z) | //[^\n]* )
  | (?P<directive> \# (?: \\\n | /\*.*?(?:\*/|\Z) | [^\n] )* )
  | "(?:\\.|[^"\\\n])*" | '(?:\\.|[^'\\\n])*' | \w+ | -> | \S
""", re.VERBOSE | re.DOTALL)
OPENING, CLOSING = ("(", "[", "{"), (")", "]", "}")


@dataclass
class Piece:
    text: str
    start: int  # In the file.
    words: list[str]  # Without comments and spaces.

    @property
    def digest(self) -> str:
        return hashlib.sha256(" ".join(self.words).encode(errors="replace")).hexdigest()[:8]

    @property
    def is_directive(self) -> bool:
        return self.words[0] == "#"

    @property
    def is_function(self) -> bool:
        return not self.is_directive and self.words[-1] == "}"

    @property
    def is_prototype(self) -> bool:
        return self.words[-2:] == [")", ";"] and "=" not in self.words and self.words[1] != "("

    @property
    def names(self) -> list[str]:
        """What it declares. A macro's call, such as SETTING(turn, ...), is `SETTING:turn`."""
        words = self.words
        if self.is_directive:
            return words[2:3] if words[1:2] == ["define"] else []
        if words[1:2] == ["("] and words[0].isupper():
            return [":".join(words[0:3:2])]

        names, depth, in_value = [], 0, False
        is_enum = "enum" in words[:2] and not self.is_function
        for before, word, after in zip(["", *words], words, words[1:]):
            depth += (word in OPENING) - (word in CLOSING)
            if depth == 0 and word in ("=", ","):
                in_value = word == "="
            is_declared = depth == 0 and not in_value and after in (*OPENING, "=", ",", ";")
            is_constant = depth == 1 and is_enum and before in ("{", ",")
            if (is_declared or is_constant) and re.match(r"(?!__|enum$|struct$)[A-Za-z_]", word):
                names.append(word)
        return names


def _words(token: re.Match[str]) -> list[str]:
    if token["directive"]:
        return ["#", *(word for each in TOKEN.finditer(token[0].lstrip("#"))
                       for word in _words(each))]
    return [] if token["comment"] or token[0] == "\\" else [token[0]]


def pieces(source: str) -> Iterator[Piece]:
    words: list[str] = []
    start = depth = 0
    in_function = False
    for token in TOKEN.finditer(source):
        if token["comment"]:
            continue
        if not words:
            start, in_function = token.start(), False
        if token[0] == "{" and depth == 0:
            in_function = words[-1:] == [")"] and "=" not in words
        is_alone = token["directive"] and not words
        words += _words(token)
        depth += (token[0] in OPENING) - (token[0] in CLOSING)
        if is_alone or depth == 0 and token[0] == ("}" if in_function else ";"):
            yield Piece(source[start:token.end()], start, words)
            words = []


def renamed(text: str, names: set[str], suffix: str) -> str:
    """With the suffix on each of the names, except where it is a structure or a member."""
    return re.sub(r"(?<!\.)(?<!->)(?<!struct )\b\w+",
                  lambda word: word[0] + suffix * (word[0] in names), text)
