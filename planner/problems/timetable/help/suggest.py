"""The best short chains of moves for one lesson, each judged by the independent check."""

from planner.files.memo import last_results
from planner.problems.common.findings import Fit
from planner.problems.timetable.editing.moves import LessonMove, Mover
from planner.problems.timetable.entities.lessons import Lesson, Timetable
from planner.problems.timetable.help.trials import part_of
from planner.problems.timetable.school.demands import Demands
from planner.problems.timetable.search.ejection_chains import EjectionChains
from planner.problems.timetable.search.problem import TimetableProblem

MAX_MOVES = 4
"""A longer chain is hard for a person to follow."""
MAX_SHOWN = 10
MAX_SHOWN_A_SPOT = 2
"""Of the chains that take the lesson to one place, so that the list offers several places."""
SECONDS = 0.5
"""A person waits for it, with the lesson in hand."""
MOVE_COST = 0.05
"""A longer chain must be this much better for each move to rank above a shorter one."""


@last_results
def _problem(demands: Demands) -> TimetableProblem:
    return TimetableProblem(demands)


def suggestions(
    demands: Demands, timetable: Timetable, lesson: Lesson, slot: int | None = None
) -> list[LessonMove]:
    """The best first. Lessons that start together count as one move. `slot` is where it must go."""
    week = demands.week
    lessons = {*timetable, *demands.together[lesson]}
    whole = len(lessons) == len(week.lessons)
    problem = (
        _problem(demands) if whole else TimetableProblem(part_of(demands, lessons, demands.all))
    )
    unit = int(problem.domains.unit_of[problem.week.numbered[lesson.number].index])
    chains = EjectionChains(problem, problem.encode(week.plan(timetable)))
    found = chains.of(unit, slot, MAX_MOVES, SECONDS)
    mover = Mover(demands, timetable, lesson, ())
    outcomes = list[LessonMove]()
    for chain in sorted(found, key=lambda each: each.cost + MOVE_COST * len(each.units)):
        moved = (lesson for each in chain.units for lesson in problem.domains.units[each])
        spots = problem.spots(
            chain.solution, (lesson for lesson in moved if lesson.index < len(lessons))
        )
        changes = {week.numbered[lesson.number]: spot for lesson, spot in spots.items()}
        changes = {
            lesson: spot for lesson, spot in changes.items() if timetable.get(lesson) != spot
        }
        if _trades_with_a_twin(lesson, timetable, changes):
            continue
        alike = [each for each in outcomes if each.changes.get(lesson) == changes.get(lesson)]
        max_alike = MAX_SHOWN_A_SPOT if slot is None else MAX_SHOWN
        if len(alike) < max_alike and all(each.changes != changes for each in alike):
            outcome = mover.judge(changes)
            if outcome.fit is not Fit.FORBIDDEN:
                outcomes.append(outcome)
        if len(outcomes) == MAX_SHOWN:
            break
    return outcomes


def _trades_with_a_twin(lesson: Lesson, timetable: Timetable, changes: Timetable) -> bool:
    """Nobody would notice that: a like lesson takes its place, or it takes a like one's."""
    twins = [
        other
        for other in changes
        if other is not lesson and (other.row, other.length) == (lesson.row, lesson.length)
    ]
    pairs = [pair for twin in twins for pair in ((twin, lesson), (lesson, twin))]
    return any(
        a in changes and b in timetable and changes[a].slot == timetable[b].slot for a, b in pairs
    )
