"""A whole school's week at a glance."""

from collections import defaultdict

import numpy as np

from planner.problems.common.findings import Level, Verdict
from planner.problems.timetable.entities.lessons import Timetable
from planner.problems.timetable.pages.views import Views
from planner.reports.sketch import INKS, Dots, Mark, Sketch

_FLAWS = {Level.BROKEN: ("square", INKS[1]), Level.WISH: ("triangle", INKS[4])}


def sketch_of(views: Views, timetable: Timetable, verdict: Verdict) -> Sketch:
    """A row of dots for each class, by subject. Squares are broken musts, and triangles wishes."""
    week = views.week
    view = "classes" if views.names("classes") else "teachers"
    names = views.names(view)
    flaws = dict[str, Level]()
    for finding in sorted(verdict.findings, key=lambda each: -each.level):
        if finding.level in _FLAWS:
            flaws |= {link.name: finding.level for link in finding.links if link.table == "plan"}
    pitch = 0.6 * week.days * (week.periods + 1) / max(len(names), 12)
    dots = defaultdict[str, list[tuple[int, float]]](list)
    marks = []
    for row, name in enumerate(names):
        for lesson in (each for each in views.lessons(view, name, timetable) if each in timetable):
            x = timetable[lesson].slot + timetable[lesson].slot // week.periods
            dots[views.fill(lesson)] += [(x + k, -row * pitch) for k in range(lesson.length)]
            if lesson.number in flaws:
                marks.append(Mark(x, -row * pitch, *_FLAWS[flaws[lesson.number]], ""))
    groups = [Dots(np.array(points, float), fill, 6) for fill, points in dots.items()]
    return Sketch(marks=marks, metres_a_unit=0, dots=groups, least_span=1)
