"""Solutions as VRPLIB writes them. Route k is the k-th vehicle's, and sites count from 0."""

import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from planner.files.disk import write_bytes
from planner.files.errors import InputError
from planner.files.numbers import Numbers, reading
from planner.problems.routes.case import case_of
from planner.problems.routes.check import check
from planner.problems.routes.model import Plan, Round, RoundProject, Visit
from planner.problems.routes.tours import plan_of, tours_of

_ROUTE = re.compile(r"(?i)\s*Route\s*#?\s*(\S+?)\s*:(.*)")


def _visits(data: Round, text: str) -> Plan:
    visits = []
    seen = set()
    for number, line in enumerate(text.split("\n"), 1):
        if route := _ROUTE.fullmatch(line):
            numbers = Numbers(" ".join(route.groups()), number, "line")
            vehicle = data.vehicles[numbers.integer("a vehicle's number", len(data.vehicles)) - 1]
            if vehicle.name in seen:
                raise numbers.error("An earlier route has this number too.")
            seen.add(vehicle.name)
            while numbers.left:
                site = data.sites[numbers.integer("a stop", len(data.sites) - 1, 0)]
                visits.append(Visit(vehicle.name, site.name))
        elif line.strip() and not line.strip()[0].isalpha():
            raise Numbers("", number).error("This line belongs to no route.")
    if not seen:
        raise InputError("It has no line such as “Route #1: 3 1 2”.")
    return tuple(visits)


def read(project: RoundProject, path: Path) -> Plan:
    return reading(lambda text: _visits(project.data, text))(path)


def write(project: RoundProject, path: Path, parts: Collection[str]) -> list[str]:
    case = case_of(project.data)
    tours = tours_of(case, project.plan)
    plan = plan_of(tours.values())
    bare = [replace(visit, ride="", street="") for visit in plan]
    if case.data.streets or plan_of(tours_of(case, bare).values()) != plan:
        raise InputError("This format names only sites, and cannot tell the stops apart. Use .csv.")
    alike = len({replace(vehicle, name="") for vehicle in case.data.vehicles}) == 1
    lines = [
        f"Route #{number if alike and not case.data.pins else shift.index + 1}: "
        + " ".join(str(call.site) for call in tour.calls)
        for number, (shift, tour) in enumerate(tours.items(), 1)
    ]
    verdict = check(case, plan)
    lines.append(f"Cost {verdict.in_own_sense(verdict.score.objective):.10g}\n")
    write_bytes(path, "\n".join(lines).encode())
    return []
