"""Write the samples of delivery routes. Everything in them is made up."""

import itertools
import math
import random

import planner
from planner.files.disk import bundled
from planner.geo.tables import USUAL_SPEEDS
from planner.problems.routes.model import Ride, Round, Settings, Site, Street, Vehicle

TREES = "Alder Ash Beech Birch Cedar Elm Hazel Holly Larch Lime Maple Oak Pine Rowan Willow Yew"
SHOPS = ("Café", "Stores", "Deli", "Hotel", "School")
HOURS = {"Café": (6, 8), "Stores": (6, 10), "Deli": (7, 11), "Hotel": (5, 7), "School": (8, 11)}


def scattered(chance: random.Random, towns: list[tuple[int, int]], spread: float) -> dict:
    x, y = chance.choice(towns)
    return {"x": round(chance.gauss(x, spread)), "y": round(chance.gauss(y, spread))}


def bakery() -> Round:
    chance = random.Random(4)
    towns = [(0, 0), (0, 0), (9000, 6000), (-7000, 9000), (13000, -5000), (2000, -10000)]
    sites = [Site("Bakery", x=-1500, y=500), Site("East store", x=10000, y=1000)]
    for tree, shop in itertools.product(TREES.split(), SHOPS):
        opens, closes = (60.0 * hour for hour in HOURS[shop])
        crates = chance.randint(2, 9)
        place = scattered(chance, towns, 2200)
        sites.append(Site(f"{tree} {shop}", crates, opens, closes, 5 + crates // 2, **place))
    shift = {"starts": 4.5 * 60, "most_hours": 6, "hour_cost": 24}
    vehicles = (
        *(Vehicle(f"Lorry {k}", "Bakery", 110, fixed_cost=90, km_cost=0.9, **shift) for k in "12"),
        *(Vehicle(f"Van {k}", "Bakery", 55, fixed_cost=45, km_cost=0.5, **shift) for k in "123"),
        *(
            Vehicle(f"Van {k}", "East store", 55, fixed_cost=45, km_cost=0.5, **shift)
            for k in "456"
        ),
    )
    return Round(Settings("Morning round", "cost"), tuple(sites), vehicles, speeds=USUAL_SPEEDS)


def dial_a_ride() -> Round:
    chance = random.Random(2)
    goals = ("Hospital", "Day centre", "Station")
    sites = [Site("Garage", x=0, y=-800), Site(goals[0], x=2500, y=1500)]
    sites += [Site(goals[1], x=-2000, y=2500), Site(goals[2], x=500, y=-3000)]
    rides = []
    ways = itertools.product(("Road", "Close"), TREES.split())
    for number, (way, tree) in enumerate(itertools.islice(ways, 18)):
        home = f"{tree} {way}"
        goal = chance.choice(goals)
        chair = chance.random() < 0.25
        sites.append(Site(home, **scattered(chance, [(0, 0)], 5000)))
        due = 30 * chance.randint(17, 22)
        stay = 30 * chance.randint(4, 9)
        minutes = 6 if chair else 2
        alike = {"load": 0 if chair else chance.choice((1, 1, 2)), "chairs": int(chair) or None}
        alike |= {
            "longest": 45,
            "boarding": minutes,
            "alighting": minutes,
            "taxi": 60 if chair else 35,
        }
        back = due + stay
        rides.append(
            Ride(f"{number + 1} out", home, goal, bring_from=due - 20, bring_by=due, **alike)
        )
        rides.append(
            Ride(f"{number + 1} back", goal, home, fetch_from=back, fetch_by=back + 20, **alike)
        )
    shift = {"starts": 7 * 60, "until": 17 * 60, "fixed_cost": 40, "km_cost": 0.6, "hour_cost": 18}
    vehicles = (
        Vehicle("Minibus 1", "Garage", 6, chairs=2, **shift),
        Vehicle("Minibus 2", "Garage", 8, chairs=1, **shift),
        Vehicle("Car", "Garage", 3, **shift),
    )
    settings = Settings("Tuesday's rides", "cost")
    return Round(settings, tuple(sites), vehicles, tuple(rides), speeds=USUAL_SPEEDS)


def gritting() -> Round:
    chance = random.Random(5)
    names = TREES.split()
    crossings = {
        (across, up): Site(
            "Yard" if (across, up) == (0, 3) else f"{names[across]} & {up + 1}",
            x=600 * across + chance.randint(-140, 140),
            y=520 * up + chance.randint(-120, 120),
        )
        for across in range(9)
        for up in range(7)
    }
    streets = []
    for (across, up), one in crossings.items():
        for goal, name, main in (
            ((across + 1, up), f"Avenue {up + 1}{'abcdefghi'[across]}", up == 3),
            ((across, up + 1), f"{names[across]} Street {up + 1}", across in (2, 6)),
        ):
            if (other := crossings.get(goal)) and (main or chance.random() < 0.88):
                km = round(math.dist((one.x, one.y), (other.x, other.y)) / 1000, 2)
                serve = main or chance.random() < 0.8
                grit = round(km * (200 if main else 120)) if serve else None
                deadline = 360.0 if main else None
                streets.append(
                    Street(name, one.name, other.name, km, serve, grit, deadline, round(4 * km, 1))
                )
    vehicles = tuple(Vehicle(f"Gritter {k}", "Yard", 1600, 5 * 60, 8 * 60) for k in "12345")
    settings = Settings("Frost round", speed=30)
    return Round(settings, tuple(crossings.values()), vehicles, streets=tuple(streets))


if __name__ == "__main__":
    for make in (bakery, dial_a_ride, gritting):
        file = bundled("samples") / f"{make.__name__.replace('_', '-')}.plan"
        planner.export(planner.Project("routes", make()), file)
