"""The OR-Library's knapsack, multidemand knapsack, set covering and set partitioning files.

They are bare numbers, so a file is in the layout that takes them all. Variables count from 1.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from planner.files.errors import InputError
from planner.files.glance import Glance
from planner.files.numbers import Numbers, reading
from planner.files.project import Project
from planner.problems.model.algebra import digits, linear_text
from planner.problems.model.model import Constraint, Model, ModelProject, Settings, Source, Variable


class _Row(NamedTuple):
    columns: list[int]
    """From 0."""
    factors: list[float] | None
    """None if all are 1."""
    comparison: str
    limit: float


@dataclass(frozen=True)
class _Problem:
    sense: str
    costs: list[float]
    rows: list[_Row]
    title: str = ""
    note: str = ""


Layout = Callable[[Numbers, str], Iterator[_Problem]]


def _many(numbers: Numbers, size: int, what: str) -> list[float]:
    return [numbers.number(what) for _ in range(size)]


def _size(numbers: Numbers, what: str) -> int:
    return numbers.integer(f"the number of {what}", numbers.left)


def _dense(weights: list[list[float]], sign: str, limits: list[float]) -> list[_Row]:
    return [
        _Row(list(range(len(w))), w, sign, limit) for w, limit in zip(weights, limits, strict=True)
    ]


def _rows(numbers: Numbers, height: int, size: int, sign: str) -> list[_Row]:
    weights = [_many(numbers, size, "a weight") for _ in range(height)]
    return _dense(weights, sign, _many(numbers, height, "a limit"))


def _knapsack(numbers: Numbers, name: str) -> Iterator[_Problem]:
    size = _size(numbers, "items")
    height = _size(numbers, "constraints")
    numbers.number("the optimum")
    profits = _many(numbers, size, "a profit")
    yield _Problem("maximize", profits, _rows(numbers, height, size, "<="))


def _knapsacks(numbers: Numbers, name: str) -> Iterator[_Problem]:
    for _ in range(_size(numbers, "problems")):
        yield from _knapsack(numbers, name)


def _limits_first(numbers: Numbers, name: str) -> Iterator[_Problem]:
    """As the problems in mknap2 are."""
    height = _size(numbers, "constraints")
    size = _size(numbers, "items")
    profits = _many(numbers, size, "a profit")
    limits = _many(numbers, height, "a limit")
    weights = [_many(numbers, size, "a weight") for _ in range(height)]
    numbers.number("the optimum")
    yield _Problem("maximize", profits, _dense(weights, "<=", limits), name)


def _multidemand(numbers: Numbers, name: str) -> Iterator[_Problem]:
    """Each problem has six cases: one demand, half or all, and then the same with mixed costs."""
    for problem in range(1, _size(numbers, "problems") + 1):
        size = _size(numbers, "items")
        height = _size(numbers, "constraints")
        limits, demands = (_rows(numbers, height, size, sign) for sign in ("<=", ">="))
        for case, many in enumerate((1, height // 2, height) * 2, 1):
            title = f"problem {problem} case {case}"
            profits = _many(numbers, size, "a profit")
            yield _Problem("maximize", profits, limits + demands[:many], title)


def _by_rows(numbers: Numbers, name: str) -> Iterator[_Problem]:
    height = _size(numbers, "rows")
    size = _size(numbers, "columns")
    costs = _many(numbers, size, "a cost")
    rows = list[_Row]()
    for _ in range(height):
        columns = [numbers.integer("a column", size) - 1 for _ in range(_size(numbers, "columns"))]
        rows.append(_Row(sorted(set(columns)), None, ">=", 1))
    yield _Problem("minimize", costs, rows)


def _columns(numbers: Numbers, name: str, height: int = 0, size: int = 0) -> Iterator[_Problem]:
    """Covering and partitioning look alike. With no counts, the file lacks its first line."""
    costs = list[float]()
    members = dict[int, list[int]]()
    max_row = height or numbers.left // 3
    while len(costs) < size or (numbers.left and not size):
        cost = numbers.number("a cost")
        for row in {
            numbers.integer("a row", max_row) for _ in range(numbers.integer("a count", max_row))
        }:
            members.setdefault(row, []).append(len(costs))
        costs.append(cost)
    if not costs or (not height and len(members) < max(members)):
        raise numbers.error("Some rows are in no column.")
    covering = name.startswith(("scp", "rail")) or (max(costs) <= 2 and not name.startswith("spp"))
    rows = range(1, (height or len(members)) + 1)
    how = "at least once, as in the rail files" if covering else "exactly once, as in the spp files"
    yield _Problem(
        "minimize",
        costs,
        [_Row(members.get(row, []), None, ">=" if covering else "=", 1) for row in rows],
        note=f"Each row is to be covered {how}. A file's name can begin so to choose.",
    )


def _by_columns(numbers: Numbers, name: str) -> Iterator[_Problem]:
    return _columns(numbers, name, _size(numbers, "rows"), _size(numbers, "columns"))


_LAYOUTS: dict[str, tuple[Layout, ...]] = {
    "mknap": (_knapsacks, _knapsack, _limits_first),
    "mdmkp": (_multidemand,),
    "scp": (_by_rows,),
    "spp": (_by_columns,),
    "rail": (_by_columns, _columns),
}
_NAMED = re.compile(r"(?m)^\s*problem\s+(\S+?)(?:\.DAT)?\s+\++[ \t]*$([-.\d\s]+)")


@lru_cache(maxsize=1)
def _problems(text: str, name: str) -> list[_Problem]:
    """The layout that the file's name suggests is tried first, and its error is told."""
    problems = list[_Problem]()
    errors = []
    for found in _NAMED.finditer(text):
        numbers = Numbers(found[2], 1 + text.count("\n", 0, found.start(2)), "problem")
        problems += _limits_first(numbers, found[1])
        numbers.finish()
    ranked = sorted(_LAYOUTS, key=lambda lead: not name.lower().startswith(lead))
    for layout in dict.fromkeys(each for lead in ranked for each in _LAYOUTS[lead] if not problems):
        try:
            problems = list(layout(numbers := Numbers(text), name.lower()))
            numbers.finish()
            return problems
        except InputError as error:
            errors.append(error)
    if errors:
        raise errors[0]
    return problems


def claims(file: Glance) -> bool:
    """By its name, or else if it fits a layout with more variables than could be chance."""
    numeric = re.match(r"\s*\d+(\s+[-.\d]+){3}", file.text)
    if numeric and file.path.name.lower().startswith(tuple(_LAYOUTS)):
        return True
    if not (numeric or _NAMED.search(file.text)):
        return False
    try:
        return len(_problems(file.text, file.path.stem)[0].costs) > 4
    except InputError:
        return False


def problem(text: str, name: str, number: int = 1) -> ModelProject:
    """One of a file's problems. If it has several, the model keeps its text, to offer the rest."""
    problems = _problems(text, name)
    if not 1 <= number <= len(problems):
        raise InputError(f"The file has problems 1 to {len(problems)}, and no {number}.")
    chosen = problems[number - 1]
    several = len(problems) > 1
    names = np.array([f'"{k + 1}"' for k in range(len(chosen.costs))], object)
    constraints = []
    for k, (columns, factors, sign, limit) in enumerate(chosen.rows, 1):
        terms = zip(names[columns], factors or [1] * len(columns), strict=True)
        constraints.append(Constraint(str(k), f"{linear_text(terms)} {sign} {digits(limit)}"))
    title = f"{name} {chosen.title or number}" if several else name
    data = Model(
        Settings(title, chosen.sense),
        tuple(Variable(str(k + 1), "binary", cost=cost) for k, cost in enumerate(chosen.costs)),
        tuple(constraints),
    )
    notes = [chosen.note] * bool(chosen.note)
    if several:
        data = replace(data, source=(Source(name, text, number, len(problems)),))
        notes.append(f"This is problem {number} of the file's {len(problems)}.")
    return Project("model", data, notes=tuple(notes))


def read(path: Path) -> ModelProject:
    return reading(lambda text: problem(text, path.stem))(path)
