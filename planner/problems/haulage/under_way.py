"""Work that had begun at a replan, where the data or a breakdown has since made it impossible.

The search takes such work as given, so only an edit settles these findings. Each offers one.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from planner.files.edits import delete_rows, with_data
from planner.files.words import listing
from planner.problems.common.findings import Finding, Level, Link, Remedy
from planner.problems.haulage.cells import clock
from planner.problems.haulage.model import SCHEMA, HaulageProject, Plan, Trip
from planner.problems.haulage.roster import Roster
from planner.problems.haulage.rules import load_link, service_fault, who
from planner.problems.haulage.schedule import DAY, SERVICE, Day
from planner.problems.haulage.work import Load, Obstacle, Work, work_of

_OBSTACLE_TEXTS = {
    Obstacle.PAYLOAD: "that is over its payload",
    Obstacle.WEIGHT_LIMIT: "is too heavy for the landing or the mill",
    Obstacle.NO_CRANE: "has no crane to handle it",
    Obstacle.NO_ROAD: "has no way on to the mill",
}


def now_on(work: Work, day: int) -> float:
    """The moment of the replan on that day's clock."""
    replan = work.data.replan[0]
    return 60 * (replan.time or 0) + DAY * (replan.day - day)


def can_call_off(work: Work, load: Load) -> bool:
    """Whether its truck has set off for it, but has not begun to load it."""
    return bool(load.begun and (load.begun.loading or 0) >= now_on(work, load.order.day))


def replan_faults(roster: Roster) -> Iterator[Finding]:
    work = roster.work
    if work.data.replan:
        yield from _cancelled(work)
        yield from _time_of_night(work)
        for day in roster.days.values():
            yield from _stranded(day)
            yield from _overtaken(day)


def _stranded(day: Day) -> Iterator[Finding]:
    work = day.work
    truck = day.shift.truck.name
    if not any((row.truck, row.day) == (truck, day.shift.day) for row in work.data.breakdowns):
        return
    for load in day.shift.begun:
        unloading = load.begun.unloading if load.begun else None
        if unloading is not None and unloading >= now_on(work, day.shift.day):
            text = (
                f"{who(work, day.shift)} has broken down with {load.title} on board, so it cannot "
                f"unload at {load.order.mill} at {clock(unloading)}."
            )
            remedies = (
                Remedy(
                    f"Take {load.title} off its order",
                    partial(written_off, order=load.order.name, number=load.number),
                ),
                Remedy(
                    f"It can deliver: switch {truck} off instead",
                    partial(_switched_off, truck, day.shift.day),
                ),
            )
            yield Finding(Level.BROKEN, text, 1, (load_link(load), Link("trucks", truck)), remedies)


def _overtaken(day: Day) -> Iterator[Finding]:
    """Loadings and unloadings that are still to come, judged by today's data."""
    work = day.work
    now = now_on(work, day.shift.day)
    for before, step in pairwise(day.steps):
        load = step.load
        if not (load and load.begun and step.doing in SERVICE and step.start >= now):
            continue
        text = service_fault(work, before, step, load)
        if not text and step.site == load.landing and (cause := work.unfit(load, day.shift)):
            text = f"is on its way to {load.title}, but {_OBSTACLE_TEXTS[cause]}"
        if text:
            call_off = partial(called_off, order=load.order.name, number=load.number)
            remedy = Remedy(f"Call off {load.title}", call_off)
            remedies = (remedy,) if can_call_off(work, load) else ()
            links = (load_link(load), Link("sites", work.sites[step.site].name))
            text = f"{who(work, day.shift)} {text}. It had set off before the replan."
            yield Finding(Level.BROKEN, text, 1, links, remedies)


def _has_begun(work: Work, trip: Trip, day: int) -> bool:
    broken = any((row.truck, row.day) == (trip.truck, day) for row in work.data.breakdowns)
    start = trip.loading if broken else trip.leaves
    return start is not None and start < now_on(work, day)


def _lost(work: Work) -> dict[str, list[Trip]]:
    """By order: the trips that had begun, and whose loads the order no longer has."""
    lost = defaultdict(list)
    for trip, load, shift in work.identified(work.data.agreed):
        if load is None and _has_begun(work, trip, shift.day):
            lost[trip.order].append(trip)
    return lost


def _spare_numbers(work: Work, order: str) -> list[int]:
    """Of the order's loads that have not begun."""
    return [load.number for load in work.loads if load.order.name == order and not load.begun]


def _cancelled(work: Work) -> Iterator[Finding]:
    for order, trips in _lost(work).items():
        titles = listing(f"{order}/{trip.load} on {trip.truck}" for trip in trips)
        text = f"Loads of {order} was lowered, which drops {titles}, begun before the replan."
        remedies: tuple[Remedy, ...] = ()
        if _spare_numbers(work, order):
            remedies = (Remedy("Cancel what has not begun instead", with_begun_loads_kept),)
        else:
            text += " Raise it again, as no other load is left to cancel."
        yield Finding(Level.BROKEN, text, 1, (Link("orders", order, column="loads"),), remedies)


def after_midnight(days: Sequence[Day], minutes: int) -> bool:
    """Whether a time of day falls within those days' work only if it is taken as the next day's."""
    if not days:
        return False
    first = min(day.route.leaves for day in days)
    last = max(day.steps[-1].end for day in days)
    return 60 * minutes < first and 60 * minutes + DAY <= last


def _time_of_night(work: Work) -> Iterator[Finding]:
    replan = work.data.replan[0]
    agreed = Roster(work, work.data.agreed).days.values()
    if after_midnight([day for day in agreed if day.shift.day == replan.day], replan.time or 0):
        now = now_on(work, replan.day)
        text = (
            f"The replan at {clock(now)} is taken as before the day's work, so nothing has begun. "
            f"In the night that follows, that time is {clock(now + DAY)}."
        )
        remedy = Remedy(f"Replan at {clock(now + DAY)}", _a_day_later)
        yield Finding(Level.WARNING, text, remedies=(remedy,))


def _a_day_later(project: HaulageProject) -> HaulageProject:
    replan = project.data.replan[0]
    later = replace(replan, time=(replan.time or 0) + DAY // 60)
    return replace(with_data(project, replan=(later,)), plan=project.data.agreed)


def _switched_off(name: str, day: int, project: HaulageProject) -> HaulageProject:
    """A truck that is off finishes what it has begun, and takes no more."""
    data = project.data
    trucks = tuple(replace(t, active=False) if t.name == name else t for t in data.trucks)
    breakdowns = tuple(row for row in data.breakdowns if (row.truck, row.day) != (name, day))
    return with_data(project, trucks=trucks, breakdowns=breakdowns)


def _renumbered(
    project: HaulageProject, order: str, numbers: dict[int | None, int | None]
) -> HaulageProject:
    """Give an order's loads other numbers wherever they stand. None takes a trip away."""

    def follow(trips: Plan) -> Plan:
        kept = []
        for trip in trips:
            if trip.order != order or trip.load not in numbers:
                kept.append(trip)
            elif numbers[trip.load] is not None:
                kept.append(replace(trip, load=numbers[trip.load]))
        return tuple(kept)

    data = project.data
    project = with_data(project, agreed=follow(data.agreed), pins=follow(data.pins))
    return replace(project, plan=follow(project.plan))


def called_off(project: HaulageProject, order: str, number: int) -> HaulageProject:
    """Take a load from the truck that had set off for it. It is then left over."""
    return _renumbered(project, order, {number: None})


def written_off(project: HaulageProject, order: str, number: int) -> HaulageProject:
    """Take a load out of its order, so that no other truck is sent. The last takes its number."""
    orders = list(project.data.orders)
    index = next(k for k, row in enumerate(orders) if row.name == order)
    last = orders[index].loads
    if last == 1:
        return delete_rows(SCHEMA, project, SCHEMA.table("orders"), {index})
    orders[index] = replace(orders[index], loads=last - 1)
    project = _renumbered(project, order, {last: number, number: None})
    return with_data(project, orders=tuple(orders))


def with_begun_loads_kept(project: HaulageProject) -> HaulageProject:
    """Where an order has lost loads that had begun, let it lose the latest of the others."""
    work = work_of(project.data)
    for order, trips in _lost(work).items():
        loadings = {t.load: t.loading or 0 for t in work.data.agreed if t.order == order}
        spare = sorted(_spare_numbers(work, order), key=lambda n: -loadings.get(n, 2 * DAY))
        numbers: dict[int | None, int | None] = {}
        for trip, number in zip(trips, spare, strict=False):
            numbers[trip.load] = number
            numbers[number] = None
        project = _renumbered(project, order, numbers)
    # A solve since the edit has dropped the begun loads, which only the agreed plan still has.
    agreed = work_of(project.data).identified(project.data.agreed)
    return replace(project, plan=tuple(trip for trip, load, _ in agreed if load))
