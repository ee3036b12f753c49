"""Write the facility samples.

irish-towns.csv has the places of 2,000 people or more in Munster and Connacht, from GeoNames
(geonames.org, CC BY 4.0). The clinics, the terminals and their forest are made up.
"""

import csv
from pathlib import Path

import numpy as np

import planner
from benchmarks.common import ROOT
from planner.files.project import Project
from planner.problems.facility.model import Demand, Forecast, Region, Settings, Site

EXISTING = ("Cork", "Limerick", "Galway")
TERMINALS = "Alder Birch Cedar Elm Fir Hazel Juniper Larch Maple Oak Pine Rowan Spruce Willow"


def clinics() -> Region:
    with Path(__file__).with_name("irish-towns.csv").open(encoding="utf-8") as file:
        towns = [
            Demand(name, float(people), latitude=float(north), longitude=float(east))
            for name, people, north, east in list(csv.reader(file))[1:]
        ]
    sites = tuple(
        Site(
            town.name,
            "existing" if town.name in EXISTING else "candidate",
            latitude=town.latitude,
            longitude=town.longitude,
        )
        for town in towns
        if town.weight >= 3000
    )
    title, credit = "Clinics for Munster and Connacht", "Towns: GeoNames, CC BY 4.0"
    return Region(Settings(title, p=8, radius=40, credit=credit), tuple(towns), sites)


def terminals() -> Region:
    """The felling moves from west to east over four years."""
    draws = np.random.default_rng(4)
    stands, forecast = [], []
    for number, (x, y) in enumerate(draws.uniform(0, (160_000, 100_000), (70, 2)).round(-2), 1):
        size, name = draws.uniform(1500, 5000), f"Stand {number}"
        fronts = np.linspace(25_000, 135_000, 4)
        tonnes = (size * (0.15 + np.exp(-(((x - fronts) / 40_000) ** 2)))).round(-1).tolist()
        stands.append(Demand(name, tonnes[0], x=float(x), y=float(y)))
        forecast += [Forecast(name, year, tonnes[year - 1]) for year in (2, 3, 4)]
    sites = []
    for k, name in enumerate(TERMINALS.split()):
        x, y = (
            np.array([12_000 + 22_500 * (k // 2), 27_000 + 46_000 * (k % 2)])
            + draws.normal(0, 7000, 2)
        ).round(-2)
        capacity = float(draws.choice([25_000, 35_000, 50_000]))
        costs = 20_000 + 0.6 * capacity, 30_000, 8_000, 10_000
        status = "existing" if k in (0, 3) else "candidate"
        sites.append(Site(f"{name} Yard", status, capacity, *costs, x=float(x), y=float(y)))
    settings = Settings(
        "Wood terminals", "cost", split=True, may_close=True, rate=0.00014, periods=4
    )
    return Region(settings, tuple(stands), tuple(sites), forecast=tuple(forecast))


if __name__ == "__main__":
    for make in (clinics, terminals):
        planner.export(Project("facility", make()), ROOT / "samples" / f"{make.__name__}.plan")
