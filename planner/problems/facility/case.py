"""A region's data as arrays, with the question applied."""

import math

import numpy as np

from planner.arrays import Values
from planner.files.memo import last_results
from planner.problems.facility.model import Region
from planner.problems.facility.places import Places


class LocationCase:
    """Frozen arrays, by demand point or by site in the order of their tables."""

    def __init__(self, data: Region) -> None:
        self.data = data
        self.settings = settings = data.settings
        sites = data.sites
        self.question = settings.objective
        self.periods = settings.periods
        self.places = Places(data)
        self.point_of = {row.name: k for k, row in enumerate(data.demand)}
        self.site_of = {row.name: k for k, row in enumerate(sites)}
        self.weights = np.tile(
            np.array([row.weight for row in data.demand], float), (self.periods, 1)
        )
        """By period and point, as are `loads`."""
        for row in sorted(data.forecast, key=lambda row: row.period or 1):
            self.weights[(row.period or 1) - 1 :, self.point_of[row.point]] = row.weight
        loads = np.array([row.load for row in data.demand], float)
        self.loads = np.where(np.isnan(loads), self.weights, loads)

        status = np.array([site.status for site in sites], str)
        self.anywhere = self.question == "weber"
        self.existing = status == "existing"
        stay = self.anywhere or not settings.may_close
        self.kept = (status == "required") | (self.existing & stay)
        """The sites that are open in every plan."""
        self.allowed = self.kept if self.anywhere else status != "forbidden"
        self.p = None if self.question == "fewest" else settings.p

        def numbers(key: str, blank: float | Values) -> Values:
            values = np.array([getattr(site, key) for site in sites], float)
            return np.where(np.isnan(values), blank, values)

        self.capacity = numbers("capacity", np.inf) + (0 if settings.capacities else np.inf)
        limited = settings.capacities and self.anywhere and settings.new_capacity is not None
        self.new_capacity = settings.new_capacity or 0 if limited else math.inf
        self.capacitated = limited or bool(np.isfinite(self.capacity[self.allowed]).any())
        self.split = settings.split and self.capacitated
        self.single_source = self.capacitated and not self.split
        """Whether each point must go whole to one site, within capacities."""
        self.fixed_cost = numbers("fixed_cost", 0)
        self.opening_cost = numbers("opening_cost", 0)
        self.closing_cost = numbers("closing_cost", 0)
        self.reopening_cost = numbers("reopening_cost", self.opening_cost)

        self.radius = math.inf if settings.radius is None else settings.radius
        longest = math.inf if settings.longest is None else settings.longest
        self.limit = min(longest, self.radius) if self.question == "fewest" else longest
        """The longest trip that is legal."""
        self.optional = self.question == "coverage" and settings.longest is None
        """Whether a point may go unserved."""


@last_results
def case_of(data: Region) -> LocationCase:
    return LocationCase(data)
