"""Why a load is left over."""

import math
from collections.abc import Iterator
from dataclasses import replace

from planner.problems.haulage.cells import clock
from planner.problems.haulage.roster import Roster
from planner.problems.haulage.rules import faults
from planner.problems.haulage.schedule import Day
from planner.problems.haulage.timing import Bookings, timed
from planner.problems.haulage.work import Load, Obstacle, Shift, Work


def able_shifts(work: Work, load: Load) -> Iterator[Shift]:
    return (shift for shift in _open_shifts(work, load) if not work.unfit(load, shift))


def _open_shifts(work: Work, load: Load) -> Iterator[Shift]:
    names = [load.pinned_to] if load.pinned_to else (truck.name for truck in work.data.trucks)
    shifts = (work.shifts.get((name, load.order.day)) for name in names)
    return (shift for shift in shifts if shift and not shift.closed)


def no_truck_fits(work: Work, load: Load) -> str:
    """Why no truck can take the load at any time. Blank if one can."""
    if any(able_shifts(work, load)):
        return ""
    causes = {work.unfit(load, shift) for shift in _open_shifts(work, load)}
    landing = work.sites[load.landing]
    mill = work.sites[load.mill]
    weakest = work.weakest_site(load)
    carrying = " that can carry it" * (Obstacle.PAYLOAD in causes)
    pinned = f"it is pinned to {load.pinned_to}, and then " * bool(load.pinned_to)
    if Obstacle.NO_ROAD in causes:
        return f"{pinned}there is no way from {landing.name} to {mill.name} for a truck{carrying}"
    if Obstacle.NO_CRANE in causes:
        site = landing if landing.bays == 0 else mill
        return f"{pinned}{site.name} has no loader, and no truck that suits it has a crane"
    if Obstacle.WEIGHT_LIMIT in causes:
        return (
            f"{pinned}no truck{carrying} is light enough for "
            f"{weakest.name} ({weakest.most_tonnes:g} t)"
        )
    return pinned + (
        f"no truck carries {load.order.tonnes:g} t" if causes else "no truck is in service"
    )


def no_time_fits(work: Work, load: Load) -> str:
    """Why no truck has time for the load even with nothing else to do. Blank if one has."""
    landing = work.sites[load.landing].name
    mill = work.sites[load.mill].name
    no_bookings = Bookings(work)
    loadings = []
    unloadings = []
    for shift in able_shifts(work, load):
        loads = [*shift.begun, load]
        if keeps_all_musts(work, shift, loads, no_bookings):
            return ""
        here = shift.begun[-1].mill if shift.begun else shift.home
        if math.isfinite(
            work.drive(shift, here, load.landing) + work.drive(shift, load.mill, shift.home)
        ):
            # Late in any case, it leaves as early as it can.
            loading, unloading = timed(
                work, replace(shift, until=-1), loads, no_bookings
            ).route.starts[-2:]
            loadings.append(loading)
            unloadings.append(unloading)
    if not loadings:
        return f"no truck that suits it has a way to {landing} and home from {mill}"
    for name, closes, first in (
        (landing, work.windows[load.landing][-1].closes, min(loadings)),
        (mill, work.windows[load.mill][-1].closes, min(unloadings)),
    ):
        if first > closes:
            return (
                f"{name} closes at {clock(closes)}, and no truck "
                f"can be served there before {clock(first)}"
            )
    if min(unloadings) > load.latest:
        return (
            f"it is due by {clock(load.latest)}, and no truck can "
            f"be at {mill} before {clock(min(unloadings))}"
        )
    return "the trip is longer than any truck's hours allow"


def keeps_all_musts(work: Work, shift: Shift, loads: list[Load], bookings: Bookings) -> bool:
    route, on_time = timed(work, shift, loads, bookings)
    return on_time and not any(faults(Day(work, route)))


def no_room(roster: Roster, load: Load) -> str:
    """Why a load that some truck could take is not in this plan, by trying every place for it."""
    work = roster.work
    only_queues = False
    no_bookings = Bookings(work)
    for shift in sorted(able_shifts(work, load), key=lambda shift: len(roster.loads(shift))):
        loads = roster.loads(shift)
        for position in range(len(shift.begun), len(loads) + 1):
            tried = [*loads[:position], load, *loads[position:]]
            if keeps_all_musts(work, shift, tried, no_bookings):
                only_queues = True
                if not any(work.bays) or keeps_all_musts(
                    work, shift, tried, roster.bookings_without(shift)
                ):
                    return f"it is not planned yet, though {shift.truck.name} has room for it"
    if only_queues:
        return "no loader or bay is free when a truck has time for it"
    return "the fleet is full: no truck that suits it has time left"
