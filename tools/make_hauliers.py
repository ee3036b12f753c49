"""Write the sample hauliers to samples/. Their valley, roads, mills and people are invented."""

import datetime
import math
from dataclasses import replace
from itertools import pairwise
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

import numpy as np

from planner.files.disk import bundled
from planner.files.project import Project
from planner.files.project_file import save_project
from planner.files.workbooks.writing import write_tables
from planner.geo.tables import USUAL_SPEEDS
from planner.problems.common.road_data import read_network, with_roads
from planner.problems.haulage.model import SCHEMA, Haulage, Order, Settings, Site, Truck
from tools.make_schools import GIVEN_NAMES, SURNAMES

ORIGIN = 14.2, 61.6
"""The longitude and latitude from which the valley is laid out in kilometres."""
FLEET = {"light": (20, 32), "medium": (26, 40), "heavy": (38, 56)}
CREEKS = "Alder Birch Crane Elk Fox Heron Larch Lynx Otter Owl Raven Rowan Stag Wolf"
DATE = datetime.date(2027, 3, 1)


def degrees(point: np.ndarray) -> tuple[float, float]:
    longitude = ORIGIN[0] + point[0] / 111.32 / math.cos(math.radians(ORIGIN[1]))
    return round(float(longitude), 6), round(float(ORIGIN[1] + point[1] / 111.32), 6)


class Valley:
    """Winding roads, in the negative ids that mark map data as drawn by hand."""

    def __init__(self) -> None:
        self.random = np.random.default_rng(5)
        self.points: list[np.ndarray] = []
        self.ways: list[tuple[list[int], dict[str, str]]] = []

    def node(self, x: float, y: float) -> int:
        self.points.append(np.array([x, y], float))
        return len(self.points) - 1

    def road(self, start: int, end: int, highway: str, name: str, **tags: str) -> list[int]:
        one = self.points[start]
        other = self.points[end]
        length = float(np.linalg.norm(other - one))
        shares = np.linspace(0, 1, max(3, round(length * 2.5)))[1:-1]
        waves = sum(
            self.random.normal() * np.sin(k * math.pi * shares) / k**1.4 for k in range(1, 10)
        )
        across = (other - one)[::-1] * (1, -1) * (0.03 if highway == "primary" else 0.07)
        between = [
            self.node(*(one + share * (other - one) + wave * across))
            for share, wave in zip(shares, waves, strict=True)
        ]
        self.ways.append(([start, *between, end], {"highway": highway, "name": name, **tags}))
        return self.ways[-1][0]

    def site(self, name: str, kind: str, node: int, **more) -> Site:
        longitude, latitude = degrees(self.points[node])
        return Site(name, kind, latitude=latitude, longitude=longitude, **more)

    def as_osm(self) -> ElementTree:
        root = Element("osm", version="0.6")
        for index, point in enumerate(self.points, 1):
            longitude, latitude = degrees(point)
            SubElement(root, "node", id=str(index), lat=str(latitude), lon=str(longitude))
        for index, (nodes, tags) in enumerate(self.ways, 1):
            way = SubElement(root, "way", id=str(-index))
            for node in nodes:
                SubElement(way, "nd", ref=str(node + 1))
            for key, value in tags.items():
                SubElement(way, "tag", k=key, v=value)
        indent(root, "")
        return ElementTree(root)


def with_own_drivers(trucks: list[Truck]) -> list[Truck]:
    """A name that was drawn twice gets an initial, as one driver cannot be in two trucks."""
    drivers = [each.driver for each in trucks]
    return [
        replace(each, driver=each.driver.replace(" ", " B. "))
        if each.driver in drivers[:k]
        else each
        for k, each in enumerate(trucks)
    ]


def truck(number: int, home: str, size: str, random: np.random.Generator) -> Truck:
    payload, gross = FLEET[size]
    driver = " ".join(random.choice(names.split()) for names in (GIVEN_NAMES, SURNAMES))
    costs = {
        "fixed_cost": 120 + 3 * payload,
        "empty_cost": 0.6,
        "loaded_cost": 0.9,
        "hour_cost": 45,
    }
    return Truck(
        f"T{number:02}", home, payload, gross, 5 * 60, 20 * 60, 13, driver, size != "heavy", **costs
    )


def valley() -> tuple[Haulage, ElementTree]:
    land = Valley()
    towns = [land.node(x, y) for x, y in ((0, 0), (9, 15), (15, 32), (26, 45), (31, 62), (42, 76))]
    main = [land.road(a, b, "primary", "Valley Road") for a, b in pairwise(towns)]
    west, east, top, far = (land.node(x, y) for x, y in ((-9, 40), (39, 21), (8, 66), (53, 50)))
    side = [
        land.road(towns[1], west, "tertiary", "West Road"),
        land.road(west, top, "tertiary", "Ridge Road"),
        land.road(top, towns[4], "unclassified", "High Pass", maxweight="40"),
        land.road(towns[1], east, "secondary", "East Road"),
        land.road(east, far, "tertiary", "Lake Road"),
        land.road(far, towns[4], "tertiary", "Quarry Road"),
        land.road(east, towns[3], "unclassified", "Old Bridge Road", maxweight="32"),
        land.road(west, towns[2], "unclassified", "Church Lane"),
    ]
    sites = [
        land.site(
            "Ash Ford Sawmill", "mill", towns[0], opens=6 * 60, closes=17 * 60, service=25, bays=1
        ),
        land.site(
            "Midvale Board",
            "mill",
            main[2][len(main[2]) // 2],
            opens=7 * 60,
            closes=11 * 60 + 30,
            more_hours=((750, 960),),
            service=20,
            bays=1,
        ),
        land.site(
            "North Falls Pulp", "mill", towns[5], opens=6 * 60, closes=18 * 60, service=20, bays=2
        ),
    ]
    wants = dict(
        zip((site.name for site in sites), ("Sawlogs", "Chip wood", "Pulpwood"), strict=True)
    )
    orders = []
    for index, creek in enumerate(CREEKS.split()):
        road = [*side, *main[1:]][index % 12]
        start = road[round(len(road) * land.random.uniform(0.25, 0.75))]
        along = land.points[road[-1]] - land.points[road[0]]
        reach = (
            along[::-1]
            * (1, -1)
            / np.linalg.norm(along)
            * land.random.uniform(3.5, 6)
            * (-1) ** index
        )
        end = land.node(*(land.points[start] + reach))
        weak = index % 5 == 3
        land.road(
            start, end, "track", f"{creek} Creek track", **({"maxweight": "40"} if weak else {})
        )
        loader = index % 3 != 1
        sites.append(
            land.site(
                f"{creek} Creek", "landing", end, service=25 if loader else 40, bays=int(loader)
            )
        )
        for mill in land.random.choice(list(wants), 1 + (index < 6), replace=False):
            light_only = weak or road in (side[2], side[6])
            tonnes = 20 if light_only else 36 if loader and len(orders) % 2 else 25
            loads = 1 + (len(orders) % 2 == 0)
            orders.append(
                Order(
                    f"{101 + len(orders)}",
                    f"{creek} Creek",
                    str(mill),
                    tonnes,
                    loads,
                    wants[mill],
                    1 + (index == 2),
                )
            )
    homes = {
        "Ash Ford": main[0][6],
        "Brook End": towns[1],
        "Midvale": towns[2],
        "Eastwick": east,
        "Upperton": towns[4],
    }
    sites += [land.site(name, "home", node) for name, node in homes.items()]
    sizes = [
        "heavy",
        "medium",
        "light",
        "medium",
        "heavy",
        "medium",
        "heavy",
        "medium",
        "medium",
        "light",
    ]
    trucks = [truck(k + 1, list(homes)[k % 5], size, land.random) for k, size in enumerate(sizes)]
    settings = Settings("Ash Valley Haulage", breaks="eu", date=DATE, time_zone="Europe/Stockholm")
    return Haulage(
        settings, tuple(orders), tuple(sites), tuple(trucks), speeds=USUAL_SPEEDS
    ), land.as_osm()


def region() -> Haulage:
    random = np.random.default_rng(11)
    centres = random.uniform(10, 130, (22, 2))

    def place(name: str, kind: str, point: np.ndarray, **more) -> Site:
        return Site(name, kind, x=round(1000 * point[0]), y=round(1000 * point[1]), **more)

    mill_points = np.array(
        [(25, 20), (70, 15), (120, 35), (30, 75), (75, 65), (115, 90), (45, 120), (95, 125)]
    )
    mills = [
        place(
            f"{name} Mill",
            "mill",
            point,
            opens=360,
            closes=int(random.choice([900, 1020])),
            service=20,
            bays=2,
        )
        for name, point in zip(CREEKS.split(), mill_points, strict=False)
    ]
    spots = centres[random.integers(len(centres), size=110)] + random.normal(0, 6, (110, 2))
    limits = random.choice([32, 40, 60], len(spots), p=[0.12, 0.25, 0.63]).tolist()
    landings = [
        place(f"L{k + 1}", "landing", spot, service=30, bays=1, most_tonnes=limits[k])
        for k, spot in enumerate(spots)
    ]
    homes = [
        place(f"H{k + 1}", "home", point)
        for k, point in enumerate(random.uniform(10, 130, (40, 2)))
    ]
    orders: list[Order] = []
    while (left := 250 - sum(order.loads for order in orders)) > 0:
        k = int(random.integers(len(spots)))
        mill = mills[np.linalg.norm(mill_points - spots[k], axis=1).argsort()[random.integers(3)]]
        tonnes = (
            20
            if limits[k] == 32
            else int(random.choice([20, 25] if limits[k] == 40 else [20, 25, 36]))
        )
        product = str(random.choice(["Sawlogs", "Pulpwood"]))
        orders.append(
            Order(
                str(1001 + len(orders)),
                landings[k].name,
                mill.name,
                tonnes,
                min(left, int(random.integers(1, 4))),
                product,
            )
        )
    trucks = [truck(k + 1, homes[k % 40].name, list(FLEET)[k % 3], random) for k in range(80)]
    trucks = with_own_drivers(trucks)
    settings = Settings(
        "Eight Mills Timber Pool", breaks="eu", date=DATE, time_zone="Europe/Stockholm"
    )
    return Haulage(
        settings, tuple(orders), (*mills, *landings, *homes), tuple(trucks), speeds=USUAL_SPEEDS
    )


def main() -> None:
    folder = bundled("samples")
    data, roads = valley()
    roads.write(folder / "valley.osm", "UTF-8", xml_declaration=True)
    project = with_roads(Project("haulage", data), read_network(folder / "valley.osm"))
    save_project(project, SCHEMA, folder / "valley.plan")
    write_tables(project, SCHEMA, folder / "valley.xlsx")
    save_project(Project("haulage", region()), SCHEMA, folder / "region.plan")


if __name__ == "__main__":
    main()
