"""What the workspace shows of one day of a plan. It is put together in the background."""

from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import Qt

from planner.problems.haulage.cells import clock
from planner.problems.haulage.drawing import sketch_of, truck_ink
from planner.problems.haulage.model import HaulageProject
from planner.problems.haulage.roster import Roster, roster_of
from planner.problems.haulage.rules import faults
from planner.problems.haulage.schedule import Day, Doing, Step, in_bays, services
from planner.problems.haulage.work import HOUR, Load, Shift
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


@dataclass(frozen=True)
class Picture:
    project: HaulageProject
    roster: Roster
    day: int
    sketch: Sketch
    trucks: list[tuple[Lane, Shift | None]]
    """The rows with no shift hold the loads that are left over."""
    bays: list[tuple[Lane, int]]
    """Each with its site."""

    def described(self, load: Load) -> str:
        order, shift = load.order, self.roster.shift_of.get(load)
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
        (_truck_lane(shift, roster.days.get(shift)), shift)
        for shift in work.shifts.values()
        if shift.day == number
    ]
    left = [(lane, None) for lane in _left_over(roster, number, days)]
    rows: list[tuple[Lane, Shift | None]] = [*left, *trucks] if days else [*trucks, *left]
    return Picture(
        project, roster, number, sketch_of(work, days), rows, list(_bay_lanes(roster, days))
    )


def _bar(day: Day, step: Step, label: str = "") -> Bar:
    load, site = step.load, day.work.sites[step.site].name
    where = (
        tr("{km:.1f} km to {site}", km=step.km, site=site)
        if step.km
        else tr("on the way")
        if step.doing is Doing.BREAK
        else tr("at {site}", site=site)
    )
    about = (
        f"{clock(step.start)}–{clock(step.end)} {step.doing.value}, {where}"
        + ", as a break" * step.rests
    )
    about += tr("\n{load} on {truck}", load=load.title, truck=day.shift.truck.name) if load else ""
    loaded = load and step.doing is Doing.LOADED
    symbol = (
        ""
        if not (load and step.doing is Doing.LOADING)
        else "lock"
        if load.begun
        else "pin"
        if load.pinned_to
        else ""
    )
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
    name = shift.truck.name + " (out)" * (
        shift.closed in (tr("has broken down"), tr("is switched off"))
    )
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


def _bay_lanes(roster: Roster, days: list[Day]) -> Iterator[tuple[Lane, int]]:
    """The mills, and then the landings at which trucks queue. A site's waiting has its own row."""
    work = roster.work
    served_at = sorted(
        services(days).items(), key=lambda item: work.sites[item[0][1]].type != "mill"
    )
    for (_, site), served in served_at:
        if work.sites[site].type != "mill" and not work.bays[site]:
            continue
        name, bays = work.sites[site].name, in_bays([step for step, _ in served])
        for bay in range(max(bays) + 1):
            bars = [
                _bar(day, step, day.shift.truck.name)
                for (step, day), k in zip(served, bays, strict=True)
                if k == bay
            ]
            yield (
                Lane(
                    f"{name} {bay + 1}" if max(bays) else name,
                    bars,
                    alert=0 < work.bays[site] <= bay,
                ),
                site,
            )
        before = ((day, day.steps[day.steps.index(step) - 1]) for step, day in served)
        if waits := sorted(_bar(day, step) for day, step in before if step.doing is Doing.WAITING):
            yield Lane("   waiting", waits), site
