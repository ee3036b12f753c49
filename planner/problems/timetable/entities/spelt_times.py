"""Reading times of the week as people write them: "Mon 1-3, 5", "Mon-Wed pm", "Fri after 13:00"."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from planner.files.cells import Clock, match_name
from planner.files.words import fold, listing

Time = tuple[str, str]
"""A day's name and a period's name."""

ALL_BUT = "all but"
"""In front of a list, it gives every other time."""
_NOON = 12 * 60
_LUNCH = re.compile(r".*(lunch|dinner|midday|mittag|déjeuner).*")
_MORNING = re.compile(r"(in the )?(a\.?m\.?|mornings?)|before lunch")
_AFTERNOON = re.compile(r"(in the )?(p\.?m\.?|afternoons?)|after lunch")
_CLOCK = r"\d{1,2}(?:[:.]\d\d ?(?:[ap]m)?| ?[ap]m)"
_CLOCK_SPAN = re.compile(
    rf"(?:from )?(?P<begins>{_CLOCK}) ?(?:-|to|until) ?(?P<ends>{_CLOCK})|"
    rf"(?:after|from) (?P<after>{_CLOCK})|(?:before|until) (?P<before>{_CLOCK})"
)
_RANGE = re.compile(r"\s*[-–]\s*|\s+(?:to|through|thru)\s+", re.IGNORECASE)
_NEVER = ("-", "none", "never", "n/a")


def read_times(text: str, days: Sequence[str], periods: Collection[str]) -> frozenset[Time]:
    """Half days and clock times need `periods` to be a mapping of names to their rows."""
    if fold(text) in _NEVER and not _day(text, days):
        return frozenset()
    if fold(text).startswith(f"{ALL_BUT} ") and not _day(text, days):
        excepted = read_times(text.lstrip()[len(ALL_BUT) :], days, periods)
        return frozenset((day, period) for day in days for period in periods) - excepted
    parts = re.findall(r'(?:"(?:[^"]|"")*"|[^;\r\n])+', text)
    return frozenset(
        (day, period)
        for part in filter(str.strip, parts)
        for chosen, rest in _days_in(part.strip(), days)
        for period in _periods(rest, periods)
        for day in chosen
    )


def period_labels(periods: Collection[str]) -> list[str]:
    """What each period is called in a list of times.

    Where the periods are named 1, 2, Break, 3, those names are used, so that 3 means the same as
    on the printed page. Long or odd names would be unreadable, so there they count from 1.
    """
    if all(re.fullmatch(r"\w+( [^\W\d]+)*", name) and len(name) <= 12 for name in periods):
        return list(periods)
    return [str(number) for number in range(1, len(periods) + 1)]


def _days_in(text: str, days: Sequence[str]) -> Iterator[tuple[Sequence[str], str]]:
    """The days that a part such as "Mon 1-3" or "Mon, Wed 2" names, each with its period text."""
    quoted = re.match(r'"((?:[^"]|"")*)"(.*)', text, re.DOTALL)
    if quoted and (name := quoted[1].replace('""', '"')) in days:
        yield [name], quoted[2]
        return
    if _is_half_day(text):
        yield _leading_days(text, days) or (days, text)
        return
    chosen: Sequence[str] = []
    rest: list[str] = []
    for piece in _pieces(text, days):
        found = _leading_days(piece.strip(), days)
        if found is None and not chosen:
            raise ValueError(
                f"“{text}” does not begin with a day. Use {listing(days, 'or', most=8)}, "
                "like “Mon 1-3; Fri”."
            )
        if found is None:
            rest.append(piece)
            continue
        if chosen:
            yield chosen, ",".join(rest)
        chosen = found[0]
        rest = [found[1]]
    yield chosen, ",".join(rest)


def _pieces(text: str, days: Sequence[str]) -> Iterator[str]:
    """Parted by commas, and by the "and" of "Wed pm and Friday"."""
    for piece in text.split(","):
        found = _leading_days(piece.strip(), days)
        own, *others = re.split(r"\s+(?:and|&)\s+", found[1] if found else "", maxsplit=1)
        if others and own and _leading_days(others[0], days):
            yield piece[: piece.rindex(others[0])].rstrip().removesuffix("and").removesuffix("&")
            yield from _pieces(others[0], days)
        else:
            yield piece


def _leading_days(text: str, days: Sequence[str]) -> tuple[Sequence[str], str] | None:
    """The longest beginning that names days, and the rest."""
    gaps = [gap.start() for gap in re.finditer(r"[\s:]+", text)]
    for end in (len(text), *reversed(gaps)):
        if chosen := _day_list(text[:end], days):
            return chosen, text[end:].lstrip(": ")
    return None


def _day_list(text: str, days: Sequence[str]) -> Sequence[str]:
    """Such as "Mon", "Mon-Wed" or "Mon & Thu". Empty if it is anything else."""
    if day := _day(text, days):
        return [day]
    if fold(text) in ("every day", "daily", "all days"):
        return days
    if len(parts := re.split(r"\s*[&/+]\s*|\s+and\s+", text)) > 1:
        lists = [_day_list(part, days) for part in parts]
        return [day for each in lists for day in each] if all(lists) else []
    ends = [_day(part, days) for part in _RANGE.split(text)]
    if len(ends) != 2 or ends[0] is None or ends[1] is None:
        return []
    if days.index(ends[0]) > days.index(ends[1]):
        raise ValueError(f"“{text}” ends before it begins.")
    return days[days.index(ends[0]) : days.index(ends[1]) + 1]


def _day(word: str, days: Sequence[str]) -> str | None:
    """By its name, or the beginning of that. Where the days are Mon and Tue, Monday will do too."""
    if (name := match_name(word, days)) in days:
        return name
    spelt = fold(word).rstrip(".")
    for form in (spelt, spelt.removesuffix("s")):
        meant = [day for day in days if len(form) > 1 and fold(day).startswith(form)]
        if not meant and form.isalpha() and form.endswith("day"):
            meant = [day for day in days if len(day) > 1 and form.startswith(fold(day))]
        if len(meant) == 1:
            return meant[0]
    return None


def _periods(text: str, periods: Collection[str]) -> list[str]:
    names = list(periods)
    if fold(text) in ("", "all day"):
        return names
    chosen = []
    for piece in text.removeprefix(",").split(","):
        is_name = match_name(piece, names) in names
        for part in [piece] if is_name else re.split(r"&|\band\b", piece):
            chosen += _span(part, periods)
    return chosen


def _span(text: str, periods: Collection[str]) -> list[str]:
    """One period, a run of them, a half day, or the periods that overlap some clock times."""
    names = list(periods)
    if match_name(text, names) in names:
        return [names[_position(text, names)]]
    text = text.strip()
    if _is_half_day(text):
        return _half_day(text, periods)
    first, *last = _RANGE.split(text, maxsplit=1)
    clock = _CLOCK_SPAN.fullmatch(fold(text))
    if clock and match_name(first, names) not in names:
        begins = Clock().parse(clock["begins"] or clock["after"] or "0:00", {})
        ends = Clock().parse(clock["ends"] or clock["before"] or "24:00", {})
        return _overlapping(text, begins, ends, periods)
    begins = _position(first, names)
    ends = _position(last[0], names) if last and last[0] else begins
    if begins > ends:
        raise ValueError(f"“{text}” ends before it begins.")
    return names[begins : ends + 1]


def _position(word: str, periods: Sequence[str]) -> int:
    labels = period_labels(periods)
    number = re.sub(r"^(periods?|lessons?|p) ?(?=\d)", "", fold(word))
    for text in (word, number):
        for names in (labels, periods):
            if (name := match_name(text, names)) in names:
                return names.index(name)
    counting = number.isdecimal() and not any(map(str.isdecimal, labels))
    if counting and 1 <= int(number) <= len(periods):
        return int(number) - 1
    raise ValueError(f"“{word.strip()}” is not a period. Use {listing(labels, 'or', most=14)}.")


def _is_half_day(text: str) -> bool:
    return bool(_MORNING.fullmatch(fold(text)) or _AFTERNOON.fullmatch(fold(text)))


def _rows(periods: Collection[str]) -> Mapping[str, Any]:
    """Each period's row of Periods, or None where only its name is known."""
    return periods if isinstance(periods, Mapping) else dict.fromkeys(periods)


def _half_day(text: str, periods: Collection[str]) -> list[str]:
    """Lunch divides the day, or else noon does. Breaks belong to neither half."""
    names = list(periods)
    rows = _rows(periods)
    starts = [row and row.starts for row in rows.values()]
    lunches = [k for k, name in enumerate(names) if _LUNCH.fullmatch(fold(name))]
    if lunches:
        morning = names[: lunches[0]]
        afternoon = names[lunches[-1] + 1 :]
    elif None not in starts:
        morning = [name for name, start in zip(names, starts, strict=True) if (start or 0) < _NOON]
        afternoon = [name for name in names if name not in morning]
    else:
        raise ValueError(
            f"Nothing says which periods “{text}” means. Give each period a time under Starts, "
            "or have one called Lunch, or name the periods here."
        )
    half = morning if _MORNING.fullmatch(fold(text)) else afternoon
    return [name for name in half if not (rows[name] and rows[name].is_break)]


def _overlapping(text: str, begins: int, ends: int, periods: Collection[str]) -> list[str]:
    rows = _rows(periods)
    if any(row is None or row.starts is None or row.ends is None for row in rows.values()):
        raise ValueError(f"“{text}” needs a time under Starts and Ends for every period.")
    # No school is open at 1:30, so that is after noon.
    opens = min(row.starts for row in rows.values())
    begins, ends = (m + _NOON if 0 < m < opens - 60 else m for m in (begins, ends))
    chosen = [name for name, row in rows.items() if row.starts < ends and row.ends > begins]
    if not chosen:
        raise ValueError(f"No period lies in “{text}”. Write afternoon times like 14:00 or 2 pm.")
    return chosen
