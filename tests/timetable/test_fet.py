"""Reading and writing FET's files, and FET's own judgement of our timetables."""

import re
from dataclasses import replace

import pytest
from hypothesis import given, settings

import planner
from planner.problems.timetable.formats.fet.tags import BASIC, NEWER_NAMES, TAGS
from planner.problems.timetable.model import Class, Placement, Rule
from tests.schools import course, random_schools, school, times

SMALL = """<?xml version="1.0" encoding="UTF-8"?>
<fet version="6.8.5"><Mode>Official</Mode><Institution_Name>Test</Institution_Name>
<Days_List><Day><Name>Mon</Name></Day><Day><Name>Tue </Name></Day></Days_List>
<Hours_List><Hour><Name>8:00-8:45</Name></Hour><Hour><Name>9:00-9:45</Name></Hour></Hours_List>
<Subjects_List><Subject><Name>007</Name></Subject></Subjects_List>
<Teachers_List><Teacher><Name> Åsa</Name></Teacher></Teachers_List>
<Students_List><Year><Name>7</Name><Group><Name>7A</Name></Group></Year></Students_List>
<Activities_List>
<Activity><Teacher> Åsa</Teacher><Subject>007</Subject><Students>7A</Students><Duration>2</Duration>
<Id>4</Id><Activity_Group_Id>4</Activity_Group_Id></Activity>
<Activity><Teacher> Åsa</Teacher><Subject>007</Subject><Students>7A</Students><Duration>1</Duration>
<Id>5</Id><Activity_Group_Id>4</Activity_Group_Id></Activity>
</Activities_List>
<Time_Constraints_List>
<ConstraintActivityPreferredStartingTime><Weight_Percentage>100</Weight_Percentage>
<Activity_Id>5</Activity_Id><Preferred_Day>Tue </Preferred_Day>
<Preferred_Hour>9:00-9:45</Preferred_Hour></ConstraintActivityPreferredStartingTime>
</Time_Constraints_List></fet>"""
ODD = "<ConstraintOdd><Weight_Percentage>100</Weight_Percentage><Max>1</Max></ConstraintOdd>"


@pytest.fixture
def opened(tmp_path):
    def open_text(text):
        path = tmp_path / "school.fet"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return planner.load(path)

    return open_text


def test_names_stay_exact_a_group_is_one_row_and_a_lock_is_a_pin(opened):
    project = opened(SMALL)
    (row,) = project.data.lessons
    assert (row.subject, row.teachers, row.split, row.numbers) == (
        "007",
        (" Åsa",),
        (2, 1),
        ("4", "5"),
    )
    assert project.plan == project.data.pins == (Placement("5", "Tue ", "9:00-9:45"),)
    assert project.data.periods[1].starts == 9 * 60


def test_an_unknown_rule_or_mode_is_listed_kept_and_written_back(opened, tmp_path):
    text = SMALL.replace("</Time_", f"{ODD}{ODD}</Time_").replace("Official", "Terms")
    result = planner.solve(opened(text), iterations=1000, threads=1)
    assert (result.feasible, result.status, result.bound) == (False, "unknown", None)
    assert [v.split(".")[0] for v in result.violations] == [
        "Planner cannot honour the mode Terms (1 must)",
        "Planner cannot honour ConstraintOdd (2 musts)",
    ]
    for name in ("kept.plan", "kept.fet"):
        planner.export(result.project, tmp_path / name)
        assert planner.check(planner.load(tmp_path / name)).violations == result.violations


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SMALL[:600], r"line \d+, column \d+: The file ends too early"),
        ("", "it is empty"),
        ("Name,Hours\nAnn,3", "it is not XML"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        ("<html></html>", "it begins <html>"),
        (
            '<!DOCTYPE fet [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]><fet>&b;</fet>',
            "declares XML entities",
        ),
        ("<fet>" + "<a>" * 5000 + "</a>" * 5000 + "</fet>", "nested"),
        (SMALL.replace("6.8.5", "8.0.0"), "from FET 8.0.0"),
        (SMALL.replace("<Duration>2", "<Duration>two"), "<Activity> number 1: <Duration>: “two”"),
        (SMALL.replace("<Students>7A", "<Students>7B"), "Activity 4: “7B” is not in Classes"),
        (
            SMALL.replace("<Activity_Id>5", "<Activity_Id>9"),
            "StartingTime> number 1: “9” is not in Lessons",
        ),
    ],
    ids=range(11),
)
def test_a_bad_file_gets_a_clear_error(opened, text, words):
    with pytest.raises(planner.InputError, match=rf"(?s)school\.fet.*{words}"):
        opened(text)


def test_all_tags_of_the_official_mode_are_covered(fet):
    assert {row["tag"] for row in fet.table("fet-tags.tsv")[:95]} <= {*TAGS, *BASIC}


def test_versions_5_to_7_give_the_same_school(fet, data, opened):
    old = [
        planner.load(data / "timetable" / "fet-old-formats" / f"v{v}-Brazil.fet")
        for v in ("5.13", "5.24")
    ]
    assert len(old[0].data.days) == 5
    assert [(x.teachers, x.classes, x.split) for x in old[0].data.lessons] == [
        (x.teachers, x.classes, x.split) for x in old[1].data.lessons
    ]
    assert len(old[0].data.rules) == len(old[1].data.rules) == 174
    text = (fet.EXAMPLES / "FET-5-official/Germany/DGS-Pro/dgspro200809.fet").read_text("utf-8-sig")
    newer = re.sub(r'<fet version=".*?"', '<fet version="7.0.0"', text)
    for before, after in NEWER_NAMES.items():
        newer = re.sub(f"<(/?){before}>", rf"<\1{after}>", newer)
    newer = newer.replace("</Name>", "</Name><Long_Name></Long_Name><Code></Code>")
    assert opened(newer) == opened(text)


@pytest.mark.parametrize(
    "name",
    [
        "Bulgaria/Lom_high_school_2007-2008.fet",
        "Germany/DGS-Pro/older/DGS_Pro_Germany.fet",
        "Namibia/by-Willy/Highlands_Christian_School.fet",
        "anonymous/1/2008/anonymous-1-2008.fet",
    ],
)
def test_fet_accepts_our_timetable_and_our_file_with_our_total(fet, name, tmp_path):
    original = fet.EXAMPLES / "FET-5-official" / name
    result = planner.solve(planner.load(original), iterations=1_500_000, threads=1)
    assert result.feasible
    planner.export(result.project, tmp_path / "plan.csv")
    assert planner.export(result.project, tmp_path / "locked.fet") == []
    for file in (original, tmp_path / "locked.fet"):
        verdict = fet.referee(file, tmp_path / "plan.csv")
        assert verdict["verdict"] == "accepted"
        assert verdict["soft_total"] == pytest.approx(result.objective, abs=0.006)
    assert planner.load(tmp_path / "locked.fet").plan != ()
    assert (
        planner.check(planner.load(original), tmp_path / "locked.fet").objective == result.objective
    )


def test_fet_accepts_the_secondary_school(fet, samples, tmp_path):
    project = planner.solve(
        planner.load(samples / "secondary-school.plan"), iterations=500_000, threads=1
    ).project
    planner.export(project, tmp_path / "plan.csv")
    notes = planner.export(project, tmp_path / "locked.fet")
    assert "Every teacher has at most 1 gap a week (wish 20)" in notes[0]
    assert fet.referee(tmp_path / "locked.fet", tmp_path / "plan.csv")["verdict"] == "accepted"


def test_lists_of_times_that_fet_reads_only_once_are_joined(tmp_path):
    rules = [Rule("break", "school", times=times(text)) for text in ("Mon 1", "Tue 1")]
    planner.export(school(course(), rules=rules), tmp_path / "school.fet")
    assert planner.load(tmp_path / "school.fet").data.rules == (
        Rule("break", "school", times=times("Mon 1; Tue 1")),
    )


@settings(max_examples=80)
@given(project=random_schools())
def test_a_school_written_for_fet_judges_a_timetable_as_before(tmp_path, project):
    result = planner.solve(project, iterations=500, threads=1)
    if not planner.export(project, tmp_path / "school.fet"):
        again = planner.check(
            replace(planner.load(tmp_path / "school.fet"), plan=result.project.plan)
        )
        assert again.feasible == result.feasible
        assert not again.feasible or again.objective == pytest.approx(result.objective)


def test_fet_stalls_on_a_heavy_wish_that_many_subgroups_miss(fet, tmp_path):
    """It draws lots for each subgroup. With lighter odds it accepts the same timetable and cost."""
    groups = [Class("7A"), *(Class(f"Group {k}", ("7A",), "Sets") for k in range(8))]
    project = school(
        course(split=(1, 1, 1)),
        classes=groups,
        rules=[Rule("max-hours-day", "classes", limit=2, weight=99)],
        plan=["Mon 1", "Mon 2", "Mon 3"],
    )
    files = tmp_path / "school.fet", tmp_path / "plan.csv"
    for file in files:
        planner.export(project, file)
    assert fet.referee(*files, patience=0.3)["by"] == "fet-stall"
    verdict = fet.referee_with_light_wishes(*files)
    assert verdict["verdict"] == "accepted"
    assert verdict["soft_total"] == planner.check(project).objective == 7.92
