"""Shapes and attributes, as GIS programs write them."""

import json
import sqlite3
import struct
from contextlib import closing

import pytest
import shapefile
import shapely

import planner
from planner.files.sheet import Sheet
from planner.files.sheets import read_sheets
from planner.geo.layers import read_layer
from planner.geo.wkt import with_coordinates

MERCATOR_EDGE = 20_037_508.342789244


def geojson(folder, geometry, **members):
    features = [{"type": "Feature", "geometry": geometry, "properties": {}}]
    content = {"type": "FeatureCollection", "features": features, **members}
    (folder / "a.geojson").write_text(json.dumps(content))
    return folder / "a.geojson"


def geopackage(path, layers, system=("EPSG", 4326, "")):
    """`layers` gives each name a type of shape and rows of WKT and a name."""
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript(
            "CREATE TABLE gpkg_geometry_columns"
            "(table_name, column_name, geometry_type_name, srs_id);"
            "CREATE TABLE gpkg_spatial_ref_sys(srs_id, organization, organization_coordsys_id, "
            "definition)"
        )
        database.execute("INSERT INTO gpkg_spatial_ref_sys VALUES (7, ?, ?, ?)", system)
        for name, (shape_type, rows) in layers.items():
            database.execute(
                "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, 7)", (name, shape_type)
            )
            database.execute(f'CREATE TABLE "{name}"(fid INTEGER PRIMARY KEY, geom, name)')
            for text, label in rows:
                shape = shapely.from_wkt(text)
                header = b"GP\0\3" + struct.pack("<i4d", 7, *shape.bounds)
                blob = header + shapely.to_wkb(shape, flavor="iso")
                database.execute(f'INSERT INTO "{name}" VALUES (NULL, ?, ?)', (blob, label))
    return path


def named_point(folder, name, encoding, code_page="", language=0):
    with shapefile.Writer(str(folder / "a"), encoding="latin-1") as writer:
        writer.field("NAME", "C")
        writer.point(10, 50)
        writer.record("#" * len(name.encode(encoding)))
    table = bytearray((folder / "a.dbf").read_bytes())
    table[29] = language
    start = table.rindex(b"#" * len(name.encode(encoding)))
    table[start : start + len(name.encode(encoding))] = name.encode(encoding)
    (folder / "a.dbf").write_bytes(table)
    (folder / "a.cpg").write_text(code_page)
    return folder / "a.shp"


@pytest.mark.parametrize(
    ("file", "name"),
    [("ansi-1252.shp", "Tromsø"), ("iso-88591.shp", "Tromsø"), ("language-byte.shp", "Łódź")],
)
def test_a_shapefile_from_another_program_keeps_its_letters(cases, file, name):
    assert planner.load(cases / "formats/gis" / file).data.demand[0].name == name


@pytest.mark.parametrize(
    ("name", "encoding", "code_page", "language", "noted"),
    [
        ("Città", "utf-8", "", 87, False),
        ("Città", "utf-8", "65001", 0, False),
        ("Łódź", "iso8859-2", "8859-2", 0, False),
        ("Århus", "cp850", "OEM 850", 0, False),
        ("表参道", "cp932", "SJIS", 0, False),
        ("Тверь", "cp866", "", 38, True),
        ("Tromsø", "cp1252", "", 0, True),
        ("Café", "cp1252", "UTF-8", 0, True),
        ("Tromsø", "cp1252", "System", 87, True),
    ],
)
def test_a_code_page_is_followed_and_a_guess_is_told(
    tmp_path, name, encoding, code_page, language, noted
):
    layer = read_layer(named_point(tmp_path, name, encoding, code_page, language))
    assert layer.attributes == [{"NAME": name}]
    assert any(name in note for note in layer.notes) == noted


def test_a_chosen_encoding_overrides_the_files_own(tmp_path):
    path = named_point(tmp_path, "Łódź", "cp1250", "1252")
    assert read_layer(path, "cp1250").attributes == [{"NAME": "Łódź"}]


@pytest.mark.parametrize(
    ("file", "centroid"), [("antimeridian.geojson", (180, -16.5)), ("line.geojson", (10.5, 60))]
)
def test_a_feature_stands_at_its_true_centroid(cases, file, centroid):
    assert read_layer(cases / "formats/gis" / file).points[0] == pytest.approx(centroid)


@pytest.mark.parametrize(
    ("text", "centroid"),
    [
        ("POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (2 1, 3 1, 3 3, 2 3, 2 1))", (27 / 14, 2)),
        ("MULTIPOLYGON (((0 0, 2 0, 2 2, 0 2, 0 0)), ((5 0, 6 0, 6 2, 5 2, 5 0)))", (2.5, 1)),
        ("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", (1, 1)),
        ("MULTILINESTRING ((0 0, 3 0), (0 4, 0 5))", (1.125, 1.125)),
        ("GEOMETRYCOLLECTION (POINT (9 9), POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0)))", (1, 1)),
        ("LINESTRING Z (0 0 5, 2 0 900)", (1, 0)),
        ("LINESTRING (179 5, -177 5)", (-179, 5)),
        ("MULTIPOINT ((179 5), (-177 7))", (-179, 6)),
        ("POLYGON ((178 0, -179 0, -179 2, 178 2, 178 0))", (179.5, 1)),
        ("POLYGON ((-180 -90, 180 -90, 180 -70, -180 -70, -180 -90))", (0, -80)),
    ],
)
def test_all_formats_agree_on_a_centroid(tmp_path, text, centroid):
    geometry = json.loads(shapely.to_geojson(shapely.from_wkt(text)))
    package = geopackage(tmp_path / "a.gpkg", {"a": ("GEOMETRY", [(text, "A")])})
    sheet = with_coordinates(Sheet("a", [["WKT"], [text]], "a.csv"))
    assert read_layer(geojson(tmp_path, geometry)).points[0] == pytest.approx(centroid)
    assert read_layer(package).points[0] == pytest.approx(centroid)
    assert list(map(float, sheet.rows[1])) == pytest.approx(centroid)


def test_a_projected_shape_that_is_cut_at_the_date_line_stays_there(tmp_path):
    halves = [
        shapely.box(MERCATOR_EDGE - 3000, -1000, MERCATOR_EDGE, 1000),
        shapely.box(-MERCATOR_EDGE, -1000, 1000 - MERCATOR_EDGE, 1000),
    ]
    geometry = shapely.MultiPolygon(halves).__geo_interface__
    path = geojson(tmp_path, geometry, crs={"properties": {"name": "EPSG:3857"}})
    assert read_layer(path).points[0] == pytest.approx((180 - 1000 / 111_319.49, 0))


def test_metres_that_are_said_to_be_degrees_are_refused(tmp_path):
    geometry = {"type": "Point", "coordinates": [500_000, 6_000_000]}
    with pytest.raises(planner.InputError, match="EPSG:4326"):
        read_layer(geojson(tmp_path, geometry, crs={"properties": {"name": "EPSG:4326"}}))


def test_a_geopackage_is_solved_as_its_table_is(cases):
    project = planner.load(cases / "analysis/towns.gpkg", settings={"p": 1})
    result = planner.solve(project, iterations=2000, threads=1)
    assert result.objective == pytest.approx(36_717.379, abs=1e-3)
    assert {row.facility for row in result.project.plan} == {"Cedar"}


def test_of_several_layers_one_is_read_and_the_others_are_named(tmp_path):
    layers = {
        "border": ("POLYGON", [("POLYGON ((0 0, 9 0, 0 9, 0 0))", "County")]),
        "roads": ("LINESTRING", [("LINESTRING (0 0, 1 1)", "Lane")] * 3),
        "my towns": ("POINT", [("POINT (500000 0)", "A"), ("POINT Z (500000 10 3)", "B")]),
    }
    layer = read_layer(geopackage(tmp_path / "a #1.gpkg", layers, ("epsg", 32632, "")))
    assert layer.attributes == [{"name": "A"}, {"name": "B"}]
    assert layer.points[0] == pytest.approx((9, 0))
    assert "“my towns” is read, and not “border” or “roads”" in layer.notes[0]


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        ("UPDATE a SET geom = NULL", "feature 1: It has no shape"),
        ("UPDATE a SET geom = substr(geom, 1, 50)", "feature 1: It has no shape"),
        ("DELETE FROM a", "no layer with features"),
        ("DROP TABLE a", "damaged"),
        (
            "DROP TABLE a; CREATE VIEW a AS WITH RECURSIVE n(geom) AS "
            "(SELECT 1 UNION ALL SELECT geom FROM n) SELECT * FROM n",
            "damaged",
        ),
    ],
)
def test_a_damaged_geopackage_is_refused(tmp_path, damage, words):
    path = geopackage(tmp_path / "a.gpkg", {"a": ("POINT", [("POINT (1 2)", "A")])})
    with closing(sqlite3.connect(path)) as database:
        database.executescript(damage)
    with pytest.raises(planner.InputError, match=words):
        read_layer(path)


def test_a_missing_number_is_a_blank_cell(tmp_path):
    path = geojson(tmp_path, {"type": "Point", "coordinates": [1, 2]})
    path.write_text(path.read_text().replace("{}", '{"a": null, "b": NaN, "c": 0}'))
    assert read_layer(path).sheet().rows[1][:3] == ["", "", "0"]


def test_a_column_of_wkt_becomes_coordinates(cases):
    (sheet,) = read_sheets(cases / "analysis/towns-wkt.csv", lambda title: title == "name")
    changed = with_coordinates(sheet)
    assert changed.rows[0] == ["Longitude", "name", "population", "Latitude"]
    assert changed.rows[3] == ["10.5", "Cedar", "9000", "50.5"]
    assert "“WKT” are read as Longitude and Latitude" in changed.notes[-1]


@pytest.mark.parametrize(
    ("cell", "titles", "point"),
    [
        ("point(10.125 -5e-1)", ["Longitude", "Latitude"], (10.125, -0.5)),
        ("Point ZM (1 2 3 4)", ["Longitude", "Latitude"], (1, 2)),
        ("SRID=32632;POINT(500000 0)", ["Longitude", "Latitude"], (9, 0)),
        ("POINT (500000 10)", ["X", "Y"], (500_000, 10)),
        ("0101000020E610000000000000000024400000000000004940", ["Longitude", "Latitude"], (10, 50)),
    ],
)
def test_shapes_are_found_under_any_title_and_below_a_heading(cell, titles, point):
    rows = [["Towns"], ["Name", "Where"], ["A", cell], ["B", "POINT EMPTY"], ["C"], ["", "Total"]]
    changed = with_coordinates(Sheet("a", rows, "a.csv")).rows
    assert changed[1] == ["Name", *titles]
    assert list(map(float, changed[2][1:])) == pytest.approx(point, abs=1e-9)
    assert changed[3:] == [["B", "", ""], ["C", "", ""], ["", "Total", ""]]


@pytest.mark.parametrize(
    "rows",
    [
        [["Name", "Note"], ["Point (north)", "Polygon"], ["Point (2)", "Point 3"]],
        [["Name"], ["Point (1)"], ["Point (2)"]],
        [["Lat", "Lon", "geometry"], ["50", "10", "POINT (10 50)"]],
        [["POINT (10 50)"], ["POINT (11 50)"]],
        [],
    ],
)
def test_other_sheets_are_left_as_they_are(rows):
    sheet = Sheet("a", rows, "a.csv")
    assert with_coordinates(sheet) is sheet


@pytest.mark.parametrize(
    "cell", ["POINT (1 2", "POINT (1,5 2,5)", "POINT (1 nan)", "POINT (1e999 2)"]
)
@pytest.mark.parametrize("row", [2, 3])
def test_a_damaged_shape_is_refused_by_its_cell(cell, row):
    rows = [["WKT"], ["POINT (1 2)"], ["POINT (3 4)"]]
    rows.insert(row - 1, [cell])
    with pytest.raises(planner.InputError, match=f"a.csv, row {row}, column WKT"):
        with_coordinates(Sheet("a", rows, "a.csv"))


@pytest.mark.parametrize(("west", "east"), [(179, -177), (177, -179)])
def test_an_outline_across_the_date_line_lies_round_its_centroid(tmp_path, west, east):
    line = {"type": "LineString", "coordinates": [[west, 5], [east, 5]]}
    layer = read_layer(geojson(tmp_path, line))
    assert (layer.lines[0] - layer.points[0]).tolist() == [[-2, 0], [2, 0]]
