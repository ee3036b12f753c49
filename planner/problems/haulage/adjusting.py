"""Changes made by hand: moving a load, pinning it, and replanning in the course of a day."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from planner.files.edits import with_data
from planner.problems.common.findings import Fit
from planner.problems.common.moving import MoveOutcome, judge_move, repinned
from planner.problems.haulage.cells import clock
from planner.problems.haulage.model import Breakdown, HaulageProject, Plan, Replan, Trip
from planner.problems.haulage.roster import Roster, roster_of
from planner.problems.haulage.rules import faults, who
from planner.problems.haulage.schedule import Day, plan_of
from planner.problems.haulage.timing import timed
from planner.problems.haulage.work import Load, Shift

_LATER_BY = 5 * 60
"""Seconds by which a load's time must change for its driver to be told."""


def move(
    roster: Roster, load: Load, target: Shift | None, position: int = 0
) -> MoveOutcome[Plan | None]:
    """`position` counts the target's other loads. With no target, the load is left over."""
    work = roster.work
    source = roster.shift_of.get(load)
    if load.begun:
        return MoveOutcome(Fit.FORBIDDEN, (f"{load.title} is already under way.",), None)
    lists = {s: [x for x in roster.loads(s) if x is not load] for s in (source, target) if s}
    if target:
        lists[target].insert(max(position, len(target.begun)), load)
    if all(tuple(loads) == roster.loads(shift) for shift, loads in lists.items()):
        return MoveOutcome(Fit.LEGAL, (), None)
    bookings = roster.bookings_without(*lists)
    days = dict(roster.days)
    before = [days.pop(shift) for shift in lists if shift in days]
    after = []
    for shift, loads in lists.items():
        if loads:
            days[shift] = Day(work, timed(work, shift, loads, bookings).route)
            bookings.add(days[shift].route)
            after.append(days[shift])
    return judge_move(
        plan_of(days.values()),
        cost=sum(day.objective for day in after) - sum(day.objective for day in before),
        broken_before=(fault for day in before for fault in faults(day)),
        broken_after=(fault for day in after for fault in faults(day)),
        was_placed=source is not None,
        drawback="" if target else f"{load.title} is then left over.",
    )


def pinned(project: HaulageProject, indices: Collection[int], on: bool) -> HaulageProject:
    """Pin loads to the trucks that they are on, or take their pins away."""
    roster = roster_of(project.data, project.plan)
    pins = {load.index: pin for pin, load, _ in roster.work.identified(project.data.pins) if load}
    placed = {
        load.index: Trip(shift.truck.name, load.order.name, load.number)
        for load, shift in roster.shift_of.items()
    }
    return repinned(project, indices, on, pins=pins.items(), placed=placed.items())


def replanned(
    project: HaulageProject, day: int, minutes: int, broken: Collection[str]
) -> HaulageProject:
    """Take the plan as agreed, and keep what has begun by that time. A solve does the rest."""
    data = project.data
    agreed = roster_of(project.data, project.plan).plan()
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
        had = [load for load in agreed if load.agreed and load.agreed.shift is shift]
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
            route = f"{load.order.landing} to {load.order.mill}"
            loading = trip.loading or 0
            if load not in had:
                texts.append(f"Takes {load.title} ({route}), loading at {clock(loading)}")
            elif abs(loading - (was := agreed[load].loading or 0)) >= _LATER_BY:
                texts.append(f"Loads {load.title} at {clock(loading)} instead of {clock(was)}")
        yield from ((who(work, shift), shift.truck.driver, text) for text in texts)
