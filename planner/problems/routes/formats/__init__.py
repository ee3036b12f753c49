"""The formats of the routing benchmarks. Each sets what its published values assume."""

from planner.files.glance import beginning_with
from planner.files.numbers import reading
from planner.problems.kind import Reader
from planner.problems.routes.formats import carp, columns, vrplib

_NUMBER = r"[-+.\d]+[ \t]*"
READERS = (
    Reader(".vrp", "VRPLIB", reading(vrplib.read)),
    Reader(".txt", "Solomon", reading(columns.solomon), beginning_with(r".*\s+VEHICLE\s+NUMBER")),
    Reader(
        ".txt",
        "Li & Lim",
        reading(columns.li_lim),
        beginning_with(rf"(\d+[ \t]+){{2}}{_NUMBER}\s+0[ \t]+([-.\d]+[ \t]+){{7}}0[ \t]*\n"),
    ),
    Reader(
        ".txt",
        "Cordeau's dial-a-ride",
        reading(columns.cordeau),
        beginning_with(rf"([.\d]+[ \t]+){{4}}{_NUMBER}\s+0([ \t]+[-.\d]+){{6}}[ \t]*\n"),
    ),
    Reader(".dat", "CARP", reading(carp.read), beginning_with(r"NOMBRE\s*:")),
)
