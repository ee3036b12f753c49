"""A lesson that has been picked up, and what dropping it on each slot would do."""

import time

from planner.problems.timetable.editing.moves import LessonMove, Mover
from planner.problems.timetable.entities.lessons import Lesson
from planner.ui.workspaces.timetable.scene import Scene

SLICE_SECONDS = 0.012
"""Less than a frame of the screen, so that a drag stays smooth while slots are judged."""


class Carry:
    """A lesson in mid-drag, within one row of the scene. Each slot is judged at most once."""

    def __init__(self, scene: Scene, lesson: Lesson, row: int) -> None:
        self.lesson = lesson
        self.row = row
        self.outcomes: dict[int, LessonMove] = {}
        self._mover = Mover(scene.views.demands, scene.timetable, lesson, scene.lessons(row))
        self._waiting = iter(range(len(scene.week.times)))

    def outcome(self, slot: int) -> LessonMove:
        if slot not in self.outcomes:
            self.outcomes[slot] = self._mover.outcome(slot)
        return self.outcomes[slot]

    def judge_more(self) -> bool:
        """Judge slots for a moment, so that the window stays alive. False when all are done."""
        until = time.perf_counter() + SLICE_SECONDS
        for slot in self._waiting:
            self.outcome(slot)
            if time.perf_counter() > until:
                return True
        return False
