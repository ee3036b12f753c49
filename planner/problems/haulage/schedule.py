"""A plan as each truck's day, minute by minute."""

import enum
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from planner.problems.haulage.model import Plan, Trip
from planner.problems.haulage.timing import Route
from planner.problems.haulage.work import HOUR, Load, Shift, Work
from planner.problems.routing.hours import SLACK, Activity, Driver, Spell

DAY = 24 * HOUR


class Doing(enum.Enum):
    """What a truck is doing in a step. The value is what people are shown."""

    EMPTY = "Empty"
    LOADING = "Loading"
    LOADED = "Loaded"
    WAITING = "Waiting"
    UNLOADING = "Unloading"
    BREAK = "Break"


DRIVING = (Doing.EMPTY, Doing.LOADED)
SERVICE = (Doing.LOADING, Doing.UNLOADING)
_ACTIVITIES = dict.fromkeys(DRIVING, Activity.DRIVING) | dict.fromkeys(SERVICE, Activity.OTHER_WORK)


class Step(NamedTuple):
    """A stretch of a truck's day in which it does one thing."""

    doing: Doing
    start: float
    end: float
    site: int
    """Where it happens, or where the truck is bound."""
    load: Load | None
    """None on the way home."""
    km: float = 0
    rests: bool = False
    """It is waiting that counts toward a break."""


class Leg(NamedTuple):
    """A drive between two sites, to fetch or to haul its load, or with none to get home."""

    origin: int
    goal: int
    loaded: bool
    load: Load | None


@dataclass(frozen=True)
class Day:
    """One truck's route, with the legs, steps and costs that follow from its times."""

    work: Work
    route: Route

    @property
    def shift(self) -> Shift:
        return self.route.shift

    @property
    def midnight(self) -> int:
        """When its clock starts, in seconds after that of day 1."""
        return DAY * (self.shift.day - 1)

    @cached_property
    def legs(self) -> list[Leg]:
        legs = []
        here = self.shift.home
        for load in self.route.loads:
            legs += [Leg(here, load.landing, False, load), Leg(load.landing, load.mill, True, load)]
            here = load.mill
        return [*legs, Leg(here, self.shift.home, False, None)]

    @cached_property
    def steps(self) -> list[Step]:
        return list(self._steps())

    @property
    def spells(self) -> list[Spell]:
        """The steps, as the rules on drivers' hours see them."""
        return [
            Spell(step.start, step.end, _ACTIVITIES.get(step.doing, Activity.REST))
            for step in self.steps
        ]

    @property
    def seconds(self) -> float:
        return self.steps[-1].end - self.route.leaves

    def km(self, doing: Doing) -> float:
        return sum(step.km for step in self.steps if step.doing is doing)

    def km_of(self, leg: Leg) -> float:
        """Nothing where there is no way, which the check reports."""
        km = self.work.km(self.shift, leg.origin, leg.goal)
        return km if math.isfinite(km) else 0

    def time(self, *doing: Doing) -> float:
        return sum(step.end - step.start for step in self.steps if step.doing in doing)

    @property
    def cost(self) -> float:
        truck = self.shift.truck
        return (
            (truck.fixed_cost or 0)
            + (truck.empty_cost or 0) * self.km(Doing.EMPTY)
            + (truck.loaded_cost or 0) * self.km(Doing.LOADED)
            + (truck.hour_cost or 0) * self.seconds / HOUR
        )

    @property
    def objective(self) -> float:
        objective = self.work.data.settings.objective
        if objective == "cost":
            return self.cost
        return (
            self.km(Doing.EMPTY) if objective == "empty-distance" else self.time(Doing.EMPTY) / 60
        )

    def trips(self) -> Iterator[Trip]:
        route = self.route
        leaves = self.route.leaves
        for load, loading, unloading in zip(
            route.loads, route.starts[::2], route.starts[1::2], strict=True
        ):
            times = (math.floor(time + 0.5) for time in (leaves, loading, unloading))
            yield Trip(self.shift.truck.name, load.order.name, load.number, *times)
            leaves = unloading + self.work.service[load.mill]

    def _steps(self) -> Iterator[Step]:
        work = self.work
        driver = Driver(self.work.breaks)
        time = self.route.leaves
        for leg, start in zip(self.legs, [*self.route.starts, None], strict=True):
            km = self.km_of(leg)
            seconds = work.drive(self.shift, leg.origin, leg.goal)
            seconds = seconds if math.isfinite(seconds) else 0
            for driving, pause in driver.drive(seconds):
                share = driving / seconds if seconds else 1
                yield Step(
                    DRIVING[leg.loaded], time, time + driving, leg.goal, leg.load, km * share
                )
                time += driving
                if pause:
                    yield Step(Doing.BREAK, time, time + pause, leg.goal, leg.load)
                    time += pause
            if start is not None:
                if start - time > SLACK:
                    rests = driver.wait(start - time)
                    yield Step(Doing.WAITING, time, start, leg.goal, leg.load, rests=rests)
                time = start + work.service[leg.goal]
                yield Step(SERVICE[leg.loaded], start, time, leg.goal, leg.load)


def plan_of(days: Iterable[Day]) -> Plan:
    return tuple(
        trip for day in sorted(days, key=lambda day: day.shift.index) for trip in day.trips()
    )


class Service(NamedTuple):
    """A loading or an unloading, with the truck's day that it is a step of."""

    step: Step
    day: Day

    @property
    def step_before(self) -> Step:
        return self.day.steps[self.day.steps.index(self.step) - 1]


def services(days: Iterable[Day]) -> dict[tuple[int, int], list[Service]]:
    """The loadings and unloadings by day and site, in order of time."""
    found = defaultdict(list)
    for day in days:
        for step in day.steps:
            if step.doing in SERVICE:
                found[day.shift.day, step.site].append(Service(step, day))
    return {key: sorted(found[key], key=lambda each: each.step.start) for key in sorted(found)}


def in_bays(steps: Sequence[Step]) -> list[int]:
    """A bay for each service at one site, counting from 0, with as few bays as will do."""
    free_at: list[float] = []
    bays = []
    for step in steps:
        bay = next(
            (k for k, time in enumerate(free_at) if time <= step.start + SLACK), len(free_at)
        )
        free_at[bay : bay + 1] = [step.end]
        bays.append(bay)
    return bays
