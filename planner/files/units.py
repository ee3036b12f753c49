"""The one table of units, and reading them out of titles and cells."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

LENGTH = "length"
TIME = "time"
MASS = "mass"
VOLUME = "volume"
ANGLE = "angle"
MONEY = "money"
PURE = "pure"
"""The dimension of a mere factor, such as percent or thousands."""
OTHER = "other"
"""The dimension of a word that the table lacks, such as pallets."""

MEASURES = {
    "load": (MASS, VOLUME),
    "distance": (LENGTH, TIME, MONEY),
    "position": (LENGTH,),
    "time": (TIME,),
    "money": (MONEY,),
}
"""What several columns can measure in a unit of the user's choice, and its usual dimensions."""


@dataclass(frozen=True)
class Unit:
    """A unit of measure. Two convert into each other if their dimension and basis are equal."""

    name: str
    dimension: str
    size: float = 1
    """In metres, seconds, kilograms or cubic metres, or in the `basis`."""
    basis: str = ""
    """What is counted, where there is no fixed rate between such things: EUR, or pallet."""
    per: "Unit | None" = None

    def __str__(self) -> str:
        return (
            f"{self.name} per {self.per.name.removesuffix('s')}".strip() if self.per else self.name
        )

    def ratio(self, target: "Unit") -> float | None:
        """How many of `target` make one of this. None if they measure different things."""
        if (self.dimension, self.basis) != (target.dimension, target.basis):
            return None
        if self.per is None or target.per is None:
            return self.size / target.size if self.per is target.per else None
        below = self.per.ratio(target.per)
        return below and self.size / target.size / below

    def times(self, factor: "Unit") -> "Unit":
        return replace(self, name=f"{factor.name} of {self.name}", size=self.size * factor.size)


ONE = Unit("", PURE)

# The sizes are the exact ones of the international yard and pound (1959).
_SPELLINGS: dict[Unit, str] = {
    Unit("metres", LENGTH): "m, metre, meter, mtr",
    Unit("km", LENGTH, 1000): "kilometre, kilometer",
    Unit("cm", LENGTH, 0.01): "centimetre, centimeter",
    Unit("mm", LENGTH, 0.001): "millimetre, millimeter",
    Unit("miles", LENGTH, 1609.344): "mi, mile",
    Unit("nautical miles", LENGTH, 1852): "nmi, nm, nautical mile",
    Unit("yards", LENGTH, 0.9144): "yd, yard",
    Unit("feet", LENGTH, 0.3048): "ft, foot",
    Unit("inches", LENGTH, 0.0254): "in, inch",
    Unit("milliseconds", TIME, 0.001): "ms, millisecond",
    Unit("seconds", TIME): "s, sec, second",
    Unit("minutes", TIME, 60): "min, minute, m, mn",
    Unit("hours", TIME, 3600): "h, hr, hour, std",
    Unit("days", TIME, 86_400): "d, dy, day, working day, work day, workday, business day",
    Unit("weeks", TIME, 604_800): "w, wk, week, working week",
    Unit("months", OTHER, basis="month"): "mo, mon, mth, month",
    Unit("years", OTHER, basis="year"): "yr, year, annum",
    Unit("kg", MASS): "kilo, kilogram, kilogramme",
    Unit("grams", MASS, 0.001): "g, gram, gramme",
    Unit("tonnes", MASS, 1000): "t, tonne, tonn, mt, metric ton, metric tonne",
    Unit("metric tons", MASS, 1000): "ton",
    Unit("kilotonnes", MASS, 1e6): "kt, kilotonne",
    Unit("short tons", MASS, 907.18474): "short ton, us ton",
    Unit("long tons", MASS, 1016.0469088): "long ton, uk ton, imperial ton",
    Unit("pounds", MASS, 0.45359237): "lb, pound",
    Unit("ounces", MASS, 0.028349523125): "oz, ounce",
    Unit("m³", VOLUME): "m3, m^3, cbm, cum, cu m, cubic metre, cubic meter, m3f, m3fub, m3sub, fm",
    Unit("litres", VOLUME, 0.001): "l, ltr, litre, liter",
    Unit("hectolitres", VOLUME, 0.1): "hl, hectolitre, hectoliter",
    Unit("cubic feet", VOLUME, 0.3048**3): "ft3, cu ft, cuft, cubic foot",
    Unit("cubic yards", VOLUME, 0.9144**3): "yd3, cu yd, cubic yard",
    Unit("degrees", ANGLE): "°, deg, degree, dd, °n, °e, ° n, ° e, deg n, deg e",
    Unit("degrees south or west", ANGLE, -1): "°s, °w, ° s, ° w, deg s, deg w, s, w, south, west",
    Unit("radians", ANGLE, 57.29577951308232): "rad, radian",
    Unit("percent", PURE, 0.01): "%, pct, per cent",
    Unit("thousands", PURE, 1e3): "k, thousand, 000, '000, 1000, 1,000, x1000, x 1000",
    Unit("millions", PURE, 1e6): "million, mill, mio",
    Unit("€", MONEY, basis="EUR"): "eur, euro",
    Unit("$", MONEY, basis="USD"): "usd, us$, dollar",
    Unit("£", MONEY, basis="GBP"): "gbp",
    **{
        Unit(code, MONEY, basis=code): code
        for code in ("kr", "SEK", "NOK", "DKK", "CHF", "PLN", "CZK", "CAD", "AUD", "NZD", "BRL")
    },
}
_ABBREVIATED_RATES = {"kph": "km/h", "kmh": "km/h", "kmph": "km/h", "mph": "mi/h", "knot": "nmi/h"}
_FILLERS = re.compile(
    r"\b(in|of|decimal|max|maximum|approx|about|est|estimated|net|gross|each|average|avg)\b"
)
_HARMLESS = re.compile(
    r"|optional|required|needed|new|old|current|planned|actual|legal|usual|default|minimum|"
    r"count|number|no|nr|qty|units?|[nexy]|h+:mm?(:ss)?|24 ?h|y(es)?/no?|[ymd./-]{8,}|\w*\d\w*"
)
"""Remarks in brackets that change no meaning."""
_NO_UNIT = re.compile(rf"{_HARMLESS.pattern}|h+\.mm?|.*\d.*|\S+( \S+)+")
"""Remarks that surely are no unit. A phrase is one only if it has a known unit."""
_REMARK = re.compile(r"\((.*?)\)|\[(.*?)\]")
_AMBIGUOUS_WORDS = ("min", "second", "in")
"""Within a title they mean minimum, the second and within."""
_NUMBER = r"[+-]?(?:\d(?:[\d.,'’ ]*\d)?[.,]?|[.,]\d+)(?:[eE][+-]?\d+)?"
_QUANTITY = re.compile(rf"([€$£]|[A-Za-z]{{2,3}}(?= ))? ?({_NUMBER}) ?(\D.*)?")
_HOURS_AND_MINUTES = re.compile(
    r"(\d{1,6}) ?(?::|h|hrs?|hours?) ?([0-5]\d|\d(?= ?m))(?::([0-5]\d))? ?(?:m|mins?|minutes?|h)?"
)


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _by_spelling() -> dict[str, tuple[Unit, ...]]:
    index: dict[str, tuple[Unit, ...]] = {}
    for unit, spellings in _SPELLINGS.items():
        for spelling in dict.fromkeys(map(_plain, (unit.name, *spellings.split(", ")))):
            index[spelling] = (*index.get(spelling, ()), unit)
    return index


_BY_SPELLING = _by_spelling()


@lru_cache(4096)
def readings(text: str) -> tuple[Unit, ...]:
    """The known units that a word or phrase can mean: "m" is metres or minutes."""
    word = _plain(text).rstrip(".?")
    singular = word.removesuffix("s") if len(word) > 2 else word
    for form in (word, singular):
        if form in _BY_SPELLING:
            return _BY_SPELLING[form]
        if form in _ABBREVIATED_RATES:
            return readings(_ABBREVIATED_RATES[form])
    if rate := re.fullmatch(r"(.*?) ?(?:/|\bper\b) ?([^/]+)", word):
        above = readings(rate[1]) if rate[1] else (ONE,)
        below = readings(rate[2])
        # "Per load" and "per stop" only say what a row is.
        return tuple(replace(a, per=b) for a in above for b in below) if below else above
    if multiple := re.fullmatch(r"(k|'?000s?|x? ?1,?000s?|thousands?|millions?) ?(\D+\d?)", word):
        factors = readings(multiple[1])
        return tuple(unit.times(factor) for factor in factors for unit in readings(multiple[2]))
    return ()


def unit_called(name: str) -> Unit:
    """A unit that the program itself names."""
    return readings(name)[0]


def counted_in(word: str) -> Unit:
    """A unit of the user's own, which converts only into itself."""
    return Unit(word, OTHER, basis=_plain(word).removesuffix("s"))


def likeliest(units: Collection[Unit], dimensions: Collection[str]) -> Unit:
    """Of a word's readings, the first of a wanted dimension, or else the first."""
    return min(units, key=lambda unit: unit.dimension not in dimensions)


def in_brackets(title: str) -> tuple[Unit, ...]:
    """The readings of a unit in a title's brackets. An unknown word is a unit of its own."""
    for found in _REMARK.finditer(title):
        remark = _plain(found[1] or found[2] or "")
        trimmed = _trimmed(remark)
        known = readings(remark) or readings(trimmed) or next(_among_words(trimmed), ())
        if known or not _NO_UNIT.fullmatch(trimmed):
            return known or (counted_in(trimmed),)
    return ()


def unread_remark(title: str) -> str:
    """Words in a title's brackets that are neither a unit nor harmless, such as "round trip"."""
    for found in _REMARK.finditer(title):
        remark = _plain(found[1] or found[2] or "")
        trimmed = _trimmed(remark)
        if not (readings(remark) or readings(trimmed) or _HARMLESS.fullmatch(trimmed)):
            return remark
    return ""


def in_sentence(text: str) -> tuple[Unit, ...]:
    """The readings of the unit in "All distances in miles" or "Weights (kg)"."""
    phrases = (" ".join(words_of(part)[:2]) for part in re.split(r"(?i)\bin\b", text)[1:])
    stated = (readings(phrase) or readings(phrase.partition(" ")[0]) for phrase in phrases)
    found = next(filter(None, stated), ()) or in_brackets(text)
    return tuple(unit for unit in found if unit.dimension != OTHER)


def usual_units(like: Unit) -> list[Unit]:
    """Those to offer, where one of this sort has to be chosen."""
    names = ("kg", "tonnes", "pounds", "metres", "km", "miles", "minutes", "hours", "m3", "litres")
    return [unit for unit in map(unit_called, names) if unit.ratio(like)]


def _trimmed(remark: str) -> str:
    return " ".join(_FILLERS.sub(" ", remark).replace(",", " ").split()).strip(". ")


def words_of(title: str) -> list[str]:
    """A title's words outside brackets, from forms such as "payload_kg" and "PayloadKg" too."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _REMARK.sub(" ", title))
    return re.findall(r"[^\W_]+|[/%€$£°]", _plain(spaced))


@dataclass(frozen=True)
class Ending:
    """A title that ends in a unit: "Service time in hrs" has the stem "servicetime"."""

    stem: str
    units: tuple[Unit, ...]


@lru_cache(4096)
def ending(title: str) -> Ending | None:
    words = words_of(title)
    for length in range(min(4, len(words)), 0, -1):
        stem = words[:-length]
        tail = " ".join(words[-length:])
        units = readings(tail)
        if units and units != (ONE,):
            stem = stem[:-1] if stem[-1:] in (["in"], ["/"]) else stem
            return Ending("".join(stem), units)
    return None


def within(title: str) -> tuple[Unit, ...]:
    """The readings of a unit that stands anywhere in a title, as in "Miles to the mill"."""
    return next(_among_words(" ".join(words_of(title))), ())


def _among_words(phrase: str) -> Iterator[tuple[Unit, ...]]:
    words = phrase.split()
    for length in (3, 2, 1):
        for start in range(len(words) - length + 1):
            part = " ".join(words[start : start + length])
            if len(part) > 1 and part not in _AMBIGUOUS_WORDS and not part.startswith("per "):
                units = tuple(unit for unit in readings(part) if unit.dimension != PURE)
                if units:
                    yield units


@dataclass(frozen=True)
class Quantity:
    """A cell as its number, still spelt as it was typed, and the readings of its unit if any."""

    digits: str
    units: tuple[Unit, ...] = ()


def quantity(text: str) -> Quantity | None:
    """From "55000 lbs", "€ 12,50", "1:30" or "1 h 30 min". None if it is no amount."""
    plain = " ".join(unicodedata.normalize("NFKC", text).replace("−", "-").split())
    if span := _HOURS_AND_MINUTES.fullmatch(plain.casefold()):
        minutes = 60 * int(span[1]) + int(span[2]) + int(span[3] or 0) / 60
        return Quantity(f"{minutes:.4f}", readings("minutes"))
    found = _QUANTITY.fullmatch(plain)
    if not found or (found[1] and found[3]):
        return None
    word = found[1] or found[3]
    if not word:
        return Quantity(found[2])
    units = readings(word)
    if found[1]:
        units = tuple(unit for unit in units if unit.dimension == MONEY)
    elif not units and re.fullmatch(r"[^\W\d_]{2,}", word):
        units = (counted_in(word),)
    return Quantity(found[2], units) if units else None


def tidy(value: float) -> float:
    """A converted value without the noise in its last digits, so that 120 min are 2 h exactly."""
    return float(f"{value:.13g}")
