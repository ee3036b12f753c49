"""XML is refused for what it declares, not for what its text happens to contain."""

import pytest

from planner.files.errors import InputError
from planner.files.safe_xml import parse_fragment, read_xml
from planner.geo.osm import read_roads

UNSAFE = [
    ('<!DOCTYPE a [<!ENTITY e "ha">]><a>&e;</a>', "declares XML entities"),
    ('<!DOCTYPE a [<!ENTITY e SYSTEM "other.txt">]><a>&e;</a>', "declares XML entities"),
    ('<!DOCTYPE a [<!ENTITY % e "">]><a/>', "declares XML entities"),
    (f'<!--{"x" * 50_000}--><!DOCTYPE a [<!ENTITY e "ha">]><a/>', "declares XML entities"),
    ('<!DOCTYPE a [<!ATTLIST b c CDATA "long">]><a><b/></a>', "declares default attributes"),
    ('<!DOCTYPE a SYSTEM "other.dtd"><a>&e;</a>', "damaged"),
    ("<a>" * 2000 + "</a>" * 2000, "nested more than"),
]


@pytest.mark.parametrize(("text", "words"), UNSAFE, ids=range(len(UNSAFE)))
def test_unsafe_xml_is_refused_in_files_and_in_projects(tmp_path, text, words):
    (tmp_path / "other.dtd").write_text('<!ENTITY e "ha">')
    for encoding in ("utf-8", "utf-16"):
        (tmp_path / "a.xml").write_text(text, encoding)
        with pytest.raises(InputError, match=words):
            read_xml(tmp_path / "a.xml", "a", "test file")
    with pytest.raises(InputError, match=words):
        parse_fragment(text)


@pytest.mark.parametrize(
    "text",
    [
        "<!DOCTYPE FET><a><![CDATA[<!ENTITY]]></a>",
        '<!DOCTYPE a SYSTEM "other.dtd"><!-- <!ENTITY e "ha"> --><a>&lt;!ENTITY<!-- b --></a>',
    ],
)
def test_harmless_xml_opens(tmp_path, text):
    (tmp_path / "a.xml").write_text(text)
    assert read_xml(tmp_path / "a.xml", "a", "test file")[0].text == "<!ENTITY"


def test_kept_xml_that_is_not_unicode_is_refused():
    with pytest.raises(InputError, match="damaged"):
        parse_fragment("<a>\udc80</a>")


def test_the_parser_of_road_extracts_refuses_entities_too(tmp_path):
    (tmp_path / "a.osm").write_text('<!DOCTYPE osm [<!ENTITY e "ha">]><osm version="0.6">&e;</osm>')
    with pytest.raises(InputError, match="entities"):
        read_roads(tmp_path / "a.osm")
