"""Small files as people keep them, from the command line, each with its right result."""

import csv
import gzip
import shutil
import zipfile

import pytest

import planner

SOLVE = ("--iterations", 20_000, "--threads", 1, "--json")


@pytest.mark.parametrize(
    ("case", "flags", "objective", "note"),
    [
        ("spreadsheets/one-text-comma.xlsx", [], 4750, ""),
        ("spreadsheets/constraint-named-total", [], 3, ""),
        ("spreadsheets/grand-total", [], 3, "row 4 is a total"),
        ("spreadsheets/grand-total", ["--answer", "totals=keep"], 5, ""),
        ("spreadsheets/hidden-row.xlsx", [], 20, "row 3 is hidden"),
        ("spreadsheets/hidden-row.xlsx", ["--answer", "Tasks: hidden-rows=skip"], 3, ""),
        ("spreadsheets/unit-schedule", [], 24, "now hours"),
        ("spreadsheets/unit-schedule-mixed", [], 6, "minutes converted to hours"),
        ("spreadsheets/thousands-points", [], 42131.357, "“224.004” is read as a decimal"),
        (
            "spreadsheets/thousands-points",
            ["--answer", "points in Weight=thousands"],
            2953853.52,
            "",
        ),
        ("spreadsheets/square.tsp.gz", [], 40, ""),
        ("spreadsheets/degrees-in-xy", ["--column", "X=Longitude", "--column", "Y=Lat"], 286.3, ""),
        (
            "log-transport/degrees-in-xy",
            ["--column", "x=longitude", "--column", "y=lat"],
            207.5,
            "",
        ),
        ("analysis/wards.zip", ["--set", "p=1"], 36717.379, ""),
        ("analysis/wards-totpop.geojson", ["--set", "p=1"], 36717.379, "“TOT_POP” is read as"),
        ("analysis/wards-null.geojson", ["--set", "p=1"], 30184.182, "blank for Ash"),
        ("analysis/towns-wkt.csv", ["--set", "p=1"], 36717.379, ""),
        ("analysis/towns-res.csv", ["--set", "p=1"], 36717.379, ""),
        ("analysis/od-table", ["--set", "p=1"], 9, "1 pair with no total_cost"),
        ("analysis/nan-matrix", ["--kind", "facility", "--set", "p=1"], 9, ""),
        ("analysis/blank-distance", ["--set", "p=1"], 9, "cannot be used"),
        ("schedules-and-routes/count-before-name", [], 7, ""),
        ("schedules-and-routes/predecessor-singular", [], 9, "“Predecessor” is read as After"),
        ("schedules-and-routes/task-export", [], 10, "weeks converted to days"),
        ("schedules-and-routes/durations-as-km", [], 83.333, ""),
    ],
)
def test_the_objective(run, cases, case, flags, objective, note):
    status, result = run("solve", cases / case, *flags, *SOLVE)
    assert (status, result["objective"]) == (0, pytest.approx(objective, rel=3e-4))
    assert note in "\n".join(result["notes"])


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("spreadsheets/error-cell.xlsx", "Sheet Demand, row 2, column Weight: It holds the error"),
        ("spreadsheets/stray-last-row.xlsx", "cell C1048576"),
        ("spreadsheets/stray-cell.xlsx", "cell S1048576"),
        ("spreadsheets/stray-cell-30-sheets.xlsx", "Sheet S29, cell XFD1200"),
        ("formats/workbooks/formula-no-value.xlsx", "row 2, column Payload: It has a formula"),
        ("formats/workbooks/formula-error.xlsx", "row 3, column Payload: It holds the error #N/A"),
        ("log-transport/payload-in-m3", "--set density="),
        ("log-transport/order-in-m3", "--set density="),
        ("log-transport/taken-for-deliveries", "--set density="),
        ("log-transport/own-words", "Left out: Trucks: Shift"),
        ("schedules-and-routes/crane-percent", "“Crane[50%]” takes a share of Crane"),
        ("schedules-and-routes/either-machine", "“Lathe A; Lathe B” looks like a list"),
        ("schedules-and-routes/lags", "“1FS+2d” has a type of link or a lag"),
        ("schedules-and-routes/deadline-as-date", "“2027-03-05” is a date"),
        ("analysis/qap8.dat", "QAPLIB's layout, which Planner does not read"),
        ("analysis/sphere.py", "This is Python code"),
        ("analysis/outside-runs.csv", "runs from other programs cannot be read"),
    ],
)
def test_the_refusal_names_its_cause(run, cases, case, words):
    status, text = run("check", cases / case)
    assert (status, words in text) == (2, True), text


@pytest.mark.parametrize(
    ("case", "left_out"),
    [
        ("spreadsheets/hidden-old-sheet.xlsx", ["Lessons (old)"]),
        ("schedules-and-routes/summary-rows", ["tasks: Outline Level"]),
        ("schedules-and-routes/days-off", ["holidays", "resources: Days off"]),
        ("schedules-and-routes/time-window", ["sites: Time window"]),
        ("schedules-and-routes/weight-and-volume", ["sites: Volume", "vehicles: Volume"]),
        ("log-transport/due-date", ["Orders: Due date"]),
        ("log-transport/truck-for-product", ["Trucks: Products"]),
    ],
)
def test_the_verdict_names_what_was_left_out_until_it_is_ignored(
    run, cases, tmp_path, case, left_out
):
    page = tmp_path / "plan.html"
    saved = tmp_path / "saved.plan"
    status, text = run("solve", cases / case, *SOLVE[:-1], "--out", page, "--out", saved)
    assert status == 0
    for name in left_out:
        assert name in text.splitlines()[0]
        assert name in page.read_text()
    assert run("check", saved, "--json")[1]["left_out"] == left_out
    ignoring = [flag for name in left_out for flag in ("--column", f"{name}=")]
    for file in (cases / case, saved):
        assert run("check", file, *ignoring, "--json")[1]["left_out"] == []


@pytest.mark.parametrize("flags", [["--column", "Colour=Name"], ["--answer", "matrix=no"]])
def test_a_flag_that_has_no_effect_is_refused(run, cases, flags):
    status, text = run("check", cases / "spreadsheets/grand-total", *flags)
    assert (status, f"{flags[0]} {flags[1]}" in text) == (2, True)


@pytest.mark.parametrize(
    ("case", "flags", "home"),
    [
        ("unit-hrs", [], "04:00"),
        ("unit-mph", [], "03:06"),
        ("serial-time", ["--set", "speed=100", "--set", "detour=1"], "08:00"),
    ],
)
def test_the_truck_is_home_at(run, cases, tmp_path, case, flags, home):
    run("solve", cases / "spreadsheets" / case, *flags, *SOLVE, "--out", tmp_path / "o.csv")
    (trip,) = csv.DictReader((tmp_path / "o.csv").open())
    assert trip["Home at"].startswith(home)


@pytest.mark.parametrize(
    ("case", "flags"),
    [
        ("spreadsheets/unit-lbs", []),
        ("spreadsheets/unit-routes", []),
        ("log-transport/payload-in-m3", ["--set", "density=0.9"]),
        ("schedules-and-routes/enrolment-list", []),
        ("schedules-and-routes/two-windows", []),
        ("schedules-and-routes/lab-sections", []),
    ],
)
def test_no_plan_is_legal_and_asking_for_a_file_does_not_change_that(
    run, cases, tmp_path, case, flags
):
    status, result = run("solve", cases / case, *flags, *SOLVE, "--out", tmp_path / "o.csv")
    assert (status, result["feasible"]) == (1, False)


def test_times_in_seconds_beside_distances(run, cases):
    _, result = run("solve", cases / "schedules-and-routes/matrix-in-seconds", *SOLVE)
    assert (result["objective"], "00:42" in result["figures"].values()) == (42, True)


def test_a_merged_class_has_both_lessons(run, cases):
    folder = cases / "spreadsheets"
    status, text = run(
        "check", folder / "merged-class.xlsx", "--solution", folder / "merged-class-clash.csv"
    )
    assert (status, "7A" in text) == (1, True)


def test_a_weight_shown_as_a_percentage(cases):
    folder = cases / "spreadsheets"
    project = planner.load(folder / "percent-weight.xlsx")
    assert project.data.rules[0].weight == 100
    assert planner.check(project, folder / "percent-weight-same-day.csv").objective == 1


@pytest.mark.parametrize(
    ("case", "table", "column", "values"),
    [
        ("number-and-text", "orders", "tonnes", [25.125, 25.5]),
        ("merged-payload", "trucks", "payload", [26, 26]),
        ("until-24", "trucks", "until", [24 * 60, None]),
        ("until-26", "trucks", "until", [26 * 60, None]),
        ("time-as-number", "trucks", "starts", [7 * 60 + 25, 6 * 60]),
    ],
)
def test_a_cell_is_what_the_sheet_shows(cases, case, table, column, values):
    data = planner.load(cases / f"formats/workbooks/{case}.xlsx").data
    assert [getattr(row, column) for row in getattr(data, table)] == values


@pytest.mark.parametrize(
    ("case", "note"),
    [
        ("spreadsheets/teacher-twice-by-case", "their names look alike: Lee and lee"),
        ("schedules-and-routes/numbered-teams", "If it is one resource called Team 2, list"),
        ("log-transport/any-day", "Day is blank for A, and taken as 1"),
        ("schedules-and-routes/takes-a-class-subject", "Ann gets no lesson in Chemistry"),
    ],
)
def test_the_warning(run, cases, case, note):
    assert note in run("check", cases / case)[1]


def test_students_that_are_a_number_get_the_large_room(cases):
    project = planner.load(cases / "schedules-and-routes/students-as-number")
    assert planner.solve(project, iterations=1000, threads=1).project.plan[0].room == "Hall"


def test_a_carriage_return_parts_names(cases):
    (lesson,) = planner.load(cases / "spreadsheets/return-in-list").data.lessons
    assert lesson.teachers == ("Lee", "Kim")


def test_a_result_with_nothing_in_it_says_so(run, tmp_path):
    (tmp_path / "teachers.csv").write_text("Name\nLee\n")
    assert run("solve", tmp_path / "teachers.csv", *SOLVE[:-1])[1].startswith("There is nothing")


@pytest.mark.parametrize(
    ("case", "out"),
    [
        ("spreadsheets/own-data.xlsx", ""),
        ("school/no-teacher.csv", ""),
        ("spreadsheets/grand-total", "Tasks.csv"),
        ("analysis/wards-null.geojson", ""),
        ("formats/models/star-comment.lp", ""),
    ],
)
def test_no_export_replaces_the_data(run, cases, tmp_path, case, out):
    copy = tmp_path / (cases / case).name
    (shutil.copytree if out else shutil.copy)(cases / case, copy)
    target = copy / out
    before = target.read_bytes()
    link = tmp_path / f"link{target.suffix}"
    link.symlink_to(target)
    for path in (target, link):
        status, text = run("solve", copy, "--out", path)
        assert (status, "It holds your data" in text) == (2, True)
    with pytest.raises(planner.InputError, match="It holds your data"):
        planner.export(planner.load(copy), target)
    assert target.read_bytes() == before


def test_a_project_and_an_exported_plan_can_be_written_again(run, cases, tmp_path):
    folder = shutil.copytree(cases / "spreadsheets/grand-total", tmp_path / "works")
    for _ in range(2):
        assert run("solve", folder, *SOLVE, "--out", folder / "schedule.csv")[0] == 0
    run("export", folder, "--out", tmp_path / "a.plan")
    assert run("solve", tmp_path / "a.plan", *SOLVE, "--out", tmp_path / "a.plan")[0] == 0


def test_a_template_replaces_only_a_blank_one(run, cases, tmp_path):
    for _ in range(2):
        assert run("template", "project", "--out", tmp_path / "blank.xlsx")[0] == 0
    filled = shutil.copy(cases / "spreadsheets/own-data.xlsx", tmp_path)
    assert run("template", "project", "--out", filled)[0] == 2


def test_a_loop_of_links_cannot_be_written(run, cases, tmp_path):
    (tmp_path / "loop.plan").symlink_to("loop.plan")
    own_data = cases / "spreadsheets/own-data.xlsx"
    assert run("export", own_data, "--out", tmp_path / "loop.plan")[0] == 2


@pytest.mark.parametrize("name", ["valley.plan", "secondary-school.xlsx"])
def test_any_file_can_be_compressed(samples, tmp_path, name):
    (tmp_path / f"{name}.gz").write_bytes(gzip.compress((samples / name).read_bytes()))
    assert planner.load(tmp_path / f"{name}.gz") == planner.load(samples / name)


def test_a_zip_holds_a_folder_of_tables_with_its_roads(cases, tmp_path):
    folder = cases / "log-transport/bollard"
    with zipfile.ZipFile(tmp_path / "day.zip", "w") as archive:
        for file in folder.iterdir():
            archive.write(file, f"day/{file.name}")
            archive.writestr(f"__MACOSX/day/._{file.name}", "\0")
    assert planner.load(tmp_path / "day.zip") == planner.load(folder)


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({"a.tsp": "", "b.tsp": ""}, "It holds a.tsp and b.tsp"),
        ({"a/tasks.csv": "", "b/tasks.csv": ""}, "It holds tasks.csv twice"),
        ({"../tasks.csv": "Name,Duration\nDig,long"}, "bad.zip: tasks.csv, row 2"),
    ],
)
def test_a_fault_in_a_zip_names_the_zip(tmp_path, members, words):
    with zipfile.ZipFile(tmp_path / "bad.zip", "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    with pytest.raises(planner.InputError, match=words):
        planner.load(tmp_path / "bad.zip")


def test_a_cut_archive_is_refused(samples, tmp_path):
    (tmp_path / "a.plan.gz").write_bytes(gzip.compress((samples / "valley.plan").read_bytes())[:99])
    with pytest.raises(planner.InputError, match="cannot be unpacked"):
        planner.load(tmp_path / "a.plan.gz")
