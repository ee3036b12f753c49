"""Declaring a model once, as frozen dataclasses whose fields are columns and tables.

The table editor, spreadsheet import and export, validation, `--set` and the project file all
work from the `Schema` that this module reads off such a declaration.
"""

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from planner.files.cells import Cell, Choice, Known, Names, Ref, Text
from planner.files.errors import Fault, InputError
from planner.files.memo import last_results
from planner.files.words import fold, listing

Row = Any
"""An instance of the frozen dataclass that a table declares."""


@dataclass(frozen=True)
class Column:
    """What `column()` declares of a row's field. Editing, import and saving all follow from it."""

    title: str
    cell: Cell[Any]
    help: str = ""
    aliases: tuple[str, ...] = ()
    """Other headers that people give this column."""
    guess: str = ""
    """A pattern for the header to take, with a note, if none has the title or an alias."""
    required: bool = False
    naming: bool = False
    """Its value, or each of its values, is a unique name by which other rows refer to the row."""
    automatic: bool = False
    """The program fills it in, so it is not typed. Spreadsheets may leave it out."""
    hidden: bool = False
    """Saved and exported, but not shown in the editor or the blank template."""
    vital: bool = False
    """The row means nothing once all that this cell refers to is deleted, so it goes too."""
    block: bool = False
    """People group a sheet's rows by it, and write it once for each block."""
    looks: str = ""
    """A pattern for its usual values, by which they are recognised where they have no title."""
    inferred: bool = False
    """A new row's name can tell its value. An import looks there if the sheet lacks the column."""
    alternatives: bool = False
    """Any one of its names will do. In other lists, all of them take part."""
    code: bool = False
    """Other sheets may refer to the row by this instead of by its name."""
    default: Any = None
    key: str = ""

    @property
    def option(self) -> str:
        """Its name on the command line. A key that is a word of Python's ends in an underscore."""
        return self.key.rstrip("_").replace("_", "-")

    def parse(self, text: str, known: Known) -> Any:
        """The value for typed text. Raises ValueError with the cause and the remedy."""
        # Imported names are never trimmed, so one can be all spaces.
        is_name = isinstance(self.cell, Ref) and text in known.get(self.cell.table, ())
        if not text.strip() and not is_name:
            return self.default
        value = self.cell.parse(text, known)
        if fault := self.cell.fault(value):
            raise ValueError(fault)
        return value

    def show(self, row: Row, known: Known) -> str:
        return self.cell.show(getattr(row, self.key), known)


def column(title: str, cell: Cell[Any], help: str = "", **traits: Any) -> Any:
    """Declare a dataclass field as a column. `traits` are the other fields of `Column`."""
    declared = Column(title, cell, help, **{"default": cell.blank, **traits})
    return dataclasses.field(default=declared.default, metadata={"column": declared})


def name_column(*aliases: str) -> Any:
    return column("Name", Text(), naming=True, required=True, aliases=aliases)


def note_column() -> Any:
    return column("Note", Text(), aliases=("Notes", "Comment", "Comments", "Remarks"))


def choice_column(title: str, options: Iterable[str], help: str, **traits: Any) -> Any:
    """The first option is the default."""
    choice = Choice(tuple(options))
    return column(title, choice, help, default=choice.options[0], **traits)


def columns_of(row_type: type) -> tuple[Column, ...]:
    return tuple(
        dataclasses.replace(field.metadata["column"], key=field.name)
        for field in dataclasses.fields(row_type)
    )


@dataclass(frozen=True)
class Table:
    """What `table()` declares of a tuple of rows. Its columns are those of the row type."""

    row_type: type
    title: str
    noun: str
    """What one row is called: "teacher"."""
    help: str = ""
    aliases: tuple[str, ...] = ()
    """Other names that people give this sheet."""
    ordered: bool = False
    """The order of the rows has a meaning, as with the days of the week."""
    implied: bool = False
    """Typing a new name in a cell that refers to this table adds a row to it."""
    hidden: bool = False
    """Saved and exported, but not shown in the editor or the blank template."""
    bulky: bool = False
    """Too large for a spreadsheet, so only the project file holds it."""
    usual: bool = False
    """A sheet that fits this table and another equally well is taken for this one."""
    square: bool = False
    """Its first two columns can be a matrix's rows and columns, and a later one its cells."""
    sparse: bool = False
    """A pair may be missing from it, so a row with no value is the same as no row."""
    labels: bool = False
    """Its names are only labels, so that two for one thing let nothing be booked twice."""
    exact: bool = False
    """Its names are taken just as they are written, however odd or alike."""
    key: str = ""

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return columns_of(self.row_type)

    @cached_property
    def naming(self) -> Column | None:
        return next((column for column in self.columns if column.naming), None)

    def names(self, row: Row) -> tuple[str, ...]:
        """The names by which other rows refer to this one."""
        value = getattr(row, self.naming.key) if self.naming else ()
        return value if isinstance(value, tuple) else (value,) if value else ()


def table(row_type: type, title: str, noun: str, help: str = "", **traits: Any) -> Any:
    """Declare a dataclass field as a table. `traits` are the other fields of `Table`."""
    declared = Table(row_type, title, noun, help, **traits)
    return dataclasses.field(default=(), metadata={"table": declared})


@dataclass(frozen=True)
class Schema:
    """A model: `data_type` has a `settings` row and tables, and a plan is rows of `plan`."""

    data_type: type
    plan: Table

    @cached_property
    def tables(self) -> tuple[Table, ...]:
        return tuple(
            dataclasses.replace(field.metadata["table"], key=field.name)
            for field in dataclasses.fields(self.data_type)
            if "table" in field.metadata
        )

    @cached_property
    def settings(self) -> Table:
        """The settings, as a table of one row."""
        return Table(type(self.data_type().settings), "Settings", "setting", key="settings")

    def table(self, key: str) -> Table:
        return next(table for table in self.tables if table.key == key)

    def contents(self, data: Any) -> Iterator[tuple[Table, tuple[Row, ...]]]:
        return ((table, getattr(data, table.key)) for table in self.tables)

    def known(self, data: Any) -> Mapping[str, Names]:
        return self._known(data)

    @cached_property
    def _known(self) -> Callable[[Any], Mapping[str, Names]]:
        return last_results(
            lambda data: {
                table.key: Names(
                    (name, row)
                    for row in (rows if table.naming else ())
                    for name in table.names(row)
                )
                for table, rows in self.contents(data)
            }
        )


def option_of(key: str) -> str:
    """A typed key as `Column.option` spells it."""
    return fold(key).replace("_", "-").replace(" ", "-")


def with_values(row: Row, texts: Mapping[str, str], what: str, known: Known | None = None) -> Row:
    """`row` with typed KEY=VALUE pairs applied. `what` names them in errors: "setting"."""
    columns = {column.option: column for column in columns_of(type(row))}
    values = {}
    faults = []
    for key, text in texts.items():
        column = columns.get(option_of(key))
        if column is None:
            remedy = f"Use {listing(columns, 'or', most=40)}." if columns else "There are none."
            faults.append(Fault("", f"There is no {what} “{key}”. {remedy}"))
            continue
        try:
            values[column.key] = column.parse(text, known or {})
        except ValueError as error:
            faults.append(Fault(f"The {what} {key}", str(error)))
    if faults:
        raise InputError(faults)
    return dataclasses.replace(row, **values)
