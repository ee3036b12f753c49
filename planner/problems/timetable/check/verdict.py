"""The whole account of a timetable: what it leaves out, what it breaks, and its figures."""

from collections import Counter
from collections.abc import Iterator, Sequence

from planner.files.words import count, listing
from planner.problems.common.findings import Finding, Level, Link, Verdict
from planner.problems.timetable.check.cases import week_of
from planner.problems.timetable.check.checker import Checker, links_to
from planner.problems.timetable.entities.lessons import Timetable
from planner.problems.timetable.model import Placement, School
from planner.problems.timetable.school.demands import Demands, demands_of
from planner.problems.timetable.school.unhonoured import is_mode, other_mode


def check(school: School, plan: Sequence[Placement]) -> Verdict:
    demands = demands_of(school)
    lessons = demands.week.lessons
    timetable = demands.week.timetable(plan)
    findings = [*_mode(school), *_ignored(school)]
    if waiting := [lesson for lesson in lessons if lesson not in timetable]:
        text = (
            f"{count(len(waiting), 'lesson is', 'lessons are')} not placed: "
            f"{listing((lesson.title for lesson in waiting), most=4)}."
        )
        findings.append(Finding(Level.BROKEN, text, len(waiting), links_to(waiting[:1])))
    if off := [row.lesson for row in plan if row.lesson not in demands.week.numbered]:
        text = f"Lessons that are switched off are left out of the timetable: {listing(off)}."
        findings.append(Finding(Level.NOTE, text))
    figures = [("Lessons placed", f"{len(timetable):,} of {len(lessons):,}")]
    if timetable or not lessons:
        findings += Checker(demands, timetable).everything()
        figures.append(("Teacher gaps", f"{_teacher_gaps(demands, timetable):,}"))
    whole = not (any(row.active for row in school.ignored) or other_mode(school))
    return Verdict(tuple(findings), tuple(figures), whole)


def _mode(school: School) -> Iterator[Finding]:
    """What there is to say of a FET mode, unless it is a row that is switched on like any other."""
    other = other_mode(school)
    if other and other.inferred:
        text = (
            f"Planner cannot honour {other.title}, to which {school.ignored[other.row].name} "
            "belongs. No timetable counts as legal while Not honoured has rules of that mode. "
            "Delete them to judge it as an Official timetable."
        )
        yield Finding(Level.BROKEN, text, 1, (Link("ignored", row=other.row),))
    for index, row in enumerate(school.ignored):
        if is_mode(row) and not row.active:
            text = (
                f"In Not honoured, {row.name} is switched off, so the timetable is judged as an "
                "Official one. FET may reject it in that mode."
            )
            yield Finding(Level.NOTE, text, links=(Link("ignored", row=index),))


def _ignored(school: School) -> Iterator[Finding]:
    counts = Counter((row.name, row.must) for row in school.ignored if row.active)
    for (name, must), number in counts.items():
        how_many = count(number, "must") if must else count(number, "wish", "wishes")
        text = f"Planner cannot honour {name} ({how_many})."
        first = next(i for i, row in enumerate(school.ignored) if row.name == name and row.active)
        links = (Link("ignored", row=first),)
        if must:
            text += " No timetable counts as legal while that is switched on."
            yield Finding(Level.BROKEN, text, number, links)
        else:
            yield Finding(Level.NOTE, text + " Its cost is left out.", links=links)


def _teacher_gaps(demands: Demands, timetable: Timetable) -> int:
    teachers = (person for person in demands.week.people if person.table == "teachers")
    return sum(sum(week_of(person, demands, timetable).gaps_by_day()) for person in teachers)
