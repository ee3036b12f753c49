"""What the workspace shows of a plan of routes. It is put together in the background."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import Qt

from planner.files.words import figure, time_of_day
from planner.problems.routes.case import Action, Call, DeliveryCase, Shift, case_of
from planner.problems.routes.drawing import ink_of, sketch_of
from planner.problems.routes.model import RoundProject
from planner.problems.routes.tours import Tour, tours_of
from planner.reports.sketch import Sketch
from planner.ui.language import tr
from planner.ui.widgets.gantt import Bar, Lane, Look
from planner.ui.workspaces.fleet import waiting_lanes

DRIVING = tr("Driving")
WAITING = tr("Waiting")
STOP = tr("Stop")
PICKUP = tr("Pickup")
LOOKS = {
    DRIVING: Look("#9AA4B2", 0.25),
    WAITING: Look("#C2571A", 0.5, Qt.BrushStyle.BDiagPattern),
    STOP: Look("#8DBBEA", 1),
    PICKUP: Look("#44BB99", 0.7),
}
AXIS_STEPS = (1, 5, 15, 30, 60, 120, 240, *(k * 10**n for n in range(1, 8) for k in (72, 144, 288)))
MAX_UNUSED = 8
"""Rows for vehicles with nothing to do."""
MIN_BAR_SHARE = 1 / 250
"""Of the chart's width, so that a stop that takes no time still shows."""


class TourRow(NamedTuple):
    """A row of the chart. One with no shift holds jobs that are left out."""

    lane: Lane
    shift: Shift | None


@dataclass(frozen=True)
class Picture:
    """The map and the chart's rows of one project, which holds no widgets."""

    project: RoundProject
    case: DeliveryCase
    tours: dict[Shift, Tour]
    sketch: Sketch
    rows: list[TourRow]

    def tour_with(self, call: Call) -> Tour | None:
        having = (t for t in self.tours.values() if any(c.job is call.job for c in t.calls))
        return next(having, None)


def described(case: DeliveryCase, call: Call) -> str:
    site = case.data.sites[call.site].name
    hours = f"{time_of_day(call.opens)}–" if call.opens else ""
    hours += time_of_day(max(0, call.closes)) if call.closes < float("inf") else ""
    parts = (
        site
        if call.action is Action.CUSTOMER
        else tr("{what} at {site}", what=call.title, site=site),
        tr("load {load}", load=figure(abs(call.load_change))) if call.load_change else "",
        (hours if call.opens else tr("by {time}", time=hours)) if hours else "",
        tr("pinned") if call.job.pin else "",
    )
    return " · ".join(filter(None, parts))


def _bars(tour: Tour, min_width: float) -> Iterator[Bar]:
    time = tour.leaves
    for call, start, drive in zip(tour.calls, tour.starts, tour.minutes, strict=False):
        about = f"{time_of_day(start)} {described(tour.case, call)}"
        begins = min(start, max(time, start + call.service - min_width))
        yield Bar(time, min(begins, time + drive), DRIVING, call.index, about=about)
        if begins > time + drive + 0.01:
            yield Bar(time + drive, begins, WAITING, call.index, about=about)
        time = start + call.service
        look = PICKUP if call.action is Action.PICKUP else STOP
        yield Bar(begins, time, look, call.index, call.job.title, about, "pin" * bool(call.job.pin))
    yield Bar(time, tour.returns, DRIVING, about=time_of_day(tour.returns))


def picture_of(project: RoundProject) -> Picture:
    case = case_of(project.data)
    tours = tours_of(case, project.plan)
    first = min((tour.leaves for tour in tours.values()), default=6 * 60)
    last = max(first + 1, max((tour.returns for tour in tours.values()), default=18 * 60))
    min_width = (last - first) * MIN_BAR_SHARE
    rows = [
        TourRow(
            Lane(shift.name, list(_bars(tour, min_width)), ink_of(tour), bool(tour.faults)), shift
        )
        for shift, tour in tours.items()
    ]
    unused = [shift for shift in case.shifts.values() if shift not in tours]
    rows += [TourRow(Lane(shift.name, ()), shift) for shift in unused[:MAX_UNUSED]]
    planned = {call.job for tour in tours.values() for call in tour.calls}
    for by_taxi, label in ((False, tr("Left out") if tours else tr("To plan")), (True, tr("Taxi"))):
        left = (j for j in case.jobs if j not in planned and (j.price is not None) == by_taxi)
        bars = [
            Bar(0, 0, STOP, j.calls[0].index, j.title, described(case, j.calls[0])) for j in left
        ]
        alert = bool(tours) and not by_taxi
        at = 0 if alert else len(rows)
        rows[at:at] = [
            TourRow(lane, None) for lane in waiting_lanes(label, bars, first, last, alert)
        ]
    return Picture(project, case, tours, sketch_of(case, tours.values()), rows)
