"""A transport plan as pages: a summary, a sheet for each driver, and arrivals for each mill."""

import datetime
from collections.abc import Collection, Iterator

from planner.files.words import count
from planner.problems.common.findings import Level
from planner.problems.haulage.adjusting import changes_by_driver
from planner.problems.haulage.cells import Moment, clock
from planner.problems.haulage.check import check
from planner.problems.haulage.diagnose import diagnose
from planner.problems.haulage.drawing import sketch_of
from planner.problems.haulage.model import SCHEMA, HaulageProject
from planner.problems.haulage.roster import Roster, roster_of
from planner.problems.haulage.schedule import DAY, SERVICE, Day, Doing, Step, in_bays, services
from planner.problems.haulage.work import Work
from planner.problems.routing.hours import lacks_working_break
from planner.reports.report import Listing, Report, Section

PARTS = {"summary": "Summary", "trucks": "Driver sheets", "sites": "Arrivals at the mills"}
CHANGE_HEADS = ("Truck", "Driver", "Change")
Row = list[str | float]


def date_of(work: Work, day: int) -> datetime.date | None:
    first = work.data.settings.date
    return first and first + datetime.timedelta(day - 1)


def day_name(work: Work, day: int) -> str:
    """Blank if there is only one day, and it has no date."""
    date = date_of(work, day)
    return f"{date:%A} {date}" if date else f"Day {day}" if work.days != [1] else ""


def chosen_days(roster: Roster, parts: Collection[str]) -> list[Day]:
    days = sorted(roster.days.values(), key=lambda day: day.shift.index)
    return [day for day in days if "trucks" in parts or f"trucks:{day.shift.truck.name}" in parts]


def report(project: HaulageProject, parts: Collection[str]) -> Report:
    roster = roster_of(project.data, project.plan)
    sections = [
        Section(PARTS["summary"], list(_summary(project, roster)) if "summary" in parts else []),
        Section(PARTS["trucks"], [_driver_sheet(day) for day in chosen_days(roster, parts)]),
        Section(PARTS["sites"], list(_arrivals(roster, parts))),
    ]
    broken = len(check(project.data, project.plan).violations)
    return Report(
        project.data.settings.company or "Log transport",
        [section for section in sections if section.pages],
        f"Not a legal plan: {count(broken, 'problem')}." if broken else "",
    )


def listing(project: HaulageProject) -> Listing:
    """The times are those that the check went by."""
    rows: list[Row] = []
    for day in chosen_days(roster_of(project.data, project.plan), ["trucks"]):
        home = Moment().show(round(day.steps[-1].end), {})
        for trip, load, empty, loaded in zip(
            day.trips(), day.route.loads, day.legs[::2], day.legs[1::2], strict=False
        ):
            km = (round(day.km_of(leg), 3) for leg in (empty, loaded))
            last = load is day.route.loads[-1]
            rows.append(
                [
                    *(column.show(trip, {}) for column in SCHEMA.plan.columns),
                    *(
                        day.shift.day,
                        load.order.landing,
                        load.order.mill,
                        load.order.product,
                        load.order.tonnes or "",
                    ),
                    *km,
                    *((home, round(day.km_of(day.legs[-1]), 3)) if last else ("", "")),
                ]
            )
    heads = [
        "Day",
        "From",
        "To",
        "Product",
        "Tonnes",
        "Empty km",
        "Loaded km",
        "Home at",
        "Km home",
    ]
    return Listing(
        SCHEMA.plan.title, [*(column.title for column in SCHEMA.plan.columns), *heads], rows
    )


def _titled(work: Work, name: str, day: int) -> str:
    return " · ".join(filter(None, (name, day_name(work, day))))


def _summary(project: HaulageProject, roster: Roster) -> Iterator[Listing]:
    work = roster.work
    verdict = check(project.data, project.plan)
    days = [day for day in roster.days.values() if day.shift.day == work.days[0]]
    yield Listing("Summary", ["Figure", "Value"], verdict.figures, sketch=sketch_of(work, days))
    findings = (*diagnose(project.data), *verdict.findings)
    warnings = (finding.text for finding in findings if finding.level is Level.WARNING)
    if problems := [*verdict.violations, *warnings]:
        yield Listing("Problems", ["Problem"], [[text] for text in problems])
    if project.data.replan:
        lead = f"Replanned at {clock(60 * (project.data.replan[0].time or 0))}"
        yield Listing("Changes by driver", CHANGE_HEADS, list(changes_by_driver(roster)), lead)


def _driver_sheet(day: Day) -> Listing:
    work = day.work
    truck = day.shift.truck
    rows: list[Row] = [
        [
            _when(day.route.leaves),
            "Leave home",
            truck.home,
            "",
            "",
            work.places.coordinates(day.shift.home),
        ]
    ]
    steps = [step for step in day.steps if step.doing in SERVICE or step.end - step.start >= 30]
    rows += (_step_row(work, step) for step in steps)
    rows.append([_when(day.steps[-1].end), "Home", truck.home, "", "", ""])
    heads = ["Time", "What", "Where", "Load", "Tonnes", "Coordinates"]
    notes = [work.sites[day.shift.home].note, *(_note(work, step) for step in steps), ""]
    if any(notes):
        heads.append("Note")
        rows = [[*row, note] for row, note in zip(rows, notes, strict=True)]
    tonnes = sum(load.order.tonnes or 0 for load in day.route.loads)
    lead = (
        f"{count(len(day.route.loads), 'load')}, {tonnes:g} t · "
        f"{day.km(Doing.LOADED):,.0f} km loaded, {day.km(Doing.EMPTY):,.0f} km empty"
    )
    if work.breaks and lacks_working_break(day.spells):
        lead += " · Breaks are for driving time only: working time needs more"
    return Listing(
        _titled(
            work, f"{truck.name}, {truck.driver}" if truck.driver else truck.name, day.shift.day
        ),
        heads,
        rows,
        lead,
        sketch_of(work, [day], (leg.goal for leg in day.legs)),
    )


def _when(start: float, end: float | None = None) -> str:
    """As a watch shows it, with the day if it starts after midnight."""
    days_on = round(start / 60) * 60 // DAY
    times = (start,) if end is None else (start, end)
    text = "–".join(clock(round(time / 60) * 60 % DAY) for time in times)
    if days_on > 1:
        return f"{text}, {days_on} days on"
    return f"{text} next day" if days_on else text


def _note(work: Work, step: Step) -> str:
    """That of the site, and where the load is fetched that of its order too."""
    if step.doing not in SERVICE or not step.load:
        return ""
    of_order = step.load.order.note if step.doing is Doing.LOADING else ""
    return " · ".join(filter(None, (work.sites[step.site].note, of_order)))


def _step_row(work: Work, step: Step) -> Row:
    when = _when(step.start, step.end)
    site = work.sites[step.site].name
    if step.doing in SERVICE and step.load:
        order = step.load.order
        what = "Load" if step.doing is Doing.LOADING else "Unload"
        return [
            when,
            what,
            site,
            f"{step.load.title} {order.product}".strip(),
            order.tonnes or "",
            work.places.coordinates(step.site),
        ]
    if step.doing is Doing.WAITING:
        return [when, "Rest while waiting" if step.rests else "Wait", site, "", "", ""]
    what = (
        "Break"
        if step.doing is Doing.BREAK
        else f"Drive {step.km:.0f} km {step.doing.value.lower()}"
    )
    return [when, what, "on the way" if step.doing is Doing.BREAK else f"to {site}", "", "", ""]


def _arrivals(roster: Roster, parts: Collection[str]) -> Iterator[Listing]:
    work = roster.work
    for (number, index), served in services(roster.days.values()).items():
        site = work.sites[index]
        if not (f"sites:{site.name}" in parts or ("sites" in parts and site.type == "mill")):
            continue
        rows: list[Row] = []
        for service, bay in zip(served, in_bays([step for step, _ in served]), strict=True):
            step, day = service
            assert step.load
            before = service.step_before
            truck = day.shift.truck
            order = step.load.order
            arrives = before.start if before.doing is Doing.WAITING else step.start
            times = _when(arrives), _when(step.start, step.end)
            rows.append(
                [
                    *times,
                    bay + 1 if work.bays[index] else "",
                    truck.name,
                    truck.driver,
                    step.load.title,
                    order.landing,
                    order.product,
                    order.tonnes or "",
                ]
            )
        tonnes = sum(step.load.order.tonnes or 0 for step, _ in served if step.load)
        heads = ["Arrives", "Served", "Bay", "Truck", "Driver", "Load", "From", "Product", "Tonnes"]
        yield Listing(
            _titled(work, site.name, number),
            heads,
            rows,
            f"{count(len(rows), 'load')}, {tonnes:,g} t",
        )
