"""Warnings about a haulier's cells that have no effect, or another than they seem to have."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from planner.files.edits import with_data
from planner.files.memo import last_results
from planner.files.words import figure, listing
from planner.problems.common.findings import Finding, Level, Link, Remedy
from planner.problems.haulage.model import MAX_LOADS, SCHEMA, HaulageProject, Order, Settings
from planner.problems.haulage.nights import unrepeated_hours
from planner.problems.haulage.work import Work

_BREAK_FIGURES = ("break_after", "break_minutes", "first_part", "second_part", "daily_driving")
_MINUTES_A_DAY = 24 * 60
SPARE_PAYLOAD = 1.5
"""A truck that could carry this many times the loads made from stocks is worth a word."""


@last_results
def cautions(work: Work) -> list[Finding]:
    """All that the data alone shows."""
    return [
        *unrepeated_hours(work),
        *_orders_of_many_loads(work),
        *_small_loads(work),
        *_unused_settings(work),
        *_unused_cells(work),
    ]


def _largest_payload(work: Work) -> float:
    """Infinite if a truck has no limit, or if there is no truck."""
    payloads = (truck.payload for truck in work.data.trucks if truck.active)
    return max((math.inf if each is None else each for each in payloads), default=math.inf)


def _orders_of_many_loads(work: Work) -> Iterator[Finding]:
    payload = _largest_payload(work)
    begun = {load.order.name for load in work.loads if load.begun}
    for order in work.data.orders:
        if order.tonnes and 0 < payload < order.tonnes and order.name not in begun:
            total = order.tonnes * order.loads
            loads = math.ceil(round(total / payload, 9))
            split = replace(order, loads=loads, tonnes=min(payload, round(total / loads, 3)))
            words = f"{loads:,} loads of {figure(split.tonnes or 0)} t"
            text = (
                f"Tonnes is the weight of each load, and an order is not split. If {order.name} "
                f"is {figure(total)} t in all, make it {words}."
            )
            remedy = Remedy(f"Make {words}", partial(_with_order, split))
            link = Link("orders", order.name, column="tonnes")
            remedies = (remedy,) if loads <= MAX_LOADS else ()
            yield Finding(Level.WARNING, text, links=(link,), remedies=remedies)


def _with_order(order: Order, project: HaulageProject) -> HaulageProject:
    orders = tuple(order if each.name == order.name else each for each in project.data.orders)
    return with_data(project, orders=orders)


def _small_loads(work: Work) -> Iterator[Finding]:
    """Loads from stocks are sized before it is known which truck takes them."""
    made = [order for order in work.data.orders if order.from_stocks]
    if not made or work.data.settings.load_tonnes:
        return
    full = max(order.tonnes or 0 for order in made)
    payloads = {truck.name: truck.payload or 0 for truck in work.data.trucks if truck.active}
    larger = [name for name, payload in payloads.items() if payload >= SPARE_PAYLOAD * full]
    if larger and full in payloads.values():
        text = (
            f"Loads from stocks are at most {figure(full)} t, which half the trucks can carry, "
            f"though {listing(larger)} could take up to {figure(max(payloads.values()))} t. "
            "For larger loads, set Load tonnes in Settings and make the orders again."
        )
        yield Finding(Level.WARNING, text, links=(Link("settings", row=0, column="load_tonnes"),))


def _unused_settings(work: Work) -> Iterator[Finding]:
    data = work.data
    usual = Settings()
    changed = [
        column.title
        for column in SCHEMA.settings.columns
        if column.key in _BREAK_FIGURES
        and getattr(data.settings, column.key) != getattr(usual, column.key)
    ]
    if changed and not work.breaks:
        text = f"Breaks is none in Settings, so the plan does not heed {listing(changed)}."
        yield Finding(Level.WARNING, text, links=(Link("settings", row=0, column="breaks"),))
    if data.settings.load_tonnes and not data.stocks:
        text = "Load tonnes is only for orders made from stocks. Other orders go by their Tonnes."
        yield Finding(Level.WARNING, text, links=(Link("settings", row=0, column="load_tonnes"),))
    if bool(data.stocks) != bool(data.demand):
        filled, empty = ("Stocks", "Demand") if data.stocks else ("Demand", "Stocks")
        text = f"{filled} is not used, as {empty} is empty. It does not limit the Orders."
        yield Finding(Level.WARNING, text, links=(Link(empty.lower()),))


def _unused_cells(work: Work) -> Iterator[Finding]:
    data = work.data
    trucks = [truck for truck in data.trucks if truck.active]
    instant = [s.name for s in data.sites if s.type != "home" and s.bays and not s.service]
    text = "Bays make no queue at {}, as Service minutes is blank or 0."
    yield from _about("sites", instant, "service", text)
    if data.settings.objective == "cost":
        free = [
            truck.name
            for truck in trucks
            if {truck.fixed_cost, truck.empty_cost, truck.loaded_cost, truck.hour_cost} == {None}
        ]
        text = "No cost is given for {}, so the plan takes that driving to be free."
        yield from _about("trucks", free, "empty_cost", text)
    if work.days[1:]:
        cut = [t.name for t in trucks if (t.until or 0) > (t.starts or 0) + _MINUTES_A_DAY]
        text = "With several days, a day ends 24 hours after From, and so before the Until of {}."
        yield from _about("trucks", cut, "until", text)


def _about(table: str, names: list[str], column: str, text: str) -> Iterator[Finding]:
    if names:
        link = Link(table, names[0], column=column)
        yield Finding(Level.WARNING, text.format(listing(names)), links=(link,))
