"""Why not, Repair and Suggest, against planted cases and brute force."""

import itertools
import random
from dataclasses import replace

import pytest
from hypothesis import given, settings

import planner
from planner.files.edits import with_data
from planner.problems.timetable.check import check
from planner.problems.timetable.editing.moves import changed
from planner.problems.timetable.help.conflict import quickxplain
from planner.problems.timetable.help.proof import is_impossible
from planner.problems.timetable.help.repair import repaired
from planner.problems.timetable.help.suggest import suggestions
from planner.problems.timetable.help.trials import breaches, part_of
from planner.problems.timetable.help.why_not import why_not
from planner.problems.timetable.model import Day, Period, Placement, Rule, Teacher
from planner.problems.timetable.pages.changes import changes_by_person
from planner.problems.timetable.pages.views import Views
from planner.problems.timetable.school.demands import demands_of
from planner.search.core.options import Options
from tests.schools import course, random_schools, school, times


def test_the_least_failing_set_is_found():
    assert quickxplain(range(40), lambda some: {3, 17, 39} <= set(some)) == [3, 17, 39]
    assert quickxplain(range(5), lambda _: True) == []


def test_a_planted_conflict_of_three_rules_is_named_proved_and_eased(primary):
    planted = (
        Rule("same-day", "lessons", lessons=("1", "40")),
        Rule("same-day", "lessons", lessons=("40", "80")),
        Rule("min-days", "lessons", 1, lessons=("1", "80")),
    )
    answer = why_not(with_data(primary, rules=planted + primary.data.rules))
    assert {(link.table, link.row) for _, link in answer.musts} == {("rules", k) for k in range(3)}
    assert answer.proved
    assert len(answer.remedies) == 3
    assert all(each.legal and planner.check(each.project).feasible for each in answer.remedies)


def test_the_ways_out_are_the_least():
    teachers = [Teacher("Ann", unavailable=times("Mon")), Teacher("Bob")]
    rules = [Rule("max-hours-day", "teachers", 2), Rule("max-gaps-day", "teachers", 1)]
    answer = why_not(
        school(course((1,) * 5), course(teacher="Bob"), teachers=teachers, rules=rules)
    )
    assert answer.proved
    freed, raised = sorted(remedy.text for remedy in answer.remedies)[::-1]
    assert raised == "Change to “Ann has at most 3 periods a day”"
    assert freed[:-1] == "Make Ann available at Mon "


def test_a_conflict_that_the_model_cannot_see_is_only_suspected():
    rules = [Rule("spread", "lessons", 3), Rule("max-days", "teachers", 2)]
    answer = why_not(school(course((1, 1, 1)), rules=rules))
    assert (len(answer.musts), answer.proved) == (2, False)


def test_a_school_with_no_conflict_gets_a_timetable():
    project = school(course((1, 2)))
    assert planner.check(replace(project, plan=why_not(project).plan)).feasible


@settings(max_examples=50)
@given(random_schools())
def test_no_part_of_a_legal_timetable_is_broken_or_proved_impossible(project):
    result = planner.solve(project, iterations=3000, threads=1)
    if result.feasible:
        demands = demands_of(project.data)
        for step in (1, 2):
            part = part_of(demands, demands.week.lessons[::step], demands.all[::step])
            assert not breaches(part, result.project.plan)
            assert not is_impossible(part, 5)


@pytest.mark.parametrize("seed", range(12))
def test_a_repair_moves_the_true_least(seed):
    chance = random.Random(seed)
    pairs = chance.sample(list(itertools.product(("Ann", "Bob", "Cy"), ("7A", "7B", "7C"))), 7)
    week = {"days": [Day("Mon")], "periods": map(Period, "123")}
    project = school(*(course(teacher=t, group=g) for t, g in pairs), **week)
    project = planner.solve(project, iterations=2000, threads=1, seed=seed).project
    lesson = chance.choice(project.plan)
    rule = Rule(
        "within",
        "lessons",
        lessons=(lesson.lesson,),
        times=times("Mon 1-3") - {("Mon", lesson.period)},
    )
    project = with_data(project, rules=(rule,))
    moves = (
        sum(row.period != period for row, period in zip(project.plan, periods, strict=True))
        for periods in itertools.product("123", repeat=len(pairs))
        if check(
            project.data, [Placement(str(k), "Mon", p) for k, p in enumerate(periods, 1)]
        ).score.legal
    )
    repair = repaired(project, Options(iterations=20_000, threads=1))
    assert (repair.legal, repair.moved) == (True, min(moves))


def test_a_lost_morning_is_repaired_and_told_by_teacher_and_class(primary):
    data = primary.data
    morning = frozenset((data.days[1].name, period.name) for period in data.periods[:3])
    teachers = (replace(data.teachers[-1], unavailable=data.teachers[-1].unavailable | morning),)
    project = with_data(primary, teachers=data.teachers[:-1] + teachers)
    repair = repaired(project, Options(iterations=300_000, threads=1))
    assert planner.check(replace(project, plan=repair.plan)).feasible
    assert repair.forced <= repair.moved == len(set(repair.plan) - set(primary.plan)) < 15
    by_teacher, by_class = changes_by_person(Views(demands_of(data)), primary.plan, repair.plan)
    assert len({row[1] for row in by_teacher.rows + by_class.rows}) == repair.moved


def test_a_chain_of_three_is_found_where_no_swap_works():
    teachers = [Teacher("Bob", unavailable=times("Mon 1"))]
    lessons = (course(teacher=name) for name in ("Ann", "Bob", "Cy"))
    week = {"days": [Day("Mon")], "periods": map(Period, "123")}
    project = school(*lessons, teachers=teachers, plan=["Mon 1", "Mon 2", "Mon 3"], **week)
    demands = demands_of(project.data)
    (chain,) = suggestions(
        demands, demands.week.timetable(project.plan), demands.week.lessons[0], 1
    )
    assert [(x.number, spot.slot) for x, spot in chain.changes.items()] == [
        ("1", 1),
        ("2", 2),
        ("3", 0),
    ]


@pytest.mark.parametrize("waiting", [0, 1])
def test_suggestions_are_legal_and_cost_what_they_say(primary, waiting):
    demands = demands_of(primary.data)
    week, timetable = demands.week, demands.week.timetable(primary.plan[waiting:])
    before = check(primary.data, week.plan(timetable)).score.objective
    outcomes = suggestions(demands, timetable, week.lessons[0])
    assert outcomes
    for outcome in outcomes:
        score = check(primary.data, week.plan(changed(timetable, outcome.changes))).score
        assert score.legal
        assert score.objective - before == pytest.approx(outcome.cost)
