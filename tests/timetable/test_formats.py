"""The competitions' formats and aSc's."""

import pytest

import planner
from tests.schools import ASC, CTT, TIM


@pytest.fixture
def opened(tmp_path):
    def open_text(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return planner.load(tmp_path / name)

    return open_text


def test_the_shared_solutions_have_their_official_costs(data):
    folder = data / "timetable" / "itc2007-ctt"
    solutions = sorted((folder / "solutions").iterdir())
    results = [planner.check(planner.load(folder / file.stem), file) for file in solutions]
    assert [r.objective for r in results if r.feasible] == [5, 36, 66, 37, 305, 40, 14]


def test_the_three_costs_of_an_enrolment(opened, tmp_path):
    """The first student has three in a row up to the last period, and the second one alone."""
    (tmp_path / "a.sln").write_text("6 0\n7 0\n8 1\n")
    result = planner.check(opened("a.tim", TIM), tmp_path / "a.sln")
    assert (result.feasible, result.objective) == (True, 1 + 1 + 1)
    (tmp_path / "a.sln").write_text("6 0\n7 0\n8 0\n")
    assert "is held in Room 2" in planner.check(result.project, tmp_path / "a.sln").violations[0]


@pytest.mark.parametrize(
    ("text", "problem", "solution"), [(CTT, "a.ctt", "a.sol"), (TIM, "a.tim", "a.sln")]
)
def test_a_problem_and_its_solution_come_back(opened, tmp_path, text, problem, solution):
    result = planner.solve(opened(problem, text), iterations=3000, threads=1)
    (folder := tmp_path / "again").mkdir()
    for name in (problem, solution):
        assert planner.export(result.project, folder / name) == []
    again = planner.check(planner.load(folder / problem), folder / solution)
    assert again.feasible
    assert again.project == result.project


def test_an_export_says_what_the_format_cannot_hold(opened, primary, tmp_path):
    assert "no place for" in planner.export(opened("a.tim", TIM), tmp_path / "a.ctt")[0]
    with pytest.raises(planner.InputError, match=r"only single periods|5 days of 9"):
        planner.export(primary, tmp_path / "a.tim")


def test_an_asc_file_keeps_its_divisions_weeks_and_cards(opened):
    project = opened("a.xml", ASC)
    assert [(row.name, row.part_of, row.division) for row in project.data.classes] == [
        ("7A", (), ""),
        ("7A Boys", ("7A",), "Division 1"),
        ("7A Girls", ("7A",), "Division 1"),
    ]
    assert [(row.classes, row.split, row.week) for row in project.data.lessons] == [
        (("7A",), (2,), "A"),
        (("7A",), (2,), "B"),
        (("7A Boys",), (1,), "B"),
    ]
    assert [(row.day, row.period, row.room) for row in project.plan] == [
        ("Monday A", "1", "Lab"),
        ("Monday B", "1", "Lab"),
        ("Tuesday B", "2", ""),
    ]
    assert planner.check(project).feasible
    assert "students (1)" in project.notes[-1]


def test_the_shared_asc_file_opens_with_every_card(data):
    project = planner.load(data / "timetable" / "asc-xml" / "school-b.xml")
    lengths = {
        n: k for row in project.data.lessons for n, k in zip(row.numbers, row.split, strict=True)
    }
    assert sum(lengths[row.lesson] for row in project.plan) == 1187


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.ctt", CTT.replace("q 2 a b", "q 2 a z"), "line 18: “z” is not in Courses"),
        ("a.ctt", CTT.replace("Rooms: 2", "Rooms: 3"), r"line \d+: .* its seats"),
        ("a.tim", TIM[:-4], "ends where"),
        ("a.xml", ASC.replace('teacherids="t"', 'teacherids="x"'), "<lesson> l1: teacherids: “x”"),
    ],
    ids=range(4),
)
def test_a_bad_file_names_the_place(opened, name, text, words):
    with pytest.raises(planner.InputError, match=words):
        opened(name, text)
