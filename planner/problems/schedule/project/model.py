"""A project, as tables."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from planner.files.cells import (
    Cell,
    Known,
    Ref,
    Refs,
    Renames,
    Whole,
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
from planner.problems.schedule.clock import LATEST, Calendar, time_column

Needs = tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class Amounts(Cell[Needs]):
    """Typed as "Crew 2; Crane". A resource alone means one of it."""

    blank = ()

    def parse(self, text: str, known: Known) -> Needs:
        names, amounts = known.get("resources", ()), {}
        for part in split_list(
            text, ";" if ";" in text or match_name(text, names) in names else ","
        ):
            found = re.fullmatch(r"(.*?)[\s:=×]+([0-9]{1,9})\s*", part, re.DOTALL)
            counted = found and match_name(part, names) not in names
            name = match_name(found[1] if found and counted else part, names)
            if name in amounts:
                raise ValueError(f"“{name}” is there twice.")
            amounts[name] = int(found[2]) if found and counted else 1
        return tuple(amounts.items())

    def show(self, value: Needs, known: Known) -> str:
        return "; ".join(quote(f"{name}: {amount}", ';,"') for name, amount in value)

    def dump(self, value: Needs) -> Any:
        return dict(value)

    def load(self, saved: Any) -> Needs:
        return tuple((name, expect(amount, int)) for name, amount in expect(saved, dict).items())

    def fault(self, value: Needs) -> str | None:
        return (
            None
            if all(0 <= amount <= LATEST for _, amount in value)
            else "An amount is out of range."
        )

    def references(self, value: Needs) -> Iterable[tuple[str, str]]:
        return [("resources", name) for name, _ in value]

    def follow(self, value: Needs, table: str, renames: Renames) -> Needs:
        if table != "resources":
            return value
        return tuple(
            {new: amount for name, amount in value if (new := renames.get(name, name))}.items()
        )


@dataclass(frozen=True)
class Settings(Calendar):
    unit: str = choice_column("Unit", ("days", "hours", "minutes"), "Of all durations and times.")


@dataclass(frozen=True)
class Task:
    name: str = name_column("Task", "Activity")
    duration: int | None = time_column("Duration", required=True, aliases=("Days", "Length"))
    after: tuple[str, ...] = column(
        "After",
        Refs("tasks"),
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
    name: str = name_column("Resource")
    capacity: int = column(
        "Capacity",
        Whole(0, LATEST),
        "How many there are.",
        default=1,
        aliases=("Available", "Units"),
    )
    note: str = note_column()


@dataclass(frozen=True)
class Booking:
    task: str = column("Task", Ref("tasks"), naming=True, required=True, vital=True)
    start: int | None = column("Start", Whole(0, 10**15), required=True)
    end: int | None = column("End", Whole(0, 10**15))


@dataclass(frozen=True)
class Works:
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
