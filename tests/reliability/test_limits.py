"""Small files that claim to be huge are refused before anything of that size is made."""

import re
import tracemalloc
import zipfile

import pytest

import planner
from planner.files import disk
from tests.reliability.specimens import SPECIMENS

BILLION = "1000000000"
CLAIMS = {
    "a.tsp": f"TYPE: TSP\nDIMENSION: {BILLION}\nEDGE_WEIGHT_TYPE: "
    "EUC_2D\nNODE_COORD_SECTION\n1 0 0\n",
    "a.atsp": "TYPE: ATSP\nDIMENSION: 400000\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
    "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1\n",
    "a.col": f"p edge {BILLION} 1\ne 1 2\n",
    "a.gr": f"p sp {BILLION} {BILLION}\na 1 2 3\n",
    "b.gr": f"p ocr {BILLION} {BILLION} 1\n1 2\n",
    "a.graph": f"{BILLION} 1\n2\n1\n",
    "b.col": "p edge 500000 1\ne 1 2\n",
    "c.gr": "p sp 500000 1\na 1 2 3\n",
    "d.gr": "p ocr 250000 250000 1\n1 250001\n",
    "b.graph": "500000 1\n2\n1\n",
    "b.dow": "500000 1 0\n1 2 3 4 5\n",
    "a.vrp": f"DIMENSION: {BILLION}\nEDGE_WEIGHT_TYPE: CEIL_2D\nNODE_COORD_SECTION\n1 0 0\n",
    "a.dow": f"MULTIGEN.DAT:\n{BILLION} {BILLION} {BILLION}\n1 2 3 4 5 1 1\n",
    "a.txt": f"{BILLION} 1 1\n1 2 3\n",
    "b.txt": f"{BILLION}\n1 1\n{BILLION} 1 1\n1 0 0 1\n",
    "a.gml": "graph [" * 100_000,
    "a.dot": "graph " + "{" * 100_000,
    "b.dot": "graph {{ {{{0}}} -- {{{0}}} }}".format(" ".join(map(str, range(5000)))),
    "a.edgelist": "a b {'weight': " + "[" * 100_000 + "}",
    "b.json": '{"edges": [], "nodes": ' + "[" * 100_000,
    "a.plan": "[" * 100_000,
    "a.json": '{"a":' * 100_000,
    "a.geojson": '{"features":' + "[" * 100_000,
}
_LAUGHS = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(9))
for _root in ("fet", "graphml", "gexf"):
    CLAIMS[f"a.{_root}"] = f'<!DOCTYPE x [<!ENTITY e0 "ha">{_LAUGHS}]><{_root}>&e9;</{_root}>'
    CLAIMS[f"b.{_root}"] = f"<{_root}>{'<a>' * 10_000}{'</a>' * 10_000}</{_root}>"


def refusal(path):
    tracemalloc.start()
    try:
        with pytest.raises(planner.InputError) as caught:
            planner.load(path)
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()
    return str(caught.value)


@pytest.mark.parametrize("name", CLAIMS)
def test_a_huge_claim_is_refused(tmp_path, name):
    (tmp_path / name).write_text(CLAIMS[name])
    assert name in refusal(tmp_path / name)


@pytest.mark.parametrize(
    "name",
    [
        name
        for name in SPECIMENS
        if not name.endswith((".xlsx", ".plan", "-solution.csv", "-solution.sol"))
    ],
)
def test_a_billion_in_any_header_takes_little_memory(tmp_path, name):
    path = tmp_path / name
    try:
        SPECIMENS[name][0](path)
    except planner.InputError:
        pytest.skip("The format cannot hold this kind")
    good = path.read_bytes()
    for number in list(re.finditer(rb"\b\d+\b", good))[:3]:
        path.write_bytes(good[: number.start()] + BILLION.encode() + good[number.end() :])
        tracemalloc.start()
        try:
            planner.load(path)
        except planner.InputError as error:
            assert error.file
        finally:
            assert tracemalloc.get_traced_memory()[1] < 100e6
            tracemalloc.stop()


def rewritten(source, path, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, 1) as new:
        for name in old.namelist():
            with new.open(name, "w") as part:
                part.writelines(change(old.read(name)) if "sheet1" in name else [old.read(name)])
    return path


def test_a_workbook_that_unpacks_without_bound(samples, tmp_path):
    path = rewritten(samples / "valley.xlsx", tmp_path / "a.xlsx", lambda _: [b" " * 10**6] * 201)
    assert "unpacks to more than" in refusal(path)


def test_a_workbook_with_a_cell_in_its_far_corner(samples, tmp_path):
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    path = rewritten(
        samples / "valley.xlsx",
        tmp_path / "a.xlsx",
        lambda xml: [xml.replace(b"</sheetData>", far)],
    )
    assert "cell XFD1048576" in refusal(path)


def test_an_opendocument_cell_that_repeats_without_bound(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr(
            "content.xml",
            '<table:table><table:table-row table:number-rows-repeated="999999">'
            '<table:table-cell table:number-columns-repeated="9999" office:value="1"/>'
            "</table:table-row></table:table>",
        )
    assert "can have 20,000,000 cells" in refusal(tmp_path / "a.ods")


def test_a_file_above_the_limit_is_not_read(tmp_path):
    with (tmp_path / "a.csv").open("wb") as file:
        file.truncate(disk.MAX_BYTES + 1)
    assert "larger than" in refusal(tmp_path / "a.csv")
