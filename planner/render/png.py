"""A sketch as a PNG file. Any thread may import and call this."""

from pathlib import Path

from planner.files.disk import write_bytes
from planner.render import main_thread
from planner.reports.sketch import Sketch


def write_png(sketch: Sketch, path: Path) -> None:
    def paint() -> bytes:
        from planner.render.devices import sketch_png

        return sketch_png(sketch)

    write_bytes(path, main_thread.run(paint))
