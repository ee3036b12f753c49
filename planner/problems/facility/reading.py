"""A plan's rows as arrays: which sites are open, and who travels how distance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.files.memo import last_results
from planner.problems.facility.case import case_of
from planner.problems.facility.model import Region, Service


class Trip(NamedTuple):
    """A share of a point's demand on its way to a site. All are numbered from 0."""

    period: int
    point: int
    site: int
    share: float
    distance: float


class Reading:
    """Sites placed anywhere are numbered on from those of the table."""

    def __init__(self, data: Region, plan: Sequence[Service]) -> None:
        self.case = case = case_of(data)
        self.faults: dict[str, None] = {}
        self._number = dict(case.site_of)
        self._spots: dict[str, tuple[float | None, float | None]] = {}
        rows = [row for row in plan if row.facility and self._admit(row)]
        self.names = [*case.site_of, *self._spots]
        spots = np.array(list(self._spots.values()), float).reshape(-1, 2)
        self.spots = np.concatenate([case.places.sites, spots])
        self.capacity = np.append(case.capacity, np.full(len(spots), case.new_capacity))
        self.open = np.zeros((case.periods, len(self.names)), bool)
        period = np.array([row.period - 1 for row in rows], np.intp)
        site = np.array([self._number[row.facility] for row in rows], np.intp)
        point = np.array([case.point_of.get(row.demand, -1) for row in rows], np.intp)
        share = np.array([row.share for row in rows], float)
        self.open[period, site] = True
        used = (point >= 0) & (share > 0)
        self.period = period[used]
        self.point = point[used]
        self.site = site[used]
        self.share = share[used]
        self.weight = case.weights[self.period, self.point] * self.share
        if case.anywhere:
            self.distance = case.places.apart(case.places.demand[self.point], self.spots[self.site])
        else:
            self.distance = case.places.between(self.point, self.site)
        self.served = np.zeros(case.weights.shape)
        self.loads = np.zeros(self.open.shape)
        np.add.at(self.served, (self.period, self.point), self.share)
        loads = case.loads[self.period, self.point] * self.share
        np.add.at(self.loads, (self.period, self.site), loads)

    def trips(self) -> list[Trip]:
        columns = self.period, self.point, self.site, self.share, self.distance
        return list(map(Trip, *(each.tolist() for each in columns)))

    def _admit(self, row: Service) -> bool:
        case = self.case
        name = row.facility
        if row.period > case.periods:
            self.faults[f"The plan has a period {row.period}, which Settings has not."] = None
            return False
        if name in case.site_of and (not case.anywhere or case.kept[case.site_of[name]]):
            return True
        if not case.anywhere or row.x is None or row.y is None:
            fault = "has no X and Y in the plan" if case.anywhere else "is not in Sites"
            self.faults[f"“{name}” {fault}."] = None
            return False
        if name not in self._spots:
            self._number[name] = len(case.site_of) + len(self._spots)
        if self._spots.setdefault(name, (row.x, row.y)) != (row.x, row.y):
            self.faults[f"“{name}” is in two places in the plan."] = None
        return True


@last_results
def reading_of(data: Region, plan: Sequence[Service]) -> Reading:
    return Reading(data, plan)
