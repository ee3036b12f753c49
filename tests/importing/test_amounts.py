"""Units, decimal marks and titles."""

import pytest

import planner
from planner.files.importing.inquiry import Instructions
from planner.files.matching import match_titles
from planner.operations import importing
from planner.problems.registry import KINDS
from tests.workbooks import Formula, Page, Styled, csv_folder, told, workbook

SITES = "Name,Type,X,Y\nYard,home,0,0\nMill,mill,9000,0"


def truck(tmp_path, title, cell, units=None, **options):
    rows = [["Name", "Home", title], *([["", "", units]] if units else []), ["T", "Yard", cell]]
    sites = [line.split(",") for line in SITES.splitlines()]
    project = planner.load(workbook(tmp_path / "a.xlsx", Trucks=rows, Sites=sites), **options)
    assert project.left_out == ()
    return project.data.trucks[0]


@pytest.mark.parametrize(
    ("title", "cell", "key", "value"),
    [
        ("Payload (lbs)", 55000, "payload", 24.94758),
        ("Payload [kg]", "38 000", "payload", 38),
        ("payload_kg", 38000, "payload", 38),
        ("Payload in short tons", 40, "payload", 36.28739),
        ("Payload (max, 1000 kg)", 38, "payload", 38),
        ("Payload", "38500 kg", "payload", 38.5),
        ("Payload (kg)", "38,5 t", "payload", 38.5),
        ("Payload", Styled(38000, '#,##0 "kg"'), "payload", 38),
        ("Payload", Styled(28000, '0.0," t"'), "payload", 28),
        ("Payload (optional)", 38, "payload", 38),
        ("Max minutes", 600, "most_hours", 10),
        ("Max hours (h/day)", 10, "most_hours", 10),
        ("Max hours", Styled(10.5 / 24, "h:mm"), "most_hours", 10.5),
        ("Max hours", "9 h 45 min", "most_hours", 9.75),
        ("Height (ft)", 13, "height", 3.9624),
        ("Cost per empty mile", 1.609344, "empty_cost", 1),
        ("Cost per hour (€/min)", 1, "hour_cost", 60),
        ("Fixed cost", "€ 1.250,50", "fixed_cost", 1250.5),
        ("Fixed cost (thousands)", 2, "fixed_cost", 2000),
        ("From (min)", 390, "starts", 390),
        ("From", 6.5, "starts", 390),
        ("From", 6.3, "starts", 390),
        ("Until", Styled(26 / 24, "[h]:mm"), "until", 26 * 60),
        ("Payload", Formula('=" "', " "), "payload", None),
        ("Payload", Formula("=40-14", 26), "payload", 26),
    ],
)
def test_a_unit_is_converted(tmp_path, title, cell, key, value):
    assert getattr(truck(tmp_path, title, cell), key) == pytest.approx(value)


def test_a_row_of_units_and_a_density(tmp_path):
    assert truck(tmp_path, "Payload", 38000, units="(kg)").payload == 38
    assert truck(tmp_path, "Payload", 50, units="m³", settings={"density": 0.8}).payload == 40


@pytest.mark.parametrize(
    ("title", "cell", "words"),
    [
        ("Payload (stone)", 9, "“stone” in the title .* is no unit that Planner knows"),
        ("Payload (km)", 9, "is in km. Give it in tonnes"),
        ("Payload", "9 cords", "row 2, column Payload: “9 cords” is not a number that fits"),
        ("Payload", Styled(0.9, "0%"), "“90%” is not a number that fits"),
        ("Payload", "38,500", "could be 38500 or 38.500"),
        ("Payload", Formula("=40-14"), "result is not stored"),
        ("Payload", Formula("=1/0", "#DIV/0!"), "holds the error #DIV/0!"),
        ("Max hours (h/week)", 48, "hours per week. Give it in hours"),
        ("Fixed cost (kg)", 9, "a cost belongs here"),
    ],
)
def test_what_cannot_be_converted_is_refused(tmp_path, title, cell, words):
    with pytest.raises(planner.InputError, match=words):
        truck(tmp_path, title, cell)


@pytest.mark.parametrize("above", [["", "", "lbs"], ["Fleet, all weights in lbs"]])
def test_a_unit_above_the_header(tmp_path, above):
    rows = [above, ["Name", "Home", "Payload", "Max hours"], ["T", "Yard", 55000, 9]]
    sites = [line.split(",") for line in SITES.splitlines()]
    (read,) = planner.load(workbook(tmp_path / "a.xlsx", Trucks=rows, Sites=sites)).data.trucks
    assert (read.payload, read.most_hours) == (pytest.approx(24.94758), 9)


@pytest.mark.parametrize(
    "title", ["Until (pm)", "Max hours (h.mm)", "Max hours (with breaks)", "Payload (t on ice)"]
)
def test_words_in_brackets_that_are_not_understood_limit_the_verdict(tmp_path, title):
    path = csv_folder(tmp_path / "a", sites=SITES, trucks=f"Name,Home,{title}\nT,Yard,9")
    (part,) = planner.check(planner.load(path)).left_out
    assert title in part
    assert planner.load(path, columns={part: ""}).left_out == ()


def test_a_matrix_with_a_footnote_and_half_of_it_zeros(tmp_path):
    matrix = ",Yard,Mill,Hill\nYard,0,10,20\nMill,0,0,30\nHill,0,0,0\n\nAll distances in miles"
    sites = f"{SITES}\nHill,landing,0,9000"
    path = csv_folder(tmp_path / "a", sites=sites, distances=matrix, trucks="Name,Home\nT,Yard")
    km = {(row.origin, row.goal): row.km for row in planner.load(path).data.distances}
    assert (km["Yard", "Mill"], ("Mill", "Yard") in km) == (16.09344, False)


def test_degrees_south_and_west(tmp_path):
    path = csv_folder(tmp_path / "a", demand="Name,Latitude (°S),Long (W)\nLima,12,77")
    (point,) = planner.load(path).data.demand
    assert (point.latitude, point.longitude) == (-12, -77)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"tasks": "Name,Duration,Deadline\nDig,1,12:00"}, "“12:00” is a time of day"),
        ({"tasks": "Name,Duration\nDig,2w\nPour,3m"}, "could be minutes or months"),
        (
            {"Monday": "Task,Duration\nDig,1", "Tuesday": "Task,Duration\nPour,1"},
            "seem to be for different days",
        ),
    ],
)
def test_times_that_could_be_misread_are_refused(tmp_path, tables, words):
    with pytest.raises(planner.InputError, match=words):
        planner.load(csv_folder(tmp_path / "a", **tables), kind="project")


def test_the_unit_of_a_project_is_asked_for_when_rows_with_one_are_added(tmp_path):
    project = deliveries(tmp_path, "Demand (kg)", "Capacity (kg)")
    more = csv_folder(tmp_path / "more", sites="Name,X,Y,Demand (t)\nInn,0,9000,0.9")
    _, sheets = importing.propose(more, [KINDS["routes"]])
    with pytest.raises(planner.InputError, match="Which is meant"):
        importing.import_sheets(project, sheets, more, add=True)
    said = Instructions(answers={"unit of load": "kg"})
    assert importing.import_sheets(project, sheets, more, True, said).data.sites[-1].demand == 900


def deliveries(tmp_path, demand, capacity, **options):
    sites = f"Name,X,Y,{demand}\nYard,0,0,\nCafe,9000,0,5"
    vehicles = f"Name,Depot,{capacity}\nVan,Yard,1200"
    return planner.load(csv_folder(tmp_path / "a", sites=sites, vehicles=vehicles), **options)


@pytest.mark.parametrize(
    ("demand", "capacity", "amount"),
    [
        ("Demand (m3)", "Capacity (litres)", 5000),
        ("Demand (pallets)", "Capacity (pallet)", 5),
        ("Demand (kg)", "Capacity", 5),
    ],
)
def test_demand_and_capacity_get_one_unit(tmp_path, demand, capacity, amount):
    data = deliveries(tmp_path, demand, capacity).data
    assert (data.sites[1].demand, data.vehicles[0].capacity) == (amount, 1200)


@pytest.mark.parametrize("demand", ["Demand (m3)", "Demand (pallets)"])
def test_demand_and_capacity_of_different_things_are_refused(tmp_path, demand):
    with pytest.raises(planner.InputError, match="the two must agree"):
        deliveries(tmp_path, demand, "Capacity (kg)")


@pytest.mark.parametrize(("titles", "reach"), [("Latitude,Longitude", 16.09344), ("X,Y", 16093.44)])
def test_reach_is_in_the_unit_of_the_distances(tmp_path, titles, reach):
    settings = "Setting,Value,Unit\nReach,10,miles"
    path = csv_folder(tmp_path / "a", demand=f"Name,{titles}\nAsh,50,10", settings=settings)
    assert planner.load(path, kind="facility").data.settings.radius == pytest.approx(reach)


def test_a_schedule_takes_a_unit_in_which_all_times_are_whole(tmp_path):
    tasks = "Name,Duration,Deadline\nDig,2 days,3\nPour,4 h,"
    data = planner.load(csv_folder(tmp_path / "a", tasks=tasks), settings={"hours-a-day": 10}).data
    assert data.settings.unit == "hours"
    assert [(task.duration, task.deadline) for task in data.tasks] == [(20, 30), (4, None)]


def test_a_point_is_not_multiplied_because_another_cell_has_a_comma(tmp_path):
    text = 'Name,Weight,X,Y\nA,1.125,0,0\nB,"2,5",9000,0'
    with pytest.raises(planner.InputError, match=r"“1\.125” could be 1125 or 1\.125"):
        planner.load(csv_folder(tmp_path / "a", demand=text))
    text = "Name;Weight;X;Y\nA;1.125;0;0\nB;2,5;9000;0"
    project = planner.load(csv_folder(tmp_path / "b", demand=text))
    assert (project.data.demand[0].weight, "mark of thousands" in told(project)) == (1125, True)


def test_an_error_that_was_saved_into_a_csv_file_is_no_name(tmp_path):
    path = csv_folder(tmp_path / "a", lessons="Subject,Teacher,Per week\nArt,#REF!,1")
    with pytest.raises(planner.InputError, match="row 2, column Teacher: It holds the error"):
        planner.load(path)


def test_a_site_that_is_called_total_is_kept_and_a_total_is_not(tmp_path):
    text = "Name,Weight,X,Y\nAsh,5,0,0\nTotal,5,9000,400\nTotal,10,,"
    demand = planner.load(csv_folder(tmp_path / "a", demand=text)).data.demand
    assert [(point.name, point.x) for point in demand] == [("Ash", 0), ("Total", 9000)]


def test_a_matrix_with_totals_the_other_way_round(tmp_path):
    distances = ",Ash,Birch,Total\nWest,1,2,3\nEast,4,5,9\nTotal,5,7,12"
    path = csv_folder(
        tmp_path / "a", demand="Name\nAsh\nBirch", sites="Name\nWest\nEast", distances=distances
    )
    rows = planner.load(path, kind="facility").data.distances
    assert [(row.point, row.site, row.distance) for row in rows][1:3] == [
        ("Birch", "West", 2),
        ("Ash", "East", 4),
    ]


def test_another_table_above_the_header_limits_the_verdict(tmp_path):
    rows = [["Crew", 2], ["Crane", 1], ["Digger", 1], [], ["Name", "Duration"], ["Dig", 3]]
    path = workbook(tmp_path / "a.xlsx", Tasks=Page(rows))
    (part,) = planner.check(planner.load(path)).left_out
    assert planner.load(path, columns={part: ""}).left_out == ()


@pytest.mark.parametrize(
    ("kind", "table", "title", "column"),
    [
        ("project", "tasks", "Predecesors", "After"),
        ("project", "tasks", "Durations", "Duration"),
        ("project", "tasks", "Dead-line", "Deadline"),
        ("routes", "sites", "Serivce time", "Service minutes"),
        ("routes", "sites", "Service hours", "Service minutes"),
        ("routes", "sites", "Height", None),
        ("routes", "sites", "Closed", None),
        ("routes", "sites", "Opens 2", None),
        ("routes", "vehicles", "County", None),
        ("routes", "distances", "Miles", "Km"),
        ("haulage", "orders", "Order no.", "Name"),
        ("haulage", "orders", "No. of loads", "Loads"),
        ("haulage", "orders", "Load", None),
        ("timetable", "lessons", "Period", None),
        ("timetable", "lessons", "Teacher name", "Teachers"),
    ],
)
def test_titles(kind, table, title, column):
    (match,) = match_titles([title], KINDS[kind].schema.table(table))
    assert (match and match.column.title) == column
