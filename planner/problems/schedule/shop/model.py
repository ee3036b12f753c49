"""A job shop, as tables."""

from dataclasses import dataclass

from planner.files.cells import Integer, Number, Ref, Text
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

MAX_STEPS = 100_000
_RATE = Number(measure="money")


@dataclass(frozen=True)
class Settings(Calendar):
    """The calendar, and which of the two objectives counts."""

    objective: str = choice_column(
        "Objective",
        ("makespan", "cost"),
        "The earliest end of all work, or the least cost of the jobs.",
    )


@dataclass(frozen=True)
class Step:
    """An operation: one visit of a job to a machine. A job may visit a machine again."""

    job: str = column("Job", Ref("jobs"), required=True, vital=True, block=True, aliases=("Order",))
    machine: str = column(
        "Machine", Ref("machines"), required=True, vital=True, aliases=("Work centre", "Station")
    )
    duration: int | None = time_column(
        "Duration", required=True, aliases=("Time", "Processing time", "Hours", "Minutes")
    )
    step: int | None = column(
        "Step",
        Integer(1, MAX_STEPS),
        "A job's steps are done in this order. Blank: the next.",
        aliases=("Operation", "Sequence"),
    )
    note: str = note_column()


@dataclass(frozen=True)
class Job:
    """Its steps are done one after another. Its due date, deadline and costs are for the last."""

    name: str = name_column("Job", "Order")
    release: int = time_column("Release", "No step starts earlier.", default=0, aliases=("Ready",))
    due: int | None = time_column("Due", "It should end then.", aliases=("Due date",))
    deadline: int | None = time_column("Deadline", "It must end by then.")
    late_cost: float = column(
        "Late cost", _RATE, "For each unit of time after Due.", default=1.0, aliases=("Weight",)
    )
    early_cost: float = column("Early cost", _RATE, "For each unit before Due.", default=0.0)
    flow_cost: float = column(
        "Flow cost", _RATE, "For each unit from Release to its end.", default=0.0
    )
    product: str = column(
        "Product", Text(), "For Set-ups. Blank: the job's name.", aliases=("Family",)
    )
    note: str = note_column()


@dataclass(frozen=True)
class Machine:
    """It does one step at a time, and breaks none off."""

    name: str = name_column("Machine")
    note: str = note_column()


@dataclass(frozen=True)
class SetUp:
    """A sequence-dependent set-up time. `set_up_keys` says which row counts if several fit."""

    from_: str = column("From", Text(), "A product. Blank: any other, and the start.")
    to: str = column("To", Text(), "A product. Blank: any other.")
    time: int | None = time_column("Time", required=True, aliases=("Duration",))
    machine: str = column("Machine", Ref("machines"), "Blank: all.", vital=True)


@dataclass(frozen=True)
class Booking:
    """When a step runs. `machine` and `end` are for the reader, and follow from the data."""

    job: str = column("Job", Ref("jobs"), required=True, vital=True)
    step: int | None = column("Step", Integer(1, MAX_STEPS), required=True)
    machine: str = column("Machine", Ref("machines"))
    start: int | None = booked_time_column("Start", required=True)
    end: int | None = booked_time_column("End")


@dataclass(frozen=True)
class Shop:
    """A job shop's data. With one step a job on one machine, it is a single-machine problem."""

    settings: Settings = Settings()
    steps: tuple[Step, ...] = table(
        Step,
        "Steps",
        "step",
        "One row for each visit of a job to a machine.",
        aliases=("Operations", "Routing"),
        usual=True,
    )
    jobs: tuple[Job, ...] = table(
        Job, "Jobs", "job", "A new job typed in Steps is added here.", implied=True, labels=True
    )
    machines: tuple[Machine, ...] = table(
        Machine, "Machines", "machine", "Each does one step at a time.", implied=True
    )
    set_ups: tuple[SetUp, ...] = table(
        SetUp,
        "Set-ups",
        "set-up",
        "The time to change a machine from one product to another.",
        aliases=("Changeovers",),
        square=True,
    )
    pins: tuple[Booking, ...] = table(
        Booking, "Pins", "pin", "Steps that stay where they are.", hidden=True
    )


SCHEMA = Schema(Shop, Table(Booking, "Schedule", "booking", key="plan"))
ShopProject = Project[Shop, Booking]
