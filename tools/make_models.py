"""Write the sample models. All but the pressure vessel (Sandgren, 1990) are made up."""

import random

import planner
from planner.files.disk import bundled
from planner.problems.model.algebra import linear_text
from planner.problems.model.model import Constraint, Model, Settings, Variable
from planner.problems.model.text import from_text

VESSEL = """
minimize 0.0389 shell * radius * length + 0.11113125 heads * radius^2 +
0.012367578 shell^2 * length + 0.0775 shell^2 * radius  # Plate, forming and welding
shell strength: 0.0625 shell >= 0.0193 radius
head strength: 0.0625 heads >= 0.00954 radius
volume: 3.14159265 radius^2 * (length + 4/3 radius) >= 1296000
integer shell, heads from 1 to 99  # Sixteenths of an inch
real radius, length from 10 to 200  # Inches
"""
TWO = """
maximize 5 tables + 8 shelves
hours: tables + shelves <= 6
wood: 5 tables + 9 shelves <= 45
integer tables, shelves
"""
WORKS = (
    "bridge",
    "school",
    "clinic",
    "depot",
    "harbour",
    "library",
    "pool",
    "ring_road",
    "tram",
    "park",
)


def portfolio() -> Model:
    chance = random.Random(3)
    names = [f"{work}_{k}" for work in WORKS for k in range(1, 7)]
    needs = [[chance.randint(5, 95) for _ in names] for _ in range(5)]
    worth = [sum(own) // 5 + chance.randint(0, 40) for own in zip(*needs, strict=True)]
    titles = ("budget year 1", "budget year 2", "budget year 3", "engineers", "land")
    constraints = (
        Constraint(title, f"{linear_text(zip(names, row, strict=True))} <= {sum(row) // 30 * 10}")
        for title, row in zip(titles, needs, strict=True)
    )
    variables = (Variable(n, "binary", cost=float(w)) for n, w in zip(names, worth, strict=True))
    return Model(Settings("Project portfolio", "maximize"), tuple(variables), tuple(constraints))


def crew_cover() -> Model:
    chance = random.Random(8)
    trips = sorted((15 * chance.randint(20, 84), chance.choice((45, 60, 90))) for _ in range(48))
    duties = []
    for first in list(range(len(trips))) * 4:
        own = [first]
        for k, (start, length) in enumerate(trips):
            free = start >= sum(trips[own[-1]]) + 10 and start + length <= trips[first][0] + 480
            own += [k] if free and chance.random() < 0.4 else []
        duties.append(tuple(own))
    named = {f"duty_{k}": own for k, own in enumerate(dict.fromkeys(duties), 1)}
    variables = (
        Variable(name, "binary", cost=90.0 + (sum(trips[own[-1]]) - trips[own[0]][0]) // 3)
        for name, own in named.items()
    )
    constraints = (
        Constraint(f"trip {k + 1}", " + ".join(n for n, own in named.items() if k in own) + " >= 1")
        for k in range(len(trips))
    )
    return Model(Settings("Crew cover"), tuple(variables), tuple(constraints))


def pressure_vessel() -> Model:
    return from_text(VESSEL, Model(Settings("Pressure vessel")))


def two_products() -> Model:
    return from_text(TWO, Model(Settings("Two products")))


if __name__ == "__main__":
    for make in (portfolio, crew_cover, pressure_vessel, two_products):
        file = bundled("samples") / f"{make.__name__.replace('_', '-')}.plan"
        planner.export(planner.Project("model", make()), file)
