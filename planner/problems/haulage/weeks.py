"""Reading the weekly instances of Abdellaoui, Benabbou, El Hallaoui, Aubé and Amazouz (2026)."""

import datetime
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from planner.files.disk import read_bytes
from planner.files.errors import InputError
from planner.files.glance import Glance
from planner.files.project import Project
from planner.files.validation import bad_cells
from planner.geo.tables import USUAL_SPEEDS, Distance
from planner.problems.haulage.model import (
    SCHEMA,
    Haulage,
    HaulageProject,
    Need,
    Settings,
    Site,
    Stock,
    Truck,
)
from planner.problems.haulage.supply import with_orders
from planner.problems.haulage.validation import cross_check

LOADING_MINUTES = 45
MAX_HOURS = 14
_SETS = {"forest": "forests", "mill": "mills", "homebase": "home_bases"}
_OWN_KEYS = (b'"week_dates"', b'"mills_info"', b'"home_bases_info"', b'"supply_s_fp"')
_ASSUMED = (
    f"The file gives no loading time, bays or driver hours. Assumed: {LOADING_MINUTES} minutes to "
    f"load, one truck in each of a mill's slots, and {MAX_HOURS} hours a day for a truck."
)


def is_week(file: Glance) -> bool:
    """By keys that no other JSON file has. One is enough, so that a damaged week is told so."""
    return any(key in file.content for key in _OWN_KEYS)


def read_week(path: Path) -> HaulageProject:
    try:
        data = _week(json.loads(read_bytes(path)))
        bad = list(bad_cells(SCHEMA, data)) or list(cross_check(data))
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"Line {error.lineno} is not JSON ({error.msg}).", path) from error
    except KeyError as error:
        raise InputError(f"This is not a log-truck week: it has no {error}.", path) from error
    except (
        AttributeError,
        IndexError,
        OverflowError,
        RecursionError,
        TypeError,
        ValueError,
    ) as error:
        raise InputError(f"This is not a whole log-truck week ({error}).", path) from error
    if bad:
        raise InputError((cell.fault(SCHEMA) for cell in bad), path)
    return with_orders(Project("haulage", data, notes=(_ASSUMED,)))


def _week(week: dict[str, Any]) -> Haulage:
    first, last = map(datetime.date.fromisoformat, week["metadata"]["week_dates"].split("|"))
    home_of = {
        truck: str(home["id"]) for home in week["home_bases_info"] for truck in home["vehicles"]
    }
    trucks = (
        Truck(
            str(t["id"]),
            home_of.get(t["id"], ""),
            float(t["capacity_GMT"]),
            most_hours=MAX_HOURS,
            crane=bool(t["self_loading"]),
        )
        for t in week["vehicles_info"]
    )
    return Haulage(
        settings=Settings(
            str(week["metadata"]["instance_id"]), days=(last - first).days + 1, date=first
        ),
        sites=(
            *map(_mill, week["mills_info"]),
            *(
                Site(str(name), "landing", service=LOADING_MINUTES)
                for name in week["sets"]["forests"]
            ),
            *(Site(str(name), "home") for name in week["sets"]["home_bases"]),
        ),
        trucks=tuple(trucks),
        stocks=tuple(Stock(*row) for row in _tonnes(week["supply_s_fp"])),
        demand=tuple(Need(*row) for row in _tonnes(week["demand_d_mp"])),
        distances=tuple(_distances(week)),
        speeds=USUAL_SPEEDS,
    )


def _mill(mill: dict[str, Any]) -> Site:
    """Slots that follow one another are one opening, whose last start is that of its last slot."""
    slots = [
        (int(a), int(b))
        for a, b in zip(mill["interval_starts_min"], mill["interval_ends_min"], strict=True)
    ]
    openings: list[list[int]] = []
    end_before = None
    for start, end in slots:
        if start != end_before:
            openings.append([])
        openings[-1].append(start)
        end_before = end
    windows = [(starts[0], starts[-1]) for starts in openings]
    opens, closes = windows[0]
    return Site(
        str(mill["id"]),
        "mill",
        opens,
        closes,
        max(b - a for a, b in slots),
        bays=1,
        more_hours=tuple(windows[1:]),
    )


def _tonnes(amounts: dict[str, float]) -> Iterator[tuple[str, str, float]]:
    for key, tonnes in amounts.items():
        site, product = key.split("|")
        if tonnes:
            yield site, product, float(tonnes)


def _distances(week: dict[str, Any]) -> Iterator[Distance]:
    for name, km in week["distance_matrices"].items():
        name = name.removesuffix("_km")
        origins, goals = (week["sets"][_SETS[end]] for end in name.split("_to_"))
        for origin, *rows in zip(origins, km, week["time_matrices"][f"{name}_min"], strict=True):
            for goal, distance, minutes in zip(goals, *rows, strict=True):
                yield Distance(str(origin), str(goal), float(distance), float(minutes))
