"""All that is fixed in a search, and the arithmetic of time windows."""

from planner.search.compiled import Flags2, Floats, Floats2, Ints, Ints2, Longs, Struct, inline
from planner.search.compiled.containers import Lists

NONE = -1
NEVER = 1 << 40
MILLISECONDS_AN_HOUR = 3_600_000

Span = tuple[int, int, int]
"""A stretch of a route: its least duration, and the earliest and latest start that give it."""


class Fleet(Struct):
    """A matrix has a block of rows for each layer of the roads, so its row is `block` + site."""

    loads: int
    exact_spans: bool
    """Whether spans alone decide on times: no queues, breaks, further hours or replan."""
    change_cost: float

    origin: Ints
    """By node: a load's landing, or a shift's home."""
    goal: Ints
    day: Ints
    nodes_of_day: Lists

    earliest: Ints
    """By load: the earliest loading."""
    latest: Ints
    """By load: the latest unloading."""
    worth: Floats
    begun_at: Ints2
    """By load and stop: the start that is a fact, or NONE."""
    agreed_shift: Ints
    agreed_place: Ints
    fits: Flags2
    """By load and shift."""
    near: Lists
    free: Ints
    """The loads that some shift can take, and that have not begun."""

    block: Ints
    """By shift, as are the next ones."""
    leaves: Ints
    until: Ints
    longest: Ints
    most_driving: Ints
    empty_rate: Floats
    loaded_rate: Floats
    hour_rate: Floats
    fixed_cost: Floats

    measure: Floats2
    """What the objective counts of an empty drive: kilometres or minutes."""
    measure_to: Floats2
    """The same, with a row for each goal."""
    drive: Ints2
    service: Ints
    opens: Lists
    closes: Ints
    """Beside the items of `opens`."""

    @inline
    def join(self, first: Span, drive: int, second: Span) -> Span:
        """One span after another, as in Vidal and others (2013). Too late gives a span of NEVER."""
        gap = first[0] + drive
        if first[1] + gap > second[2]:
            return 0, NEVER, -NEVER
        wait = max(0, second[1] - gap - first[2])
        return (
            gap + wait + second[0],
            max(second[1] - gap, first[1]) - wait,
            min(second[2] - gap, first[2]),
        )

    @inline
    def stop_span(self, site: int, earliest: int, latest: int) -> Span:
        """From a site's first opening to its last closing."""
        opens = max(earliest, int(self.opens.head(site)))
        closes = min(latest, int(self.closes[self.opens.first[site + 1] - 1]))
        return (int(self.service[site]), opens, closes) if opens <= closes else (0, NEVER, -NEVER)

    def load_span(self, load: int, block: int) -> Span:
        landing, mill = self.origin[load], self.goal[load]
        if self.begun_at[load, 0] != NONE:
            # What has happened bounds only what comes after it.
            return 0, self.begun_at[load, 1] + self.service[mill], NEVER // 2
        loading = self.stop_span(landing, self.earliest[load], NEVER // 2)
        return self.join(
            loading, self.drive[block + landing, mill], self.stop_span(mill, 0, self.latest[load])
        )

    @inline
    def shift_span(self, shift: int) -> Span:
        return 0, int(self.leaves[shift]), int(self.until[shift])

    @inline
    def load_cost(self, load: int, shift: int) -> float:
        """What a load costs on a shift, wherever in its route."""
        moved = self.agreed_shift[load] != NONE and self.agreed_shift[load] != shift
        loaded = self.measure[self.block[shift] + self.origin[load], self.goal[load]]
        return float(self.loaded_rate[shift] * loaded + moved * self.change_cost)


class Spans(Struct):
    duration: Longs
    earliest: Longs
    latest: Longs

    @inline
    def get(self, index: int) -> Span:
        return self.duration[index], self.earliest[index], self.latest[index]

    @inline
    def put(self, index: int, span: Span) -> None:
        self.duration[index], self.earliest[index], self.latest[index] = span
