"""Methods of the user's own: the Python files in the folder `methods` of Planner's home.

Whatever is wrong with one, it is listed all the same, and choosing it says what is wrong.
"""

import contextlib
import dataclasses
import importlib.util
import json
import re
import sys
import traceback
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.errors import NumbaError

from planner.files.cells import Cell
from planner.files.disk import home
from planner.files.errors import InputError
from planner.files.tables import columns_of
from planner.search.compiled.struct import method_names, struct_lineage
from planner.search.core.method import Method, NoParameters

_NAME = re.compile(r"[^\s:,=]([^:,=]*[^\s:,=])?")
"""One that can be told from its parameters in `name:key=value,key=value`."""
_TERMINAL_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_RUN_OPTIONS = ("threads", "sharing")
"""Compare takes these out of a method's parameters."""


class _UnusableError(Exception):
    """A plug-in breaks a rule. The text is the cause and the remedy."""


def plugins(taken: frozenset[str]) -> list[Method]:
    """The user's methods. No two have one name, and none has a name that is `taken`."""
    methods = []
    taken |= {"auto"}
    for file in sorted((home() / "methods").glob("*.py")):
        changed = file.stat().st_mtime_ns if file.exists() else 0  # A link can lead nowhere.
        method = _load(file, changed, taken)
        taken |= {method.name}
        methods.append(method)
    return methods


@cache
def _load(file: Path, changed: int, taken: frozenset[str]) -> Method:
    """`changed` is only part of the cache's key, so that an edited file is read again."""
    name = file.name if file.stem in taken else file.stem
    try:
        method = _imported(file)
        _check_name(method.name, taken)
        name = method.name
        _check_parts(method)
        _check_parameters(method.parameters)
    except (Exception, SystemExit) as error:
        why = f"The plug-in {_place(file, error)} cannot be used: {_cause(error)}"

        def refuse(search: Any, parameters: Any) -> None:
            raise InputError(why)

        return Method(name, why, NoParameters, refuse, fault=why)
    hooks = {
        hook: _explaining(file, function)
        for hook in ("search", "first", "rehearse", "objection")
        if (function := getattr(method, hook))
    }
    return dataclasses.replace(method, **hooks)


def _imported(file: Path) -> Method:
    spec = importlib.util.spec_from_file_location(f"planner_plugin_{file.stem}", file)
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    sys.modules[spec.name] = module  # Dataclasses look their module up there.
    with contextlib.redirect_stdout(sys.stderr):  # What it prints must not spoil `--json`.
        spec.loader.exec_module(module)
    method = getattr(module, "METHOD", None)
    if not isinstance(method, Method):
        raise _UnusableError(
            "it has no METHOD. End it with METHOD = Method(name, about, Parameters, function)."
        )
    return method


def _check_name(name: object, taken: frozenset[str]) -> None:
    if not (isinstance(name, str) and _NAME.fullmatch(name)):
        raise _UnusableError(f"{name!r} is no name. Give a word with no “:”, “,” or “=”.")
    if name in taken:
        raise _UnusableError(f"the name “{name}” is taken. Give it another.")


def _check_parts(method: Method) -> None:
    if not isinstance(method.about, str):
        raise _UnusableError("the second argument of Method must be a sentence about it.")
    if not (isinstance(method.parameters, type) and dataclasses.is_dataclass(method.parameters)):
        raise _UnusableError("the third argument of Method must be a class marked @dataclass.")
    if not callable(method.search):
        raise _UnusableError(
            "the fourth argument of Method must be a function like run(search, parameters)."
        )


def _check_parameters(parameters: type) -> None:
    for field in dataclasses.fields(parameters):
        declared = field.metadata.get("column")
        if not (declared and isinstance(declared.cell, Cell) and isinstance(declared.title, str)):
            raise _UnusableError(
                f"the parameter {field.name} needs column(). Write it like "
                f'{field.name}: float = column("{field.name.capitalize()}", Number(), default=1).'
            )
    for column in columns_of(parameters):
        if column.key in _RUN_OPTIONS:
            raise _UnusableError(f"{column.key} is an option of every run. Rename the parameter.")
        try:  # The default must survive being saved and loaded.
            saved = json.dumps(column.cell.dump(column.default))
            fault = column.cell.fault(column.cell.load(json.loads(saved)))
        except (TypeError, ValueError) as error:
            fault = str(error)
        if fault:
            raise _UnusableError(f"the default of {column.key} does not fit its column. {fault}")
    parameters()  # It must be possible to make one with no arguments.


def _explaining(file: Path, function: Callable[..., Any]) -> Any:
    """The function, with whatever it raises turned into a message that names the line."""

    def explained(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except InputError:
            raise
        except (Exception, SystemExit) as error:
            message = f"The plug-in {_place(file, error)} failed: {_cause(error)}"
            raise InputError(message) from error

    return explained


def _place(file: Path, error: BaseException) -> str:
    """The file's name, and the last of its lines that the error passed through."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == str(file)]
    if isinstance(error, SyntaxError) and error.filename == str(file):
        lines.append(error.lineno)
    if isinstance(error, NumbaError):  # It names a kernel's line only in its text.
        lines += map(int, re.findall(rf'{re.escape(file.name)}", line (\d+)', str(error))[:1])
    return f"{file.name}, line {lines[-1]}" if lines else file.name


def _cause(error: BaseException) -> str:
    if isinstance(error, _UnusableError):
        return str(error)
    if isinstance(error, SystemExit):
        return "it calls exit(). Take that out."
    if isinstance(error, SyntaxError):
        return error.msg
    if isinstance(error, AttributeError) and _is_compiled_method(error.obj, error.name or ""):
        return (
            f"{error.name}() can be called only from compiled code, so moves belong in a kernel. "
            "Put the loop in a function marked @kernel, with its state annotated State."
        )
    if isinstance(error, NumbaError):
        plain = _TERMINAL_COLOUR.sub("", str(error))
        lines = (line for line in plain.splitlines() if line and not line.startswith("Failed in"))
        return f"Numba cannot compile its kernel. {next(lines, '')}"
    return f"{error} ({type(error).__name__})".strip()


def _is_compiled_method(owner: object, name: str) -> bool:
    return any(name in method_names(each._numba_type_) for each in struct_lineage(type(owner)))
