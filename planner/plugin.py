"""What a method of one's own can import. docs/methods.md says which of it is kept working."""

from planner.files.cells import Flag, Number, Whole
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

__all__ = [
    "Flag",
    "Incumbent",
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
