"""Cells of a haulier's tables that are bad in view of other cells."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from planner.files.validation import BadCell
from planner.files.words import time_of_day
from planner.problems.common.places import bad_spans, bad_travel, travel_mode
from planner.problems.haulage.model import MAX_LOADS, Haulage, Truck

_MINUTES_A_DAY = 24 * 60
_SPANS = (
    ("sites", "opens", "closes"),
    ("trucks", "starts", "until"),
    ("orders", "earliest", "latest"),
)


def cross_check(data: Haulage) -> Iterator[BadCell]:
    yield from _spans(data)
    yield from _second_shifts(data)
    yield from bad_travel(data, travel_mode(data))
    yield from _site_types(data)
    yield from _settings(data)
    totals = enumerate(accumulate(order.loads for order in data.orders))
    if (over := next((index for index, total in totals if total > MAX_LOADS), None)) is not None:
        yield BadCell("orders", over, "loads", f"A project can have at most {MAX_LOADS:,} loads.")


def _spans(data: Haulage) -> Iterator[BadCell]:
    for bad in bad_spans(data, *_SPANS):
        ends = getattr(getattr(data, bad.table)[bad.row], bad.column)
        if ends < _MINUTES_A_DAY:
            advice = f" If it ends the next morning, write {time_of_day(ends + _MINUTES_A_DAY)}."
            yield replace(bad, message=bad.message + advice)
        else:
            yield bad


def _second_shifts(data: Haulage) -> Iterator[BadCell]:
    """The repeated name is refused in any case. This says how to have what seems meant."""
    first_rows: dict[str, Truck] = {}
    for index, truck in enumerate(data.trucks):
        first = first_rows.setdefault(truck.name, truck)
        if truck.name and (first.starts, first.driver) != (truck.starts, truck.driver):
            message = (
                f"A truck has one shift and one driver. For a second shift, name this row like "
                f"“{truck.name} late”, with a From no earlier than the first shift's Until."
            )
            yield BadCell("trucks", index, "starts", message)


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
            starts_at_home = type_of.get(order.landing) == "home"
            column = "landing" if starts_at_home else "mill"
            name = order.landing if starts_at_home else order.mill
            yield BadCell("orders", index, column, f"“{name}” is a home, where nothing is loaded.")
    for table, rows, wanted in (
        ("stocks", data.stocks, "landing"),
        ("demand", data.demand, "mill"),
    ):
        for index, site in enumerate(row.site for row in rows):
            if type_of.get(site, wanted) != wanted:
                yield BadCell(table, index, "site", f"“{site}” is not a {wanted}.")


def _settings(data: Haulage) -> Iterator[BadCell]:
    costs = (
        cost
        for t in data.trucks
        for cost in (t.fixed_cost, t.empty_cost, t.loaded_cost, t.hour_cost)
    )
    if data.settings.objective == "cost" and data.trucks and not any(costs):
        yield BadCell(
            "settings", 0, "objective", "No truck has any costs. Give them some in Trucks."
        )
