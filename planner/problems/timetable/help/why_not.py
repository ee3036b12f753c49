"""The answer to "Why not?": a conflict in words, and the ways out that were tried and work."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from planner.files import effort
from planner.files.words import listing
from planner.problems.common.findings import Link
from planner.problems.timetable.help import trials
from planner.problems.timetable.help.conflict import Conflict, ConflictFinder, attempt
from planner.problems.timetable.help.easing import WISH_WEIGHT, easings
from planner.problems.timetable.model import Plan, SchoolProject
from planner.problems.timetable.rules.registry import FAMILIES
from planner.problems.timetable.school.demands import Demand, Demands, demands_of
from planner.problems.timetable.school.sentences import sentence
from planner.problems.timetable.school.unhonoured import has_unchecked_musts
from planner.problems.timetable.search.problem import TimetableProblem
from planner.search.core.options import Options

LIMITS_TRIED = 2
MAX_TRIED = 8
"""Of a conflict's musts."""
MIN_SETTLING_MOVES = 100_000
SETTLING_MOVES = 300
"""For each lesson, in the search for the least breach of one must."""


@dataclass(frozen=True)
class WayOut:
    """One must eased, and a timetable that shows that this ends the conflict."""

    text: str
    project: SchoolProject
    legal: bool
    """Whether its plan passes the check. If not, it ends this conflict, and another is left."""


@dataclass(frozen=True)
class Explanation:
    """Either a legal timetable, or the musts and lessons that conflict, with the ways out."""

    plan: Plan = ()
    """A legal timetable, if one turned up after all."""
    musts: tuple[tuple[str, Link], ...] = ()
    lessons: str = ""
    proved: bool = False
    remedies: tuple[WayOut, ...] = ()


def why_not(project: SchoolProject) -> Explanation:
    effort.report("Trying once more", 0)
    demands = trials.with_wishes_scaled(demands_of(project.data), 0)
    best = attempt(demands, project.plan)
    if not trials.breaches(demands, best):
        return Explanation(best)
    conflict = ConflictFinder(demands, best).conflict()
    remedies: list[WayOut] = []
    for done, must in enumerate(list(conflict.musts.values())[:MAX_TRIED]):
        effort.report("Trying ways out", 0.7 + 0.3 * done / len(conflict.musts))
        remedies += _ways_out(replace(project, plan=best), demands, conflict, must)
    return Explanation(
        (),
        tuple((_said(must[0], demands), origin) for origin, must in conflict.musts.items()),
        listing((lesson.title for lesson in conflict.lessons), most=8),
        conflict.proved,
        tuple(sorted(remedies, key=lambda remedy: not remedy.legal)),
    )


def _said(demand: Demand, demands: Demands) -> str:
    pinned = "A pin says: " * (demand.origin.table == "pins")
    hidden = "" if demand.rule.must else f", which even as a wish {demand.family.binds_as_wish}"
    return pinned + sentence(demand.rule, demands.known) + hidden


def _ways_out(
    project: SchoolProject, demands: Demands, conflict: Conflict, must: list[Demand]
) -> Iterator[WayOut]:
    """The must becomes the only wish, and is eased as far as the best timetable then needs."""
    own = set(must)
    others = [each for each in demands.all if each not in own]
    wishes = [replace(each, rule=replace(each.rule, weight=WISH_WEIGHT), scale=1) for each in must]
    if must[0].family.binds_as_wish or must[0].origin.table == "pins":
        wishes = []  # Even as wishes, these would bind.
    moves = MIN_SETTLING_MOVES + SETTLING_MOVES * len(demands.week.lessons)
    for bound in (*_next_limits(must), []):
        freed = Demands(demands.week, [*others, *bound, *wishes])
        freed.closed = demands.closed
        freed.breaks = demands.breaks
        options = Options(iterations=moves, threads=1)
        plan = trials.searched(TimetableProblem(freed), options, project.plan)
        if not trials.breaches(freed, plan):
            break
    lessons = {lesson.number for lesson in conflict.lessons}
    for text, eased in easings(replace(project, plan=plan), demands, must):
        after = trials.with_wishes_scaled(demands_of(eased.data), 0)
        if not trials.breaches(after, plan):
            yield WayOut(text, eased, legal=not has_unchecked_musts(eased.data))
            return
        part = trials.part_of(after, {after.week.numbered[n] for n in lessons}, after.all)
        if not trials.breaches(part, attempt(part, plan)):
            yield WayOut(text, eased, legal=False)
            return


def _next_limits(must: list[Demand]) -> Iterator[list[Demand]]:
    rule = must[0].rule
    for step in range(1, LIMITS_TRIED + 1) if rule.must and rule.limit is not None else ():
        if (limit := (rule.limit or 0) + step * FAMILIES[rule.family].easier) > 0:
            yield [replace(each, rule=replace(rule, limit=limit)) for each in must]
