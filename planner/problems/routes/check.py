"""The independent check of a plan of routes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from planner.files.words import count, figure, time_of_day
from planner.problems.common.findings import Finding, Level, Link, Verdict
from planner.problems.routes.case import DeliveryCase, Job, Shift
from planner.problems.routes.cautions import late_departures, shared_drivers
from planner.problems.routes.model import Visit
from planner.problems.routes.tours import Tour, tours_of

MAX_EXPLAINED = 20


def check(case: DeliveryCase, plan: Sequence[Visit]) -> Verdict:
    tours = list(tours_of(case, plan).values())
    made = Counter(call.index for tour in tours for call in tour.calls)
    left = [job for job in case.jobs if not any(made[call.index] for call in job.calls)]
    taxis = [job for job in left if job.price is not None and not job.pin]
    missed = [job for job in left if job.price is None or job.pin]
    findings = [*_strays(case, plan), *(fault for tour in tours for fault in tour.faults)]
    for call in (case.calls[index] for index, times in made.items() if times > 1):
        text = f"{call.job.title} stands in the plan more than once."
        findings.append(Finding(Level.BROKEN, text, links=(call.job.link,)))
    if plan or not missed:
        findings += (
            _left_out(case, job, explain=k < MAX_EXPLAINED) for k, job in enumerate(missed)
        )
    else:
        findings.append(Finding(Level.BROKEN, "Nothing is planned yet.", len(missed)))
    for job in taxis:
        text = f"{job.title} goes by taxi, for {figure(job.price or 0)}."
        findings.append(Finding(Level.WISH, text, job.price or 0, (job.link,)))

    findings += shared_drivers(tours)
    findings += late_departures(tours)

    cost = sum(tour.cost for tour in tours)
    km = sum(tour.km for tour in tours)
    minutes = sum(tour.returns - tour.leaves for tour in tours)
    figures = (
        ("Vehicles", f"{len(tours):,}"),
        ("Distance", case.ground.length(km)),
        ("Hours", time_of_day(minutes)),
        ("Served", f"{len(case.jobs) - len(left):,} of {len(case.jobs):,}"),
        *[("By taxi", f"{len(taxis):,}")] * bool(taxis),
    )
    wording = f"{count(len(tours), 'vehicle')}, {case.ground.length(km)}"
    return Verdict(
        tuple(findings),
        figures if plan else (),
        base=cost + (case.tier or 0) * len(tours),
        wording="cost {:,.2f}" if case.by_cost else wording,
        tier=case.tier,
    )


def _strays(case: DeliveryCase, plan: Sequence[Visit]) -> Iterator[Finding]:
    """Rows that mean no call. A list may begin and end with its vehicle's depot."""
    rows = sorted(case.identified(plan), key=lambda row: row[0].vehicle)
    for name, group in groupby(rows, key=lambda row: row[0].vehicle):
        shift = case.shifts[name]
        own = list(group)
        ends = {(0, shift.home), (len(own) - 1, shift.end)}
        for place, (visit, call) in enumerate(own):
            if call is None and (place, case.ground.index[visit.stop]) not in ends:
                what = f"for {visit.ride or visit.street} " * bool(visit.ride or visit.street)
                text = f"{name} stops at {visit.stop}, where there is nothing {what}to do."
                yield Finding(Level.BROKEN, text, links=(Link("vehicles", name),))


def why_never(case: DeliveryCase, job: Job) -> str:
    """What keeps every vehicle from it, even with nothing else to do. Blank if one can."""
    first = ""
    for shift in [job.pin] if job.pin else case.shifts.values():
        turned = job.calls[0].turned
        for calls in (job.calls, [turned]) if turned else (job.calls,):
            if not (faults := Tour(case, shift, calls).faults):
                return ""
            first = first or faults[0].text + _after_loading(shift)
    return first


def _after_loading(shift: Shift) -> str:
    if not shift.loading:
        return ""
    return f" It loads at {shift.vehicle.depot} until {time_of_day(shift.opens)}."


def _left_out(case: DeliveryCase, job: Job, explain: bool) -> Finding:
    why = why_never(case, job) if explain else ""
    why = f" Even with nothing else to do, {why}" if why else ""
    return Finding(Level.BROKEN, f"{job.title} is left out.{why}", links=(job.link,))
