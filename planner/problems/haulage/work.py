"""A haulier's data with its names looked up: single loads, and each truck's shift on each day.

Times are seconds after the day's midnight.
"""

import enum
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from planner.files.memo import last_results
from planner.geo.profile import Profile, log_truck
from planner.problems.common.places import Places
from planner.problems.haulage.model import Haulage, Order, Settings, Site, Trip, Truck
from planner.problems.routing.hours import BreakRule

HOUR = 3600
NO_LIMIT = 400 * HOUR
CHANGE_COST = 1000
"""What a replan adds to the objective for each load that it moves."""


class TimeWindow(NamedTuple):
    """The earliest and the latest start of a service."""

    opens: float
    closes: float


class Obstacle(enum.Enum):
    """What keeps a truck from a load at any time."""

    PAYLOAD = enum.auto()
    WEIGHT_LIMIT = enum.auto()
    NO_CRANE = enum.auto()
    NO_ROAD = enum.auto()


class Closure(enum.Enum):
    """Why a shift takes no further loads. The value follows the truck's name in a sentence."""

    SWITCHED_OFF = "is switched off"
    BROKEN_DOWN = "has broken down"
    DAY_ENDED = "has ended its day"


class AgreedPlace(NamedTuple):
    """Where a load stood before the replan."""

    shift: "Shift"
    position: int


@dataclass(eq=False)
class Load:
    """One truckload of an order. `number` counts within the order, and `index` among all loads."""

    index: int
    order: Order
    number: int
    landing: int
    mill: int
    worth: float
    """What leaving it over adds to the violation: 1 for the highest priority."""
    pinned_to: str = ""
    agreed: AgreedPlace | None = None
    begun: Trip | None = None
    """Set if it was under way or done at the replan. Its times are then facts."""

    @property
    def title(self) -> str:
        return f"{self.order.name}/{self.number}" if self.order.loads > 1 else self.order.name

    @property
    def earliest(self) -> int:
        return 60 * (self.order.earliest or 0)

    @property
    def latest(self) -> float:
        return seconds(self.order.latest)


@dataclass(eq=False)
class Shift:
    """One truck on one day, with its limits. Its route always begins with the loads in `begun`."""

    index: int
    truck: Truck
    day: int
    home: int
    layer: int
    """Of the roads: which matrix of drives suits its weight and height."""
    earliest: float
    until: float
    max_duration: float
    max_driving: float
    begun: list[Load] = field(default_factory=list)
    closed: Closure | None = None


def seconds(minutes: float | None) -> float:
    """A limit, of which a blank is none."""
    return NO_LIMIT if minutes is None else 60 * minutes


def _hours(limit: float | None) -> float:
    return NO_LIMIT if limit is None else HOUR * limit


def opening_hours(site: Site) -> list[TimeWindow]:
    """In order, with those that overlap joined."""
    given: list[tuple[float, float | None]] = list(site.more_hours)
    if not given or (site.opens, site.closes) != (None, None):
        given.append((site.opens or 0, site.closes))
    windows: list[TimeWindow] = []
    for window in sorted(TimeWindow(60 * opens, seconds(closes)) for opens, closes in given):
        if windows and window.opens <= windows[-1].closes:
            windows[-1] = windows[-1]._replace(closes=max(windows[-1].closes, window.closes))
        else:
            windows.append(window)
    return windows


def _break_rule(settings: Settings) -> BreakRule | None:
    if settings.breaks != "eu":
        return None
    return BreakRule(
        max_driving=HOUR * settings.break_after,
        whole_break=60 * settings.break_minutes,
        first_part=60 * settings.first_part,
        second_part=60 * settings.second_part,
    )


def _profiles(data: Haulage) -> dict[str, Profile]:
    """With no gross weight, a truck counts as its payload, or else as the heaviest load."""
    loads = [data.settings.load_tonnes, *(order.tonnes for order in data.orders)]
    heaviest = max(filter(None, loads), default=None)
    return {
        truck.name: log_truck(truck.gross or truck.payload or heaviest, truck.height)
        for truck in data.trucks
    }


class Work:
    """The loads to be hauled and the shifts to haul them in. It is built from data with no bad
    cells, and does not change afterwards."""

    def __init__(self, data: Haulage) -> None:
        self.data = data
        self.sites = data.sites
        self.profiles = _profiles(data)
        """By the truck's name."""
        self.places = Places(data, frozenset(self.profiles.values() or [log_truck()]))
        self.site_index = {site.name: index for index, site in enumerate(data.sites)}
        self.windows = [opening_hours(site) for site in data.sites]
        self.service = [round(60 * (site.service or 0)) for site in data.sites]
        self.bays = [
            (site.bays or 0) if self.service[k] else 0 for k, site in enumerate(data.sites)
        ]
        """0 where there is no queue."""
        self.breaks = _break_rule(data.settings)
        self.loads = list(self._loads())
        self._numbered = {(load.order.name, load.number): load for load in self.loads}
        self._day_of = {order.name: order.day for order in data.orders}
        self.days = sorted({order.day for order in data.orders}) or [1]
        self.shifts = {(shift.truck.name, shift.day): shift for shift in self._shifts()}
        for _, load, shift in self.identified(data.pins):
            if load:
                load.pinned_to = shift.truck.name
        if data.replan:
            self._freeze(data.replan[0].day, 60 * (data.replan[0].time or 0))

    def km(self, shift: Shift, origin: int, goal: int) -> float:
        return self.places.travel.km.item(shift.layer, origin, goal)

    def drive(self, shift: Shift, origin: int, goal: int) -> float:
        return self.places.travel.seconds.item(shift.layer, origin, goal)

    def max_visits(self, site: int) -> float:
        """How many trucks a site's bays can serve in a day."""
        if not self.bays[site]:
            return math.inf
        starts = 0.0
        for opens, closes in self.windows[site]:
            last_start = 24 * HOUR - 1 if closes == NO_LIMIT else closes
            starts += (last_start - opens) // self.service[site] + 1
        return self.bays[site] * starts

    def identified(self, trips: Sequence[Trip]) -> Iterator[tuple[Trip, Load | None, Shift]]:
        """A trip with no number takes the next free one. A load too many is None."""
        claimed = {(trip.order, trip.load) for trip in trips}
        last: Counter[str] = Counter()
        seen = set()
        for trip in trips:
            number = trip.load
            while number is None or (trip.load is None and (trip.order, number) in claimed):
                last[trip.order] += 1
                number = last[trip.order]
            load = self._numbered.get((trip.order, number))
            yield (
                trip,
                None if load in seen else load,
                self.shifts[trip.truck, self._day_of[trip.order]],
            )
            seen.add(load)

    def weight(self, load: Load, truck: Truck) -> float:
        """The least that the truck can weigh with the load, for the limits of sites."""
        known = max(truck.gross or truck.payload or 0, load.order.tonnes or 0)
        return known or self.profiles[truck.name].tonnes

    def unfit(self, load: Load, shift: Shift) -> Obstacle | None:
        """The first thing that keeps the shift's truck from the load, if any does."""
        truck = shift.truck
        ends = (self.sites[load.landing], self.sites[load.mill])
        if truck.payload is not None and (load.order.tonnes or 0) > truck.payload:
            return Obstacle.PAYLOAD
        limits = [site.most_tonnes for site in ends if site.most_tonnes is not None]
        if limits and self.weight(load, truck) > min(limits):
            return Obstacle.WEIGHT_LIMIT
        if not truck.crane and any(site.bays == 0 for site in ends):
            return Obstacle.NO_CRANE
        return Obstacle.NO_ROAD if math.isinf(self.drive(shift, load.landing, load.mill)) else None

    def weakest_site(self, load: Load) -> Site:
        """Of its landing and its mill, the one with the lower weight limit."""
        ends = (self.sites[load.landing], self.sites[load.mill])
        return min(
            ends, key=lambda site: math.inf if site.most_tonnes is None else site.most_tonnes
        )

    def _loads(self) -> Iterator[Load]:
        orders = self.data.orders
        ranks = sorted({order.priority for order in orders}, reverse=True)
        # One load outweighs all those below it, as far as sums of doubles stay exact.
        total_bits = sum(order.loads for order in orders).bit_length()
        step = min(total_bits, (52 - total_bits) // max(1, len(ranks) - 1))
        numbered = ((order, number) for order in orders for number in range(1, order.loads + 1))
        for index, (order, number) in enumerate(numbered):
            worth = 2.0 ** (-step * ranks.index(order.priority))
            yield Load(
                index,
                order,
                number,
                self.site_index[order.landing],
                self.site_index[order.mill],
                worth,
            )

    def _shifts(self) -> Iterator[Shift]:
        data = self.data
        daily = HOUR * data.settings.daily_driving if self.breaks else NO_LIMIT
        for index, (day, truck) in enumerate(product(self.days, data.trucks)):
            earliest = 60 * (truck.starts or 0)
            # With several days, one must end before the next begins.
            until = min(seconds(truck.until), earliest + 24 * HOUR if self.days[1:] else NO_LIMIT)
            yield Shift(
                index=index,
                truck=truck,
                day=day,
                home=self.site_index[truck.home],
                layer=self.places.travel.layer(self.profiles[truck.name]),
                earliest=earliest,
                until=until,
                max_duration=_hours(truck.most_hours),
                max_driving=min(daily, _hours(truck.driving_hours)),
                closed=None if truck.active else Closure.SWITCHED_OFF,
            )

    def _freeze(self, today: int, now: int) -> None:
        """Mark what had begun at the replan, and close the shifts that can take no more."""
        broken = {(row.truck, row.day) for row in self.data.breakdowns}
        agreed: dict[Shift, list[tuple[Trip, Load]]] = defaultdict(list)
        for trip, load, shift in self.identified(self.data.agreed):
            if load and None not in (trip.leaves, trip.loading, trip.unloading):
                load.agreed = AgreedPlace(shift, len(agreed[shift]))
                agreed[shift].append((trip, load))
        for key, shift in self.shifts.items():
            # On the shift's own clock, by which all of an earlier day is past.
            moment = now if shift.day == today else math.inf if shift.day < today else -math.inf
            for trip, load in agreed[shift]:
                # A truck that has broken down keeps only what it has begun to load.
                if ((trip.loading if key in broken else trip.leaves) or 0) < moment:
                    load.begun = trip
                    shift.begun.append(load)
            last = shift.begun[-1] if shift.begun else None
            unloading = (last.begun.unloading or 0) if last and last.begun else 0
            if key in broken:
                shift.closed = Closure.BROKEN_DOWN
            elif shift.day < today or (last and unloading + self.service[last.mill] < moment):
                shift.closed = Closure.DAY_ENDED
            elif not last:
                shift.earliest = max(shift.earliest, moment)


@last_results
def work_of(data: Haulage) -> Work:
    return Work(data)
