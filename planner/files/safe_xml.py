"""Reading XML that nobody vouches for."""

from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

from planner.files.disk import read_bytes
from planner.files.errors import Fault, InputError
from planner.files.text import decode

MOST_DEPTH = 100
_ENTITY = "<!ENTITY"
"""Nothing can expand without this in the decoded text, and the parser fetches nothing."""


def read_xml(path: Path, root_tag: str, what: str) -> tuple[Element, list[str]]:
    """The root element, and notes on the reading. `what` names the format: "FET file"."""
    text, notes = decode(read_bytes(path), path, xml=True)
    if not text.lstrip().startswith("<"):
        found = "is empty" if not text.strip() else "is not XML"
        raise InputError(f"This is not a {what}: it {found}.", path)
    if _ENTITY in text:
        raise InputError(
            f"It declares XML entities, which a {what} never needs and which are not safe to "
            "expand. Take out its <!DOCTYPE ...> part.",
            path,
        )
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        line, column = error.position
        cause = expat.ErrorString(error.code)
        cut_short = cause in ("no element found", "unclosed token")
        message = "The file ends too early" if cut_short else "The XML is damaged"
        fault = Fault(
            f"line {line}, column {column + 1}", f"{message} ({cause}). Get a whole copy."
        )
        raise InputError([fault], path) from error
    if root.tag.rpartition("}")[2] != root_tag:
        raise InputError(f"This is not a {what}: it begins <{root.tag}>, not <{root_tag}>.", path)
    level = [root]
    for _ in range(MOST_DEPTH):
        level = [child for element in level for child in element]
    if level:
        raise InputError(f"Its elements are nested more than {MOST_DEPTH} deep.", path)
    return root, notes


def parse_fragment(text: str) -> Element:
    """An element that an import kept as text."""
    if _ENTITY in text:
        raise InputError(f"The kept XML “{text:.60}” declares entities, which is not safe.")
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise InputError(f"The kept XML “{text:.60}” is damaged: {error}.") from error
