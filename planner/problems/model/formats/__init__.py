"""The file formats for models."""

from planner.files.numbers import reading
from planner.problems.kind import Reader, Writer
from planner.problems.model.formats import algebra_file, lp, mps, nl, orlib

READERS = (
    Reader(".mps", "MPS model", reading(mps.read)),
    Reader(".lp", "LP model", reading(lp.read)),
    Reader(".nl", "AMPL model", nl.read),
    Reader(".txt", "OR-Library model", orlib.read, orlib.claims),
    Reader(".txt", "Model as algebra", algebra_file.read, algebra_file.claims),
)
WRITERS = (
    Writer(".mps", "Model as MPS", mps.write, needs_plan=False, has_parts=False),
    Writer(".lp", "Model as LP", lp.write, needs_plan=False, has_parts=False),
    Writer(".txt", "Model as algebra", algebra_file.write, needs_plan=False, has_parts=False),
)
