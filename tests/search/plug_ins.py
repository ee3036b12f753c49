"""Putting a plug-in where Planner looks for it."""

from planner.files.disk import home


def install(text, name="mine.py"):
    folder = home() / "methods"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text, "utf-8")
