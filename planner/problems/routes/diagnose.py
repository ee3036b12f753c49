"""What is wrong with a fleet's data: bad cells, plain impossibilities, and what is not used."""

import math
from collections.abc import Iterator

from planner.files.validation import BadCell
from planner.files.words import count, figure
from planner.geo.tables import point_of
from planner.problems.common.findings import Finding, Level, Link
from planner.problems.common.places import bad_spans, bad_travel, on_globe
from planner.problems.routes.case import DeliveryCase, types_of
from planner.problems.routes.cautions import unused_cells
from planner.problems.routes.check import MAX_EXPLAINED, why_never
from planner.problems.routes.ground import mode_of
from planner.problems.routes.model import MAX_CALLS, MAX_VEHICLES, Round
from planner.problems.routes.tours import SLACK


def cross_check(data: Round) -> Iterator[BadCell]:
    yield from bad_spans(
        data,
        ("sites", "opens", "closes"),
        ("vehicles", "starts", "until"),
        ("rides", "fetch_from", "fetch_by"),
        ("rides", "bring_from", "bring_by"),
        ("rides", "fetch_from", "bring_by"),
    )
    yield from bad_travel(data, mode_of(data))
    yield from _second_orders(data)
    types = types_of(data)
    globe = on_globe(data)
    if globe and data.settings.units == "plain":
        yield BadCell("settings", 0, "units", "plain is for sites with X and Y.")
    for index, (site, kind) in enumerate(zip(data.sites, types, strict=True)):
        if site.demand and kind != "customer":
            message = f"Nothing is brought to a {kind}. Clear this, or make it a customer."
            yield BadCell("sites", index, "demand", message)
    unplaced = {site.name for site in data.sites if not point_of(site, globe)}
    for index, street in enumerate(data.streets):
        if street.km is None and not unplaced.isdisjoint((street.one, street.other)):
            yield BadCell("streets", index, "km", "Give its length, or coordinates to its ends.")
    if sum(vehicle.count for vehicle in data.vehicles) > MAX_VEHICLES:
        message = f"A project can have at most {MAX_VEHICLES:,} vehicles."
        yield BadCell("vehicles", len(data.vehicles) - 1, "count", message)
    if types.count("customer") + 2 * len(data.rides) + len(data.streets) > MAX_CALLS:
        table = "streets" if data.streets else "rides"
        message = f"A project can have at most {MAX_CALLS:,} stops. A ride has two."
        yield BadCell(table, len(data.streets or data.rides) - 1, "name", message)


def _second_orders(data: Round) -> Iterator[BadCell]:
    """The repeated name is refused in any case. This says how to have what seems meant."""
    totals: dict[str, float] = {}
    for index, site in enumerate(data.sites):
        if site.name and site.demand:
            repeated = site.name in totals
            totals[site.name] = totals.get(site.name, 0) + site.demand
            if repeated:
                message = (
                    f"A site has one order. Give {site.name} one row with a Demand of "
                    f"{figure(totals[site.name])}, or name this row like “{site.name} 2”."
                )
                yield BadCell("sites", index, "demand", message)


def diagnose(case: DeliveryCase) -> Iterator[Finding]:
    data = case.data
    musts = [job for job in case.jobs if job.price is None]
    if musts and not case.shifts:
        yield Finding(Level.IMPOSSIBLE, "There are no vehicles.", links=(Link("vehicles"),))
        return
    wanted = sum(call.demand for call in case.calls)
    room = sum(shift.capacity for shift in case.shifts.values())
    if wanted > room + SLACK:
        text = (
            f"The demand is {figure(wanted)} in all, and the vehicles hold {figure(room)}. "
            "A vehicle makes one tour and does not reload: give a second trip its own row in "
            "Vehicles, with later hours."
        )
        yield Finding(Level.IMPOSSIBLE, text, links=(Link("vehicles"),))
    largest = max((shift.capacity for shift in case.shifts.values()), default=math.inf)
    told = 0
    for job in musts:
        if told < MAX_EXPLAINED and (why := why_never(case, job)):
            certain = case.ground.metric or abs(job.calls[0].load_change) > largest + SLACK
            text = f"No vehicle can serve {job.title}, even with nothing else to do: {why}"
            yield Finding(Level.IMPOSSIBLE if certain else Level.WARNING, text, links=(job.link,))
            told += 1
    priced = any(ride.taxi is not None for ride in data.rides) or any(
        vehicle.fixed_cost or vehicle.hour_cost or vehicle.km_cost != 1 for vehicle in data.vehicles
    )
    if priced and not case.by_cost:
        text = "Costs and taxi prices count only when the Objective in Settings is cost."
        yield Finding(Level.WARNING, text, links=(Link("settings", row=0, column="objective"),))
    if data.distances and case.ground.mode != "matrix":
        yield Finding(Level.WARNING, "Distances is not used, unless Travel is set to matrix.")
    yield from case.ground.road_findings()
    estimated = case.ground.travel.estimated
    if estimated is not None and (pairs := int(estimated.sum())):
        way = "They are taken as straight lines." if case.ground.located else "They are not driven."
        yield Finding(Level.NOTE, f"Distances lacks {count(pairs, 'pair')} of sites. {way}")
    if any(vehicle.count > 1 for vehicle in data.vehicles):
        yield Finding(Level.WARNING, "A vehicle's Count is not used until its row is edited.")
    yield from unused_cells(case)
