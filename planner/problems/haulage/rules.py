"""The musts of log transport, judged on the steps of a day. However the times were found."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

from planner.files.words import count
from planner.problems.common.findings import Finding, Level, Link
from planner.problems.haulage.cells import clock
from planner.problems.haulage.schedule import DRIVING, SERVICE, Day, Doing, Step, in_bays, services
from planner.problems.haulage.timing import SLACK
from planner.problems.haulage.work import HOUR, Load, Shift, Work


def load_link(load: Load) -> Link:
    return Link("plan", row=load.index)


def who(work: Work, shift: Shift) -> str:
    return shift.truck.name + (f" on day {shift.day}" if work.days[1:] else "")


def _broken(day: Day, text: str, load: Load | None = None) -> Finding:
    links = (*([load_link(load)] if load else []), Link("trucks", day.shift.truck.name))
    return Finding(Level.BROKEN, f"{who(day.work, day.shift)} {text}.", 1, links)


def faults(day: Day) -> Iterator[Finding]:
    """All but those of queues, which concern several trucks."""
    yield from _wrong_loads(day)
    yield from time_faults(day)
    driving, shift = day.time(*DRIVING), day.shift
    if driving > shift.most_driving + SLACK:
        yield _broken(
            day, f"drives {driving / HOUR:.2f} hours, and may drive {shift.most_driving / HOUR:g}"
        )


def _wrong_loads(day: Day) -> Iterator[Finding]:
    work, shift, truck = day.work, day.shift, day.shift.truck
    for load in (load for load in day.route.loads if load not in shift.begun):
        ends = work.sites[load.landing], work.sites[load.mill]
        match work.unfit(load, shift):
            case "payload":
                yield _broken(
                    day,
                    f"carries {truck.payload:g} t, and {load.title} is {load.order.tonnes:g} t",
                    load,
                )
            case "weight":
                site = min(
                    ends,
                    key=lambda site: math.inf if site.most_tonnes is None else site.most_tonnes,
                )
                weight = work.weight(load, truck)
                at_least = "" if weight == truck.gross else "at least "
                yield _broken(
                    day,
                    f"weighs {at_least}{weight:g} t, and {site.name} bears {site.most_tonnes:g} t",
                    load,
                )
            case "crane":
                site = next(site for site in ends if site.bays == 0)
                yield _broken(day, f"has no crane, and {site.name} has no loader", load)
        if load.begun:
            yield _broken(day, f"takes {load.title}, which {load.begun.truck} has begun", load)
        elif shift.closed:
            yield _broken(day, f"{shift.closed}, and cannot take {load.title}", load)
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


def time_faults(day: Day) -> Iterator[Finding]:
    """Those that other times for the same loads might mend."""
    shift, leaves, home = day.shift, day.route.leaves, day.steps[-1].end
    if leaves < shift.earliest - SLACK and not shift.begun:
        yield _broken(day, f"leaves at {clock(leaves)}, before {clock(shift.earliest)}")
    for before, step in pairwise(day.steps):
        load = step.load if step.doing in SERVICE else None
        if load and not load.begun and (text := service_fault(day.work, before, step, load)):
            yield _broken(day, text, load)
    if home > shift.until + SLACK:
        yield _broken(day, f"is home at {clock(home)}, after {clock(shift.until)}")
    if home - leaves > shift.longest + SLACK:
        yield _broken(
            day,
            f"is away for {(home - leaves) / HOUR:.2f} hours, "
            f"and may be for {shift.longest / HOUR:g}",
        )
    if rule := day.work.breaks:
        driven, has_part = 0.0, False
        for step in day.steps:
            length = step.end - step.start
            if step.doing in DRIVING:
                driven += length
            elif step.doing in (Doing.BREAK, Doing.WAITING) and driven:
                if length + SLACK >= rule.whole or (has_part and length + SLACK >= rule.second):
                    driven, has_part = 0, False
                elif length + SLACK >= rule.first:
                    has_part = True
            if driven > rule.after + SLACK:
                yield _broken(
                    day,
                    f"has driven {driven / HOUR:.2f} hours without a break at {clock(step.end)}",
                )
                break


def service_fault(work: Work, before: Step, step: Step, load: Load) -> str:
    site, windows = work.sites[step.site].name, work.windows[step.site]
    doing = f"starts {step.doing.value.lower()} {load.title} at {site} at {clock(step.start)}"
    if before.end > step.start + SLACK:
        return f"{doing}, but arrives at {clock(before.end)}"
    if step.start > windows[-1][1] + SLACK:
        return f"{doing}, but it closes at {clock(windows[-1][1])}"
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
