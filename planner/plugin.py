"""What a plug-in imports. These names keep working, and docs/methods.md describes them."""

from planner.files.cells import Flag, Integer, Number
from planner.files.tables import column
from planner.search.compiled import kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.core.state import State

# The first release's names.
Record = Incumbent
Walk = Search
Whole = Integer

__all__ = [
    "Flag",
    "Incumbent",
    "Integer",
    "Method",
    "Number",
    "Record",
    "Rng",
    "Search",
    "State",
    "Walk",
    "Whole",
    "column",
    "kernel",
]
