"""All that the workspace shows of a plan, worked out away from the window's thread."""

import numpy as np

from planner.problems.facility import adjusting, pages
from planner.problems.facility.check import amount, figures
from planner.problems.facility.drawing import UNSERVED, Drawing
from planner.problems.facility.model import RegionProject
from planner.problems.facility.reading import reading_of
from planner.ui.language import tr
from planner.ui.widgets.bars import AmountBar


class Picture:
    """One period of a plan, or of today's sites if there is no plan. It holds no Qt object."""

    def __init__(self, project: RegionProject, period: int, with_today: bool) -> None:
        self.project = project
        plan = adjusting.plan_or_today(project)
        self.reading = reading = reading_of(project.data, plan)
        self.period = period = min(period, reading.case.periods - 1)
        self.drawing = Drawing(reading, period)
        self.figures = figures(reading) if plan else ()
        self.site_of = {name: site for site, name in enumerate(reading.names)}
        self.loads = [self._load(site) for site in self.drawing.open.tolist()]
        self.trips = [
            AmountBar(label, amount(weight), weight, colour="" if served else UNSERVED)
            for label, weight, served in (pages.histogram(reading, period) if plan else ())
        ]
        compared = with_today and reading.case.existing.any()
        today = reading_of(project.data, adjusting.today(project.data)) if compared else None
        self.today = Drawing(today, period).sketch if today else None
        self.comparison = pages.comparison(reading) if compared else None

    def described(self, site: int) -> str:
        reading = self.reading
        sites = self.project.data.sites
        status = sites[site].status if site < len(sites) else tr("placed anywhere")
        if not reading.open[self.period, site]:
            return tr("{name} ({status}) is closed.", name=reading.names[site], status=status)
        trips = (reading.period == self.period) & (reading.site == site)
        longest = amount(reading.distance[trips].max(initial=0)) + reading.case.places.unit
        return tr(
            "{name} ({status}) serves {points:,} of the points, "
            "with a load of {load}. Its longest trip is {longest}.",
            name=reading.names[site],
            status=status,
            points=trips.sum(),
            load=self._load(site).text,
            longest=longest,
        )

    def _load(self, site: int) -> AmountBar:
        load = self.reading.loads[self.period, site]
        capacity = self.reading.capacity[site]
        limit = float(capacity) if np.isfinite(capacity) else None
        text = amount(load) + (tr(" of {limit}", limit=amount(limit)) if limit is not None else "")
        return AmountBar(self.reading.names[site], text, load, limit, self.drawing.ink(site))
