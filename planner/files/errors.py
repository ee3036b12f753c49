"""The one error that bad input raises."""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Fault:
    """One thing wrong: where it is ("Lessons, row 4, Teachers"), and its cause and remedy."""

    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(ValueError):
    """A file or option cannot be used. The text is fit to show, and lists every fault found."""

    def __init__(self, faults: str | Iterable[Fault], file: Path | None = None) -> None:
        self.faults = (Fault("", faults),) if isinstance(faults, str) else tuple(faults)
        self.file = file
        super().__init__(self.faults, file)

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return f"{self.file}: {self.faults[0]}" if self.file else str(self.faults[0])
        heading = f"{self.file or 'The input'} has {len(self.faults)} problems:"
        return "\n  ".join([heading, *map(str, self.faults)])


@contextlib.contextmanager
def naming(file: Path) -> Iterator[None]:
    """An InputError that is raised within names the file."""
    try:
        yield
    except InputError as error:
        raise InputError(error.faults, file) from None
