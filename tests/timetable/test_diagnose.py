import pytest

import planner
from planner.problems.timetable.check.diagnose import diagnose
from planner.problems.timetable.model import Class, Room, Rule, Teacher
from tests.schools import course, placements, school, times

IMPOSSIBLE = {
    "Ann has 11 periods of lessons, but only 10 free periods.": school(
        course((1,) * 11), teachers=[Teacher("Ann", unavailable=times("Wed"))]
    ),
    "only 6 free periods under “Every teacher has at most 2 periods a day”": school(
        course((1,) * 7), rules=[Rule("max-hours-day", "teachers", 2)]
    ),
    "needs 6 periods in a row, but a day has 5": school(course((6,))),
    "needs 2 periods in a row, but 0 times are left by": school(
        course((2,)), rules=[Rule("within", "lessons", times=times("Mon 1, 3"))]
    ),
    "2 periods of lessons that are confined to the same 1 period": school(
        course((1, 1)), pins=placements(["Mon 1", "Mon 1"])
    ),
    "must be at least 2 days apart, but their days leave room for 2": school(
        course((1, 1, 1)), rules=[Rule("min-days", "lessons", 2)]
    ),
    "must start at the same time, but Ann has both": school(
        course((1, 1)), rules=[Rule("same-start", "lessons", lessons=("1", "2"))]
    ),
    "has only 4 periods of lessons, but": school(
        course((2, 2)), rules=[Rule("min-hours-day", "classes", 2, option=True)]
    ),
    "has 30 pupils, but Lab seats 20": school(
        course(rooms=("Lab",)), classes=[Class("7A", size=30)], rooms=[Room("Lab", 20)]
    ),
    "16 periods of lessons must be in Lab, but there are only 15": school(
        course((1,) * 8, rooms=("Lab",)), course((1,) * 8, "Bob", "7B", rooms=("Lab",))
    ),
}


@pytest.mark.parametrize("words", IMPOSSIBLE)
def test_an_impossibility_is_said_with_numbers_and_the_best_attempt_shown(words):
    project = IMPOSSIBLE[words]
    assert words in diagnose(project.data)[0].text
    result = planner.solve(project, iterations=2000, threads=1)
    assert result.status == "infeasible"
    assert len(result.project.plan) == sum(len(row.split) for row in project.data.lessons)
    assert len(result.violations) > len(diagnose(project.data))


def test_a_week_that_is_exactly_full_is_possible():
    project = school(course((1,) * 15))
    assert diagnose(project.data) == []
    assert planner.solve(project, iterations=20_000, threads=1).status == "optimal"
