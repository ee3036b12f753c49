"""What to tell the user of coordinates that are probably not meant, and what to offer."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from planner.files.tables import Row
from planner.files.validation import BadCell
from planner.files.words import figure, listing
from planner.geo import doubts
from planner.geo.coordinates import could_be_degrees
from planner.geo.doubts import Slip, Space, Stray
from planner.problems.common.coordinate_edits import (
    GLOBE,
    PLANE,
    Point,
    moving_columns,
    moving_point,
)
from planner.problems.common.findings import Finding, Level, Link, Remedy

_MAX_STRAYS_LISTED = 10
_SMALLEST_REGION = 300
"""Metres. No vehicles need planning in less, so such X and Y are in some larger unit."""


class Survey:
    """The coordinates of all of a problem's places, judged together.

    Rows at one point count as one, so that a copy of a stray point does not vouch for it.
    """

    def __init__(self, tables: Mapping[str, Sequence[Row]], plane: Space | None) -> None:
        """`plane` says what X and Y are. With None, as for a benchmark, they are not doubted."""
        self._tables = tables
        self._keys = tuple(tables)
        on_globe = any(GLOBE.point(row) for rows in tables.values() for row in rows)
        self._space = Space.GLOBE if on_globe else plane
        self._axes = GLOBE if on_globe else PLANE
        self._rows_at: dict[Point, list[tuple[str, int]]] = {}
        for key, rows in tables.items() if self._space else ():
            for index, row in enumerate(rows):
                if point := self._axes.point(row):
                    self._rows_at.setdefault(point, []).append((key, index))
        self._points = np.array(list(self._rows_at), float).reshape(-1, 2)

    @cached_property
    def refusal(self) -> BadCell | None:
        """X and Y that cannot be the metres that they must be. It is told at the first row only."""
        if self._space is not Space.METRES or not doubts.plainly_degrees(self._points):
            return None
        text = (
            "X and Y are in metres, but these look like degrees: as metres, all places would "
            f"lie within {self._span} m. {self._how_to_read_degrees()}"
        )
        return BadCell(*self._first_row, "x", text)

    @cached_property
    def warnings(self) -> list[Finding]:
        """For data without bad cells."""
        return list(self._warnings())

    def remedies(self, table: str, row: int, column: str) -> tuple[Remedy, ...]:
        """For a bad cell."""
        if self.refusal and column == "x" and (table, row) == self._first_row:
            return self._as_degrees()
        if column == "latitude" and table in self._tables:
            return self._swaps(self._tables[table][row])
        return ()

    def _warnings(self) -> Iterator[Finding]:
        if self._space is None or not self._rows_at:
            return
        points = self._points
        if self._space is not Space.GLOBE:
            yield from self._about_plane()
        if doubts.zero_is_blank(points, self._space):
            text = (
                f"0, 0 is given as the place of {self._names((0, 0))}. That often stands for a "
                "place that was not found. Give the true coordinates."
            )
            yield Finding(Level.WARNING, text, links=self._links((0, 0)))
            points = points[points.any(axis=1)]
        strays = doubts.strays(points, self._space)
        for stray in strays[:_MAX_STRAYS_LISTED]:
            yield self._about_stray(tuple(points[stray.index].tolist()), stray)
        if rest := [tuple(points[stray.index].tolist()) for stray in strays[_MAX_STRAYS_LISTED:]]:
            text = f"These are far from the others too: {self._names(*rest)}."
            yield Finding(Level.WARNING, text, links=self._links(rest[0]))

    def _swaps(self, row: Row) -> tuple[Remedy, ...]:
        """A Latitude that is bad, though both numbers are there, is mostly a swapped one."""
        point = GLOBE.point(row)
        if point is None or not could_be_degrees(np.array(point[::-1])):
            return ()
        swap_one = self._mending(point, Slip.SWAPPED)
        if self._all_swapped:
            return moving_columns(
                "Swap them in every row", self._keys, GLOBE, GLOBE.swapped
            ), swap_one
        return (swap_one,)

    @cached_property
    def _all_swapped(self) -> bool:
        return (
            len(self._points) > 1
            and could_be_degrees(self._points[:, ::-1])
            and not could_be_degrees(self._points)
        )

    def _about_plane(self) -> Iterator[Finding]:
        points = self._points
        table, row = self._first_row
        links = (Link(table, row=row, column="x"),)
        if doubts.northing_first(points):
            x, y = map(figure, np.median(points, axis=0).tolist())
            text = (
                f"X (about {x}) looks like a northing, and Y (about {y}) like an easting. X should "
                "run east, or the map is mirrored. Swap the columns, or give "
                '--column "X=Y" --column "Y=X".'
            )
            swap = moving_columns("Swap X and Y", self._keys, PLANE, PLANE.swapped)
            yield Finding(Level.WARNING, text, links=links, remedies=(swap,))
        elif doubts.look_like_degrees(points):
            text = (
                "X and Y look like degrees, but are taken as points on a plane, which gives wrong "
                f"distances. {self._how_to_read_degrees()}"
            )
            yield Finding(Level.WARNING, text, links=links, remedies=self._as_degrees())
        elif self._space is Space.METRES and 0 < np.ptp(points, axis=0).max() < _SMALLEST_REGION:
            text = (
                f"X and Y are in metres, so all places lie within {self._span} m. If they "
                "are in km, multiply them by 1,000."
            )
            if doubts.fit_degrees(points):
                text += f" {self._how_to_read_degrees()}"
            yield Finding(Level.WARNING, text, links=links, remedies=self._as_degrees())

    def _how_to_read_degrees(self) -> str:
        x, y = ("Longitude", "Latitude")[:: 1 if could_be_degrees(self._points) else -1]
        return (
            f"To read them as degrees, match X to {x} and Y to {y} in the import preview, or give "
            f'--column "X={x}" --column "Y={y}".'
        )

    def _as_degrees(self) -> tuple[Remedy, ...]:
        offers = []
        if could_be_degrees(self._points):
            label = "Read X as Longitude and Y as Latitude"
            offers.append(moving_columns(label, self._keys, PLANE, GLOBE))
        if could_be_degrees(self._points[:, ::-1]):
            label = "Read X as Latitude and Y as Longitude"
            offers.append(moving_columns(label, self._keys, PLANE, GLOBE.swapped))
        return tuple(offers)

    def _about_stray(self, point: Point, stray: Stray) -> Finding:
        known_unit = self._space is not Space.ANY_UNIT
        far = f"{stray.distance / 1000:,.0f} km" if known_unit else "far"
        text = f"{self._names(point)} is {far} from the others. "
        if stray.slip is None:
            return Finding(Level.WARNING, f"{text}Check its place.", links=self._links(point))
        causes = {
            Slip.SWAPPED: f"Its {self._titles} look swapped.",
            Slip.SIGN_OF_LONGITUDE: "Its Longitude seems to have the wrong sign.",
            Slip.SIGN_OF_LATITUDE: "Its Latitude seems to have the wrong sign.",
        }
        remedies = (self._mending(point, stray.slip),)
        text += causes[stray.slip]
        return Finding(Level.WARNING, text, links=self._links(point), remedies=remedies)

    def _mending(self, point: Point, slip: Slip) -> Remedy:
        x, y = slip.undone(np.array(point)).tolist()
        deed = f"Swap {self._titles}" if slip is Slip.SWAPPED else "Change the sign"
        return moving_point(
            f"{deed} for {self._names(point)}", self._keys, self._axes, point, (x, y)
        )

    @property
    def _titles(self) -> str:
        return "Latitude and Longitude" if self._axes is GLOBE else "X and Y"

    def _names(self, *points: Point) -> str:
        rows = (self._tables[key][k] for point in points for key, k in self._rows_at[point])
        return listing(dict.fromkeys(row.name for row in rows))

    def _links(self, point: Point) -> tuple[Link, ...]:
        return tuple(Link(key, self._tables[key][k].name) for key, k in self._rows_at[point])

    @property
    def _first_row(self) -> tuple[str, int]:
        """The table and index of the first row that has coordinates."""
        return next(iter(self._rows_at.values()))[0]

    @property
    def _span(self) -> str:
        """The diagonal of the points' bounding box, rounded up."""
        return f"{np.ceil(np.linalg.norm(np.ptp(self._points, axis=0))):,.0f}"
