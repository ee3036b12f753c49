"""What can be said of any kind's project: what was left out of it, and names that look alike."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from planner.files.project import AnyProject, LeftOut
from planner.files.tables import Schema
from planner.files.words import fold, listing, quoted
from planner.problems.findings import Finding, Level, Link, Remedy


def ignoring(parts: Collection[LeftOut], project: AnyProject) -> AnyProject:
    """The user has chosen to do without these."""
    return replace(project, left_out=tuple(part for part in project.left_out if part not in parts))


def omissions(left_out: Sequence[LeftOut]) -> Iterator[Finding]:
    by_sheet = defaultdict(list)
    for part in left_out:
        by_sheet[part.sheet].append(part)
    for sheet, parts in by_sheet.items():
        titles = [part.title for part in parts if part.title]
        what = f"{quoted(titles, most=30)} in {sheet}" if titles else f"the sheet {sheet}"
        text = (
            f"The import left out {what}, so a plan may break what that asks. Import it again and "
            "match it, or choose to ignore it."
        )
        remedy = Remedy("Ignore it", partial(ignoring, frozenset(parts)))
        yield Finding(Level.WARNING, text, remedies=(remedy,))


def lookalikes(schema: Schema, data: Any) -> list[Finding]:
    """Lee and lee are two rows, and can so be in two places at once."""
    findings = []
    for key, names in schema.known(data).items():
        table = schema.table(key)
        if table.exact or len(set(map(fold, names))) == len(names):
            continue
        alike = [name for name in names if len(names.alike(name)) > 1]
        text = f"These are different rows of {table.title}, though their names look alike: "
        links = (Link(key, alike[-1]),)
        findings.append(Finding(Level.WARNING, f"{text}{listing(alike, most=12)}.", links=links))
    return findings
