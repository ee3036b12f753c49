"""The picture of which constraints have which variables."""

from collections.abc import Mapping
from typing import NamedTuple

from planner.files.words import count
from planner.problems.model.check import parsed
from planner.problems.model.model import Model, title_of
from planner.reports.chart import Axis, Chart, Patch

POSITIVE = "#8DBBEA"
NEGATIVE = "#F2A65A"
NONLINEAR = "#C9A8EA"
IN_USE = "#1F5FBF"
_MARKS = {NEGATIVE: "−", NONLINEAR: "f"}
"""For those who cannot tell the colours apart."""
MAX_COLUMNS = 110
MAX_ROWS = 60
MAX_NAMED_COLUMNS = 12
MAX_NAMED_ROWS = 24
MAX_MARKED_COLUMNS = 40


class _Block(NamedTuple):
    """The variables and the constraints that one cell stands for."""

    width: int
    height: int


def _fills(data: Model, values: Mapping[str, float], block: _Block) -> dict[tuple[int, int], str]:
    """By row and column."""
    column = {variable.name: k for k, variable in enumerate(data.variables)}
    fills: dict[tuple[int, int], str] = {}
    for row, relation in enumerate(parsed(data).relations):
        nonlinear = dict.fromkeys(relation.body.nonlinear_names, 1.0)
        for name, factor in (relation.body.linear | nonlinear).items():
            cell = row // block.height, column[name] // block.width
            if not factor or fills.get(cell) == IN_USE:
                continue
            if name in nonlinear:
                fills[cell] = NONLINEAR
            elif factor < 0:
                fills[cell] = NEGATIVE
            else:
                fills[cell] = IN_USE if values.get(name) else POSITIVE
    return fills


def matrix_chart(data: Model, values: Mapping[str, float]) -> Chart:
    """In a large model, a cell stands for a block."""
    variables = len(data.variables)
    constraints = len(data.constraints)
    block = _Block(1 + variables // MAX_COLUMNS, 1 + constraints // MAX_ROWS)
    names_columns = variables <= MAX_NAMED_COLUMNS
    names_rows = constraints <= MAX_NAMED_ROWS
    has_marks = names_rows and variables <= MAX_MARKED_COLUMNS
    gap = 0.06 if block.width == 1 else 0
    # An axis of names counts from 0, and one of numbers from 1.
    left = -0.5 if names_columns else 0.5
    top = -0.5 if names_rows else 0.5
    patches = [
        Patch(
            left + block.width * column + gap,
            top + block.height * row + gap,
            left + block.width * (column + 1) - gap,
            top + block.height * (row + 1) - gap,
            fill,
            _MARKS.get(fill, "") if has_marks else "",
        )
        for (row, column), fill in _fills(data, values, block).items()
    ]
    across = Axis("Variables", names=[v.name for v in data.variables] if names_columns else [])
    titles = [title_of(constraint, k) for k, constraint in enumerate(data.constraints)]
    up = Axis(names=titles) if names_rows else Axis("Constraints")
    title = f"{count(constraints, 'constraint')} on {count(variables, 'variable')}"
    lead = "Blue is positive, and dark if in use. Orange is negative, violet nonlinear."
    return Chart(title, across, up, patches=patches, lead=lead)
