"""Small hauliers for tests. At 60 km/h in straight lines, a kilometre takes a minute."""

from dataclasses import replace

from hypothesis import strategies as st

from planner.files.project import Project
from planner.problems.haulage.cells import LONG_DAY
from planner.problems.haulage.model import Haulage, Order, Settings, Site, Trip, Truck


def at(text):
    return LONG_DAY.parse(text, {})


def site(name, km, **more):
    """On a line. The name's first letter gives the type."""
    kind = {"L": "landing", "M": "mill", "H": "home"}[name[0]]
    return Site(
        name, kind, **{"x": 1000.0 * km, "y": 0.0, "service": 30 * (kind != "home"), **more}
    )


def truck(name="T1", **more):
    return Truck(name, **{"home": "H", "starts": at("6:00"), **more})


def haulier(*orders, sites=(), trucks=None, plan=(), settings=None, **tables):
    """H, L and M lie at 0, 30 and 90 km unless `sites` has them. `plan` is like ["T1 A"]."""
    usual = [site("H", 0), site("L", 30), site("M", 90)]
    data = Haulage(
        Settings(**{"speed": 60, "detour": 1, **(settings or {})}),
        orders,
        tuple({each.name: each for each in [*usual, *sites]}.values()),
        (truck(),) if trucks is None else tuple(trucks),
        **{key: tuple(rows) for key, rows in tables.items()},
    )
    return Project("haulage", data, tuple(Trip(*text.split()) for text in plan))


def order(name="A", landing="L", mill="M", **more):
    return Order(name, landing, mill, **{"tonnes": 20, **more})


def _maybe(*values):
    return st.sampled_from([None, None, *values])


@st.composite
def random_hauliers(draw, most_orders=6, plain=False):
    """`plain` leaves out queues, breaks, further hours, several loads and several days."""
    point = st.integers(0, 90_000).map(float)

    def one_site(name):
        more = {"x": draw(point), "y": draw(point)}
        if name[0] != "H":
            more |= {
                "opens": draw(_maybe(420, 500)),
                "closes": draw(_maybe(660, 900)),
                "most_tonnes": draw(_maybe(35)),
            }
        if name[0] != "H" and not plain:
            more |= {
                "bays": draw(_maybe(0, 1, 1, 2)),
                "more_hours": draw(st.sampled_from([(), (), ((1000, 1100),)])),
            }
        return site(name, 0, **more)

    sites = [one_site(name) for name in ("H", "H2", "L", "L2", "L3", "M", "M2")]
    cost = st.sampled_from([0.5, 1, 40])
    trucks = [
        truck(
            f"T{k}",
            home=draw(st.sampled_from(["H", "H2"])),
            payload=draw(_maybe(22)),
            gross=draw(_maybe(30, 40)),
            until=draw(_maybe(1000, 1300)),
            most_hours=draw(_maybe(7, 10)),
            driving_hours=draw(_maybe(6)),
            crane=draw(st.booleans()),
            **{
                name: draw(cost)
                for name in ("fixed_cost", "empty_cost", "loaded_cost", "hour_cost")
            },
        )
        for k in range(draw(st.integers(1, 3)))
    ]
    orders = [
        order(
            f"O{k}",
            draw(st.sampled_from(["L", "L2", "L3"])),
            draw(st.sampled_from(["M", "M2"])),
            tonnes=draw(st.sampled_from([20, 20, 25])),
            priority=draw(st.sampled_from([1, 1, 2])),
            earliest=draw(_maybe(600)),
            latest=draw(_maybe(800)),
        )
        for k in range(draw(st.integers(1, most_orders)))
    ]
    settings = {"objective": draw(st.sampled_from(["empty-distance", "empty-time", "cost"]))}
    if not plain:
        settings |= {
            "breaks": draw(st.sampled_from(["none", "eu"])),
            "break_after": draw(st.sampled_from([1.5, 4.5])),
        }
        orders = [
            replace(o, loads=draw(st.integers(1, 3)), day=draw(st.sampled_from([1, 1, 1, 2])))
            for o in orders
        ]
    return haulier(*orders, sites=sites, trucks=trucks, settings=settings)
