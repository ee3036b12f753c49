"""Planner's Python API. These names are kept working; every module below is internal."""

from planner.files.errors import InputError
from planner.files.project import Project
from planner.operations.api import check, export, load, solve
from planner.operations.result import Result

__all__ = ["InputError", "Project", "Result", "check", "export", "load", "solve"]
