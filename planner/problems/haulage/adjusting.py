"""Changes made by hand: moving a load, pinning it, and replanning in the course of a day."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from planner.files.edits import with_data
from planner.problems.common.findings import Fit
from planner.problems.common.moving import Outcome
from planner.problems.haulage.cells import clock
from planner.problems.haulage.model import Breakdown, HaulageProject, Replan, Trip
from planner.problems.haulage.roster import Roster, roster_of
from planner.problems.haulage.rules import faults, who
from planner.problems.haulage.schedule import Day, plan_of
from planner.problems.haulage.timing import timed
from planner.problems.haulage.work import Load, Shift
from planner.search.core.score import TOLERANCE

_LATER_BY = 5 * 60
"""Seconds by which a load's time must change for its driver to be told."""


def move(roster: Roster, load: Load, target: Shift | None, position: int = 0) -> Outcome:
    """`position` counts the target's other loads. With no target, the load is left over."""
    work, source = roster.work, roster.shift_of.get(load)
    if load.begun:
        return Outcome(Fit.FORBIDDEN, (f"{load.title} is already under way.",))
    lists = {s: [x for x in roster.loads(s) if x is not load] for s in (source, target) if s}
    if target:
        lists[target].insert(max(position, len(target.begun)), load)
    if all(tuple(loads) == roster.loads(shift) for shift, loads in lists.items()):
        return Outcome(Fit.LEGAL)
    bookings, days = roster.bookings_without(*lists), dict(roster.days)
    before = [days.pop(shift) for shift in lists if shift in days]
    after = []
    for shift, loads in lists.items():
        if loads:
            days[shift] = Day(work, timed(work, shift, loads, bookings)[0])
            bookings.add(days[shift].route)
            after.append(days[shift])
    plan = plan_of(days.values())
    cost = sum(day.objective for day in after) - sum(day.objective for day in before)
    known = {finding.text for day in before for finding in faults(day)}
    if broken := tuple(f.text for day in after for f in faults(day) if f.text not in known):
        return Outcome(Fit.FORBIDDEN, broken, cost, plan)
    if target is None:
        return Outcome(Fit.WORSE, (f"{load.title} is then left over.",), cost, plan)
    return Outcome(Fit.WORSE if source and cost > TOLERANCE else Fit.LEGAL, (), cost, plan)


def pinned(project: HaulageProject, indices: Collection[int], on: bool) -> HaulageProject:
    """Pin loads to the trucks that they are on, or take their pins away."""
    roster = roster_of(project.data, project.plan)
    pins = [
        pin
        for pin, load, _ in roster.work.identified(project.data.pins)
        if load and load.index not in indices
    ]
    placed = (
        (load, shift) for load, shift in roster.shift_of.items() if on and load.index in indices
    )
    return with_data(
        project,
        pins=(*pins, *(Trip(shift.truck.name, x.order.name, x.number) for x, shift in placed)),
    )


def replanned(
    project: HaulageProject, day: int, minutes: int, broken: Collection[str]
) -> HaulageProject:
    """Take the plan as agreed, and keep what has begun by that time. A solve does the rest."""
    data, agreed = project.data, roster_of(project.data, project.plan).plan()
    breakdowns = (
        *(row for row in data.breakdowns if row.day != day),
        *(Breakdown(name, day) for name in broken),
    )
    pins = tuple(pin for pin in data.pins if pin.truck not in broken)
    project = with_data(
        project, replan=(Replan(day, minutes),), agreed=agreed, breakdowns=breakdowns, pins=pins
    )
    return replace(project, plan=agreed)


def without_replan(project: HaulageProject) -> HaulageProject:
    return with_data(project, replan=(), agreed=(), breakdowns=())


def changes_by_driver(roster: Roster) -> Iterator[tuple[str, str, str]]:
    """Truck, driver and what has changed for them since the plan that was agreed."""
    work = roster.work
    agreed = {load: trip for trip, load, _ in work.identified(work.data.agreed) if load}
    for shift in work.shifts.values():
        had = [load for load in agreed if load.agreed and load.agreed[0] is shift]
        now = (
            dict(zip(roster.loads(shift), roster.days[shift].trips(), strict=True))
            if shift in roster.days
            else {}
        )
        texts = []
        for load in (load for load in had if load not in now):
            other = roster.shift_of.get(load)
            texts.append(
                f"Gives {load.title} to {other.truck.name}"
                if other
                else f"Leaves {load.title} over"
            )
        for load, trip in now.items():
            route, loading = f"{load.order.landing} to {load.order.mill}", trip.loading or 0
            if load not in had:
                texts.append(f"Takes {load.title} ({route}), loading at {clock(loading)}")
            elif abs(loading - (was := agreed[load].loading or 0)) >= _LATER_BY:
                texts.append(f"Loads {load.title} at {clock(loading)} instead of {clock(was)}")
        yield from ((who(work, shift), shift.truck.driver, text) for text in texts)
