"""All that is fixed in a search for log transport."""

from planner.problems.routing.search import NONE
from planner.problems.routing.search.hours import NEVER
from planner.problems.routing.search.segments import INFEASIBLE, Segment, concatenate
from planner.search.compiled import Flags2, Floats, Floats2, Ints, Ints2, Struct, inline
from planner.search.compiled.containers import Lists

MILLISECONDS_AN_HOUR = 3_600_000
LOADING, UNLOADING = range(2)
"""A load's two stops, as the columns of its times."""
DEPARTURE, RETURN = range(2)
"""The same columns, for a home."""


class Instance(Struct):
    """A haulier's work as arrays, which all threads share and none changes.

    A matrix has a block of rows for each layer of the roads, so its row is `block` + site.
    """

    loads: int
    """Their number. So `loads + shift` is that shift's home node."""
    segments_suffice: bool
    """Whether time-window segments alone decide on times: no queues, breaks, further opening hours
    or replan. If not, they only rule insertions out, and the timer has the last word."""
    change_cost: float
    """Of moving a load away from where the agreed plan had it."""

    # By node.
    origin: Ints
    """The site where it begins: a load's landing, or a shift's home."""
    destination: Ints
    day: Ints
    nodes_of_day: Lists

    # By load.
    earliest_loading: Ints
    latest_unloading: Ints
    worth: Floats
    """What leaving it over adds to the violation."""
    begun_at: Ints2
    """By load and stop: the start that is a fact, or NONE."""
    agreed_shift: Ints
    agreed_position: Ints
    fits: Flags2
    """By load and shift."""
    neighbours: Lists
    free: Ints
    """The loads that some shift can take, and that have not begun."""

    # By shift.
    block: Ints
    earliest_departure: Ints
    latest_return: Ints
    max_duration: Ints
    max_driving: Ints
    empty_rate: Floats
    loaded_rate: Floats
    hour_rate: Floats
    fixed_cost: Floats

    # By site.
    distance: Floats2
    """What the objective counts of a drive: kilometres or minutes."""
    distance_to: Floats2
    """The same, transposed, so that the drives to one site lie together in memory."""
    drive_time: Ints2
    service: Ints
    opens: Lists
    """The starts of its time windows, in order."""
    closes: Ints
    """Their ends, beside the items of `opens`."""

    @inline
    def last_closing(self, site: int) -> int:
        return int(self.closes[self.opens.first[site + 1] - 1])

    @inline
    def _stop_segment(self, site: int, earliest: int, latest: int) -> Segment:
        """From a site's first opening to its last closing, within those limits."""
        opens = max(earliest, self.opens.head(site))
        closes = min(latest, self.last_closing(site))
        if opens > closes:
            return INFEASIBLE
        return Segment(float(self.service[site]), float(opens), float(closes))

    def load_segment(self, load: int, block: int) -> Segment:
        """Its loading, its haul and its unloading."""
        landing = self.origin[load]
        mill = self.destination[load]
        if self.begun_at[load, LOADING] != NONE:
            # What has happened bounds only what comes after it.
            unloaded = self.begun_at[load, UNLOADING] + self.service[mill]
            return Segment(0.0, float(unloaded), float(NEVER))
        loading = self._stop_segment(landing, self.earliest_loading[load], NEVER)
        unloading = self._stop_segment(mill, 0, self.latest_unloading[load])
        return concatenate(loading, float(self.drive_time[block + landing, mill]), unloading)

    @inline
    def home_segment(self, shift: int) -> Segment:
        return Segment(0.0, float(self.earliest_departure[shift]), float(self.latest_return[shift]))

    @inline
    def load_cost(self, load: int, shift: int) -> float:
        """What a load costs on a shift, wherever in its route."""
        is_moved = self.agreed_shift[load] != NONE and self.agreed_shift[load] != shift
        haul = self.distance[self.block[shift] + self.origin[load], self.destination[load]]
        return float(self.loaded_rate[shift] * haul + is_moved * self.change_cost)
