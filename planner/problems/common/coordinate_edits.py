"""The edits that are offered for doubtful coordinates. Each changes the rows of several tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from planner.files.edits import with_data
from planner.files.project import AnyProject
from planner.files.tables import Row
from planner.problems.common.findings import Remedy

Point = tuple[float, float]


@dataclass(frozen=True)
class Axes:
    """Two columns that hold a point, by their keys."""

    across: str
    up: str

    @property
    def swapped(self) -> "Axes":
        return Axes(self.up, self.across)

    def point(self, row: Row) -> Point | None:
        x = getattr(row, self.across)
        y = getattr(row, self.up)
        return None if x is None or y is None else (x, y)

    def put(self, row: Row, point: Point | tuple[None, None]) -> Row:
        return replace(row, **{self.across: point[0], self.up: point[1]})


PLANE = Axes("x", "y")
GLOBE = Axes("longitude", "latitude")


def moving_columns(label: str, tables: Sequence[str], source: Axes, target: Axes) -> Remedy:
    """Every row's point goes from two columns to two others, or to the same two swapped."""
    return Remedy(label, partial(_each_row, tables, partial(_in_other_columns, source, target)))


def moving_point(label: str, tables: Sequence[str], axes: Axes, old: Point, new: Point) -> Remedy:
    """Every row at that point moves, so a candidate site goes along with its town."""
    return Remedy(label, partial(_each_row, tables, partial(_at_other_point, axes, old, new)))


def _each_row(
    tables: Sequence[str], change: Callable[[Row], Row], project: AnyProject
) -> AnyProject:
    changed = {key: tuple(map(change, getattr(project.data, key))) for key in tables}
    return with_data(project, **changed)


def _in_other_columns(source: Axes, target: Axes, row: Row) -> Row:
    point = source.point(row)
    return target.put(source.put(row, (None, None)), point) if point else row


def _at_other_point(axes: Axes, old: Point, new: Point, row: Row) -> Row:
    return axes.put(row, new) if axes.point(row) == old else row
