"""What an aSc file holds that a school has no place for.

A must goes to the table Not honoured, where it keeps any timetable from being called legal. The
rest only gets a note.
"""

from collections import Counter, defaultdict
from xml.etree.ElementTree import Element, SubElement, tostring

from planner.files.words import count, listing
from planner.problems.timetable.model import Ignored
from planner.problems.timetable.school.unhonoured import ASC_HOLDER

_READ_SECTIONS = {
    *("periods", "daysdefs", "weeksdefs", "termsdefs", "subjects", "teachers", "buildings"),
    *("classrooms", "classes", "groups", "lessons", "cards", "grades"),
}
_HARMLESS_SECTIONS = {"breaks", "students", "bells", "dayparts", "days", "weeks", "terms"}
"""They name or describe things, and ask nothing of the timetable."""
_LESSON_ATTRIBUTES = {
    *("subjectid", "classids", "groupids", "teacherids", "classroomids", "periodspercard"),
    *("periodsperweek", "daysdefid", "weeksdefid", "termsdefid", "days", "weeks", "terms"),
    *("id", "partner_id", "name", "short", "capacity", "studentids", "seminargroup"),
}
"""Those that are read, or that ask nothing. Any other may be a must."""
_SEMINARS = "the seminars that students choose"
_ALWAYS_LEFT = (
    "aSc does not export its constraints, so add the school's rules and unavailable times. "
    "Colours, grades, home classrooms and contact details were left out."
)


class Losses:
    """Gathers the losses of one file, by kind."""

    def __init__(self, root: Element) -> None:
        self._noted: Counter[str] = Counter()
        self._musts: dict[str, list[Element]] = defaultdict(list)
        for section in root:
            for element in section:
                self._inspect(section.tag, element)

    def note(self, what: str, number: int = 1) -> None:
        self._noted[what] += number

    def must(self, what: str, element: Element) -> None:
        self._musts[what].append(element)

    def notes(self) -> list[str]:
        left = [f"{what} ({number:,})" for what, number in self._noted.items() if number]
        if not left:
            return [_ALWAYS_LEFT]
        return [_ALWAYS_LEFT, f"Also left out: {listing(left, most=20)}."]

    def rows(self) -> tuple[Ignored, ...]:
        """One for each kind, so that it takes one click to accept. It shows the first example."""
        rows = []
        for what, elements in self._musts.items():
            holder = Element(ASC_HOLDER)
            SubElement(holder, elements[0].tag, elements[0].attrib)
            name = f"{what}, in {count(len(elements), 'place')} of the aSc file"
            rows.append(Ignored(name, must=True, xml=tostring(holder, "unicode")))
        return tuple(rows)

    def _inspect(self, section: str, element: Element) -> None:
        filled = {key: text for key, text in element.attrib.items() if text.strip()}
        if "0" in filled.get("timeoff", ""):
            self.must(f"the time off of {section}", element)
        if section == "lessons":
            self._inspect_lesson(element, filled)
        elif section == "studentsubjects":
            self.must(_SEMINARS, element)
        elif section == "classroomsupervisions":
            if "period" in filled and "break" not in filled:
                self.must("supervisions during periods", element)
            else:
                self.note("supervisions during breaks")
        elif section in _HARMLESS_SECTIONS:
            self.note(section)
        elif section not in _READ_SECTIONS:
            self.must(f"the part <{section}>", element)

    def _inspect_lesson(self, lesson: Element, filled: dict[str, str]) -> None:
        only_students = "studentids" in filled and not filled.keys() & {"classids", "groupids"}
        if only_students or filled.get("seminargroup", "0") != "0":
            self.must(_SEMINARS, lesson)
        for key in filled:
            if key not in _LESSON_ATTRIBUTES and not key.startswith("customfield"):
                self.must(f"the lessons' {key}", lesson)
