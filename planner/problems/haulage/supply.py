"""From stocks and demand to orders: which landing feeds which mill, in what loads, on which day."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import count as count_from
from typing import Any, NamedTuple

import numpy as np

from planner.files.edits import delete_rows, with_data
from planner.files.errors import InputError
from planner.files.words import fold
from planner.problems.common.findings import Finding, Level, Link
from planner.problems.haulage.model import (
    MAX_LOADS,
    SCHEMA,
    Haulage,
    HaulageProject,
    Need,
    Order,
    Stock,
)
from planner.problems.haulage.reasons import able_shifts, keeps_all_musts
from planner.problems.haulage.timing import Bookings
from planner.problems.haulage.work import Load, Work

MIN_PART_LOAD = 0.25
"""What is left after the full loads goes as a part load if it is this much of a full one."""
_TOLERANCE = 1e-6


class Pile(NamedTuple):
    """A product at a site: what a landing has of it, or what a mill wants."""

    site: str
    product: str
    """Folded, so that case does not matter."""


@dataclass(frozen=True)
class Lane:
    """A product that some truck can take from a landing to a mill in a day."""

    stock: Pile
    need: Pile
    full_load: float
    km: float
    hours: float

    @property
    def sites(self) -> tuple[str, str]:
        return self.stock.site, self.need.site


class _Truckload(NamedTuple):
    lane: Lane
    tonnes: float


class _Batch(NamedTuple):
    """What the loads of one order have in common."""

    day: int
    lane: Lane
    tonnes: float


def _totals(rows: Iterable[Stock | Need]) -> dict[Pile, float]:
    totals: dict[Pile, float] = defaultdict(float)
    for row in rows:
        totals[Pile(row.site, fold(row.product))] += row.tonnes or 0
    return totals


def with_orders(project: HaulageProject) -> HaulageProject:
    """Replace the orders that were made from stocks. Typed orders stay, and are extra."""
    made = {index for index, order in enumerate(project.data.orders) if order.from_stocks}
    project = delete_rows(SCHEMA, project, SCHEMA.table("orders"), made)
    data = project.data
    work = _idle(data)
    lanes = list(_lanes(work))
    flows = _flows(work, lanes)
    if sum(tonnes / lane.full_load for lane, tonnes in flows.items()) > MAX_LOADS:
        raise InputError(f"The stocks and demand come to more than {MAX_LOADS:,} loads.")
    taken = {order.name for order in data.orders}
    names = (name for number in count_from(1) if (name := f"S{number}") not in taken)
    spelt = {fold(row.product): row.product for row in data.demand}
    orders = [
        Order(
            next(names),
            lane.stock.site,
            lane.need.site,
            tonnes,
            loads,
            spelt[lane.need.product],
            day=day,
            from_stocks=True,
        )
        for (day, lane, tonnes), loads in _spread(work, flows)
    ]
    return with_data(project, orders=(*data.orders, *orders))


def _idle(data: Haulage) -> Work:
    """The sites and trucks on a day with nothing to do."""
    return Work(replace(data, orders=(), pins=(), replan=(), agreed=(), breakdowns=()))


def _lanes(work: Work) -> Iterator[Lane]:
    data = work.data
    no_bookings = Bookings(work)
    needs = [need for need, tonnes in _totals(data.demand).items() if tonnes]
    for stock in (stock for stock, tonnes in _totals(data.stocks).items() if tonnes):
        for need in (need for need in needs if need.product == stock.product):
            order = Order("", stock.site, need.site, data.settings.load_tonnes)
            load = Load(0, order, 1, work.site_index[stock.site], work.site_index[need.site], 1)
            shifts = sorted(able_shifts(work, load), key=lambda shift: -(shift.truck.payload or 0))
            # The lane's full load suits half of the trucks, and at least one that has time for it.
            if able := next(
                (s for s in shifts if keeps_all_musts(work, s, [load], no_bookings)), None
            ):
                payloads = [shift.truck.payload for shift in (able, shifts[(len(shifts) - 1) // 2])]
                full = data.settings.load_tonnes or min(filter(None, payloads), default=None)
                if not full:
                    raise InputError("Give the trucks a Payload, or set Load tonnes in Settings.")
                ends = load.landing, load.mill
                yield Lane(stock, need, full, work.km(able, *ends), work.drive(able, *ends) / 3600)


def max_loads(work: Work, site: int) -> float:
    """How many loads a site's bays can serve over all the days."""
    return work.data.settings.days * work.max_visits(site)


def _flows(work: Work, lanes: list[Lane]) -> dict[Lane, float]:
    """The transportation problem: the most tonnes, and among those the fewest tonne-kilometres."""
    from scipy.optimize import linprog
    from scipy.sparse import lil_array

    if not lanes:
        return {}
    limits: dict[Any, float] = {**_totals(work.data.stocks), **_totals(work.data.demand)}
    limits |= {
        site.name: most
        for k, site in enumerate(work.sites)
        if (most := max_loads(work, k)) < math.inf
    }
    rows = {key: index for index, key in enumerate(limits)}
    uses = lil_array((len(rows), len(lanes)))
    for index, lane in enumerate(lanes):
        for pile in (lane.stock, lane.need):
            uses[rows[pile], index] = 1
            if pile.site in rows:
                uses[rows[pile.site], index] = 1 / lane.full_load
    km = np.array([lane.km for lane in lanes])
    # A tonne more is worth any rerouting, which passes through each pile at most once.
    reward = (km.max() + 1) * len(rows)
    flows = linprog(km - reward, uses.tocsr(), list(limits.values()), method="highs-ds").x
    return {
        lane: float(tonnes)
        for lane, tonnes in zip(lanes, flows, strict=True)
        if tonnes > _TOLERANCE
    }


def _truckloads(work: Work, flows: dict[Lane, float]) -> list[_Truckload]:
    """The full loads, and then the largest part loads for which the bays have room."""
    loads = []
    rests = []
    for lane, tonnes in flows.items():
        full, rest = divmod(tonnes + _TOLERANCE, lane.full_load)
        loads += [_Truckload(lane, lane.full_load)] * int(full)
        if rest >= MIN_PART_LOAD * lane.full_load:
            rests.append(_Truckload(lane, math.floor(rest * 100) / 100))
    visits = Counter(site for lane, _ in loads for site in lane.sites)
    for lane, rest in sorted(rests, key=lambda load: -load.tonnes):
        if all(visits[site] < max_loads(work, work.site_index[site]) for site in lane.sites):
            loads.append(_Truckload(lane, rest))
            visits.update(lane.sites)
    return loads


def _spread(work: Work, flows: dict[Lane, float]) -> list[tuple[_Batch, int]]:
    """How many loads of what size go on each day: even for each mill, and then for the fleet."""
    at_site: Counter[tuple[int, str]] = Counter()
    hours = dict.fromkeys(range(1, work.data.settings.days + 1), 0.0)
    loads: Counter[_Batch] = Counter()
    for lane, tonnes in sorted(_truckloads(work, flows), key=lambda load: -load.lane.hours):
        landing, mill = lane.sites
        most = work.max_visits(work.site_index[landing])
        day = min(hours, key=lambda d: (at_site[d, landing] >= most, at_site[d, mill], hours[d]))
        at_site.update([(day, mill), (day, landing)])
        hours[day] += lane.hours + 1
        loads[_Batch(day, lane, tonnes)] += 1
    batches = sorted(loads, key=lambda batch: (batch.day, batch.lane.need, batch.lane.stock))
    return [(batch, loads[batch]) for batch in batches]


def shortfalls(work: Work) -> Iterator[Finding]:
    """Each demand that the orders made from stocks do not meet, and what limits it."""
    data = work.data
    made = [order for order in data.orders if order.from_stocks]
    if not made:
        if data.demand and data.stocks:
            yield Finding(
                Level.NOTE, "No orders are made from the stocks yet.", links=(Link("stocks"),)
            )
        return
    wanted = _totals(data.demand)
    left = _totals(data.stocks)
    short = dict(wanted)
    visits = Counter[str]()
    for order in made:
        tonnes = (order.tonnes or 0) * order.loads
        product = fold(order.product)
        left[Pile(order.landing, product)] -= tonnes
        need = Pile(order.mill, product)
        short[need] = short.get(need, 0) - tonnes
        visits.update({order.landing: order.loads, order.mill: order.loads})
    if min(*left.values(), *short.values()) < -0.01:
        text = (
            "The orders made from stocks take more than the stocks "
            "or the demand now have. Make them again."
        )
        yield Finding(Level.WARNING, text, links=(Link("stocks"),))
        return
    part_load = MIN_PART_LOAD * max(order.tonnes or 0 for order in made)
    for index, row in enumerate(data.demand):
        pile = Pile(row.site, fold(row.product))
        site = work.site_index[row.site]
        if (lacking := short.pop(pile, 0)) <= 0.01:
            continue
        spare = [tonnes for stock, tonnes in left.items() if stock.product == pile.product]
        if sum(spare) <= 0.01:
            cause = "the stocks are used up"
        elif visits[row.site] >= max_loads(work, site) - 1:
            cause = f"its bays take only {max_loads(work, site):g} loads"
        elif min(lacking, max(spare)) < part_load:
            cause = "what is left is too little for a load"
        else:
            cause = (
                "no truck or loader can bring the rest within a day, or the orders are out of date"
            )
        text = (
            f"{row.site} is {lacking:,.6g} t short of its {wanted[pile]:,.6g} t {row.product}"
        ).rstrip()
        yield Finding(Level.WARNING, f"{text}: {cause}.", links=(Link("demand", row=index),))
