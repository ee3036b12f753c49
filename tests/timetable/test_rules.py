"""Each family of rules alone, and what must hold of them all."""

import inspect
import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import CodeType, ModuleType

import pytest

import planner
from planner.problems.timetable.formats.fet.tags import TAGS
from planner.problems.timetable.model import Rule
from planner.problems.timetable.rules import gaps
from planner.problems.timetable.rules.base import judging, measuring
from planner.problems.timetable.rules.base.family import RoomFamily, RoomSizeFamily
from planner.problems.timetable.rules.registry import FAMILIES, families_in
from planner.search.compiled import cache
from tests.schools import course, times
from tests.timetable.one_rule import assert_penalty
from tools import make_rule_table

# The rule, the split of the one course, a plan that keeps it, one that breaks it, and by how much.
CASES = [
    (Rule("max-gaps-week", "teachers", 1), (1, 1), "Mon 1, Mon 3", "Mon 1, Mon 5", 2),
    (Rule("max-gaps-day", "classes", 0), (1, 1), "Mon 1, Tue 3", "Mon 1, Mon 3", 1),
    (Rule("max-hours-day", "teachers", 2), (2, 1), "Mon 1, Tue 1", "Mon 1, Mon 4", 1),
    (Rule("min-hours-day", "teachers", 2), (1, 1), "Mon 1, Mon 5", "Mon 1, Tue 1", 2),
    (
        Rule("min-hours-day", "classes", 1, option=True),
        (1, 1, 1),
        "Mon 1, Tue 1, Wed 1",
        "Mon 1, Mon 2, Wed 1",
        1,
    ),
    (Rule("max-in-a-row", "classes", 2), (2, 1), "Mon 1, Mon 4", "Mon 1, Mon 3", 1),
    (Rule("max-days", "teachers", 1), (2, 1), "Mon 1, Mon 4", "Mon 1, Tue 1", 1),
    (
        Rule("max-days-at", "teachers", 1, times=times("every day 5")),
        (1, 1),
        "Mon 5, Tue 4",
        "Mon 5, Tue 5",
        1,
    ),
    (Rule("early-start", "classes", 1), (1, 1), "Mon 1, Tue 2", "Mon 2, Tue 2", 1),
    (Rule("early-start", "classes", 3), (1,), "Mon 2", "Mon 3", 1),
    (
        Rule("max-building-changes-day", "teachers", 0),
        (1, 1),
        "Mon 1 A, Tue 1 B",
        "Mon 1 A, Mon 4 B",
        1,
    ),
    (Rule("unavailable", "teachers", times=times("Mon")), (2,), "Tue 1", "Mon 1", 2),
    (
        Rule("unavailable", "rooms", rooms=("A",), times=times("Mon 2")),
        (2,),
        "Mon 1 B",
        "Mon 1 A",
        1,
    ),
    (Rule("break", "school", times=times("every day 3")), (2,), "Mon 1", "Mon 2", 1),
    (Rule("home-room", "classes", rooms=("A",)), (1, 1), "Mon 1 A, Mon 2 A", "Mon 1, Mon 2", 2),
    (Rule("in-rooms", "lessons", rooms=("A", "B")), (1,), "Mon 1 B", "Mon 1", 1),
    (Rule("starts-at", "lessons", times=times("Mon 1")), (2,), "Mon 1", "Mon 2", 1),
    (Rule("within", "lessons", times=times("Mon 1-2")), (2,), "Mon 1", "Tue 1", 2),
    (Rule("ends-day", "lessons", lessons=("1",)), (1, 1), "Mon 2, Mon 1", "Mon 2, Mon 5", 1),
    (Rule("min-days", "lessons", 2), (1, 1), "Mon 1, Wed 1", "Mon 1, Mon 2", 2),
    (Rule("same-day", "lessons", lessons=("1", "2")), (1, 1), "Mon 1, Mon 5", "Mon 1, Tue 1", 1),
    (Rule("consecutive", "lessons"), (2, 1), "Mon 1, Mon 3", "Mon 2, Mon 1", 1),
    (Rule("grouped", "lessons"), (2, 1), "Mon 2, Mon 1", "Mon 1, Mon 4", 1),
    (Rule("same-start", "lessons", lessons=("1", "2")), (1, 2), "Mon 1, Mon 1", "Mon 1, Mon 2", 1),
    (Rule("not-overlap", "lessons"), (2, 3), "Mon 1, Mon 3", "Mon 2, Mon 1", 2),
    (Rule("even-days", "teachers", 1), (2, 1, 1), "Mon 1, Tue 1, Wed 1", "Mon 1, Mon 3, Tue 1", 1),
    (Rule("max-in-a-row", "classes", 2, option=True), (2, 2), "Mon 1, Mon 4", "Mon 1, Mon 3", 2),
    (Rule("no-lone-period", "classes"), (1, 1), "Mon 1, Mon 2", "Mon 5, Tue 1", 2),
    (Rule("max-span", "teachers", 3), (1, 1), "Mon 1, Mon 3", "Mon 1, Mon 5", 2),
    (Rule("max-span", "teachers", 3, option=True), (1, 1), "Mon 1, Mon 4", "Mon 1, Mon 5", 1),
    (Rule("min-rest", "teachers", 2), (1, 1), "Mon 1, Wed 5", "Mon 5, Tue 1", 2),
    (Rule("min-rest", "classes", 2, option=True), (1, 1), "Mon 2, Wed 4", "Mon 2, Wed 5", 1),
    (Rule("min-days-week", "teachers", 2), (1, 1), "Mon 1, Tue 1", "Mon 1, Mon 2", 1),
    (
        Rule("tag-gap", "classes", 1, tags=("a",), later_tags=("a",)),
        (1, 1),
        "Mon 1, Mon 3",
        "Mon 1, Mon 2",
        1,
    ),
    *(
        case
        for place in ("building", "room")
        for case in [
            (
                Rule(f"max-{place}-changes-week", "teachers", 0),
                (1, 1),
                "Mon 1 A, Tue 1 B",
                "Mon 1 A, Mon 4 B",
                1,
            ),
            (
                Rule(f"{place}-change-gap", "classes", 1),
                (1, 1),
                "Mon 1 A, Mon 3 B",
                "Mon 1 A, Mon 2 B",
                1,
            ),
        ]
    ),
    (Rule("max-room-changes-day", "classes", 0), (1, 1), "Mon 1 A, Mon 2", "Mon 1 A, Mon 2 B", 1),
    (Rule("seats", "lessons"), (1,), "Mon 1 A", "Mon 1 Small", 3),
    (Rule("room-use", "lessons", 50), (1,), "Mon 1 A", "Mon 1 Hall", 1),
    (Rule("max-days-apart", "lessons", 0), (1, 1), "Mon 1, Mon 5", "Mon 1, Wed 1", 2),
    (Rule("spread", "lessons", 3), (1, 1, 1), "Mon 1, Tue 1, Wed 1", "Mon 1, Mon 2, Mon 3", 2),
    (Rule("min-gap", "lessons", 2), (2, 1), "Mon 1, Mon 5", "Mon 1, Mon 3", 2),
    (Rule("same-period", "lessons"), (1, 1), "Mon 2, Wed 2", "Mon 1, Tue 2", 1),
    (Rule("ordered", "lessons"), (1, 1), "Mon 5, Tue 1", "Tue 1, Mon 5", 1),
    (Rule("ordered", "lessons", option=True), (1, 1), "Tue 1, Mon 5", "Mon 2, Mon 1", 1),
    (Rule("max-rooms", "lessons", 1), (1, 1), "Mon 1 A, Tue 1", "Mon 1 A, Tue 1 B", 1),
    (Rule("same-room", "lessons"), (1, 1), "Mon 1 A, Mon 3 B", "Mon 1 A, Mon 2 B", 1),
    (
        Rule("max-periods", "lessons", 1, times=times("Mon")),
        (2, 1),
        "Tue 1, Mon 1",
        "Mon 1, Mon 3",
        2,
    ),
    (
        Rule("min-periods", "lessons", 2, times=times("Mon")),
        (2, 1),
        "Mon 1, Tue 1",
        "Tue 1, Mon 3",
        1,
    ),
    (
        Rule("max-at-once", "lessons", 1, times=times("Mon")),
        (2, 2),
        "Tue 1, Tue 1",
        "Mon 1, Mon 1",
        2,
    ),
    (
        Rule("min-at-once", "lessons", 2, times=times("Mon 1")),
        (1, 1),
        "Mon 1, Mon 1",
        "Tue 1, Tue 1",
        2,
    ),
]
NEED_NO_PEOPLE = ("same-start", "not-overlap", "max-at-once", "min-at-once")
"""Their cases have lessons at once, which must not clash."""


def test_every_family_has_a_case():
    assert {case[0].family for case in CASES} == set(FAMILIES)


@pytest.mark.parametrize(
    ("rule", "split", "kept", "broken", "amount"), CASES, ids=[c[0].family for c in CASES]
)
def test_a_rule_alone(rule, split, kept, broken, amount):
    lessons = [course(split, teacher="", group="")] if rule.family in NEED_NO_PEOPLE else None
    assert_penalty(rule, kept, 0, split=split, lessons=lessons)
    assert_penalty(rule, broken, amount, split=split, lessons=lessons)


@pytest.mark.parametrize("family", ["max-hours-day", "max-in-a-row"])
def test_a_wish_for_fewer_periods_is_charged_once_as_in_fet(family):
    assert_penalty(Rule(family, "teachers", 1), "Mon 1, Mon 3", 3, split=(2, 2), as_wish=1)


def functions_reached(family, roots):
    """The roots, and the functions of the rules that their code names, directly or not."""
    reached = set()
    waiting = list(roots)
    while waiting:
        function = waiting.pop()
        if function in reached:
            continue
        reached.add(function)
        modules = [each for each in function.__globals__.values() if inspect.ismodule(each)]
        for name in names_in(function.__code__):
            found = [
                function.__globals__.get(name),
                *(getattr(h, name, None) for h in (type(family), *modules)),
            ]
            for each in found:
                each = each.function if isinstance(each, measuring.TermMeasure) else each
                if callable(each) and ".timetable.rules." in f"{each.__module__}.":
                    (reached.add if inspect.isclass(each) else waiting.append)(each)
    return reached


def names_in(code):
    inner = (each for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*map(names_in, inner))


def shared_code(family):
    """What the judge and the term both use, and what either takes from the other's tools."""
    term_roots = [type(family).terms, *(measure.function for measure in family.measures)]
    if isinstance(family, RoomSizeFamily):
        term_roots.append(type(family).measure_room)
    of_judge = functions_reached(family, [type(family).judge])
    of_term = functions_reached(family, term_roots)
    borrowed = {each for each in of_judge if each.__module__ == measuring.__name__}
    borrowed |= of_judge.intersection(measuring.HELPERS)
    borrowed |= {each for each in of_term if each.__module__ == judging.__name__}
    return {each.__name__ for each in (of_judge & of_term) | borrowed}


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_a_family_has_a_term_that_shares_no_code_with_its_judge(family):
    assert family.measure or family.confines or isinstance(family, RoomFamily)
    assert not shared_code(family)


def test_a_judge_that_leans_on_the_term_is_found_out():
    class Leaning(gaps.MaxGapsInDay):
        def judge(self, case):
            yield from (gaps._measure_gaps(case, day) for day in range(3))

    assert {"_measure_gaps", "bit_count"} <= shared_code(Leaning())


def group_of(source):
    group = ModuleType("planner.problems.timetable.rules.extra")
    exec(source, vars(group))
    return group


def test_a_key_or_a_fet_tag_is_used_once():
    assert len(TAGS) == sum(len(family.fet) for family in FAMILIES.values())
    source = f"from {gaps.__name__} import EarlyStart\nclass Copy(EarlyStart): key = 'early-start'"
    with pytest.raises(ValueError, match="Copy needs another key: early-start is taken"):
        families_in([gaps, group_of(source)])


def test_the_manual_lists_every_family():
    page = make_rule_table.PAGE.read_text(encoding="utf-8")
    assert make_rule_table.table() in page, "Run python -m tools.make_rule_table"


def test_opening_and_checking_a_timetable_loads_no_numba(samples):
    script = (
        "import sys, planner\n"
        "assert planner.check(planner.load(sys.argv[1])).objective is not None\n"
        "assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, samples / "primary-school.plan"], check=True)


def test_an_edit_to_a_term_is_compiled_afresh(tmp_path, monkeypatch):
    rules = Path("problems", "timetable", "rules")
    shutil.copytree(Path(planner.__file__).parent / rules, tmp_path / rules)
    monkeypatch.setattr(cache, "_PACKAGE", tmp_path)
    digest = cache._family_digest.__wrapped__
    before = digest("timetable")
    source = tmp_path / rules / "gaps.py"
    source.write_text(source.read_text("utf-8").replace("gaps - meter.limit", "gaps"), "utf-8")
    assert digest("timetable") != before


def test_the_rule_of_the_manual_can_be_defined():
    page = make_rule_table.PAGE.with_name("adding-a-rule.md").read_text(encoding="utf-8")
    example = re.search(r"```python\n(class .*?)```", page, re.DOTALL)[1]
    (family,) = families_in([group_of(f"from {gaps.__name__} import *\n{example}")]).values()
    assert family.measure
    assert not shared_code(family)
