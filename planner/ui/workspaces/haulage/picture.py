"""What the workspace shows of one day of a plan. It is put together in the background."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import Qt

from planner.problems.haulage.cells import clock
from planner.problems.haulage.drawing import sketch_of, truck_ink
from planner.problems.haulage.model import HaulageProject
from planner.problems.haulage.roster import Roster, roster_of
from planner.problems.haulage.rules import faults
from planner.problems.haulage.schedule import Day, Doing, Step, in_bays, services
from planner.problems.haulage.work import HOUR, Closure, Load, Shift
from planner.reports.sketch import Sketch
from planner.ui.language import tr
from planner.ui.widgets.gantt import Bar, Lane, Look
from planner.ui.workspaces.fleet import waiting_lanes

LOOKS = {
    Doing.EMPTY.value: Look("#9AA4B2", 0.25),
    Doing.LOADING.value: Look("#44BB99", 0.7),
    Doing.LOADED.value: Look("#8DBBEA", 1),
    Doing.WAITING.value: Look("#C2571A", 0.5, Qt.BrushStyle.BDiagPattern),
    Doing.UNLOADING.value: Look("#C9A8EA", 0.7, Qt.BrushStyle.SolidPattern),
    Doing.BREAK.value: Look("#A8860B", 1, Qt.BrushStyle.Dense6Pattern),
}
AXIS_STEPS = (300, 900, 1800, HOUR, 2 * HOUR, 4 * HOUR, 12 * HOUR)


class TruckRow(NamedTuple):
    """A row of the chart by truck. One with no shift holds loads that are left over."""

    lane: Lane
    shift: Shift | None


class BayRow(NamedTuple):
    """A row of the chart by bay: one bay of a site, or the trucks that wait there."""

    lane: Lane
    site: int


@dataclass(frozen=True)
class Picture:
    """The map and the chart's rows of one day of one project, which holds no widgets."""

    project: HaulageProject
    roster: Roster
    day: int
    sketch: Sketch
    trucks: list[TruckRow]
    bays: list[BayRow]

    def described(self, load: Load) -> str:
        order = load.order
        shift = self.roster.shift_of.get(load)
        cargo = " ".join(
            filter(None, (f"{order.tonnes:g} t" if order.tonnes else "", order.product))
        )
        state = tr("under way") if load.begun else "pinned" if load.pinned_to else ""
        parts = (
            load.title,
            cargo,
            tr("{landing} to {mill}", landing=order.landing, mill=order.mill),
            shift.truck.name if shift else tr("left over"),
            state,
        )
        return " · ".join(filter(None, parts))


def picture_of(project: HaulageProject, wanted_day: int) -> Picture:
    roster = roster_of(project.data, project.plan)
    work = roster.work
    number = wanted_day if wanted_day in work.days else work.days[0]
    days = [day for shift, day in roster.days.items() if shift.day == number]
    trucks = [
        TruckRow(_truck_lane(shift, roster.days.get(shift)), shift)
        for shift in work.shifts.values()
        if shift.day == number
    ]
    left = [TruckRow(lane, None) for lane in _left_over(roster, number, days)]
    rows = [*left, *trucks] if days else [*trucks, *left]
    return Picture(
        project, roster, number, sketch_of(work, days), rows, list(_bay_lanes(roster, days))
    )


def _bar(day: Day, step: Step, label: str = "") -> Bar:
    load = step.load
    site = day.work.sites[step.site].name
    if step.km:
        where = tr("{km:.1f} km to {site}", km=step.km, site=site)
    elif step.doing is Doing.BREAK:
        where = tr("on the way")
    else:
        where = tr("at {site}", site=site)
    about = (
        f"{clock(step.start)}–{clock(step.end)} {step.doing.value}, {where}"
        + ", as a break" * step.rests
    )
    about += tr("\n{load} on {truck}", load=load.title, truck=day.shift.truck.name) if load else ""
    loaded = load and step.doing is Doing.LOADED
    symbol = ""
    if load and step.doing is Doing.LOADING:
        symbol = "lock" if load.begun else "pin" if load.pinned_to else ""
    return Bar(
        step.start,
        step.end,
        step.doing.value,
        load.index if load else None,
        load.title if load and loaded else label,
        about,
        symbol,
    )


def _truck_lane(shift: Shift, day: Day | None) -> Lane:
    is_out = shift.closed in (Closure.BROKEN_DOWN, Closure.SWITCHED_OFF)
    name = f"{shift.truck.name} (out)" if is_out else shift.truck.name
    if day is None:
        return Lane(name, ())
    return Lane(name, [_bar(day, step) for step in day.steps], truck_ink(day), any(faults(day)))


def _left_over(roster: Roster, number: int, days: list[Day]) -> Iterator[Lane]:
    loads = [load for load in roster.left_over if load.order.day == number]
    first = min((day.route.leaves for day in days), default=6 * HOUR)
    last = max((day.steps[-1].end for day in days), default=18 * HOUR)
    ways = (tr("{landing} to {mill}", landing=x.order.landing, mill=x.order.mill) for x in loads)
    bars = [
        Bar(0, 0, Doing.LOADED.value, x.index, x.title, way)
        for x, way in zip(loads, ways, strict=True)
    ]
    return waiting_lanes(tr("Left over") if days else tr("To plan"), bars, first, last, bool(days))


def _bay_lanes(roster: Roster, days: list[Day]) -> Iterator[BayRow]:
    """The mills, and then the landings at which trucks queue. A site's waiting has its own row."""
    work = roster.work
    served_at = {site: served for (_, site), served in services(days).items()}
    for site in sorted(served_at, key=lambda site: work.sites[site].type != "mill"):
        served = served_at[site]
        if work.sites[site].type != "mill" and not work.bays[site]:
            continue
        name = work.sites[site].name
        bays = in_bays([step for step, _ in served])
        for bay in range(max(bays) + 1):
            bars = [
                _bar(day, step, day.shift.truck.name)
                for (step, day), k in zip(served, bays, strict=True)
                if k == bay
            ]
            label = f"{name} {bay + 1}" if max(bays) else name
            yield BayRow(Lane(label, bars, alert=0 < work.bays[site] <= bay), site)
        before = ((service.day, service.step_before) for service in served)
        if waits := sorted(_bar(day, step) for day, step in before if step.doing is Doing.WAITING):
            yield BayRow(Lane("   waiting", waits), site)
