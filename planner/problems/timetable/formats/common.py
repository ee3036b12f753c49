"""What the formats share: a plain week, checking what was read, and saying what is not written."""

from collections.abc import Callable, Collection, Iterable
from pathlib import Path

from planner.files.disk import write_bytes
from planner.files.errors import InputError, naming
from planner.files.validation import bad_cells
from planner.files.words import listing
from planner.problems.timetable.model import SCHEMA, WEEKDAYS, Day, Period, Rule, SchoolProject
from planner.problems.timetable.rules.registry import FAMILIES
from planner.problems.timetable.school.demands import Demands
from planner.problems.timetable.school.sentences import sentence
from planner.problems.timetable.school.starter import numbered
from planner.problems.timetable.school.validation import cross_check


def plain_week(days: int, periods: int) -> tuple[tuple[Day, ...], tuple[Period, ...]]:
    names = WEEKDAYS[:days] if days <= len(WEEKDAYS) else [f"Day {k + 1}" for k in range(days)]
    return tuple(map(Day, names)), tuple(Period(str(k + 1)) for k in range(periods))


def read_checked(read: Callable[[Path], SchoolProject], path: Path) -> SchoolProject:
    with naming(path):
        project = numbered(read(path))
        if bad := list(bad_cells(SCHEMA, project.data)) or list(cross_check(project.data)):
            raise InputError(cell.fault(SCHEMA) for cell in bad)
    return project


def write_lines(path: Path, lines: Iterable[object]) -> None:
    write_bytes(path, "".join(f"{line}\n" for line in lines).encode())


def require_singles(demands: Demands) -> None:
    if long := [lesson.title for lesson in demands.week.lessons if lesson.length > 1]:
        raise InputError(f"The format has only single periods, unlike {listing(long, most=3)}.")


def left_out(demands: Demands, fixed: Collection[Rule], held: Callable[[Rule], bool]) -> list[str]:
    """`fixed` are the rules that the format always has. Musts about times are always held."""
    rules = dict.fromkeys(demand.rule for demand in demands.all)
    timing = (r for r in rules if r.must and FAMILIES[r.family].confines and r.target != "rooms")
    kept = {*fixed, *timing, *filter(held, rules)}
    lost = [f"“{sentence(rule, demands.known)}”" for rule in rules if rule not in kept]
    added = [f"“{sentence(rule, demands.known)}”" for rule in fixed if rule not in rules]
    return [
        *[f"The format has no place for {listing(lost)}."] * bool(lost),
        *[f"The format always wishes for {listing(added)}."] * bool(added),
    ]
