"""Methods of the user's own: the Python files in the folder `methods` of Planner's home."""

import importlib.util
import sys
import traceback
from functools import cache
from pathlib import Path
from typing import Any

from planner.files.disk import home
from planner.files.errors import InputError
from planner.search.protocols import Method, NoParameters


def plugins(taken: frozenset[str]) -> list[Method]:
    files = sorted((home() / "methods").glob("*.py"))
    return [_load(file, file.stat().st_mtime_ns, taken) for file in files]


@cache
def _load(file: Path, changed: int, taken: frozenset[str]) -> Method:
    """A file that fails is listed all the same, so that choosing it says what is wrong."""
    try:
        spec = importlib.util.spec_from_file_location(f"planner_plugin_{file.stem}", file)
        assert spec and spec.loader
        module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        if not isinstance(method := getattr(module, "METHOD", None), Method):
            raise ValueError("it has no METHOD")
        if method.name in taken | {"auto"}:
            raise ValueError(f"the name “{method.name}” is taken")
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {frame.lineno}" for frame in frames if frame.filename == str(file)]
        why = f"The plug-in {file.name}{''.join(lines[-1:])} cannot be used: {error}"

        def refuse(walk: Any, parameters: Any) -> None:
            raise InputError(why)

        return Method(
            file.stem + ".py" * (file.stem in taken | {"auto"}), why, NoParameters, refuse
        )
    return method
