"""Reading values out of FET's elements, whichever version wrote them."""

from collections import defaultdict
from html import escape
from typing import Any
from xml.etree.ElementTree import Element

from planner.files.cells import Cell, Flag, Integer
from planner.problems.timetable.formats.fet.tags import NEWER_NAMES

_FLAG = Flag()


def as_text(element: Element) -> str:
    """FET's elements have no attributes or mixed content, and `tostring` is slow."""
    inner = "".join(map(as_text, element)) if len(element) else escape(element.text or "", False)
    return f"<{element.tag}>{inner}</{element.tag}>"


class Fields:
    """An element's children by tag. It remembers which were asked for, so none is lost unseen.

    A value that cannot be read raises ValueError.
    """

    def __init__(self, element: Element) -> None:
        self.element = element
        self._children: dict[str, list[Element]] = defaultdict(list)
        self._asked: set[str] = set()
        for child in element:
            self._children[NEWER_NAMES.get(child.tag, child.tag)].append(child)

    def children(self, tag: str) -> list[Element]:
        tag = NEWER_NAMES.get(tag, tag)
        self._asked.add(tag)
        return self._children.get(tag, [])

    def text(self, tag: str) -> str:
        """Never trimmed: FET's names can begin or end with spaces."""
        found = self.children(tag)
        return found[0].text or "" if found else ""

    def names(self, tag: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(child.text for child in self.children(tag) if child.text))

    def numbers(self, tag: str) -> tuple[str, ...]:
        """Activity ids, without any spaces or leading zeros."""
        return tuple(dict.fromkeys(str(self._parse(tag, x, Integer())) for x in self.names(tag)))

    def value(self, tag: str, cell: Cell[Any], default: Any = None) -> Any:
        text = self.text(tag)
        return self._parse(tag, text, cell) if text.strip() else default

    def needed(self, tag: str, cell: Cell[Any]) -> Any:
        if (value := self.value(tag, cell)) is None:
            raise ValueError(f"It has no <{tag}>.")
        return value

    def flag(self, tag: str, default: bool) -> bool:
        return bool(self.value(tag, _FLAG, default))

    def unread(self) -> list[str]:
        """The tags that hold something but were never asked for. Counts are no loss."""
        return [
            tag
            for tag, children in self._children.items()
            if tag not in self._asked
            and not tag.startswith(("Number_of_", "Total_"))
            and any(len(child) or (child.text or "").strip() not in ("", "0") for child in children)
        ]

    @staticmethod
    def _parse(tag: str, text: str, cell: Cell[Any]) -> Any:
        try:
            value = cell.parse(text, {})
            if fault := cell.fault(value):
                raise ValueError(fault)
        except ValueError as error:
            raise ValueError(f"<{tag}>: {error}") from None
        return value
