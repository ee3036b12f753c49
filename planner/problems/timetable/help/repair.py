"""After a change in the data, a legal timetable that moves as few lessons as can be found."""

from dataclasses import dataclass

from planner.files import effort
from planner.problems.timetable.help import trials
from planner.problems.timetable.model import Plan, SchoolProject
from planner.problems.timetable.school.demands import demands_of
from planner.problems.timetable.school.unhonoured import has_unchecked_musts
from planner.problems.timetable.search.meter import PERTURBATION
from planner.problems.timetable.search.minimal_perturbation import MINIMAL_PERTURBATION
from planner.problems.timetable.search.problem import TimetableProblem
from planner.search.core.options import Options

WISH_SCALE = 0.001
"""Wishes only choose among timetables that move equally many lessons."""


@dataclass(frozen=True)
class Repair:
    """A whole timetable, and how far it is from the old one. It need not be legal."""

    plan: Plan
    legal: bool
    moved: int
    """Lessons with another time or room. Those that had none do not count."""
    forced: int
    """Lessons whose old time or room is no longer allowed. No repair moves fewer."""


def repaired(project: SchoolProject, options: Options) -> Repair:
    effort.report("Looking for the fewest moves", 0)
    demands = demands_of(project.data)
    before = demands.week.timetable(project.plan)
    problem = TimetableProblem(trials.with_wishes_scaled(demands, WISH_SCALE), before)
    plan = trials.searched(problem, options, project.plan, MINIMAL_PERTURBATION)
    after = demands.week.timetable(plan)
    moved = sum(
        (after[lesson].slot, after[lesson].room) != (spot.slot, spot.room)
        for lesson, spot in before.items()
    )
    forced = round(sum(term.lower_bound for term in problem.terms if term.measure is PERTURBATION))
    legal = not (trials.breaches(demands, plan) or has_unchecked_musts(project.data))
    return Repair(plan, legal, moved, forced)
