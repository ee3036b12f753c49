"""FET's modes other than Official: recognised, kept, and never judged."""

from dataclasses import replace
from xml.etree import ElementTree

import pytest

import planner
from planner.problems.timetable.help.proof import is_impossible
from planner.problems.timetable.help.repair import repaired
from planner.problems.timetable.model import Ignored, Rule, Teacher
from planner.problems.timetable.school.demands import demands_of
from planner.search.core.options import Options
from tests.schools import course, school
from tests.timetable.test_fet import SMALL

BEHAVIOUR = "Mornings_Afternoons_Behavior"
AFTERNOONS = (
    "<ConstraintTeachersMaxAfternoonsPerWeek><Weight_Percentage>100</Weight_Percentage>"
    "<Max_Afternoons_Per_Week>1</Max_Afternoons_Per_Week></ConstraintTeachersMaxAfternoonsPerWeek>"
)


def fet_text(version, mode="", behaviour=""):
    text = SMALL.replace("6.8.5", version)
    text = text.replace("<Mode>Official</Mode>", f"<Mode>{mode}</Mode>" if mode else "")
    if behaviour:
        text = text.replace("Åsa</Name>", f"Åsa</Name><{BEHAVIOUR}>{behaviour}</{BEHAVIOUR}>")
    return text


@pytest.fixture
def opened(tmp_path):
    def open_text(text):
        (tmp_path / "school.fet").write_text(text, encoding="utf-8")
        return planner.load(tmp_path / "school.fet")

    return open_text


def solved(project):
    return planner.solve(project, iterations=1000, threads=1)


def with_data(project, **tables):
    return replace(project, data=replace(project.data, **tables))


def exported(project, folder):
    notes = planner.export(project, folder / "out.fet")
    return ElementTree.parse(folder / "out.fet").getroot(), notes


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (fet_text("5.27.3-algeria17"), "the mode Mornings_Afternoons"),
        (fet_text("5.27.3-morocco8-custom", "Official"), "the mode Mornings_Afternoons"),
        (fet_text("5.27.3-ma10", behaviour="Exclusive"), "the mode Mornings_Afternoons"),
        (fet_text("5.41.0", behaviour="Exclusive"), "the mode Mornings_Afternoons"),
        (fet_text("5.44.2-bp"), "the mode Block_Planning"),
        (fet_text("5.42.2-mathmake-snapshot-15-jan-2020-15_00"), "the mode Terms"),
        (fet_text("5.27.3-mapr"), "the FET variant “mapr”"),
        (fet_text("7.1.0-exams", "Official"), "the FET variant “exams”"),
        (fet_text("7.1.0", "Shifts"), "the mode Shifts"),
    ],
    ids=range(9),
)
def test_a_mode_is_named_and_outlasts_saving_and_export(opened, tmp_path, text, name):
    result = solved(opened(text))
    assert (result.status, result.bound) == ("unknown", None)
    (violation,) = result.violations
    assert violation.startswith(f"Planner cannot honour {name} ")
    for file in ("kept.plan", "kept.fet"):
        planner.export(result.project, tmp_path / file)
        assert planner.load(tmp_path / file).data.ignored == result.project.data.ignored


@pytest.mark.parametrize("version", ["5.41.0", "6.8.5", "5.31.5-snapshot-3-may-2017-18_00"])
def test_a_plain_version_or_a_snapshot_is_official(opened, version):
    assert solved(opened(fet_text(version))).status == "optimal"


def test_an_export_keeps_the_version_and_the_exception_lists(opened, tmp_path):
    tag = "Exception_Teachers_One_Day_List"
    text = fet_text("5.27.3-morocco").replace(
        "</Teachers_List>", f"</Teachers_List><{tag}><Teacher> Åsa</Teacher></{tag}>"
    )
    root, notes = exported(opened(text), tmp_path)
    assert (root.get("version"), root.find("Mode"), notes) == ("5.27.3-morocco", None, [])
    assert root.findtext(f"{tag}/Teacher") == " Åsa"
    tags = [child.tag for child in root]
    assert tags.index("Teachers_List") < tags.index(tag)


def test_a_new_teacher_is_exported_as_unrestricted_with_a_note(opened, tmp_path):
    project = opened(fet_text("6.8.5", "Mornings_Afternoons", "One day exception"))
    project = with_data(project, teachers=(*project.data.teachers, Teacher("Bo")))
    root, (note,) = exported(project, tmp_path)
    assert [each.text for each in root.iter(BEHAVIOUR)] == ["One day exception", "Unrestricted"]
    assert "whether Bo may work both halves" in note


def test_nothing_in_another_mode_is_proved_impossible_or_repaired_as_legal(opened):
    def crowded(project):
        return with_data(project, rules=(Rule("max-hours-day", "teachers", limit=1),))

    official, other = opened(SMALL), opened(fet_text("5.27.3-algeria"))
    assert solved(crowded(official)).status == "infeasible"
    assert is_impossible(demands_of(crowded(official).data), 5)
    result = solved(crowded(other))
    assert result.status == "unknown"
    assert "leaves out the mode Mornings_Afternoons" in result.notes[0]
    assert not is_impossible(demands_of(crowded(other).data), 5)
    options = Options(iterations=1000, threads=1)
    assert repaired(solved(official).project, options).legal
    assert not repaired(solved(other).project, options).legal


def test_a_mode_that_is_switched_off_is_still_mentioned(opened, tmp_path):
    project = opened(fet_text("5.44.2-bp"))
    project = with_data(project, ignored=(replace(project.data.ignored[0], active=False),))
    result = solved(project)
    assert result.feasible
    assert "the mode Block_Planning is switched off" in result.notes[0]
    assert exported(project, tmp_path)[0].findtext("Mode") == "Official"


@pytest.mark.parametrize("active", [True, False])
def test_a_project_saved_without_its_mode_is_known_by_its_rules(tmp_path, active):
    rule = Ignored("ConstraintTeachersMaxAfternoonsPerWeek", True, active, AFTERNOONS)
    project = school(course(split=(9,)), ignored=[rule])
    result = planner.check(project)
    assert result.status == "unknown"
    assert "cannot honour the mode Mornings_Afternoons" in result.violations[0]
    root, notes = exported(project, tmp_path)
    assert root.findtext("Mode") == "Mornings_Afternoons"
    assert "open the original FET file again" in notes[0]


def test_an_official_file_may_hold_rules_of_another_mode_that_are_off(opened):
    off = AFTERNOONS.replace("<Max_", "<Active>false</Active><Max_")
    assert solved(opened(SMALL.replace("</Time_", f"{off}</Time_"))).feasible


def test_the_categories_of_fet_7_need_no_note(opened):
    categories = (
        "<Number_of_Categories>1</Number_of_Categories><Category><Division>A</Division></Category>"
        "<First_Category_Is_Permanent>false</First_Category_Is_Permanent><Group>"
    )
    assert opened(fet_text("7.5.5", "Official").replace("<Group>", categories)).notes == ()


def test_an_example_of_each_variant_has_the_mode_of_its_folder(fet):
    folders = {"mornings-afternoons": "Mornings_Afternoons", "block-planning": "Block_Planning"}
    for folder, mode in (folders | {"terms": "Terms"}).items():
        for version in "56":
            files = (fet.EXAMPLES / f"FET-{version}-{folder}").rglob("*.fet")
            smallest = min(files, key=lambda file: file.stat().st_size)
            assert planner.load(smallest).data.ignored[0].name == f"the mode {mode}"


def test_fet_holds_our_export_to_the_mode(fet, tmp_path):
    """Every teacher of this school is Exclusive or nearly, which the search does not know."""
    file = fet.EXAMPLES / "FET-5-mornings-afternoons/Morocco/1/sample-morocco.fet"
    result = planner.solve(planner.load(file), iterations=300_000, threads=1)
    assert len(result.violations) == 1
    planner.export(result.project, tmp_path / "plan.csv")
    planner.export(result.project, tmp_path / "kept.fet")
    planner.export(with_data(result.project, ignored=()), tmp_path / "official.fet")
    verdicts = [
        fet.referee(tmp_path / name, tmp_path / "plan.csv", patience=2)["verdict"]
        for name in ("kept.fet", "official.fet")
    ]
    assert verdicts == ["rejected", "accepted"]
