"""Reading XML that nobody vouches for."""

from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

from planner.files.disk import read_bytes
from planner.files.errors import Fault, InputError
from planner.files.text import decode

MAX_DEPTH = 100
_CHUNK = 1024
"""Characters. The part before the root element is seldom longer."""


class _UnsafeError(Exception):
    """Its text goes on from the XML as the subject: "declares XML entities"."""


def read_xml(path: Path, root_tag: str, what: str) -> tuple[Element, list[str]]:
    """The root element, and notes on the reading. `what` names the format: "FET file"."""
    text, notes = decode(read_bytes(path), path, xml=True)
    if not text.lstrip().startswith("<"):
        found = "is empty" if not text.strip() else "is not XML"
        raise InputError(f"This is not a {what}: it {found}.", path)
    try:
        root = _parse(text.lstrip())
    except _UnsafeError as error:
        raise InputError(f"It {error}", path) from error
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
    return root, notes


def parse_fragment(text: str) -> Element:
    """An element that an import kept as text."""
    try:
        return _parse(text)
    except _UnsafeError as error:
        raise InputError(f"The kept XML “{text:.60}” {error}") from error
    except (ElementTree.ParseError, UnicodeError) as error:
        raise InputError(f"The kept XML “{text:.60}” is damaged: {error}.") from error


def _parse(text: str) -> Element:
    _vet_declarations(text)
    root = ElementTree.fromstring(text)
    level = [root]
    for _ in range(MAX_DEPTH):
        level = [child for element in level for child in element]
    if level:
        raise _UnsafeError(f"has elements nested more than {MAX_DEPTH} deep.")
    return root


def _vet_declarations(text: str) -> None:
    """Refuse whatever could make a small file expand, or refer to another.

    Such things can be declared only before the root element. defusedxml reads that far, and
    leaves the rest to the standard parser, which is several times faster.
    """
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import DefusedXMLParser

    def refusal(what: str) -> _UnsafeError:
        return _UnsafeError(
            f"declares {what}, which are not safe to expand. Take out its <!DOCTYPE ...> part."
        )

    def on_attribute(element: str, name: str, kind: str, default: str | None, must: int) -> None:
        if default is not None:  # It would be copied into every such element.
            raise refusal("default attributes")

    started: list[str] = []
    parser = DefusedXMLParser()
    parser.parser.AttlistDeclHandler = on_attribute
    parser.parser.StartElementHandler = lambda tag, attributes: started.append(tag)
    parser.parser.EndElementHandler = None
    start = 0
    try:
        while start < len(text) and not started:
            # The chunks double, as expat reads a long comment anew with each one.
            stop = 2 * start + _CHUNK
            parser.feed(text[start:stop])
            start = stop
    except DefusedXmlException as error:
        raise refusal("XML entities") from error
