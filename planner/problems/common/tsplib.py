"""The layout of Reinelt's (1991) TSPLIB files: fields, then sections of numbers."""

import re

import numpy as np
from numpy.typing import NDArray

from planner.files.errors import Fault, InputError
from planner.files.numbers import Numbers
from planner.files.words import listing

MAX_NODES = 500_000
_HEADING = re.compile(r"(?m)^[ \t]*([A-Za-z][A-Za-z_]*)[ \t]*(:?)(.*)$")
_LAYOUTS = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}


class File:
    """The fields and numeric sections of a TSPLIB or VRPLIB file, not yet interpreted."""

    def __init__(self, text: str) -> None:
        self.fields: dict[str, str] = {}
        """Each one's first word, in capitals."""
        self.sections: dict[str, Numbers] = {}
        self.name = ""
        self._lines: dict[str, int] = {}
        headings = list(_HEADING.finditer(text))
        line = 1
        passed = 0
        for found, following in zip(headings, [*headings[1:], None], strict=False):
            line = line + text.count("\n", passed, found.start())
            passed = found.start()
            key = found[1].upper()
            value = found[3].strip()
            if key == "EOF":
                break
            if key in self._lines and key != "COMMENT":
                raise InputError([Fault(f"line {line}", f"{key} stands here a second time.")])
            self._lines[key] = line
            if key.endswith("_SECTION"):
                body = text[found.start(3) : following.start() if following else len(text)]
                self.sections[key] = Numbers(body, line, "section")
            elif self.sections and not found[2]:
                raise self.error(key, f"“{found[0].strip():.30}” is neither a number nor a field.")
            else:
                self.fields[key] = (value.upper().split() or [""])[0]
                self.name = value if key == "NAME" else self.name

    @property
    def size(self) -> int:
        if "DIMENSION" not in self.fields:
            raise InputError("This is not a whole TSPLIB file: it has no DIMENSION.")
        numbers = Numbers(self.fields["DIMENSION"], self._lines["DIMENSION"], "line")
        return numbers.integer("the DIMENSION", MAX_NODES)

    def figure(self, key: str) -> float | None:
        given = key in self.fields
        return Numbers(self.fields[key], self._lines[key], "line").number(key) if given else None

    def take(self, section: str) -> Numbers:
        """What is never taken stays in `sections`."""
        if section not in self.sections:
            raise InputError(f"The file has no {section}.")
        return self.sections.pop(section)

    def points(self, section: str, axes: int) -> dict[str, list[float]]:
        """Coordinates by the node's number."""
        size = self.size
        numbers = self.take(section)
        points = dict[str, list[float]]()
        while numbers.left:
            if (name := str(numbers.integer("a node's number", lower=0))) in points:
                raise numbers.error(f"Node {name} stands here a second time.")
            points[name] = [numbers.number(axis) for axis in "XYZ"[:axes]]
        if len(points) != size:
            raise numbers.error(f"There are {len(points)} nodes, and DIMENSION is {size}.")
        return points

    def matrix(self, most: int) -> NDArray[np.float64]:
        """The explicit weights, of up to so many nodes."""
        size = self.size
        layout = self.fields.get("EDGE_WEIGHT_FORMAT", "")
        if layout != "FULL_MATRIX" and layout not in _LAYOUTS:
            known = listing(["FULL_MATRIX", *_LAYOUTS], "or", 20)
            raise self.error(
                "EDGE_WEIGHT_FORMAT", f"The matrix's format is “{layout}”. Use {known}."
            )
        numbers = self.take("EDGE_WEIGHT_SECTION")
        if size > most or numbers.left < size * (size - 1) // 2:
            why = (
                f"A matrix can have up to {most:,} nodes"
                if size > most
                else "The matrix is too short"
            )
            raise self.error("DIMENSION", f"{why}, and the DIMENSION is {size}.")
        matrix = np.full((size, size), np.nan)
        indices, diagonal = _LAYOUTS.get(layout, (np.triu_indices, -size))
        cells = indices(size, diagonal)
        matrix[cells] = [numbers.number("a weight") for _ in cells[0]]
        numbers.finish()
        matrix = np.where(np.isnan(matrix), matrix.T, matrix)
        np.fill_diagonal(matrix, 0)
        return matrix

    def error(self, key: str, message: str) -> InputError:
        return InputError([Fault(f"line {self._lines.get(key, 1)}", message)])
