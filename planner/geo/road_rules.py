"""What a whole network allows one vehicle, once the user's Road limits are laid over the map."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.geo import restrictions
from planner.geo.profile import Profile
from planner.geo.restrictions import Access, Passage
from planner.geo.roads import Roads, TagSet, numbered
from planner.geo.tables import RoadLimit
from planner.geo.tag_values import MAX_TONNES

FORWARD = 0
BACKWARD = 1
_CLOSED_BY_USER = Passage(Access.CLOSED, "closed in Road limits", is_banned=True)
_CLOSED_TAGS: TagSet = (("closed", "yes"),)
"""Stands for a road that the user has closed. The reader keeps no such key."""


class RoadRules:
    """Arrays for ways are by way and direction. A node holds with its stricter direction."""

    def __init__(self, roads: Roads, vehicle: Profile, limits: Sequence[RoadLimit]) -> None:
        self.roads = roads
        tag_sets, self._way_tags, self._node_tags = _edited(roads, limits)
        self._passages = [_both_directions(tags, vehicle) for tags in tag_sets]
        self.way_access = self.of_ways("access")
        self.node_access = self.of_nodes("access").max(axis=1)
        self.max_speed = self.of_ways("max_speed")
        own_rule = self._table("one_way").astype(float)[self._way_tags]
        one_way = np.where(np.isnan(own_rule), roads.one_way[:, None], own_rule)
        self.may_drive = np.column_stack([one_way[:, FORWARD] >= 0, one_way[:, BACKWARD] <= 0])
        """Whether one-way rules allow it."""

    @property
    def key(self) -> bytes:
        """The same for all vehicles that can use the same roads at the same speeds."""
        arrays = (self.way_access, self.node_access, self.max_speed, self.may_drive)
        return b"".join(array.tobytes() for array in arrays)

    def of_ways(self, field: str) -> NDArray[Any]:
        """One field of `Passage`, by way and direction."""
        return np.asarray(self._table(field)[self._way_tags])

    def of_nodes(self, field: str) -> NDArray[Any]:
        return np.asarray(self._table(field)[self._node_tags])

    def has_any(self, limit: str) -> bool:
        """Whether any way or node has that limit of `Passage`."""
        return bool(np.isfinite(self._table(limit)).any())

    def passages_on(self, way: int) -> list[Passage]:
        """Those of the way in both directions, and then those of its nodes."""
        node_tags = self._node_tags[self.roads.nodes_of(way)]
        tag_sets = [self._way_tags[way], *node_tags[node_tags > 0]]
        return [each for tags in tag_sets for each in self._passages[tags]]

    def way_passages(self, way: int) -> tuple[Passage, ...]:
        return self._passages[int(self._way_tags[way])]

    def node_passages(self, node: int) -> tuple[Passage, ...]:
        return self._passages[int(self._node_tags[node])]

    def unapplied(self) -> dict[int, list[str]]:
        """By way, the tags on it or its nodes that could not be read or evaluated."""
        has_some = np.array([any(each.unapplied for each in pair) for pair in self._passages])
        roads = self.roads
        ways = has_some[self._way_tags]
        ways[roads.way_at[has_some[self._node_tags[roads.path]]]] = True
        return {
            way: sorted({tag for each in self.passages_on(way) for tag in each.unapplied})
            for way in np.flatnonzero(ways).tolist()
        }

    def _table(self, field: str) -> NDArray[Any]:
        return np.array([[getattr(each, field) for each in pair] for pair in self._passages])


@lru_cache(maxsize=20_000)
def _both_directions(tags: TagSet, vehicle: Profile) -> tuple[Passage, ...]:
    if tags == _CLOSED_TAGS:
        return (_CLOSED_BY_USER, _CLOSED_BY_USER)
    return tuple(
        restrictions.passage(dict(tags), vehicle, direction)
        for direction in restrictions.DIRECTIONS
    )


def is_closed(limit: RoadLimit) -> bool:
    return limit.closed or 0 in (limit.most_tonnes, limit.max_height)


def _edited(
    roads: Roads, limits: Sequence[RoadLimit]
) -> tuple[Sequence[TagSet], NDArray[np.int32], NDArray[np.int32]]:
    """The sets of tags, and each way's and each node's index among them."""
    tag_sets = list(roads.tag_sets)
    way_tags = roads.way_tags.copy()
    node_tags = roads.node_tags.copy()

    def added(tags: TagSet) -> int:
        tag_sets.append(tags)
        return len(tag_sets) - 1

    # Of two rows for one road, the later holds.
    for limit in {limit.road: limit for limit in limits}.values():
        for way in np.flatnonzero(roads.ids == limit.road).tolist():
            if is_closed(limit):
                way_tags[way] = added(_CLOSED_TAGS)
                continue
            kept = _lifted(tag_sets[way_tags[way]], limit)
            way_tags[way] = added((*kept, *_signs(limit)))
            nodes = roads.nodes_of(way)
            for node in nodes[node_tags[nodes] > 0]:
                node_tags[node] = added(_lifted(tag_sets[node_tags[node]], limit))
    distinct, numbers = numbered(tag_sets)
    return distinct, numbers[way_tags], numbers[node_tags]


def _signs(limit: RoadLimit) -> Iterator[tuple[str, str]]:
    """The row's own limits, as tags."""
    if limit.most_tonnes and limit.most_tonnes <= MAX_TONNES:
        yield "maxweight", np.format_float_positional(limit.most_tonnes, trim="-")
    if limit.max_height:
        yield "maxheight", np.format_float_positional(limit.max_height, trim="-")


def _lifted(tags: TagSet, limit: RoadLimit) -> TagSet:
    """The tags that still hold under a row of Road limits."""
    lifted = set(restrictions.WEIGHT_KEYS)
    if limit.max_height is not None:
        lifted.update(restrictions.HEIGHT_KEYS)
    if not limit.keeps_access:
        lifted.update(restrictions.ACCESS_KEYS)
        lifted.update(set(restrictions.LIMIT_KEYS) - set(restrictions.HEIGHT_KEYS))
    return tuple((key, value) for key, value in tags if key.partition(":")[0] not in lifted)
