"""Edits of a project's tables. Each returns a new project in which references still hold."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from planner.files.cells import Cell, Renames
from planner.files.project import AnyProject
from planner.files.tables import Row, Schema, Table
from planner.files.words import count

P = TypeVar("P", bound=AnyProject)


def with_data(project: P, **tables: Any) -> P:
    """Replace whole tables, or the settings, with nothing following."""
    return replace(project, data=replace(project.data, **tables))


def with_rows(schema: Schema, project: P, table: Table, rows: Sequence[Row]) -> P:
    """Replace a table's rows, and add to implied tables the names that they newly refer to."""
    project = with_data(project, **{table.key: tuple(rows)})
    return add_referred(schema, project, [t.key for t in schema.tables if t.implied], [table])


def add_referred(
    schema: Schema, project: P, targets: Collection[str], sources: Sequence[Table]
) -> P:
    """Add a row to any of the `targets` tables for each name that `sources` refer to in vain."""
    known = schema.known(project.data)
    missing = dict.fromkeys(
        (target, name)
        for table in sources
        for row in getattr(project.data, table.key)
        for column in table.columns
        for target, name in column.cell.references(getattr(row, column.key))
        if target in targets and name not in known[target]
    )
    for table in map(schema.table, {target for target, _ in missing}):
        assert table.naming
        names = (name for target, name in missing if target == table.key)
        rows = (table.row_type(**{table.naming.key: name}) for name in names)
        project = with_data(project, **{table.key: (*getattr(project.data, table.key), *rows)})
    return project


def set_cells(
    schema: Schema, project: P, table: Table, values: Mapping[int, Mapping[str, Any]]
) -> P:
    """Set cells by row index and column key. Rows past the end are added, and renames followed."""
    before = getattr(project.data, table.key)
    rows = [*before, *(table.row_type() for _ in range(len(before), max(values, default=-1) + 1))]
    for index, cells in values.items():
        rows[index] = replace(rows[index], **cells)
    left = {name for row in rows for name in table.names(row)}
    uses = Counter(name for row in before for name in table.names(row))
    renames: dict[str, str | None] = {}
    for index in (index for index in values if index < len(before)):
        for old, new in zip(table.names(before[index]), table.names(rows[index]), strict=False):
            if old != new and (uses[old] == 1 or old not in left):
                renames[old] = new
    project = with_data(project, **{table.key: tuple(rows)})
    project = follow(schema, project, table.key, renames)
    return with_rows(schema, project, table, getattr(project.data, table.key))


def delete_rows(schema: Schema, project: P, table: Table, indices: Collection[int]) -> P:
    """Delete rows, take their names out of other cells, and delete rows left meaningless."""
    before = getattr(project.data, table.key)
    rows = tuple(row for index, row in enumerate(before) if index not in indices)
    return follow(
        schema, with_data(project, **{table.key: rows}), table.key, _gone(table, before, rows)
    )


def follow(schema: Schema, project: P, table: str, renames: Renames) -> P:
    """Carry new or deleted names of one table into all tables, the plan and the kept versions."""
    if not renames:
        return project
    followed = {
        t.key: _followed(t, rows, table, renames) for t, rows in schema.contents(project.data)
    }
    gone = {t.key: _gone(t, rows, followed[t.key]) for t, rows in schema.contents(project.data)}
    (settings,) = _followed(schema.settings, [project.data.settings], table, renames)
    project = replace(
        with_data(project, settings=settings, **followed),
        plan=_followed(schema.plan, project.plan, table, renames),
        versions=tuple(
            replace(version, plan=_followed(schema.plan, version.plan, table, renames))
            for version in project.versions
        ),
    )
    for key, names in gone.items():
        project = follow(schema, project, key, names)
    return project


def side_effects(schema: Schema, before: P, after: P, table: Table, deleted: int) -> list[str]:
    """What deleting some rows of `table` did to the rest, as phrases: "deletes 3 lessons"."""
    pairs = [(t, getattr(before.data, t.key), rows) for t, rows in schema.contents(after.data)]
    effects = []
    for other, old, new in [*pairs, (schema.plan, before.plan, after.plan)]:
        untouched = set(map(id, old))
        if lost := len(old) - len(new) - (deleted if other == table else 0):
            effects.append(f"deletes {count(lost, 'row')} of {other.title}")
        if changed := sum(id(row) not in untouched for row in new):
            effects.append(f"changes {count(changed, 'row')} of {other.title}")
    if changed := sum(old != new for old, new in zip(before.versions, after.versions, strict=True)):
        effects.append(f"changes {count(changed, 'kept version')}")
    return effects


def _gone(table: Table, before: Sequence[Row], after: Sequence[Row]) -> dict[str, str | None]:
    if len(before) == len(after):
        return {}
    left = {name for row in after for name in table.names(row)}
    return {name: None for row in before for name in table.names(row) if name not in left}


def _followed(table: Table, rows: Sequence[Row], renamed: str, renames: Renames) -> tuple[Row, ...]:
    kept = []
    referring = [each for each in table.columns if type(each.cell).follow is not Cell.follow]
    for row in rows:
        changes = {}
        for column in referring:
            old = getattr(row, column.key)
            if old and (new := column.cell.follow(old, renamed, renames)) != old:
                if column.vital and not new:
                    break
                changes[column.key] = new
        else:
            kept.append(replace(row, **changes) if changes else row)
    return tuple(kept)
