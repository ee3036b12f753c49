"""Cells of a haulier's tables that are bad in view of other cells."""

from collections.abc import Iterator
from itertools import accumulate

from planner.files.validation import BadCell
from planner.geo.tables import bad_places
from planner.problems.haulage.cells import clock
from planner.problems.haulage.model import MOST_LOADS, MOST_SITES, Haulage
from planner.problems.haulage.places import on_globe, travel_mode
from planner.problems.road_data import roads_of

_SPANS = (
    ("sites", "opens", "closes"),
    ("trucks", "starts", "until"),
    ("orders", "earliest", "latest"),
)


def cross_check(data: Haulage) -> Iterator[BadCell]:
    for table, first, last in _SPANS:
        for index, row in enumerate(getattr(data, table)):
            begins, ends = getattr(row, first), getattr(row, last)
            if begins is not None and ends is not None and ends < begins:
                message = (
                    f"It ends at {clock(60 * ends)}, before it begins at {clock(60 * begins)}. "
                    "Write afternoon times like 16:00, and those after midnight like 26:00."
                )
                yield BadCell(table, index, last, message)
    needed = travel_mode(data) != "matrix"
    yield from bad_places("sites", data.sites, on_globe(data), needed, roads_of(data))
    yield from _site_types(data)
    yield from _settings(data)
    yield from _distances(data)
    totals = enumerate(accumulate(order.loads for order in data.orders))
    if (over := next((index for index, total in totals if total > MOST_LOADS), None)) is not None:
        yield BadCell("orders", over, "loads", f"A project can have at most {MOST_LOADS:,} loads.")
    if len(data.sites) > MOST_SITES:
        yield BadCell(
            "sites", MOST_SITES, "name", f"A project can have at most {MOST_SITES:,} sites."
        )


def _site_types(data: Haulage) -> Iterator[BadCell]:
    type_of = {site.name: site.type for site in data.sites}
    for index, order in enumerate(data.orders):
        types = type_of.get(order.landing), type_of.get(order.mill)
        if order.landing and order.landing == order.mill:
            yield BadCell("orders", index, "mill", "From and To are the same site.")
        elif types == ("mill", "landing"):
            yield BadCell(
                "orders",
                index,
                "landing",
                f"“{order.landing}” is a mill. From and To look swapped.",
            )
        elif "home" in types:
            column = "landing" if types[0] == "home" else "mill"
            yield BadCell(
                "orders",
                index,
                column,
                f"“{getattr(order, column)}” is a home, where nothing is loaded.",
            )
    for table, wanted in (("stocks", "landing"), ("demand", "mill")):
        for index, row in enumerate(getattr(data, table)):
            if type_of.get(row.site, wanted) != wanted:
                yield BadCell(table, index, "site", f"“{row.site}” is not a {wanted}.")


def _settings(data: Haulage) -> Iterator[BadCell]:
    mode = travel_mode(data)
    if mode == "roads" and not data.network:
        yield BadCell(
            "settings", 0, "travel", "There are no roads. Load some, or choose another way."
        )
    elif mode == "roads" and not on_globe(data):
        yield BadCell(
            "settings", 0, "travel", "Roads need sites with Latitude and Longitude, not X and Y."
        )
    costs = (
        cost
        for t in data.trucks
        for cost in (t.fixed_cost, t.empty_cost, t.loaded_cost, t.hour_cost)
    )
    if data.settings.objective == "cost" and data.trucks and not any(costs):
        yield BadCell(
            "settings", 0, "objective", "No truck has any costs. Give them some in Trucks."
        )


def _distances(data: Haulage) -> Iterator[BadCell]:
    seen: dict[tuple[str, str, str], float] = {}
    for index, row in enumerate(data.distances):
        if row.km is None and row.minutes is None:
            yield BadCell("distances", index, "km", "Give Km or Minutes.")
        for column, value in (("km", row.km), ("minutes", row.minutes)):
            if (
                value is not None
                and (earlier := seen.setdefault((row.origin, row.goal, column), value)) != value
            ):
                yield BadCell(
                    "distances",
                    index,
                    column,
                    f"An earlier row gives {earlier:g} for the same pair.",
                )
