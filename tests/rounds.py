"""Small cases of delivery routes, and files in each format."""

from hypothesis import strategies as st

import planner
from planner.geo.tables import Distance
from planner.problems.routes.model import Ride, Round, Settings, Site, Street, Vehicle, Visit

VRPLIB = """NAME : four
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 4
3 6 8
4 0 -7
DEMAND_SECTION
1 0
2 5
3 5
4 6
DEPOT_SECTION
1
-1
EOF
"""
SOLOMON = """S1

VEHICLE
NUMBER CAPACITY
 2 10

CUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME
 0 0 0 0 0 100 0
 1 3 4 2 20 30 1
 2 6 8 2 0 10 1
"""
LI_LIM = "2 10 1\n0 0 0 0 0 100 0 0 0\n1 3 4 -2 0 90 1 2 0\n2 6 8 2 0 90 1 0 1\n"
CORDEAU = "1 2 480 3 30\n0 0.0 0.0 0 0 0 1440\n1 3.0 4.0 3 1 0 1440\n2 6.0 8.0 3 -1 90 99\n"
CARP = """ NOMBRE : three
 VERTICES : 3
 ARISTAS_REQ : 2
 ARISTAS_NOREQ : 1
 VEHICULOS : 1
 CAPACIDAD : 5
 LISTA_ARISTAS_REQ :
 ( 1, 2)  coste 3 demanda 1
 ( 2, 3)  coste 4 demanda 1
 LISTA_ARISTAS_NOREQ :
 ( 1, 3)  coste 5
 DEPOSITO : 1
"""


def line(sites, vehicles, objective="distance", **tables):
    """Sites lie 10 apart on a line, after the depot D."""
    placed = [Site("D", x=0, y=0)]
    placed += [
        Site(name, x=10 * k, y=0, **traits) for k, (name, traits) in enumerate(sites.items(), 1)
    ]
    fleet = tuple(Vehicle(name, "D", **traits) for name, traits in vehicles.items())
    settings = Settings(objective=objective, units="plain")
    return planner.Project("routes", Round(settings, tuple(placed), fleet, **tables))


def visits(**lists):
    return tuple(Visit(vehicle, stop) for vehicle, stops in lists.items() for stop in stops)


def _maybe(low, high):
    return st.none() | st.integers(low, high)


@st.composite
def random_rounds(draw, most_calls, matrices=True):
    """With every sort of rule."""

    def window():
        opens = draw(_maybe(0, 60))
        return opens, draw(_maybe(opens or 0, 160))

    def point():
        return {"x": draw(st.integers(0, 20)), "y": draw(st.integers(0, 20))}

    sites = [Site(name, type="depot", **point()) for name in "DE"]
    sites += [Site(name, type="place", **point()) for name in "PQR"]
    names = st.sampled_from("DEPQR")
    rides = []
    streets = []
    left = draw(st.integers(1, most_calls))
    while left:
        name = f"J{left}"
        sort = draw(st.sampled_from(["customer", "street", "ride"][: left + 1]))
        if sort == "customer":
            sites.append(Site(name, draw(_maybe(0, 5)), *window(), draw(_maybe(0, 9)), **point()))
        elif sort == "street":
            work = draw(_maybe(0, 4)), draw(_maybe(20, 150)), None, draw(st.booleans())
            streets.append(Street(name, draw(names), draw(names), 30, True, *work))
        else:
            load = draw(st.integers(0, 3)), draw(_maybe(0, 1))
            traits = *load, *window(), None, draw(_maybe(60, 170)), draw(_maybe(10, 50)), 2, 1
            rides.append(Ride(name, draw(names), draw(names), *traits, draw(_maybe(0, 90))))
        left -= 1 + (sort == "ride")
    vehicles = tuple(
        Vehicle(
            name,
            draw(st.sampled_from("DE")),
            capacity=draw(_maybe(3, 9)),
            starts=draw(_maybe(0, 20)),
            until=draw(_maybe(100, 250)),
            most_hours=draw(_maybe(1, 3)),
            chairs=draw(_maybe(0, 2)),
            ends=draw(st.sampled_from(["", "E"])),
            fixed_cost=draw(_maybe(0, 30)),
            km_cost=draw(st.integers(1, 2)),
            hour_cost=draw(_maybe(0, 60)),
        )
        for name in "UVW"[: draw(st.integers(1, 2 + (most_calls > 5)))]
    )
    pairs = st.builds(Distance, names, names, st.integers(0, 40))
    distances = draw(st.lists(pairs, max_size=6 * matrices, unique_by=lambda d: (d.origin, d.goal)))
    objective = draw(st.sampled_from(["distance", "vehicles-first", "cost"]))
    settings = Settings("", objective, "matrix" if distances else "straight", units="plain")
    data = Round(settings, tuple(sites), vehicles, tuple(rides), tuple(streets), tuple(distances))
    return planner.Project("routes", data)
