"""The words by which sheets mark a total, in the languages of their users."""

import re

from planner.files.words import fold

_WORD = (
    r"(?:(?:grand|sub|overall)[ -]?)?(?:totals?|sums?|average|summe|gesamt|insgesamt|totalt|summa|"
    r"somme|totaal|totale|yhteensä|razem|celkem|итого|всего)"
)
_ANY_LABEL = re.compile(rf"\b{_WORD}\b", re.IGNORECASE)
_LABEL = re.compile(rf"\W*{_WORD}\b.*|.*\b{_WORD}\W*", re.DOTALL)
_BARE_LABEL = re.compile(rf"\W*{_WORD}\W*")


def is_label(text: str) -> bool:
    """Such as "Total lessons" or "Okafor total"."""
    return bool(_LABEL.fullmatch(fold(text)))


def is_bare_label(text: str) -> bool:
    return bool(_BARE_LABEL.fullmatch(fold(text)))


def mentions_total(text: str) -> bool:
    """A quick first test, for a whole line's text."""
    return bool(_ANY_LABEL.search(text))
