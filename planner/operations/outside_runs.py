"""Telling the runs of another program from a problem to compare methods on."""

import re
from pathlib import Path

from planner.files.errors import InputError

_METHOD_TITLES = {"method", "algorithm", "solver", "algid"}
_RUN_TITLES = {"seed", "run", "evaluations"}
_HEADER_BYTES = 4096


def refuse_runs(path: Path) -> None:
    """Raise an InputError for a table of runs or an IOHprofiler file."""
    if path.name.startswith("IOHprofiler_") or _is_table_of_runs(path):
        raise InputError(
            "This holds the results of runs, and runs from other programs cannot be read. "
            "Give a problem's file to run methods on. To compare with another program, export "
            "Planner's runs as CSV or as IOHprofiler files.",
            path,
        )


def _is_table_of_runs(path: Path) -> bool:
    if path.suffix.lower() not in (".csv", ".tsv"):
        return False
    try:
        with path.open("rb") as file:
            header = file.readline(_HEADER_BYTES).decode("utf-8-sig", "replace")
    except OSError:
        return False  # Opening it as a problem says why.
    titles = {title.strip(' "\r\n').lower() for title in re.split(r"[,;\t]", header)}
    return bool(titles & _METHOD_TITLES and titles & _RUN_TITLES)
