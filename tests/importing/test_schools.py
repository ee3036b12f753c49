"""Sheets as schools keep them."""

import re
import unicodedata

import openpyxl
import pytest

import planner
from planner.problems.registry import KINDS
from tests.workbooks import Formula, Page, csv_folder, told, workbook

LOAD = {
    ("Maths", "7A", "Okafor", 4),
    ("Maths", "7B", "Okafor", 5),
    ("English", "7A", "Van Aalst", 3),
    ("Drama", "7B", "Van Aalst", 2),
}
HEAD = ["Teacher", "Subject", "Class", "Periods"]
LAYOUTS = {
    "the teacher written once": [
        HEAD,
        ["Okafor", "Maths", "7A", 4],
        ["", "", "7B", 5],
        ["Van Aalst", "English", "7A", 3],
        ["", "Drama", "7B", 2],
    ],
    "totals of all sorts": [
        ["Load 2027"],
        HEAD,
        ["Okafor", "Maths", "7A", 4],
        ["Okafor", "Maths", "7B", 5],
        ["Okafor total", "", "", Formula("=SUM(D3:D4)")],
        [],
        ["Van Aalst", "English", "7A", 3],
        ["Van Aalst", "Drama", "7B", 2],
        ["Van Aalst", "Subtotal:", "", 5],
        ["", "", "", 14],
    ],
    "blocks whose name is not on the left": [
        ["Subject", "Class", "Teacher", "Periods"],
        ["Maths", "7A", "Okafor", 4],
        ["Maths", "7B", "", 5],
        ["Total", "", "", 9],
        ["English", "7A", "Van Aalst", 3],
        ["Drama", "7B", "", 2],
        ["Total", "", "", 5],
    ],
    "a heading in its own column": [
        HEAD,
        ["Okafor"],
        ["", "Maths", "7A", 4],
        ["", "Maths", "7B", 5],
        ["Van Aalst"],
        ["", "English", "7A", 3],
        ["", "Drama", "7B", 2],
    ],
    "a header for each teacher": [
        ["Teacher: Okafor"],
        HEAD[1:],
        ["Maths", "7A", 4],
        ["Maths", "7B", 5],
        [],
        ["Teacher: Van Aalst"],
        HEAD[1:],
        ["English", "7A", 3],
        ["Drama", "7B", 2],
    ],
    "headings that are classes": [
        ["Subject", "Teacher", "Lessons per week"],
        ["7A"],
        ["Maths", "Okafor", 4],
        ["English", "Van Aalst", 3],
        ["7B"],
        ["Maths", "Okafor", 5],
        ["Drama", "Van Aalst", 2],
    ],
    "captions": [HEAD, ["Year 7"], *([t, s, c, n] for s, c, t, n in LOAD), ["Printed in May"]],
    "classes by subjects": [
        ["", "Maths", "English", "Drama"],
        ["7A", "4 Okafor", "Van Aalst (3)", "-"],
        ["7B", "Okafor: 5", "", "2 (Van Aalst)"],
    ],
    "teachers by classes": [
        ["Teacher", "7A", "7B"],
        ["Okafor", "Maths 4", "Maths 5"],
        ["Van Aalst", "English 3", "Drama 2"],
    ],
    "teachers by subjects": [
        ["Teacher", "Maths", "English", "Drama"],
        ["Okafor", "7A 4\n7B 5"],
        ["Van Aalst", "", "7A 3", "7B 2"],
    ],
    "classes and subjects by teachers": [
        ["Class", "Subject", "Okafor", "Van Aalst", "Total"],
        ["7A", "Maths", 4, 0, 4],
        ["", "English", "", 3, 3],
        ["7B", "Maths", 5, "", 5],
        ["", "Drama", "", 2, 2],
        ["Total", "", 9, 5, 14],
    ],
    "years above letters": [
        ["", "Year 7"],
        ["Subject", "A", "B"],
        ["Maths", "Okafor 4", "Okafor 5"],
        ["English", "Van Aalst 3"],
        ["Drama", "", "Van Aalst 2"],
    ],
    "a teacher and periods under each class": [
        ["Subject", "7A", "", "7B"],
        ["", "Teacher", "Periods", "Teacher", "Periods"],
        ["Maths", "Okafor", 4, "Okafor", 5],
        ["English", "Van Aalst", 3],
        ["Drama", "", "", "Van Aalst", 2],
    ],
    "one column of periods": [
        ["Subject", "Periods", "7A", "7B"],
        ["Maths", 4, "Okafor"],
        ["Maths", 5, "", "Okafor"],
        ["English", 3, "Van Aalst", "-"],
        ["Drama", 2, "", "Van Aalst"],
    ],
    "one matrix under another": [
        ["Subject", "7A"],
        ["Maths", "Okafor 4"],
        ["English", "Van Aalst 3"],
        [],
        ["Subject", "7B"],
        ["Maths", "Okafor 5"],
        ["Drama", "Van Aalst 2"],
    ],
    "two header rows": [
        ["Teacher", "Okafor", "Van Aalst", "Van Aalst", "Total"],
        ["Subject", "Maths", "English", "Drama"],
        ["7A", 4, 3, "", 7],
        ["7B", 5, "", 2, 7],
        ["Total", 9, 3, 2, 14],
    ],
}


def load_of(project):
    return {
        (row.subject, "; ".join(row.classes), "; ".join(row.teachers), sum(row.split))
        for row in project.data.lessons
    }


def lessons(tmp_path, rows, answers=None, **tables):
    text = "Subject,Class,Teacher,Per week\n" + "\n".join(rows)
    return planner.load(csv_folder(tmp_path / "school", lessons=text, **tables), answers=answers)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_lessons_and_a_note(tmp_path, layout):
    project = planner.load(workbook(tmp_path / "a.xlsx", Sheet1=LAYOUTS[layout]))
    assert (load_of(project), len(project.data.lessons), project.left_out) == (LOAD, 4, ())
    assert any("To say otherwise" in note for note in project.notes)


def test_a_sheet_for_each_class(tmp_path):
    pages = {
        name: [["Subject", "Teacher", "Periods"], *([s, t, n] for s, c, t, n in LOAD if c == name)]
        for name in ("7A", "7B")
    }
    assert load_of(planner.load(workbook(tmp_path / "a.xlsx", **pages))) == LOAD


@pytest.mark.parametrize(
    ("case", "counts", "note"),
    [
        ("per-teacher-merged.xlsx", ["32 lessons", "Okafor: 13", "Marchetti: 9"], "5, 9 and 13"),
        ("count-with-unit.csv", ["7 lessons"], "hours are taken as periods"),
        ("groups-by-name.csv", ["20 lessons"], "7A French of 7A"),
        ("matrix-subjects-by-class.xlsx", ["36 lessons", "Van Aalst: 4", "8A: 14"], "matrix"),
        ("matrix-teachers-by-class.xlsx", ["36 lessons", "Lindqvist: 10", "7B: 11"], "matrix"),
        ("no-teacher.csv", ["15 lessons"], "3 rows (7 lessons) have no teacher"),
        ("no-teacher-placeholder.csv", ["37 lessons"], "3 rows (33 lessons) have no teacher"),
        ("../spreadsheets/hidden-old-sheet.xlsx", ["4 lessons"], "it is hidden"),
        ("../spreadsheets/total-hours", ["6 lessons"], "row 4 is a total"),
    ],
)
def test_the_counts_to_check(cases, case, counts, note):
    project = planner.load(cases / "school" / case)
    shown = KINDS["timetable"].conventions.counts(project.data)
    assert all(any(line.startswith(count) for line in shown) for count in counts), shown
    assert note in told(project)
    assert planner.solve(project, iterations=50_000, threads=1).feasible


def test_a_cell_merged_over_classes_is_one_lesson(tmp_path):
    page = Page(
        [["Subject", "7A", "7B"], ["PE", "Lee 2"], ["Art", "Kim 1", "Kim 1"]], [(1, 1, 1, 2)]
    )
    assert ("PE", "7A; 7B", "Lee", 2) in load_of(
        planner.load(workbook(tmp_path / "a.xlsx", Load=page))
    )


def test_a_matrix_names_its_bad_cell_its_wrong_total_and_its_other_columns(tmp_path):
    rows = [["Teacher", "Subject", "7A", "7B", "Total", "Contract"], ["Lee", "Art", 2, 3, 6, 20]]
    project = planner.load(workbook(tmp_path / "a.xlsx", Load=rows))
    assert "cell E2 gives a total of 6, but its lessons add up to 5" in told(project)
    assert planner.check(project).left_out == ["Load: Contract"]
    rows += [["Kim", "PE", 1, 1]] * 3 + [["Kim", "Music", "some", 1]]
    with pytest.raises(planner.InputError, match="cell C6: “some” is not a number of periods"):
        planner.load(workbook(tmp_path / "b.xlsx", Load=rows))


def test_a_subject_that_is_really_called_total_is_kept(tmp_path):
    project = lessons(tmp_path, ["Maths,7A,Lee,4", "Total Fitness,7A,Kim,4", "Total,7B,Kim,8"])
    assert len(project.data.lessons) == 3


def test_a_stale_total_is_left_out_and_told(tmp_path):
    project = lessons(tmp_path, ["Maths,7A,Lee,4", "Art,7A,Kim,2", "Total,,,7"])
    assert len(project.data.lessons) == 2
    assert "row 4 gives 7 under Per week, but the rows above it add up to 6" in told(project)


@pytest.mark.parametrize(
    ("groups", "may_coincide"),
    [
        (["7A French", "7A Spanish"], True),
        (["7A-1", "7A-2"], True),
        (["7A1", "7A2"], True),
        (["Boys 7A", "Girls 7A"], True),
        (["7A/Ma", "7A/En"], False),
        (["7A Option A Art", "7A Option A Music"], True),
        (["7A Option A Art", "7A Option B Music"], False),
        (["7A (French)", "7A (Boys)"], False),
    ],
)
def test_groups_never_meet_their_class(tmp_path, groups, may_coincide):
    rows = ["Maths,7A,Lee,1", f"Art,{groups[0]},Kim,1", f"PE,{groups[1]},Ek,1"]
    project = lessons(tmp_path, rows)
    for periods, legal in (("122", may_coincide), ("112", False), ("123", True)):
        plan = "".join(f"{lesson},Monday,{period}\n" for lesson, period in enumerate(periods, 1))
        (tmp_path / "plan.csv").write_text(f"Lesson,Day,Period\n{plan}")
        assert planner.check(project, tmp_path / "plan.csv").feasible == legal


@pytest.mark.parametrize(
    "classes",
    [("Year 7", "7A"), ("Y7", "7A"), ("All", "7A"), ("10 Set 1", "10A"), ("7A French", "7A Boys")],
)
def test_classes_that_share_pupils_by_their_names_never_meet(tmp_path, classes):
    project = lessons(tmp_path, [f"Art,{classes[0]},Kim,1", f"PE,{classes[1]},Lee,1"])
    (tmp_path / "plan.csv").write_text("Lesson,Day,Period\n1,Monday,1\n2,Monday,1")
    assert not planner.check(project, tmp_path / "plan.csv").feasible


def test_a_year_and_a_group_in_their_own_columns(tmp_path):
    text = "Year,Class,Group,Subject,Per week\n7,A,,Art,1\n8,A,Boys,PE,1"
    project = planner.load(csv_folder(tmp_path / "a", lessons=text))
    assert [row.classes for row in project.data.lessons] == [("7A",), ("8A Boys",)]
    assert project.left_out == ()


def test_blocks_above_a_heading_keep_their_teachers(tmp_path):
    rows = [*LAYOUTS["the teacher written once"], ["Still to be staffed"], ["", "Music", "7A", 1]]
    project = planner.load(workbook(tmp_path / "a.xlsx", Staffing=rows))
    assert load_of(project) == {*LOAD, ("Music", "7A", "", 1)}


def test_lessons_that_two_sheets_list_are_not_doubled(tmp_path):
    rows = LAYOUTS["captions"]
    project = planner.load(workbook(tmp_path / "a.xlsx", **{"By class": rows, "By staff": rows}))
    assert len(project.data.lessons) == 4
    weeks = {"Week A": rows, "Week B": [*rows, ["Lee", "Art", "7A", 1]]}
    with pytest.raises(planner.InputError, match="4 of its 5 rows stand in an earlier sheet"):
        planner.load(workbook(tmp_path / "b.xlsx", **weeks))


def test_a_struck_out_row_is_left_out(tmp_path):
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", Lessons=LAYOUTS["captions"]))
    book.active.append(["Lee", "Latin", "7A", 2])
    for cell in book.active[book.active.max_row]:
        cell.font = openpyxl.styles.Font(strike=True)
    book.save(tmp_path / "a.xlsx")
    project = planner.load(tmp_path / "a.xlsx")
    assert (load_of(project), "is struck out, and left out" in told(project)) == (LOAD, True)


def test_periods_that_are_called_breaks_are_breaks(tmp_path):
    project = planner.load(csv_folder(tmp_path / "a", periods="Period\n1\nMorning break\n2\nLunch"))
    assert [row.is_break for row in project.data.periods] == [False, True, False, True]


def test_working_days_are_the_opposite_of_unavailable(tmp_path):
    text = 'Name,Working days\nLee,"Mon-Tue, Wed am and Friday"\nKim,'
    lee, kim = planner.load(csv_folder(tmp_path / "a", staff=text)).data.teachers
    assert {day for day, period in lee.unavailable if period == "5"} == {"Wednesday", "Thursday"}
    assert {day for day, period in lee.unavailable if period == "1"} == {"Thursday"}
    assert not kim.unavailable


@pytest.mark.parametrize(
    ("teacher", "room", "words"),
    [
        ("Lee or Kim", "Gym", "would mean Lee and Kim together"),
        ("Lee", "Gym + Field", "Gym or Field"),
    ],
)
def test_a_list_that_means_the_opposite_of_its_column_is_asked_about(
    tmp_path, teacher, room, words
):
    text = f"Subject,Teacher,Room,Per week\nPE,{teacher},{room},1\nArt,Lee,Gym,1"
    with pytest.raises(planner.InputError, match=words):
        planner.load(csv_folder(tmp_path / "a", lessons=text))


def test_rooms_that_share_a_word(tmp_path):
    text = "Subject,Room,Per week\nBiology,Lab 1/2,1\nPhysics,Lab 1,1"
    project = planner.load(csv_folder(tmp_path / "a", lessons=text))
    assert project.data.lessons[0].rooms == ("Lab 1", "Lab 2")


def test_groups_that_stay_classes_are_warned_of(tmp_path):
    project = lessons(tmp_path, ["Maths,7A,Lee,1", "Art,7A Art,Kim,1"], {"groups": "classes"})
    assert "So 7A Art can have a lesson while 7A has one" in told(project)


@pytest.mark.parametrize("joint", ["7A/7B", "7A/B", "7AB", "7A & 7B", "7A+7B", "7A-B", "7A 7B"])
def test_classes_taught_together(tmp_path, joint):
    project = lessons(tmp_path, [f"PE,{joint},Lee/Kim,1", "Art,7A,Lee,1", "Art,7B,Ek,1"])
    assert ("PE", "7A; 7B", "Lee; Kim", 1) in load_of(project)
    assert [row.name for row in project.data.classes] == ["7A", "7B"]


def test_a_known_name_with_a_number_attached_is_asked_about(tmp_path):
    path = csv_folder(tmp_path / "a", steps="Job,Machine,Duration\nA,Saw,1\nB,Saw (50%),1")
    with pytest.raises(planner.InputError, match=r'looks like the machine “Saw”.*--answer "Saw'):
        planner.load(path)
    assert len(planner.load(path, answers={"Saw (50%)": "same"}).data.machines) == 1


def test_names_match_across_unicode_forms_apostrophes_and_codes(tmp_path):
    on_a_mac = unicodedata.normalize("NFD", "Zoë")
    rows = [f"Art,7A,{on_a_mac},1", "PE,7A,O’Brien,1", "Music,7A,ZM,1"]
    project = lessons(tmp_path, rows, teachers="Name,Initials\nZoë,ZM\nO'Brien,")
    assert [row.teachers for row in project.data.lessons] == [("Zoë",), ("O'Brien",), ("Zoë",)]


@pytest.mark.parametrize(
    ("one", "other"), [("Okafor", "Okafr"), ("Zoë", "Zoe"), ("Mr Li", "Mr. Li")]
)
def test_a_likely_typing_error_is_told(tmp_path, one, other):
    project = lessons(tmp_path, [f"Art,7A,{one},1", f"PE,7A,{other},1"])
    assert re.search(
        f"{one}.* and .*{re.escape(other)}.* look alike|look alike: {one} and", told(project)
    )


def test_lessons_with_no_room_are_counted(tmp_path):
    text = "Subject,Class,Teacher,Room,Per week\nArt,7A,Lee,Studio,1\nPE,7A,Lee,TBC,2"
    assert "1 row (2 lessons) has no room" in told(
        planner.load(csv_folder(tmp_path / "a", lessons=text))
    )


@pytest.mark.parametrize(
    ("text", "days", "periods"),
    [
        ("Mon-Wed pm", "MTW", "56"),
        ("Monday to Tuesday, mornings", "MT", "1234"),
        ("Mon & Weds am", "MW", "1234"),
        ("Fridays after 13:00", "F", "56"),
        ("Wed 8:30-10:00", "W", "12"),
        ("Tues P1-P2", "T", "12"),
        ("Fri 1 and 6", "F", "16"),
        ("Tue after 1:30", "T", "56"),
        ("none", "", ""),
    ],
)
def test_times_as_people_write_them(tmp_path, text, days, periods):
    project = planner.load(csv_folder(tmp_path / "a", teachers=f'Name,Unavailable\nLee,"{text}"'))
    times = {(day[0], period) for day, period in project.data.teachers[0].unavailable}
    assert times == {(day, period) for day in days for period in periods}


def test_without_lunch_the_afternoon_begins_at_noon_or_is_refused(tmp_path):
    teachers = "Name,Unavailable\nLee,Mon pm"
    path = csv_folder(tmp_path / "a", teachers=teachers, periods="Name,Starts\n1,11:00\n2,12:30")
    assert planner.load(path).data.teachers[0].unavailable == {("Monday", "2")}
    with pytest.raises(planner.InputError, match="Nothing says which periods “pm” means"):
        planner.load(csv_folder(tmp_path / "b", teachers=teachers, periods="Name\n1\n2"))


@pytest.mark.parametrize(
    ("text", "split"),
    [("3 periods", (1, 1, 1)), ("2h/week", (1, 1)), ("2 doubles and 1 single", (2, 2, 1))],
)
def test_periods_in_words(tmp_path, text, split):
    assert lessons(tmp_path, [f"Art,7A,Lee,{text}"]).data.lessons[0].split == split


def test_minutes_are_not_periods(tmp_path):
    path = csv_folder(tmp_path / "a", lessons="Subject,Class,Per week (min)\nArt,7A,90")
    with pytest.raises(planner.InputError, match="It is in minutes"):
        planner.load(path)
