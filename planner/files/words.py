"""Small pieces of English for messages."""

import unicodedata
from collections.abc import Iterable

_LOOKALIKES = str.maketrans("’‘ʼ`´‐‑–—", "'''''----", "\u00ad\u200b\u200e\u200f\u2060\ufeff")
"""Apostrophes and dashes that autocorrection puts in, and characters that cannot be seen."""


def count(number: float, noun: str, plural: str = "") -> str:
    """A number with its noun: "1 gap", "2 gaps"."""
    return f"{number:,.10g} {noun if number == 1 else plural or noun + 's'}"


def listing(items: Iterable[str], joiner: str = "and", most: int = 6) -> str:
    """Items in a sentence: "a, b and c", or "a, b and 7 more" beyond `most`."""
    names = list(items)
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1} more"]
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} {joiner} {names[-1]}"


def fold(text: str) -> str:
    """A name without case, spacing and Unicode form, for matching what people type."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_LOOKALIKES))
    return " ".join(text.split()).casefold()


def composed(text: str) -> str:
    """With ë as one character, as Windows types it, and not as e and an accent, as a Mac may."""
    return unicodedata.normalize("NFC", text)


def quoted(texts: Iterable[str], joiner: str = "and", most: int = 6) -> str:
    return listing((f"“{text}”" for text in texts), joiner, most)


def figure(value: float) -> str:
    """A number to six digits, or in full if it is larger."""
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"


def duration(seconds: float) -> str:
    """Roughly: "40 seconds", "3 minutes", "2.5 hours"."""
    if seconds < 90:
        return count(round(seconds), "second")
    return (
        count(round(seconds / 60), "minute")
        if seconds < 5400
        else count(round(seconds / 3600, 1), "hour")
    )


def time_of_day(minutes: float) -> str:
    """The hours go on past 24."""
    return "{:02}:{:02}".format(*divmod(round(minutes), 60))
