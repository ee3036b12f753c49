"""Reading the plain text of benchmark formats, word by word, with errors that name the line."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from planner.files.disk import read_bytes
from planner.files.errors import Fault, InputError, naming
from planner.files.text import decode

Read = TypeVar("Read")


def plain_text(path: Path) -> str:
    """With every line ending in a line feed."""
    return text_and_notes(path)[0]


def text_and_notes(path: Path) -> tuple[str, list[str]]:
    """The plain text, and a note if its encoding had to be guessed."""
    text, notes = decode(read_bytes(path), path)
    return with_line_feeds(text), notes


def with_line_feeds(text: str) -> str:
    """Whatever ended its lines, and without the end mark of DOS."""
    return "\n".join(text.rstrip("\x1a").splitlines())


class Numbers:
    """A text's numbers in order, whatever the lines."""

    def __init__(self, text: str, first_line: int = 1, holder: str = "file") -> None:
        lines = enumerate(text.split("\n"), first_line)
        self._words = [(number, word) for number, line in lines for word in line.split()][::-1]
        self._line = first_line
        self._holder = holder

    @property
    def left(self) -> int:
        return len(self._words)

    @property
    def next_word(self) -> str:
        return self._words[-1][1] if self._words else ""

    @property
    def has_decimals(self) -> bool:
        return any("." in word for _, word in self._words)

    def word(self, what: str) -> str:
        if not self._words:
            raise self.error(f"The {self._holder} ends where {what} should come.")
        self._line, word = self._words.pop()
        return word

    def number(self, what: str) -> float:
        word = self.word(what)
        try:
            if math.isfinite(value := float(word)):
                return value
        except ValueError:
            pass
        raise self.error(f"“{word:.30}” stands where {what} should, and is not a number.")

    def integer(self, what: str, upper: float = math.inf, lower: int = 1) -> int:
        value = self.number(what)
        if not (value.is_integer() and lower <= value <= upper):
            limits = f"from {lower} to {upper:,.0f}" if upper < math.inf else f"of {lower} or more"
            raise self.error(f"{value:.12g} cannot be {what}, which is a whole number {limits}.")
        return int(value)

    def finish(self) -> None:
        if self._words:
            self._line = self._words[-1][0]
            raise self.error("There is more here than the file's first lines announce.")

    def error(self, message: str) -> InputError:
        return InputError([Fault(f"line {self._line}", message)])


def reading(read: Callable[[str], Read]) -> Callable[[Path], Read]:
    """A reader of files from one of text. Its errors name the file."""

    def read_file(path: Path) -> Read:
        with naming(path):
            return read(plain_text(path))

    return read_file
