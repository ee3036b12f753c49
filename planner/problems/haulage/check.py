"""The independent check of a transport plan. Every figure that is reported comes from here."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from planner.files.words import count, listing
from planner.problems.common.findings import Finding, Level, Link, Verdict
from planner.problems.haulage.cautions import cautions
from planner.problems.haulage.diagnose import diagnose
from planner.problems.haulage.drivers import driver_cautions
from planner.problems.haulage.hours import no_hours_fit
from planner.problems.haulage.model import Haulage, Trip
from planner.problems.haulage.nights import shared_bays
from planner.problems.haulage.reasons import no_room, no_truck_fits
from planner.problems.haulage.roster import Roster, roster_of
from planner.problems.haulage.rules import faults, load_link, queue_faults, who
from planner.problems.haulage.schedule import Day, Doing
from planner.problems.haulage.under_way import replan_faults
from planner.problems.haulage.work import CHANGE_COST, HOUR, Load, Work


class Measure(NamedTuple):
    """How an objective is shown: on an axis, and as a pattern for its value in a sentence."""

    label: str
    wording: str


MEASURES = {
    "empty-distance": Measure("Empty (km)", "{:,.1f} km empty"),
    "empty-time": Measure("Empty (minutes)", "{:,.0f} minutes empty"),
    "cost": Measure("Cost", "cost {:,.0f}"),
}
MAX_SEARCHED = 60
"""For how many different loads left over every place in the plan is tried."""


def check(data: Haulage, plan: Sequence[Trip]) -> Verdict:
    roster = roster_of(data, plan)
    work = roster.work
    days = list(roster.days.values())
    findings = [finding for day in days for finding in (*faults(day), *moved_loads(day))]
    findings += queue_faults(work, days)
    for trip in roster.surplus:
        text = (
            f"{trip.truck} takes a load of {trip.order} that "
            "the order does not have, or that is taken."
        )
        findings.append(Finding(Level.BROKEN, text, 1, (Link("orders", trip.order),)))
    findings += shared_bays(work, days)
    findings += replan_faults(roster)
    findings += _left_over(roster)
    findings += driver_cautions(work, days)
    findings += cautions(work)
    if roster.retimed:
        names = listing(who(work, shift) for shift in roster.retimed)
        findings.append(
            Finding(
                Level.NOTE, f"The plan's times did not hold for {names}, and were worked out again."
            )
        )
    wording = MEASURES[data.settings.objective].wording if not data.replan else "score {:,.1f}"
    return Verdict(
        tuple(findings),
        tuple(_figures(roster)),
        base=sum(day.objective for day in days),
        wording=wording,
    )


def moved_loads(day: Day) -> Iterator[Finding]:
    """In a replan: the loads that have come from another truck, or now follow a later one."""
    last = -1
    for load in day.route.loads:
        if load.agreed is None:
            continue
        shift, position = load.agreed
        text = ""
        if shift is not day.shift:
            text = f"{load.title} moves from {shift.truck.name} to {who(day.work, day.shift)}."
        else:
            if position < last:
                text = f"{load.title} moves later in the day of {who(day.work, shift)}."
            last = position
        if text:
            yield Finding(Level.WISH, text, CHANGE_COST, (load_link(load),))


def _left_over(roster: Roster) -> Iterator[Finding]:
    work = roster.work
    loads = roster.left_over
    if loads and not roster.days:
        yield Finding(
            Level.BROKEN,
            f"{count(len(loads), 'load is', 'loads are')} not planned.",
            sum(x.worth for x in loads),
        )
        yield from _out_of_reach(work)
        return
    alike: dict[object, list[Load]] = defaultdict(list)
    for load in sorted(loads, key=lambda load: -load.worth):
        alike[load.order.name, load.pinned_to, load.begun].append(load)
    for number, same in enumerate(alike.values()):
        load = same[0]
        order = load.order
        if load.begun:
            reason = f"{load.begun.truck} has begun it, and must keep it"
        else:
            reason = no_truck_fits(work, load) or no_hours_fit(work, load)
            reason = reason or (
                no_room(roster, load)
                if number < MAX_SEARCHED
                else "a truck could take it if it had less to do"
            )
        titles = listing((each.title for each in same), most=3)
        text = (
            f"{titles} ({order.landing} to {order.mill}) "
            f"{'are' if same[1:] else 'is'} left over: {reason}."
        )
        yield Finding(
            Level.BROKEN,
            text,
            load.worth * len(same),
            (load_link(load), Link("orders", order.name)),
        )


def _out_of_reach(work: Work) -> Iterator[Finding]:
    """With nothing planned: the orders that no truck has time for, short of a proof."""
    proved = {
        link.name
        for finding in diagnose(work.data)
        for link in finding.links
        if finding.level is Level.IMPOSSIBLE and link.table == "orders"
    }
    firsts = {x.order.name: x for x in work.loads if not x.begun and x.order.name not in proved}
    for load in islice(firsts.values(), MAX_SEARCHED):
        if reason := no_truck_fits(work, load) or no_hours_fit(work, load):
            order = load.order
            text = f"No truck can take {order.name} ({order.landing} to {order.mill}): {reason}."
            yield Finding(Level.WARNING, text, links=(Link("orders", order.name),))


def _figures(roster: Roster) -> Iterator[tuple[str, str]]:
    work = roster.work
    days = roster.days.values()
    yield "Loads served", f"{len(roster.shift_of):,} of {len(work.loads):,}"
    if not days:
        return
    empty, loaded = (sum(day.km(doing) for day in days) for doing in (Doing.EMPTY, Doing.LOADED))
    yield "Tonnes", f"{sum(load.order.tonnes or 0 for load in roster.shift_of):,.0f}"
    yield "Empty", f"{empty:,.0f} km · {sum(day.time(Doing.EMPTY) for day in days) / HOUR:,.1f} h"
    yield "Loaded share", f"{loaded / (empty + loaded or 1):.0%}"
    yield "Waiting", f"{sum(day.time(Doing.WAITING) for day in days) / HOUR:,.1f} h"
    yield "Trucks used", f"{len({day.shift.truck.name for day in days})} of {len(work.data.trucks)}"
    if cost := sum(day.cost for day in days):
        yield "Cost", f"{cost:,.0f}"
    plain = sum(map(out_and_back_km, days))
    if 0 < plain < math.inf:
        yield "Saved on out-and-back", f"{plain - empty:,.0f} km · {1 - empty / plain:.0%}"


def out_and_back_km(day: Day) -> float:
    """The empty driving if each load had its own run back, and the truck one trip from home."""
    km = day.work.km
    shift = day.shift
    loads = day.route.loads
    commute = km(shift, shift.home, loads[0].landing) + km(shift, loads[0].landing, shift.home)
    return commute + sum(km(shift, load.mill, load.landing) for load in loads)
