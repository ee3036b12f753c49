"""The tables as jobs to be done and shifts to do them in. Times are in minutes."""

import enum
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from planner.files.memo import last_results
from planner.problems.common.findings import Link
from planner.problems.routes.ground import Ground
from planner.problems.routes.model import Ride, Round, Site, Street, Vehicle, Visit


class Action(enum.Enum):
    """What is done at a call: serving a customer, a ride's pickup or delivery, or a street."""

    CUSTOMER = enum.auto()
    PICKUP = enum.auto()
    DELIVERY = enum.auto()
    STREET = enum.auto()


_VERBS = {
    Action.CUSTOMER: "Visit",
    Action.PICKUP: "Fetch",
    Action.DELIVERY: "Bring",
    Action.STREET: "Serve",
}


class Rates(NamedTuple):
    """What the objective counts for using a vehicle at all, and for its distance and its time."""

    fixed: float
    per_km: float
    per_minute: float


@dataclass(eq=False)
class Job:
    """A customer, a ride or a street. `calls` has a ride's pickup and then its delivery."""

    title: str
    link: Link
    calls: list["Call"] = field(default_factory=list)
    max_ride: float = math.inf
    price: float | None = None
    """What it costs to leave it to a taxi."""
    pin: "Shift | None" = None
    note: str = ""
    """That of a ride or a street. A customer's is its site's."""


@dataclass(eq=False)
class Call:
    """One stop of a tour. Its service starts between `opens` and `closes`, at `site`."""

    job: Job
    site: int
    leaves_from: int
    """The same site, but for a street, where it is the other end."""
    opens: float
    closes: float
    service: float
    action: Action
    load_change: float
    demand: float = 0
    """What is brought to it from the depot."""
    chairs: int = 0
    """The change in the wheelchairs on board."""
    km: float = 0
    index: int = 0
    turned: "Call | None" = None
    """The same street, served the other way."""

    @property
    def verb(self) -> str:
        return _VERBS[self.action]

    @property
    def title(self) -> str:
        return f"{self.verb} {self.job.title}"


@dataclass(eq=False)
class Shift:
    """A vehicle's one tour, from the site `home` to the site `end`. A blank limit is infinite."""

    index: int
    vehicle: Vehicle
    home: int
    end: int
    opens: float
    closes: float
    max_duration: float
    capacity: float
    rates: Rates
    loading: float = 0
    """The minutes at its depot before it leaves. `opens` allows for them."""

    @property
    def name(self) -> str:
        return self.vehicle.name


def _limit(value: float | None) -> float:
    return math.inf if value is None else value


def types_of(data: Round) -> list[str]:
    """Each site's type, which follows from its use where the cell is blank."""
    depots = {name for vehicle in data.vehicles for name in (vehicle.depot, vehicle.ends)}
    places = {name for ride in data.rides for name in (ride.origin, ride.goal)}
    places |= {name for street in data.streets for name in (street.one, street.other)}

    def implied(site: Site) -> str:
        if site.name in depots:
            return "depot"
        return "place" if site.name in places and not site.demand else "customer"

    return [site.type or implied(site) for site in data.sites]


class DeliveryCase:
    """The jobs to be done and the shifts to do them in, from data with no bad cells.

    A call's `index` is its place in `calls`, where a ride's delivery follows its pickup.
    """

    def __init__(self, data: Round) -> None:
        self.data = data
        self.ground = Ground(data)
        self.types = types_of(data)
        self.by_cost = data.settings.objective == "cost"
        self.carries_goods = "customer" in self.types or any(row.serve for row in data.streets)
        """Whether anything is loaded at the depots. Rides are not."""
        self.shifts = {row.name: self._shift(k, row) for k, row in enumerate(data.vehicles)}
        sites = zip(data.sites, self.types, strict=True)
        streets = zip(data.streets, self.ground.lengths, strict=True)
        self.jobs = [
            *(self._customer(site) for site, kind in sites if kind == "customer"),
            *map(self._ride, data.rides),
            *(self._street(street, km) for street, km in streets if street.serve),
        ]
        self.calls = [call for job in self.jobs for call in job.calls]
        self._at = defaultdict[int, list[Call]](list)
        for index, call in enumerate(self.calls):
            for way in filter(None, (call, call.turned)):
                way.index = index
                self._at[way.site].append(way)
        for pin, found in self.identified(data.pins):
            if found:
                found.job.pin = self.shifts[pin.vehicle]
        self.tier = self._tier() if data.settings.objective == "vehicles-first" else None
        """What the score counts for each vehicle, if the fewest come first."""

    def _tier(self) -> float:
        """A round number above any plan's distance."""
        km = self.ground.km
        longest = 2 * len(self.calls) * km[km < math.inf].max(initial=0)
        return float(10 ** math.ceil(math.log10(longest + sum(c.km for c in self.calls) + 2)))

    def _shift(self, index: int, row: Vehicle) -> Shift:
        home, end = (self.ground.index[name] for name in (row.depot, row.ends or row.depot))
        costs = Rates(row.fixed_cost or 0, row.km_cost, (row.hour_cost or 0) / 60)
        loads_there = self.carries_goods and self.types[home] == "depot"
        loading = (self.data.sites[home].service or 0) if loads_there else 0
        return Shift(
            index=index,
            vehicle=row,
            home=home,
            end=end,
            opens=max(row.starts or 0, self.data.sites[home].opens or 0) + loading,
            closes=min(_limit(row.until), _limit(self.data.sites[end].closes)),
            max_duration=60 * _limit(row.most_hours),
            capacity=_limit(row.capacity),
            rates=costs if self.by_cost else Rates(fixed=0, per_km=1, per_minute=0),
            loading=loading,
        )

    def _call(self, job: Job, name: str, action: Action, change: float) -> Call:
        site = self.data.sites[at := self.ground.index[name]]
        call = Call(
            job, at, at, site.opens or 0, _limit(site.closes), site.service or 0, action, change
        )
        job.calls.append(call)
        return call

    def _customer(self, site: Site) -> Job:
        job = Job(site.name, Link("sites", site.name))
        demand = site.demand or 0
        self._call(job, site.name, Action.CUSTOMER, -demand).demand = demand
        return job

    def _ride(self, ride: Ride) -> Job:
        job = Job(
            ride.name, Link("rides", ride.name), max_ride=_limit(ride.longest), note=ride.note
        )
        job.price = ride.taxi if self.by_cost else None
        for name, action, sign, opens, closes, minutes in (
            (ride.origin, Action.PICKUP, 1, ride.fetch_from, ride.fetch_by, ride.boarding),
            (ride.goal, Action.DELIVERY, -1, ride.bring_from, ride.bring_by, ride.alighting),
        ):
            call = self._call(job, name, action, sign * ride.load)
            call.opens = max(call.opens, opens or 0)
            call.closes = min(call.closes, _limit(closes))
            call.service = call.service if minutes is None else minutes
            call.chairs = sign * (ride.chairs or 0)
        return job

    def _street(self, street: Street, km: float) -> Job:
        job = Job(street.name, Link("streets", street.name), note=street.note)
        demand = street.demand or 0
        one = self.ground.index[street.one]
        other = self.ground.index[street.other]
        minutes = 60 * km / self.ground.speed if street.service is None else street.service
        closes = _limit(street.deadline) - minutes
        call = Call(job, one, other, 0, closes, minutes, Action.STREET, -demand, demand, km=km)
        if not street.one_way:
            call.turned = replace(call, site=other, leaves_from=one, turned=call)
        job.calls.append(call)
        return job

    def identified(self, visits: Sequence[Visit]) -> Iterator[tuple[Visit, Call | None]]:
        """A row that names only a site means the first call there that no row has meant yet."""
        met: set[int] = set()
        for visit in visits:
            named = Link("rides", visit.ride) if visit.ride else Link("streets", visit.street)
            calls = self._at.get(self.ground.index[visit.stop], [])
            calls = [call for call in calls if call.job.link == named or not named.name]
            call = min(calls, key=lambda each: each.index in met, default=None)
            met.add(call.index if call else -1)
            yield visit, call

    def visit(self, shift: Shift, call: Call) -> Visit:
        link = call.job.link
        names = (link.name * (link.table == table) for table in ("rides", "streets"))
        return Visit(shift.name, self.data.sites[call.site].name, *names)


@last_results
def case_of(data: Round) -> DeliveryCase:
    return DeliveryCase(data)
