"""Arc routing as CARPLIB writes it, with Spanish keywords. Streets count from 1."""

import re

from planner.files.errors import Fault, InputError
from planner.files.numbers import Numbers
from planner.files.project import Project
from planner.problems.common.places import MAX_SITES
from planner.problems.routes.formats.common import fleet
from planner.problems.routes.model import Round, RoundProject, Settings, Site, Street

_EDGE = re.compile(r"\(([^,]*),([^)]*)\)\s*coste\s*(\S+)(?:\s*demanda\s*(\S+))?")
_KEYS = "NOMBRE COMENTARIO VERTICES ARISTAS_REQ ARISTAS_NOREQ VEHICULOS CAPACIDAD DEPOSITO"
_KEYS += " TIPO_COSTES_ARISTAS COSTE_TOTAL_REQ LISTA_ARISTAS_REQ LISTA_ARISTAS_NOREQ"


def read(text: str) -> RoundProject:
    fields = dict[str, Numbers]()
    edges = []
    required = False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        key, colon, value = map(str.strip, line.partition(":"))
        if edge := _EDGE.fullmatch(line):
            edges.append((Numbers(" ".join(edge.groups("")), number, "line"), required))
        elif colon and key in _KEYS.split():
            fields[key] = Numbers(value, number, "line")
            required = key == "LISTA_ARISTAS_REQ"
        elif line:
            raise InputError([Fault(f"line {number}", f"“{line:.40}” is no keyword or edge.")])

    def field(key: str) -> Numbers:
        if key not in fields:
            raise InputError(f"The file has no {key}.")
        return fields[key]

    size = field("VERTICES").integer("VERTICES", MAX_SITES)
    streets = list[Street]()
    for numbers, serve in edges:
        one, other = (str(numbers.integer("a vertex", size)) for _ in range(2))
        cost = numbers.number("a cost")
        demand = numbers.number("a demand") if serve else None
        numbers.finish()
        streets.append(Street(str(len(streets) + 1), one, other, cost, serve, demand))
    served = sum(street.serve for street in streets)
    for key, found in (("ARISTAS_REQ", served), ("ARISTAS_NOREQ", len(streets) - served)):
        if field(key).integer(key, lower=0) != found:
            raise field(key).error(f"The file lists {found} such edges.")
    depot = str(field("DEPOSITO").integer("DEPOSITO", size))
    data = Round(
        Settings(field("NOMBRE").next_word, units="plain"),
        tuple(Site(str(k), type="" if str(k) == depot else "place") for k in range(1, size + 1)),
        fleet(served, depot, capacity=field("CAPACIDAD").number("CAPACIDAD")),
        streets=tuple(streets),
    )
    note = (
        "As in the published values, VEHICULOS is no limit, and serving a street costs its length."
    )
    return Project("routes", data, notes=(note,))
