"""The window's text in the user's language, from a gettext catalogue if there is one."""

import contextlib
import gettext
import os
from functools import cache

from PySide6.QtCore import QLocale

from planner.files.disk import bundled, home


def tr(text: str, /, **values: object) -> str:
    """`text` is English, with a name in braces for each of `values`."""
    local = _catalogue().gettext(text) if text else text
    if not values:
        return local
    with contextlib.suppress(LookupError, ValueError, AttributeError):  # A translator's slip.
        return local.format(**values)
    return text.format(**values)


def count(number: float, noun: str, plural: str = "") -> str:
    """A number with its noun: "1 gap", "2 gaps"."""
    # gettext chooses a form by an integer. Fractions take that of two.
    integer = int(number) if number == int(number) else 2
    return f"{number:,.10g} {_catalogue().ngettext(noun, plural or noun + 's', integer)}"


def language() -> str:
    """The code that the catalogue in use gives, such as "de". Blank for English."""
    return _catalogue().info().get("language", "")


@cache
def _catalogue() -> gettext.NullTranslations:
    wanted = os.environ.get("LANGUAGE", "").split(":")[0] or QLocale.system().name()
    for folder in (home(), bundled("resources")):
        with contextlib.suppress(OSError):
            return gettext.translation("planner", folder / "locale", [wanted])
    return gettext.NullTranslations()
