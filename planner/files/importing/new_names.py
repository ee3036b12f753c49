"""Names that no table has. Each may be new, or a known one in disguise, or no name at all."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from planner.files import units
from planner.files.cells import Known, Names, Ref, Refs, match_name
from planner.files.importing.blocks import looks_like
from planner.files.importing.inquiry import Inquiry
from planner.files.importing.rows import SheetRows
from planner.files.matching import one_slip_apart
from planner.files.tables import Column, Schema, Table
from planner.files.words import fold, listing, quoted

_PLACEHOLDER = re.compile(
    r"[-–—?/.x]+|t\.?b\.?[acd]\.?|n/a|n\.? ?n\.?|none|nobody|no one|vacant|vacancy|unassigned|"
    r"unknown|any|vacancies|unstaffed|(still )?to be (announced|confirmed|decided|staffed)"
)
_SEPARATOR = re.compile(r"\s*(?:[;,/&+|]|\band\b|\bor\b)\s*")
_ATTACHED = re.compile(
    r"(?:\d+ ?[x×]? (?P<after>.+))|(?P<before>.+?) ?(?:[\[(] ?(?P<bracketed>\d[^\])]*)[\])]|"
    r"[x×*] ?\d+|[ :](?P<trailing>\d[\d.,]* ?\D{0,8}))"
)
"""A name with a number before or after it: "2 Joiners", "Crane[50%]", "Lee x2", "Saw 3 h"."""
_MAX_COMPARED = 500
"""With more new names than this, a typing error is not looked for: it takes a look at each pair."""

Meanings = dict[str, tuple[str, ...]]
"""The names that each text stands for."""


@dataclass(frozen=True)
class _Use:
    """Where a name is first used."""

    place: str
    column: Column


def is_placeholder(name: str) -> bool:
    """Such as TBA or a dash."""
    return fold(name) != "x" and bool(_PLACEHOLDER.fullmatch(fold(name)))


def review_new_names(
    sheets: Sequence[SheetRows],
    schema: Schema,
    declared: Known,
    is_expected: Callable[[Table, str, Collection[str]], bool],
    inquiry: Inquiry,
) -> None:
    """Rewrite the sheets' rows. `is_expected` tells a new name that is rightly like an old one."""
    for key, uses in _undeclared(sheets, schema, declared).items():
        table = schema.table(key)
        names = Names((name, None) for name in (*declared[key], *uses))
        meanings = _placeholders(table, uses, inquiry)
        for name, use in uses.items():
            if name in meanings:
                continue
            meant = _as_list(name, use, names, table, inquiry)
            if meant is None and not is_expected(table, name, names):
                meant = _without_number(name, use, names, table, bool(declared[key]), inquiry)
            if meant is not None:
                meanings[name] = meant
        _note_slips(table, [name for name in uses if name not in meanings], names, inquiry)
        for sheet in sheets if meanings else ():
            _rewrite(sheet, key, meanings)


def _undeclared(
    sheets: Sequence[SheetRows], schema: Schema, declared: Known
) -> dict[str, dict[str, _Use]]:
    exact = {table.key for table in schema.tables if table.exact}
    found: dict[str, dict[str, _Use]] = defaultdict(dict)
    for sheet in sheets:
        for _, column in sheet.grid.read_columns():
            if getattr(column.cell, "table", "") in exact or sheet.grid.table is schema.plan:
                continue
            values = (getattr(row, column.key) for row in reversed(sheet.rows))
            first_numbers = dict(zip(values, reversed(sheet.numbers), strict=True))
            for value, number in sorted(first_numbers.items(), key=lambda pair: pair[1]):
                for key, name in column.cell.references(value):
                    if name not in declared[key] and name not in found[key]:
                        found[key][name] = _Use(sheet.grid.place(number, column.key), column)
    return found


def _placeholders(table: Table, uses: Mapping[str, _Use], inquiry: Inquiry) -> Meanings:
    names = [name for name, use in uses.items() if is_placeholder(name) and not use.column.required]
    if not names:
        return {}
    options = {"none": f"No {table.noun}", "names": f"Names in {table.title}"}
    place = uses[names[0]].place
    text = f"What is meant by {quoted(names)}?"
    note = f"{quoted(names)} {'are' if names[1:] else 'is'} read as no {table.noun}."
    answer = inquiry.ask(f"placeholders in {table.title}", "", place, text, options, "none", note)
    return dict.fromkeys(names if answer == "none" else (), ())


def _as_list(
    name: str, use: _Use, names: Names, table: Table, inquiry: Inquiry
) -> tuple[str, ...] | None:
    """ "Lee/Kim" may be two teachers, and "Lathe A; Lathe B" is no third machine."""
    parts = tuple(dict.fromkeys(match_name(part, names) for part in _parts(name, names)))
    known = [part for part in parts if part in names]
    one_only = not isinstance(use.column.cell, Refs)
    all_known = len(known) == len(parts) or (";" in name and one_only)
    fitting = not use.column.looks or all(looks_like([part], use.column) for part in parts)
    if len(parts) < 2 or not (all_known or (known and fitting and not one_only)):
        return None
    new = {"new": f"One new {table.noun}"}
    if one_only:
        text = f"“{name}” looks like a list, but this cell takes one {table.noun}."
        note = f"“{name}” is read as one {table.noun}, apart from {quoted(known)}."
        inquiry.ask(name, "", use.place, text, new, "new" if table.labels else None, note)
        return None
    any_one = use.column.alternatives
    meaning = listing(parts, "or") if any_one else f"{listing(parts)} together"
    # The cell cannot say the other thing, so its words must not ask for that.
    contrary = re.search(r"[&+]|\band\b" if any_one else r"\bor\b", name)
    text = f"“{name}” could be one name or several."
    if contrary:
        text = f"“{name}” cannot be planned as it is written. The cell would mean {meaning}."
    options = {"several": meaning, **new}
    likely = None if contrary else "several"
    answer = inquiry.ask(
        name, "", use.place, text, options, likely, f"“{name}” is read as {meaning}."
    )
    return parts if answer == "several" else None


def _parts(name: str, names: Names) -> list[str]:
    """What the parts share is written once: 7A/B, 7AB and 7A-B are 7A and 7B. So too Lab 1/2."""
    if joined := re.fullmatch(r"(\d+)([^\W\d_]{2,6})", name):
        spelt_out = [joined[1] + letter for letter in joined[2]]
    elif run := re.fullmatch(r"(\d+)([A-Za-z]) ?[-–] ?\1?([A-Za-z])", name):
        spelt_out = [run[1] + chr(code) for code in range(ord(run[2]), ord(run[3]) + 1)]
    elif re.fullmatch(r"\d+\w( \d+\w)+", name):
        spelt_out = name.split()
    else:
        first, *others = [part for part in _SEPARATOR.split(name) if part] or [name]
        stem = re.fullmatch(r"(.*?[\s\d])[^\W\d]|(.*?\D)\d+", first)
        shared = (stem[1] or stem[2]) if stem else ""
        return [first, *(shared + p if len(p) == 1 or p.isdigit() else p for p in others)]
    return spelt_out if spelt_out and all(map(names.alike, spelt_out)) else [name]


def _without_number(
    name: str, use: _Use, names: Names, table: Table, has_sheet: bool, inquiry: Inquiry
) -> tuple[str, ...] | None:
    found = _ATTACHED.fullmatch(name)
    base = found and match_name(found["after"] or found["before"], names)
    if not (found and base and base in names):
        return None
    amount = units.quantity(found["bracketed"] or found["trailing"] or "")
    has_unit = amount is not None and any(len(str(unit)) > 1 for unit in amount.units)
    # Where the user has listed the names, or attached a unit, a new one is hardly meant.
    likely = "new" if table.labels or not (has_sheet or has_unit) else None
    options = {"new": f"Another {table.noun}"}
    if isinstance(use.column.cell, Ref | Refs):
        options["same"] = f"Just {base}"
    text = f"“{name}” looks like the {table.noun} “{base}” with a number or a unit attached."
    note = f"“{name}” is read as another {table.noun} than “{base}”."
    answer = inquiry.ask(name, "", use.place, text, options, likely, note)
    return (base,) if answer == "same" else None


def _note_slips(table: Table, new: Sequence[str], names: Names, inquiry: Inquiry) -> None:
    folded = {name: fold(name) for name in names} if len(names) <= _MAX_COMPARED else {}
    for name in new if folded else ():
        for other in names:
            if other == name:
                break
            # A last letter or digit tells Lathe A from Lathe B.
            is_series = not folded[name][-2:].isalpha() and folded[name][:-2] == folded[other][:-2]
            if not is_series and one_slip_apart(folded[name], folded[other]):
                inquiry.note(
                    f"“{other}” and “{name}” are two rows of {table.title}, though they look "
                    "alike. If one is mistyped, correct it."
                )


def _rewrite(sheet: SheetRows, key: str, meanings: Meanings) -> None:
    single = {name: "".join(meant) for name, meant in meanings.items() if len(meant) < 2}
    for _, column in sheet.grid.read_columns():
        cell = column.cell
        for index, row in enumerate(sheet.rows):
            value = getattr(row, column.key)
            if isinstance(cell, Refs) and cell.table == key and not column.naming:
                meant = (each for name in value for each in meanings.get(name, (name,)))
                changed = tuple(dict.fromkeys(meant))
            else:
                changed = cell.follow(value, key, single) if value else value
            if changed != value:
                sheet.rows[index] = replace(row, **{column.key: changed})
