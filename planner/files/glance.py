"""A look at a file, to tell which format it is in."""

import re
from collections.abc import Callable
from functools import cached_property
from pathlib import Path

from planner.files.disk import read_bytes
from planner.files.errors import InputError
from planner.files.numbers import with_line_feeds
from planner.files.text import decode

HEAD_BYTES = 65_536
"""Enough lines to tell a format by, and few enough to parse at once."""


class Glance:
    """A file whose format is not yet known. However many formats ask, it is read only once.

    A file that is missing or is not text has blank text, so that no format claims it.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.suffix = path.suffix.lower()

    @cached_property
    def content(self) -> bytes:
        """Raises InputError if the file is there and cannot be read, as any reader would."""
        return read_bytes(self.path) if self.path.exists() else b""

    @cached_property
    def text(self) -> str:
        return self._decoded(self.content)

    @cached_property
    def head(self) -> str:
        """The whole lines at the start of the text, which spares decoding a large table."""
        if len(self.content) <= HEAD_BYTES:
            return self.text
        start = self.content[:HEAD_BYTES]
        last_line_end = max(start.rfind(b"\r"), start.rfind(b"\n"))
        return self._decoded(start[:last_line_end])

    def _decoded(self, content: bytes) -> str:
        try:
            text, _ = decode(content, self.path)
        except InputError:
            return ""
        return with_line_feeds(text)


def beginning_with(pattern: str) -> Callable[[Glance], bool]:
    """A test of whether a file's text begins so, after any blank space."""

    def claims(file: Glance) -> bool:
        return bool(re.match(pattern, file.head.lstrip()[:4000] + "\n"))

    return claims
