"""Changes made by hand: moving a stop, and pinning it."""

from collections.abc import Collection, Iterator, Mapping

from planner.problems.common.moving import MoveOutcome, judge_move, repinned
from planner.problems.routes.case import Call, DeliveryCase, Job, Shift, case_of
from planner.problems.routes.model import Plan, RoundProject
from planner.problems.routes.tours import Tour, plan_of, tours_of


def _placings(calls: list[Call], call: Call, position: int) -> Iterator[list[Call]]:
    """With the call at that position: a street either way, and a ride's other end anywhere."""
    for way in filter(None, (call, call.turned)):
        placed = [*calls[:position], way, *calls[position:]]
        mate = next((each for each in call.job.calls if each.index != call.index), None)
        if mate is None or mate in calls:
            yield placed
        else:
            later = mate.index > call.index
            for at in range(position + 1, len(placed) + 1) if later else range(position + 1):
                yield [*placed[:at], mate, *placed[at:]]


def move(
    case: DeliveryCase,
    tours: Mapping[Shift, Tour],
    call: Call,
    target: Shift | None,
    position: int = 0,
) -> MoveOutcome[Plan]:
    """`position` counts the target's other calls. With no target, the job is left out."""
    job = call.job
    sources = [shift for shift, tour in tours.items() if any(c.job is job for c in tour.calls)]
    after = {
        shift: Tour(case, shift, [c for c in tours[shift].calls if c.job is not job])
        for shift in sources
    }
    if target:
        calls = [c for c in tours[target].calls if c.index != call.index] if target in tours else []
        options = (Tour(case, target, each) for each in _placings(calls, call, position))
        after[target] = min(options, key=lambda tour: (len(tour.faults), tour.cost))
    before = [tours[shift] for shift in after if shift in tours]
    used = [tour for tour in after.values() if tour.calls]
    cost = sum(tour.cost for tour in used) - sum(tour.cost for tour in before)
    cost += (job.price or 0) * (bool(sources) - bool(target))
    return judge_move(
        plan_of({**tours, **after}.values()),
        cost,
        broken_before=(fault for tour in before for fault in tour.faults),
        broken_after=(fault for tour in used for fault in tour.faults),
        was_placed=bool(sources),
        drawback=f"{job.title} is then left out." if target is None and job.price is None else "",
    )


def pinned(project: RoundProject, jobs: Collection[Job], on: bool) -> RoundProject:
    """Pin jobs to the vehicles that have them, or take their pins away."""
    case = case_of(project.data)
    pins = {job.link: case.visit(job.pin, job.calls[0]) for job in case.jobs if job.pin}
    placed = {
        call.job.link: case.visit(shift, call.job.calls[0])
        for shift, tour in tours_of(case, project.plan).items()
        for call in tour.calls
    }
    return repinned(
        project, {job.link for job in jobs}, on, pins=pins.items(), placed=placed.items()
    )
