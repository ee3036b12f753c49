"""What the grid shows: the cards of each row, laid side by side where they overlap."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from planner.problems.timetable.entities.lessons import Lesson, Spot, Timetable
from planner.problems.timetable.pages.views import Views


class Card(NamedTuple):
    """A placed lesson in one row. It takes one of the `lanes` that overlapping lessons share."""

    lesson: Lesson
    spot: Spot
    lane: int
    lanes: int


class Scene:
    """One timetable as the rows of some classes, teachers or rooms. It never changes.

    Rows are worked out when first asked for, so a large school costs only what is in sight.
    """

    def __init__(
        self, views: Views, timetable: Timetable, view: str, names: Sequence[str], broken: set[str]
    ) -> None:
        self.views = views
        self.week = views.week
        self.timetable = timetable
        self.view = view
        self.names = names
        self.broken = broken
        """The numbers of the lessons that have a part in a broken must."""
        self.pinned = {pin.lesson for pin in self.week.school.pins}
        self._cards: dict[int, list[Card]] = {}
        self._closed: dict[int, set[int]] = {}

    @cached_property
    def _by_room(self) -> dict[str, list[Lesson]]:
        return self.views.by_room(self.timetable)

    def lessons(self, row: int) -> list[Lesson]:
        if self.view == "rooms":
            return self._by_room.get(self.names[row], [])
        return self.views.lessons(self.view, self.names[row], self.timetable)

    def closed(self, row: int) -> set[int]:
        if row not in self._closed:
            self._closed[row] = self.views.closed(self.view, self.names[row])
        return self._closed[row]

    def cards(self, row: int) -> list[Card]:
        if row not in self._cards:
            placed = [lesson for lesson in self.lessons(row) if lesson in self.timetable]
            self._cards[row] = self._laid_out(placed)
        return self._cards[row]

    def cards_at(self, row: int, slot: int) -> list[Card]:
        return [
            card
            for card in self.cards(row)
            if slot in self.week.covered(card.lesson, card.spot.slot)
        ]

    def row_of(self, lesson: Lesson) -> int | None:
        return next((row for row in range(len(self.names)) if lesson in self.lessons(row)), None)

    def _laid_out(self, lessons: list[Lesson]) -> list[Card]:
        """Greedy colouring of the interval graph: by start, each takes the first free lane."""
        cards: list[Card] = []
        run: list[tuple[Lesson, int]] = []  # Lessons linked by overlaps, each with its lane.
        ends: list[int] = []  # Where each lane is free again.

        def end_run() -> None:
            cards.extend(
                Card(lesson, self.timetable[lesson], lane, len(ends)) for lesson, lane in run
            )
            run.clear()
            ends.clear()

        for lesson in sorted(lessons, key=lambda each: (self.timetable[each].slot, -each.length)):
            slots = self.week.covered(lesson, self.timetable[lesson].slot)
            if ends and slots.start >= max(ends):
                end_run()
            lane = next((k for k, end in enumerate(ends) if end <= slots.start), len(ends))
            ends[lane : lane + 1] = [slots.stop]
            run.append((lesson, lane))
        end_run()
        return cards
