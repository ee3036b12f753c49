"""What the tags of one way or node allow one vehicle.

Conflicts are settled as the OpenStreetMap wiki's page "Conditional restrictions" says: a more
specific transport mode wins, then a tag with a direction, then one with a condition, and within a
conditional tag the last value that applies.
"""

import enum
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

from planner.geo import tag_values
from planner.geo.profile import Profile

Tags = Mapping[str, str]
Value = TypeVar("Value")


class Access(enum.IntEnum):
    """From the freest down."""

    OPEN = 0
    DESTINATION = 1
    """Only to reach a place on it or behind it."""
    CLOSED = 2


DIRECTIONS = ("forward", "backward")
MODES = ("forestry", "hgv", "goods", "motorcar", "motor_vehicle", "vehicle")
WEIGHT_KEYS = ("maxweight", "maxweightrating", "maxgcweight", "maxgcweightrating")
HEIGHT_KEYS = ("maxheight", "maxheight:physical")
WIDTH_KEYS = ("maxwidth", "maxwidth:physical")
_UNCHECKED_LIMITS = {
    "maxlength": (tag_values.metres, 35),
    "maxaxleload": (tag_values.tonnes, 13),
    "maxbogieweight": (tag_values.tonnes, 24),
}
"""Limits on what no table says of a vehicle, each with a figure that any truck keeps within."""
_UNCHECKED_MODES = ("motorcar", "goods", "hgv_articulated", "trailer", "hgv:trailer")
"""A ban or a limit on these may or may not be meant for a given lorry."""
LIMIT_KEYS = (*WEIGHT_KEYS, *HEIGHT_KEYS, *WIDTH_KEYS, *_UNCHECKED_LIMITS)
ACCESS_KEYS = (
    "access",
    *MODES,
    *_UNCHECKED_MODES,
    "barrier",
    "locked",
    "kerb",
    "impassable",
    "smoothness",
)

_ACCESS_OF = {
    **dict.fromkeys(("yes", "designated", "permissive", "official", "public"), Access.OPEN),
    **dict.fromkeys(tag_values.LOCAL_PURPOSES, Access.DESTINATION),
    **dict.fromkeys(("local", "discouraged", "unsuitable"), Access.DESTINATION),
    **dict.fromkeys(("no", "restricted", "forestry", *tag_values.OTHER_USERS), Access.CLOSED),
}
_OPEN_BARRIERS = (
    *("gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam", "bump_gate"),
    *("hampshire_gate", "cattle_grid", "toll_booth", "border_control", "checkpoint", "entrance"),
    *("sally_port", "arch", "coupure", "kerb", "height_restrictor", "no"),
)
"""Any other barrier implies `access=no`."""
ONE_WAY = {
    **dict.fromkeys(("yes", "true", "1"), 1),
    **dict.fromkeys(("-1", "reverse"), -1),
    **dict.fromkeys(("no", "false", "0", "alternating"), 0),
}


@dataclass(frozen=True)
class Passage:
    """The verdict on one vehicle that passes a way or a node in one direction."""

    access: Access
    """With the vehicle's size taken into account."""
    cause: str = ""
    """The tag that keeps it from being open."""
    is_banned: bool = False
    """Something other than the vehicle's weight or height keeps it from being open."""
    max_tonnes: float = math.inf
    max_height: float = math.inf
    max_speed: float = math.inf
    one_way: int | None = None
    """Set where this vehicle has a rule of its own, in place of the way's."""
    unapplied: tuple[str, ...] = ()
    """The tags that may matter, but could not be read or evaluated."""


def passage(tags: Tags, vehicle: Profile, direction: str) -> Passage:
    through = _Reading(tags, vehicle, direction, is_local=False)
    local = _Reading(tags, vehicle, direction, is_local=True)
    if local.obstacle:
        access = Access.CLOSED
    else:
        access = Access.DESTINATION if through.obstacle else Access.OPEN
    return Passage(
        access,
        cause=local.obstacle or through.obstacle,
        is_banned=bool(through.ban) or through.is_too_narrow,
        max_tonnes=through.max_tonnes,
        max_height=through.max_height,
        max_speed=through.max_speed,
        one_way=through.one_way,
        unapplied=tuple(dict.fromkeys([*through.unapplied, *local.unapplied])),
    )


def key_forms(base: str, mode: str, direction: str) -> Iterator[str]:
    """The keys for one restriction and mode, of which an earlier one overrides a later."""
    stems = [f"{base}:{mode}" if mode else base]
    if base == "access" and mode:
        stems.insert(0, mode)
    for suffix in (f":{direction}:conditional", f":{direction}", ":conditional", ""):
        for stem in stems:
            yield stem + suffix


@cache
def _ranks(base: str, modes: tuple[str, ...], direction: str) -> dict[str, int]:
    """Each key's place in the order of precedence."""
    keys = (key for mode in modes for key in key_forms(base, mode, direction))
    return {key: rank for rank, key in enumerate(keys)}


class _Reading:
    """The tags as they hold for one vehicle, direction and purpose."""

    def __init__(self, tags: Tags, vehicle: Profile, direction: str, is_local: bool) -> None:
        self._tags = tags
        self._vehicle = vehicle
        self._direction = direction
        self._is_local = is_local
        self.unapplied: list[str] = []
        self.ban = self._ban()
        self.obstacle = self.ban
        """The first tag that stops the vehicle. Blank if none does."""
        self.max_tonnes = self._limit(WEIGHT_KEYS, tag_values.tonnes, vehicle.tonnes)
        self.max_height = self._limit(HEIGHT_KEYS, tag_values.metres, vehicle.height)
        max_width = self._limit(WIDTH_KEYS, tag_values.metres, vehicle.width)
        self.is_too_narrow = vehicle.width > max_width
        self.max_speed = self._speed()
        self.one_way = self._resolve("oneway", ONE_WAY.get, None)[0]
        if not self.obstacle:
            self.unapplied += self._unchecked()

    def _tag(self, key: str) -> str:
        return f"{key}={self._tags[key]}"

    def _text(self, key: str) -> str:
        return " ".join(self._tags.get(key, "").lower().split())

    def _values(self, base: str, modes: tuple[str, ...]) -> Iterator[tuple[str, str, bool]]:
        """Each key and value that may apply, the weightiest first, and whether it surely does."""
        ranks = _ranks(base, modes, self._direction)
        for key in sorted(filter(ranks.__contains__, self._tags), key=ranks.__getitem__):
            if not key.endswith(":conditional"):
                yield key, self._text(key), True
                continue
            for value, condition in reversed(list(tag_values.clauses(self._text(key)))):
                applies = tag_values.holds(condition, self._vehicle, self._is_local)
                if applies is not False:
                    yield key, value, applies is True

    def _resolve(
        self,
        base: str,
        read: Callable[[str], Value | None],
        default: Value,
        effect: Callable[[Value], object] = lambda value: value,
        modes: tuple[str, ...] = (),
    ) -> tuple[Value, str]:
        """The value that surely holds, and its tag.

        A weightier tag is noted as unapplied if it is unreadable, or might change the `effect`.
        """
        found = default
        tag = ""
        unsure = []
        for key, text, is_sure in self._values(base, modes or self._vehicle.modes):
            value = read(text)
            if is_sure and value is not None:
                found = value
                tag = self._tag(key)
                break
            unsure.append((key, value))
        self.unapplied += (
            self._tag(key)
            for key, value in unsure
            if value is None or effect(value) != effect(found)
        )
        return found, tag

    def _admits(self, text: str) -> bool | None:
        """Whether a value of access, or any one in a list of them, lets the vehicle pass."""
        words = [word.strip() for word in text.replace(",", ";").split(";")]
        if self._vehicle.is_forestry and "forestry" in words:
            return True
        levels = [_ACCESS_OF[word] for word in words if word in _ACCESS_OF]
        if not levels:
            return None
        return min(levels) <= (Access.DESTINATION if self._is_local else Access.OPEN)

    def _ban(self) -> str:
        for key in ("locked", "impassable"):
            if self._text(key) == "yes":
                return self._tag(key)
        if self._text("smoothness") == "impassable":
            return self._tag("smoothness")
        is_admitted, tag = self._resolve("access", self._admits, not self._is_blocked())
        return "" if is_admitted else tag or self._tag("barrier")

    def _is_blocked(self) -> bool:
        """Whether a barrier stops the vehicle, unless the barrier's own access tags admit it."""
        barrier = self._text("barrier")
        if barrier == "height_restrictor":
            heights = [tag_values.metres(self._text(key)) for key in HEIGHT_KEYS]
            return not any(heights)
        if barrier == "kerb":
            return self._text("kerb") == "raised"
        return bool(barrier) and not all(part in _OPEN_BARRIERS for part in barrier.split(";"))

    def _limit(self, keys: Sequence[str], read: Callable[[str], float | None], own: float) -> float:
        """The lowest of some limits. The first that the vehicle is over becomes its obstacle."""
        lowest = math.inf
        for key in keys:
            limit, tag = self._resolve(key, _lowest(read), math.inf, lambda limit: own > limit)
            if own > limit:
                self.obstacle = self.obstacle or tag
            lowest = min(lowest, limit)
        return lowest

    def _speed(self) -> float:
        """A limit for lorries does not lift a lower one for all, so each mode is read alone."""
        return min(
            self._resolve("maxspeed", _lowest(tag_values.kmh), math.inf, modes=(mode,))[0]
            for mode in self._vehicle.modes
        )

    def _unchecked(self) -> Iterator[str]:
        """The tags that could stop the vehicle, depending on facts that the tables do not hold."""
        for base, (read, harmless) in _UNCHECKED_LIMITS.items():
            for key, text, _ in self._values(base, self._vehicle.modes):
                if (read(text) or 0) < harmless:
                    yield self._tag(key)
        if self._vehicle.is_lorry and "hgv" not in self._tags:
            for key, text, _ in self._values("access", _UNCHECKED_MODES):
                if not self._admits(text):
                    yield self._tag(key)
        for base in WEIGHT_KEYS if self._vehicle.is_lorry else ():
            for key, text, _ in self._values(base, _UNCHECKED_MODES):
                if (tag_values.tonnes(text) or 0) < self._vehicle.tonnes:
                    yield self._tag(key)
        if "locked:conditional" in self._tags:
            yield self._tag("locked:conditional")
        for key in self._tags:
            if "lanes" in key.split(":") and self._shuts_every_lane(key):
                yield self._tag(key)

    def _shuts_every_lane(self, key: str) -> bool:
        """For a tag like `maxheight:lanes=3.2|3.5`, which has a value for each lane."""
        plain = key.replace(":lanes", "")
        readings = (
            _Reading({plain: lane}, self._vehicle, self._direction, self._is_local)
            for lane in self._tags[key].split("|")
        )
        return all(reading.obstacle for reading in readings)


def _lowest(read: Callable[[str], float | None]) -> Callable[[str], float | None]:
    """A reader that also takes a list, such as `7.5;12`."""

    def read_list(text: str) -> float | None:
        amounts = [read(part.strip()) for part in text.split(";")]
        return None if None in amounts else min(filter(None, amounts))

    return read_list
