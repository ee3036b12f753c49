from dataclasses import replace

from planner.files import edits
from planner.files.project import Version
from planner.problems.timetable.model import SCHEMA, Rule, Teacher
from planner.problems.timetable.school.starter import numbered
from tests.schools import course, school, times


def example():
    project = school(
        course((1, 1)),
        course(teacher="Bob", group="7B"),
        teachers=[Teacher("Ann", unavailable=times("Mon 5")), Teacher("Bob")],
        rules=[
            Rule("max-days", "teachers", 2, teachers=("Ann",)),
            Rule("same-day", "lessons", lessons=("2", "3")),
        ],
        plan=["Mon 1", "Tue 1", "Tue 2"],
    )
    return replace(project, versions=(Version("First", "", project.plan),))


def test_a_rename_reaches_cells_times_the_plan_and_kept_versions():
    project = edits.set_cells(SCHEMA, example(), SCHEMA.table("days"), {0: {"name": "Lundi"}})
    assert project.data.teachers[0].unavailable == {("Lundi", "5")}
    assert project.plan[0].day == project.versions[0].plan[0].day == "Lundi"


def test_deleting_a_rules_only_teacher_deletes_the_rule_and_does_not_widen_it():
    before, table = example(), SCHEMA.table("teachers")
    after = edits.delete_rows(SCHEMA, before, table, {0})
    assert [rule.family for rule in after.data.rules] == ["same-day"]
    assert edits.side_effects(SCHEMA, before, after, table, 1) == [
        "changes 1 row of Lessons",
        "deletes 1 row of Rules",
    ]


def test_deleting_a_class_takes_its_lessons_out_of_rules_and_plans():
    project = edits.delete_rows(SCHEMA, example(), SCHEMA.table("classes"), {0})
    assert project.data.rules[1].lessons == ("3",)
    assert [row.lesson for row in project.plan] == ["3"]


def test_a_new_subject_is_added_and_a_changed_split_keeps_numbers_in_step():
    values = {0: {"split": (2,)}, 2: {"subject": "Art", "split": (1, 1)}}
    project = numbered(edits.set_cells(SCHEMA, example(), SCHEMA.table("lessons"), values))
    assert [row.name for row in project.data.subjects] == ["Maths", "Art"]
    assert [row.numbers for row in project.data.lessons] == [("1",), ("3",), ("4", "5")]
    assert [row.lesson for row in project.plan] == ["1", "3"]
