"""Keeping a released attribute working under its old name."""

from operator import attrgetter
from typing import Any


def alias(name: str) -> Any:
    """A property that reads and assigns the attribute of another name."""

    def assign(instance: object, value: object) -> None:
        setattr(instance, name, value)

    return property(attrgetter(name), assign, doc=f"The first release's name for `{name}`.")
