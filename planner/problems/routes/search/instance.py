"""All that is fixed in a search for delivery routes."""

from planner.problems.routing.search.segments import Segment
from planner.search.compiled import Flags, Floats, Floats2, Ints, Ints2, Struct, inline

ENTRY, EXIT = range(2)
"""The columns of `Instance.site`."""


class Instance(Struct):
    """A case as arrays, which all threads share and none changes."""

    calls: int
    """Their number. So `calls + vehicle` is that vehicle's home node."""
    is_timed: bool
    """Whether times can make a route illegal or dearer. If not, they are never worked out."""
    has_rides: bool
    has_ride_limits: bool

    # By two sites.
    distance: Floats2
    distance_to: Floats2
    """The same, transposed, so that the drives to one site lie together in memory."""
    drive_time: Floats2

    # By node.
    site: Ints2
    """Where a vehicle comes to it, and where it goes on from. They differ for a street."""
    opens: Floats
    closes: Floats
    service: Floats

    # By call.
    demand: Floats
    """What is brought to it from the depot."""
    load_change: Floats
    chairs: Ints
    """The change in the wheelchairs on board."""
    length: Floats
    is_two_way: Flags
    job: Ints
    is_pickup: Flags
    max_ride: Floats
    pin: Ints
    """The vehicle that must take it, or NONE."""
    price: Floats
    """Of leaving its job out. Infinite for a job that must be done."""
    neighbours: Ints2
    """Calls by distance, beginning with the call itself."""
    sort_keys: Floats2
    """A row for each order in which removed jobs can be put back, the lowest key first."""

    # By vehicle.
    vehicle_type: Ints
    capacity: Floats
    chair_places: Ints
    max_duration: Floats
    fixed_cost: Floats
    km_rate: Floats
    minute_rate: Floats

    first_of_type: Ints
    """Each type's first vehicle, and then the number of vehicles."""

    @inline
    def segment(self, node: int) -> Segment:
        return Segment(self.service[node], self.opens[node], self.closes[node])
