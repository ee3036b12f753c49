"""The musts of log transport, judged on the steps of a day. However the times were found."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

from planner.files.words import count
from planner.problems.common.findings import Finding, Level, Link
from planner.problems.haulage.cells import clock
from planner.problems.haulage.schedule import DRIVING, SERVICE, Day, Doing, Step, in_bays, services
from planner.problems.haulage.work import HOUR, Load, Obstacle, Shift, Work
from planner.problems.routing.hours import SLACK, first_overrun


def load_link(load: Load) -> Link:
    return Link("plan", row=load.index)


def who(work: Work, shift: Shift) -> str:
    """The truck's name, with the day if there are several."""
    return shift.truck.name + (f" on day {shift.day}" if work.days[1:] else "")


def _broken(day: Day, text: str, load: Load | None = None) -> Finding:
    links = (*([load_link(load)] if load else []), Link("trucks", day.shift.truck.name))
    return Finding(Level.BROKEN, f"{who(day.work, day.shift)} {text}.", 1, links)


def faults(day: Day) -> Iterator[Finding]:
    """All but those of queues, which concern several trucks."""
    yield from _wrong_loads(day)
    yield from time_faults(day)
    driving = day.time(*DRIVING)
    shift = day.shift
    if driving > shift.max_driving + SLACK:
        yield _broken(
            day, f"drives {driving / HOUR:.2f} hours, and may drive {shift.max_driving / HOUR:g}"
        )


def _wrong_loads(day: Day) -> Iterator[Finding]:
    work = day.work
    shift = day.shift
    truck = day.shift.truck
    for load in (load for load in day.route.loads if load not in shift.begun):
        if text := _obstacle_fault(day, load):
            yield _broken(day, text, load)
        if load.begun:
            yield _broken(day, f"takes {load.title}, which {load.begun.truck} has begun", load)
        elif shift.closed:
            yield _broken(day, f"{shift.closed.value}, and cannot take {load.title}", load)
        elif load.pinned_to not in ("", truck.name):
            yield _broken(day, f"takes {load.title}, which is pinned to {load.pinned_to}", load)
    if list(day.route.loads[: len(shift.begun)]) != shift.begun:
        yield _broken(day, "must first have the loads that it had begun at the replan")
    for leg in day.legs:
        if math.isinf(work.drive(shift, leg.origin, leg.goal)):
            yield _broken(
                day,
                f"has no way from {work.sites[leg.origin].name} to {work.sites[leg.goal].name}",
                leg.load,
            )


def _obstacle_fault(day: Day, load: Load) -> str:
    """Blank if there is no obstacle but the lack of a road, which is told of the leg."""
    work = day.work
    truck = day.shift.truck
    match work.unfit(load, day.shift):
        case Obstacle.PAYLOAD:
            return f"carries {truck.payload:g} t, and {load.title} is {load.order.tonnes:g} t"
        case Obstacle.WEIGHT_LIMIT:
            site = work.weakest_site(load)
            weight = work.weight(load, truck)
            at_least = "" if weight == truck.gross else "at least "
            return f"weighs {at_least}{weight:g} t, and {site.name} bears {site.most_tonnes:g} t"
        case Obstacle.NO_CRANE:
            landing = work.sites[load.landing]
            site = landing if landing.bays == 0 else work.sites[load.mill]
            return f"has no crane, and {site.name} has no loader"
    return ""


def time_faults(day: Day) -> Iterator[Finding]:
    """Those that other times for the same loads might mend."""
    shift = day.shift
    leaves = day.route.leaves
    home = day.steps[-1].end
    if leaves < shift.earliest - SLACK and not shift.begun:
        yield _broken(day, f"leaves at {clock(leaves)}, before {clock(shift.earliest)}")
    for before, step in pairwise(day.steps):
        load = step.load if step.doing in SERVICE else None
        if load and not load.begun and (text := service_fault(day.work, before, step, load)):
            yield _broken(day, text, load)
    if home > shift.until + SLACK:
        yield _broken(day, f"is home at {clock(home)}, after {clock(shift.until)}")
    if home - leaves > shift.max_duration + SLACK:
        yield _broken(
            day,
            f"is away for {(home - leaves) / HOUR:.2f} hours, "
            f"and may be for {shift.max_duration / HOUR:g}",
        )
    if day.work.breaks and (overrun := first_overrun(day.work.breaks, day.spells)):
        hours = overrun.driven / HOUR
        yield _broken(day, f"has driven {hours:.2f} hours without a break at {clock(overrun.time)}")


def service_fault(work: Work, before: Step, step: Step, load: Load) -> str:
    """Why a service cannot start when it does, to follow the truck's name. Blank if it can."""
    site = work.sites[step.site].name
    windows = work.windows[step.site]
    doing = f"starts {step.doing.value.lower()} {load.title} at {site} at {clock(step.start)}"
    if before.end > step.start + SLACK:
        return f"{doing}, but arrives at {clock(before.end)}"
    if step.start > windows[-1].closes + SLACK:
        return f"{doing}, but it closes at {clock(windows[-1].closes)}"
    if not any(opens - SLACK <= step.start <= closes + SLACK for opens, closes in windows):
        return f"{doing}, when it is closed"
    if step.doing is Doing.LOADING and step.start < load.earliest - SLACK:
        return f"{doing}, before the order's {clock(load.earliest)}"
    if step.doing is Doing.UNLOADING and step.start > load.latest + SLACK:
        return f"{doing}, after the order's {clock(load.latest)}"
    return ""


def queue_faults(work: Work, days: Iterable[Day]) -> Iterator[Finding]:
    for (_, site), served in services(days).items():
        if bays := work.bays[site]:
            for (step, day), bay in zip(served, in_bays([step for step, _ in served]), strict=True):
                if bay >= bays and step.load and not step.load.begun:
                    name = work.sites[site].name
                    yield _broken(
                        day,
                        f"is served at {name} at {clock(step.start)}, "
                        f"when its {count(bays, 'bay is', 'bays are')} in use",
                        step.load,
                    )
