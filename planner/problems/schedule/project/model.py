"""A project, as tables."""

import math
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

from planner.files.cells import (
    Cell,
    Integer,
    Known,
    Ref,
    Refs,
    Renames,
    expect,
    match_name,
    quote,
    split_list,
)
from planner.files.project import Project
from planner.files.tables import (
    Schema,
    Table,
    choice_column,
    column,
    name_column,
    note_column,
    table,
)
from planner.problems.schedule.calendar import Calendar, booked_time_column, time_column

MAX_AMOUNT = 10**9
Needs = tuple[tuple[str, int], ...]
"""Resources by name, each with an amount."""

_SHARE = re.compile(r"(?P<name>.+?)\s*[\[(]?\s*(?P<amount>\d{1,9}([.,]\d+)?)\s*%\s*[\])]?")
_COUNTED = (
    _SHARE,
    re.compile(r"(?P<name>.*?)(\s+x\s*|[\s:=×]+)(?P<amount>[0-9]{1,9})", re.DOTALL),
    re.compile(r"(?P<name>.+?)\s*[\[(](?P<amount>[0-9]{1,9})[\])]"),
    re.compile(r"(?P<amount>[0-9]{1,9})\s*[x×]?\s+(?P<name>.+)"),
)
"""Such as "Crew[200%]", "Crew 2", "Crew (2)" and "2 Crew"."""
_LINK = re.compile(r".+?\s*((FS|SS|FF|SF)\s*([+-].*)?|[+-]\s*\d+\s*(d|days?|h|w|wks?|%))")


@dataclass(frozen=True)
class Amounts(Cell[Needs]):
    """Typed as "Crew 2; Crane". A resource alone means one of it."""

    blank = ()

    def parse(self, text: str, known: Known) -> Needs:
        names = known.get("resources", ())
        is_one_name = match_name(text, names) in names
        amounts: dict[str, int] = {}
        for part in split_list(text, ";" if ";" in text or is_one_name else ","):
            name, amount = _need(part, names)
            if name in amounts:
                raise ValueError(f"“{name}” is there twice.")
            amounts[name] = amount
        return tuple(amounts.items())

    def show(self, value: Needs, known: Known) -> str:
        return "; ".join(quote(f"{name}: {amount}", ';,"') for name, amount in value)

    def dump(self, value: Needs) -> Any:
        return dict(value)

    def load(self, saved: Any) -> Needs:
        return tuple((name, expect(amount, int)) for name, amount in expect(saved, dict).items())

    def fault(self, value: Needs) -> str | None:
        in_range = all(0 <= amount <= MAX_AMOUNT for _, amount in value)
        return None if in_range else "An amount is out of range."

    def references(self, value: Needs) -> Iterable[tuple[str, str]]:
        return [("resources", name) for name, _ in value]

    def follow(self, value: Needs, table: str, renames: Renames) -> Needs:
        if table != "resources":
            return value
        return tuple(
            {new: amount for name, amount in value if (new := renames.get(name, name))}.items()
        )


def _need(text: str, names: Collection[str]) -> tuple[str, int]:
    found = next(filter(None, (pattern.fullmatch(text.strip()) for pattern in _COUNTED)), None)
    if found is None or match_name(text, names) in names:
        return match_name(text, names), 1
    name = match_name(found["name"], names)
    if found.re is not _SHARE:
        return name, int(found["amount"])
    share = float(found["amount"].replace(",", ".")) / 100
    if not share.is_integer():
        raise ValueError(
            f"“{text.strip()}” takes a share of {name}, and only whole ones are booked. Write "
            f"“{name} {math.ceil(share)}”, or count in parts and raise its Capacity to match."
        )
    return name, int(share)


@dataclass(frozen=True)
class Predecessors(Refs):
    """Tasks that must end first. Other programs write a link's type and lag after the name."""

    table: str = "tasks"

    def parse(self, text: str, known: Known) -> tuple[str, ...]:
        tasks = known.get(self.table, ())
        # FS with no lag is the usual link, from one task's finish to the other's start.
        names = tuple(
            name if name in tasks else match_name(re.sub(r"(?<=\d) ?FS$", "", name), tasks)
            for name in super().parse(text, known)
        )
        for name in names:
            if name not in tasks and _LINK.fullmatch(name):
                raise ValueError(
                    f"“{name}” has a type of link or a lag, and only end-to-start links with no "
                    "lag are planned. Give the task alone, and make any wait a task of its own."
                )
        return names


@dataclass(frozen=True)
class Settings(Calendar):
    """A project counts in days unless it says otherwise."""

    unit: str = choice_column("Unit", ("days", "hours", "minutes"), "Of all durations and times.")


@dataclass(frozen=True)
class Task:
    """A piece of work that runs without a break. It names its predecessors and resources."""

    name: str = name_column("Task", "Activity")
    duration: int | None = time_column("Duration", required=True, aliases=("Days", "Length"))
    after: tuple[str, ...] = column(
        "After",
        Predecessors(),
        "The tasks that must end first. Put ; between several.",
        aliases=("Predecessors", "Depends on"),
    )
    needs: Needs = column(
        "Needs", Amounts(), "Like “Crew 2; Crane”.", aliases=("Resources", "Uses")
    )
    release: int = time_column("Not before", default=0, aliases=("Release",))
    deadline: int | None = time_column("Deadline", "It must end by then.")
    note: str = note_column()


@dataclass(frozen=True)
class Resource:
    """People or equipment of one sort. Tasks that overlap must not need more than there are."""

    name: str = name_column("Resource")
    capacity: int = column(
        "Capacity",
        Integer(0, MAX_AMOUNT),
        "How many there are.",
        default=1,
        aliases=("Available", "Units"),
    )
    note: str = note_column()


@dataclass(frozen=True)
class Booking:
    """When a task runs. Only `start` counts: `end` follows from the task's duration."""

    task: str = column("Task", Ref("tasks"), naming=True, required=True, vital=True)
    start: int | None = booked_time_column("Start", required=True)
    end: int | None = booked_time_column("End")


@dataclass(frozen=True)
class Works:
    """A project's data. It is not called a project, as that is any kind's data with its plan."""

    settings: Settings = Settings()
    tasks: tuple[Task, ...] = table(
        Task,
        "Tasks",
        "task",
        "One row for each piece of work.",
        aliases=("Activities",),
        usual=True,
    )
    resources: tuple[Resource, ...] = table(
        Resource, "Resources", "resource", "People and equipment that tasks share.", implied=True
    )
    pins: tuple[Booking, ...] = table(
        Booking, "Pins", "pin", "Tasks that stay where they are.", hidden=True
    )


SCHEMA = Schema(Works, Table(Booking, "Schedule", "booking", key="plan"))
WorksProject = Project[Works, Booking]
