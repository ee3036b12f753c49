"""A model as a text file, in the algebra that the window shows."""

import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from planner.files.disk import write_bytes
from planner.files.errors import Fault, InputError, naming
from planner.files.glance import Glance
from planner.files.numbers import plain_text
from planner.files.project import Project
from planner.problems.model.formats import lp
from planner.problems.model.model import Model, ModelProject, Settings
from planner.problems.model.text import as_text, errors_in, from_text, is_algebra

_KEYWORD = re.compile(r"(?im)^\s*(m(in|ax)imi[sz]e|integer|binary|real)\b")
"""Spares a large table the parsing."""
_LP_FILE = re.compile(r"(?im)^[ \t]*(subject to|such that|s\.t\.|st)[ \t]*$")
MAX_FAULTS = 50


def claims(file: Glance) -> bool:
    return bool(_KEYWORD.search(file.text)) and is_algebra(file.text)


def read(path: Path) -> ModelProject:
    """An LP file that was saved as text begins in the same way, and is read too."""
    with naming(path):
        text = plain_text(path)
        if _LP_FILE.search(text) and text.split()[-1].lower() == "end":
            return lp.read(text)
        places: dict[str, int] = {}
        for error in errors_in(text):
            places.setdefault(error.message, error.start)
            if len(places) == MAX_FAULTS:
                break
        if places:
            raise InputError(Fault(_place(text, at), message) for message, at in places.items())
    return Project("model", from_text(text, Model(Settings(title=path.stem))))


def _place(text: str, at: int) -> str:
    line = 1 + text.count("\n", 0, at)
    character = at - text.rfind("\n", 0, at)
    return f"line {line}, character {character}"


def write(project: ModelProject, path: Path, parts: Collection[str]) -> list[str]:
    data = project.data
    settings = data.settings
    if not (settings.objective.strip() or any(variable.cost for variable in data.variables)):
        # The file is recognised by its objective.
        data = replace(data, settings=replace(settings, objective="0"))
    write_bytes(path, f"{as_text(data)}\n".encode())
    kept = Settings(settings.title, settings.sense, settings.objective, note=settings.note)
    return [] if settings == kept else ["The settings of the search are not in the file."]
