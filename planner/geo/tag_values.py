"""The values of OpenStreetMap's tags: amounts with their units, and conditions.

Each reader of an amount gives infinity for no limit, and None for a text that it cannot read.
"""

import math
import operator
import re
from collections.abc import Iterator, Mapping

from planner.geo.profile import Profile

_SHORT_TON = 0.90718474
_POUND = 0.00045359237
_TONNES_IN = {
    **dict.fromkeys(("", "t", "to", "tonne", "tonnes"), 1.0),
    # A plain "ton" can be any of three, and the short ton is the strictest.
    **dict.fromkeys(("st", "ton", "tons"), _SHORT_TON),
    **dict.fromkeys(("lb", "lbs"), _POUND),
    "lt": 2240 * _POUND,
    "kg": 0.001,
}
_METRES_IN = {**dict.fromkeys(("", "m", "meter", "meters", "metre", "metres"), 1.0), "cm": 0.01}
_KMH_IN = {**dict.fromkeys(("", "km/h", "kmh", "kph"), 1.0), "mph": 1.609344}
_NO_LIMIT = ("none", "no", "default", "unsigned", "no_sign", "no_indications", "unlimited")
_NAMED_SPEEDS = {
    "walk": 7.0,
    "living_street": 7.0,
    "urban": 50.0,
    **dict.fromkeys(("signals", "variable", "rural", "trunk", "motorway", "national"), math.inf),
    **dict.fromkeys(("nsl_single", "nsl_dual"), math.inf),
}
# Larger figures are mistakes, such as kilograms or centimetres with no unit.
MAX_TONNES = 500
_MAX_METRES = 100
_MAX_KMH = 300

_FEET_AND_INCHES = re.compile(
    r"""(\d+(?:\.\d+)?) ?(?:['′’]|ft|feet)[ -]?(?:(\d+(?:\.\d+)?) ?(?:["″”]|''|in|inches)?)?"""
)
_COMPARISON = re.compile(r"([a-z_]+) ?(<=|>=|<|>|=) ?(.+)")
_OPERATORS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}
LOCAL_PURPOSES = ("destination", "delivery", "customers")
OTHER_USERS = (
    *("agricultural", "emergency", "military", "psv", "bus", "taxi", "disabled"),
    *("private", "permit", "residents", "employees"),
)


def tonnes(text: str) -> float | None:
    # In kilograms and pounds, a mark before three digits groups thousands.
    if re.fullmatch(r"\d{1,3}([., ]\d{3})+ ?(kg|lbs?)", text):
        text = re.sub(r"[., ]", "", text)
    return _amount(text, _TONNES_IN, MAX_TONNES)


def metres(text: str) -> float | None:
    if match := _FEET_AND_INCHES.fullmatch(text):
        return round(0.3048 * float(match[1]) + 0.0254 * float(match[2] or 0), 6) or None
    return _amount(text, _METRES_IN, _MAX_METRES)


def kmh(text: str) -> float | None:
    """It also reads a country's implicit limits, such as `de:urban` and `de:zone30`."""
    text = re.sub(r"^[a-z]{2}(-[a-z]+)?:(zone:?)?", "", text)
    return _NAMED_SPEEDS.get(text) or _amount(text, _KMH_IN, _MAX_KMH)


def _amount(text: str, units: Mapping[str, float], largest: float) -> float | None:
    if text in _NO_LIMIT:
        return math.inf
    match = re.fullmatch(r"(\d+(?:[.,]\d+)?) ?([a-z/]*)", text)
    if not match or match[2] not in units:
        return None
    amount = round(float(match[1].replace(",", ".")) * units[match[2]], 6)
    return amount if 0 < amount <= largest else None


def clauses(text: str) -> Iterator[tuple[str, str]]:
    """Each value and condition of a tag like `no @ (weight>7.5); yes @ delivery`."""
    values: list[str] = []
    # A semicolon within brackets belongs to its condition.
    for part in re.findall(r"(?:\([^)]*\)|[^;])+", text):
        value, at, condition = part.partition("@")
        values.append(value.strip())
        if at:
            yield ";".join(values), re.sub(r"[()]", "", condition).strip()
            values = []
    if any(values):
        yield ";".join(values), ""


def holds(condition: str, vehicle: Profile, is_local: bool) -> bool | None:
    """None if it cannot be told, as with a time or the weather.

    `is_local` says that the vehicle has business on the road, and is not passing through.
    """
    alternatives = []
    for alternative in re.split(r";| or ", condition):
        terms = [_term(term.strip(), vehicle, is_local) for term in alternative.split(" and ")]
        alternatives.append(False if False in terms else None if None in terms else True)
    return True if True in alternatives else None if None in alternatives else False


def _term(term: str, vehicle: Profile, is_local: bool) -> bool | None:
    if term in LOCAL_PURPOSES:
        return is_local
    if term in ("forestry", "hgv"):
        return term in vehicle.modes
    if term in OTHER_USERS:
        return False
    if term == "24/7":
        return True
    if not (parts := _COMPARISON.fullmatch(term)):
        return None
    match parts[1].removeprefix("max"):
        case "weight" | "weightrating" | "gcweight" | "gcweightrating":
            own = vehicle.tonnes
            limit = tonnes(parts[3])
        case "height":
            own = vehicle.height
            limit = metres(parts[3])
        case "width":
            own = vehicle.width
            limit = metres(parts[3])
        case _:
            return None
    return None if limit is None else bool(_OPERATORS[parts[2]](own, limit))
