"""What a method of one's own can import. docs/methods.md says which of it is kept working."""

from planner.files.cells import Flag, Number, Whole
from planner.files.tables import column
from planner.search.compiled import kernel
from planner.search.protocols import Method
from planner.search.record import Record
from planner.search.rng import Rng
from planner.search.state import State
from planner.search.walk import Walk

__all__ = [
    "Flag",
    "Method",
    "Number",
    "Record",
    "Rng",
    "State",
    "Walk",
    "Whole",
    "column",
    "kernel",
]
