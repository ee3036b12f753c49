"""Small job shops and projects for tests."""

from hypothesis import strategies as st

import planner
from planner.files.edits import add_referred
from planner.problems.registry import KINDS
from planner.problems.schedule.project import model as works
from planner.problems.schedule.shop.model import Booking, Job, Settings, SetUp, Shop, Step

JOB_SHOP = "# Two jobs\n2 2\n0 3 1 2\n1 4 0 1\n"
TAILLARD = "Nb of jobs, Nb of Machines\n2 2 1 1 6 6\nTimes\n3 2\n4 1\nMachines\n1 2\n2 1\n"
PATTERSON = "4 1\n3\n0 0 2 2 3\n3 2 1 4\n4 2 1 4\n0 0 0\n"
PSPLIB = """jobs (incl. supersource/sink ):  4
  - renewable : 1 R
  - nonrenewable : 0 N
  - doubly constrained : 0 D
PRECEDENCE RELATIONS:
jobnr. #modes #successors successors
1 1 2 2 3
2 1 1 4
3 1 1 4
4 1 0
****
REQUESTS/DURATIONS:
jobnr. mode duration R 1
----
1 1 0 0
2 1 3 2
3 1 4 2
4 1 0 0
****
RESOURCEAVAILABILITIES:
R 1
3
****
"""


def _whole(kind, data, implied):
    schema = KINDS[kind].schema
    return KINDS[kind].tidy(
        add_referred(schema, planner.Project(kind, data), implied, schema.tables)
    )


def shop(routes, objective="makespan", **tables):
    """`routes` is like {"a": "X3 Y2"}."""
    steps = (
        Step(job, each[0], int(each[1:])) for job, route in routes.items() for each in route.split()
    )
    tables = {key: tuple(rows) for key, rows in tables.items()}
    return _whole(
        "job-shop",
        Shop(Settings(objective=objective), tuple(steps), **tables),
        ["jobs", "machines"],
    )


def project(*tasks, crew=3, **tables):
    data = works.Works(tasks=tasks, resources=(works.Resource("Crew", crew),), **tables)
    return _whole("project", data, ["resources"])


def task(name, duration, after="", crew=0, **more):
    return works.Task(name, duration, tuple(after), (("Crew", crew),), **more)


_SOMETIMES = st.none() | st.none() | st.integers(0, 25)


@st.composite
def random_shops(draw, machines="XYZ", most=4, musts=True):
    visit = st.builds("{}{}".format, st.sampled_from(machines), st.integers(1, 6))
    route = st.lists(visit, min_size=1, max_size=len(machines)).map(" ".join)
    routes = dict(zip("abcdef", draw(st.lists(route, min_size=1, max_size=most)), strict=False))
    price = st.sampled_from([0, 1, 2.5])
    product = st.sampled_from("pq")
    jobs = [
        draw(
            st.builds(
                Job,
                st.just(name),
                st.integers(0, 5),
                st.integers(0, 20),
                _SOMETIMES,
                price,
                price,
                price,
                product,
            )
        )
        for name in routes
    ]
    products = ["", *{job.product for job in jobs}]
    changes = draw(st.sets(st.tuples(*[st.sampled_from(sorted(products))] * 2), max_size=3))
    start = draw(_SOMETIMES) if musts else None
    return shop(
        routes,
        draw(st.sampled_from(["makespan", "cost"])),
        jobs=jobs,
        set_ups=[SetUp(old, new, draw(st.integers(0, 4))) for old, new in sorted(changes)],
        pins=[Booking("a", 1, start=start)] * (start is not None),
    )


@st.composite
def random_projects(draw, most=6):
    names = "abcdefgh"[: draw(st.integers(1, most))]
    tasks = [
        task(
            name,
            draw(st.integers(0, 5)),
            sorted(draw(st.sets(st.sampled_from(names[:k]), max_size=2))) if k else "",
            draw(st.integers(0, 3)),
            release=draw(st.sampled_from([0, 0, 4])),
            deadline=draw(_SOMETIMES),
        )
        for k, name in enumerate(names)
    ]
    start = draw(_SOMETIMES)
    return project(
        *tasks, pins=(works.Booking(draw(st.sampled_from(names)), start),) * (start is not None)
    )
