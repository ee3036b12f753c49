"""What can be said of any kind's project: what was left out of it, and names that look alike."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from planner.files.project import AnyProject, LeftOut
from planner.files.tables import Schema
from planner.files.words import fold, listing
from planner.problems.common.findings import Finding, Level, Link, Remedy

_TITLE = re.compile(r"^(mrs?|ms|miss|dr)\b")
_MAX_CLOSELY_COMPARED = 5000
"""In a larger table only case and spacing are looked at, as this runs after every edit."""


def ignoring(parts: Collection[LeftOut], project: AnyProject) -> AnyProject:
    """The user has chosen to do without these."""
    return replace(project, left_out=tuple(part for part in project.left_out if part not in parts))


def omissions(left_out: Sequence[LeftOut]) -> Iterator[Finding]:
    by_sheet = defaultdict(list)
    for part in left_out:
        by_sheet[part.sheet].append(part)
    for sheet, parts in by_sheet.items():
        titles = [part.title for part in parts if part.title]
        what = (
            f"{listing(titles, most=30)} in the sheet {sheet}" if titles else f"the sheet {sheet}"
        )
        text = (
            f"The import left out {what}, so a plan may break what that asks. Import it again and "
            "match it, or enter what it asks by hand, or choose to ignore it."
        )
        remedy = Remedy("Ignore it", partial(ignoring, frozenset(parts)))
        yield Finding(Level.WARNING, text, remedies=(remedy,))


@lru_cache(_MAX_CLOSELY_COMPARED)
def _bare(name: str) -> str:
    """So that Zoe is like Zoë, "7 A" like 7A, and "Mr Kim?" like Kim. 1.1 is not like 11."""
    plain = unicodedata.normalize("NFD", _TITLE.sub("", fold(name)))
    return re.sub(r"[?*'\u0300-\u036f]|(?<!\d)[\s.]|[\s.](?!\d)", "", plain)


def _may_be_one(twins: Sequence[str]) -> bool:
    """Mr Kim and Mrs Kim are two people."""
    if len(twins) < 2:
        return False
    titles = [found[0] if (found := _TITLE.match(fold(name))) else "" for name in twins]
    return "" in titles or len(set(titles)) < len(titles)


def lookalikes(schema: Schema, data: Any) -> list[Finding]:
    """Lee and lee are two rows, and can so be in two places at once."""
    findings = []
    for key, names in schema.known(data).items():
        table = schema.table(key)
        if table.exact or (table.naming and table.naming.automatic):
            continue
        likeness = _bare if len(names) <= _MAX_CLOSELY_COMPARED else fold
        by_form = defaultdict(list)
        for name in names:
            by_form[likeness(name)].append(name)
        alike = [name for twins in by_form.values() if _may_be_one(twins) for name in twins]
        if not alike:
            continue
        text = f"These are different rows of {table.title}, though their names look alike: "
        links = (Link(key, alike[-1]),)
        findings.append(Finding(Level.WARNING, f"{text}{listing(alike, most=12)}.", links=links))
    return findings
