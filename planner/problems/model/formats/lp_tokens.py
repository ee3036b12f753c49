"""The words of an LP file, with its section headings told from variables of the same name."""

import re
from typing import NamedTuple

from planner.problems.model.algebra import NUMBER
from planner.problems.model.formats.common import at_line

HEADINGS = {
    "minimize": "minimi[sz]e|minimum|min",
    "maximize": "maximi[sz]e|maximum|max",
    "rows": r"subject\s+to|such\s+that|s\.t\.|st\.?",
    "lazy": r"lazy\s+constraints(?:\s+[123]\s*$)?",
    "cuts": r"user\s+cuts",
    "bounds": "bounds?",
    "unsupported": r"semi-continuous|semi[-\s]integers?|semis?|sos[12]?|general\s+constraints?"
    r"|gencons|pwl(?:obj)?|scenario|partial\s+integers?",
    "integer": "generals?|gen|integers?|ints?",
    "binary": "binary|binaries|bin",
    "end": "end",
}
"""By the sort of their token."""
_ANY_HEADING = "|".join(f"(?P<{sort}>{words})" for sort, words in HEADINGS.items())
_HEADING = re.compile(rf"(?i)\s*(?:{_ANY_HEADING})(?=\s|$)(?!\s*(?:[:<>=*^]|free\s*$))")
_NAME = r"(?!,\d)[^\s\d.:;<>=+*^/\[\]-](?:[^\s:<>=+*^\[\]-]|\[[^\s\[\]*^]*\])*"
_TOKEN = re.compile(rf"(?P<number>{NUMBER})|(?P<name>{_NAME})|(?P<sign><?->|[<>]=?|=[<>]?|\S)")


class LpToken(NamedTuple):
    """`sort` is number, name, sign, a key of HEADINGS, or eof."""

    sort: str
    text: str
    line: int


class Scanner:
    """Reads a whole text into `tokens`. A comment runs from a backslash to its line's end."""

    def __init__(self, text: str) -> None:
        self.tokens: list[LpToken] = []
        self.notes: list[str] = []
        self._names: set[str] = set()
        self._section = ""
        self._margin = 0
        """The indent of the first heading."""
        parts = [line.partition("\\") for line in text.split("\n")]
        self._last = max((n for n, part in enumerate(parts, 1) if part[0].strip()), default=0)
        for number, (code, _, comment) in enumerate(parts, 1):
            self._scan(code, number)
            self._note_comment(comment, number)
        self.tokens.append(LpToken("eof", "The file's end", len(parts)))

    def _scan(self, code: str, number: int) -> None:
        start = 0
        if (heading := _HEADING.match(code)) and not self._is_name(heading, number):
            if not self._section:
                self._margin = len(code) - len(code.lstrip())
            self._section = str(heading.lastgroup)
            self.tokens.append(LpToken(self._section, heading[0].strip(), number))
            start = heading.end()
        for found in _TOKEN.finditer(code, start):
            sort = "number" if found[0].lower() in ("inf", "infinity") else str(found.lastgroup)
            self.tokens.append(LpToken(sort, found[0], number))
            if sort == "name" and not code[found.end() : found.end() + 9].lstrip().startswith(":"):
                self._names.add(found[0])

    def _is_name(self, heading: re.Match[str], number: int) -> bool:
        """Whether a keyword at the start of a line is a variable there."""
        word = heading[0].strip()
        rest = heading.string[heading.end() :].strip()
        if not self._section or not re.fullmatch(_NAME, word):
            return False
        opens_rows = heading.lastgroup == "rows" and self._section in ("minimize", "maximize")
        if self.tokens[-1].text in ("+", "-", "*", "["):
            return not opens_rows or word in self._names or rest.startswith(("+", "-"))
        if rest.startswith(("+", "-")) and not opens_rows and heading.lastgroup != "bounds":
            return True
        indented = len(heading[0]) - len(word) > self._margin
        if heading.lastgroup in ("minimize", "maximize"):
            return word in self._names or (indented and self._section in ("minimize", "maximize"))
        if word not in self._names or (heading.lastgroup == "end" and number == self._last):
            return False
        if indented:
            return True
        if self._section in ("integer", "binary"):
            message = f"“{word}” could be a heading or the variable. Indent or rename the variable."
            raise at_line(number, message)
        return False

    def _note_comment(self, comment: str, number: int) -> None:
        if constant := re.match(r"\* constant term = (\S+)", comment):  # As GLPK writes it.
            self.notes.append(
                f"Line {number} gives the objective's constant, {constant[1]}, only in a comment. "
                "It is not counted."
            )
        elif re.match(r"\*.*\*\\\s*[^\s\\]", comment):
            self.notes.append(f"Line {number} is a comment to its end, also after *\\.")
