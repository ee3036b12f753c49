"""Write the sample job shops and the sample project. Everything in them is made up."""

import datetime
import random

import planner
from planner.files.disk import bundled
from planner.problems.schedule.project import model as works
from planner.problems.schedule.shop.model import Job, Machine, Settings, SetUp, Shop, Step

MONDAY = datetime.date(2027, 3, 1)
MACHINES = ("Saw", "Lathe", "Mill", "Drill", "Welder", "Grinder", "Paint booth")
COLOURS = ("White", "Yellow", "Red", "Blue", "Black")
HOUSE = (
    ("Dig", 3, "", "Labourers 3"),
    ("Foundations", 4, "Dig", "Labourers 2; Masons 2"),
    ("Drains", 3, "Dig", "Labourers 2; Plumbers 1"),
    ("Walls", 8, "Foundations", "Masons 3; Labourers 1"),
    ("Trusses", 2, "Walls", "Carpenters 3; Crane 1"),
    ("Roof", 5, "Trusses", "Carpenters 2; Labourers 1"),
    ("Windows", 3, "Walls", "Carpenters 2"),
    ("Pipes", 5, "Drains; Roof", "Plumbers 2"),
    ("Wiring", 4, "Roof", "Electricians 2"),
    ("Plaster", 5, "Pipes; Wiring; Windows", "Masons 2; Labourers 1"),
    ("Floors", 4, "Plaster", "Carpenters 2"),
    ("Kitchen", 3, "Floors", "Carpenters 1; Plumbers 1; Electricians 1"),
    ("Bathroom", 4, "Plaster", "Plumbers 2; Masons 1"),
    ("Garage", 4, "Foundations", "Masons 2; Crane 1"),
    ("Garden", 5, "Roof; Garage", "Labourers 3"),
    ("Handover", 1, "Kitchen; Bathroom; Garden", ""),
)
TRADES = {
    "Labourers": 4,
    "Masons": 4,
    "Carpenters": 3,
    "Plumbers": 2,
    "Electricians": 2,
    "Crane": 1,
}


def workshop() -> Shop:
    chance = random.Random(3)
    jobs = [Job(str(101 + k)) for k in range(14)]
    steps = (
        Step(job.name, machine, chance.randint(1, 9), step)
        for job in jobs
        for step, machine in enumerate(
            [*chance.sample(MACHINES[:3], 3), *chance.sample(MACHINES[3:], 3)], 1
        )
    )
    return Shop(
        Settings("Workshop", start=MONDAY), tuple(steps), tuple(jobs), tuple(map(Machine, MACHINES))
    )


def paint_line() -> Shop:
    """Going to a lighter colour takes longer."""
    chance = random.Random(5)
    jobs = []
    for k in range(24):
        due = chance.randrange(120, 1500, 30)
        colour = chance.choice(COLOURS)
        release = max(0, due - chance.randrange(240, 720, 30))
        jobs.append(
            Job(
                f"{colour[0]}{k + 1}", release, due, due + 480, chance.randint(2, 5), 1, 0.1, colour
            )
        )
    changes = (
        SetUp(old, new, 10 if b > a else 10 + 8 * (a - b))
        for a, old in enumerate(COLOURS)
        for b, new in enumerate(COLOURS)
        if a != b
    )
    return Shop(
        Settings("Paint line", "minutes", MONDAY, objective="cost"),
        tuple(Step(job.name, "Line", chance.randrange(15, 65, 5), 1) for job in jobs),
        tuple(jobs),
        (Machine("Line"),),
        tuple(changes),
    )


def three_houses() -> works.Works:
    tasks = (
        works.Task(
            f"{name} {house}",
            days + extra * (days > 3),
            tuple(f"{each} {house}" for each in after.split("; ") if each),
            works.Amounts().parse(needs, {}),
        )
        for extra, house in enumerate("ABC")
        for name, days, after, needs in HOUSE
    )
    resources = tuple(works.Resource(*pair) for pair in TRADES.items())
    return works.Works(works.Settings("Three houses", start=MONDAY), tuple(tasks), resources)


if __name__ == "__main__":
    for kind, make in (("job-shop", workshop), ("job-shop", paint_line), ("project", three_houses)):
        file = bundled("samples") / f"{make.__name__.replace('_', '-')}.plan"
        planner.export(planner.Project(kind, make()), file)
