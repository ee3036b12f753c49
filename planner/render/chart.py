"""A chart as a PNG or PDF file. Any thread may import and call this."""

from pathlib import Path

from planner.files.disk import write_bytes
from planner.render import main_thread
from planner.reports.chart import Chart


def write_chart_png(chart: Chart, path: Path) -> None:
    def paint() -> bytes:
        from planner.render.devices import chart_png

        return chart_png(chart)

    write_bytes(path, main_thread.run(paint))


def write_chart_pdf(chart: Chart, path: Path) -> None:
    def paint() -> bytes:
        from planner.render.devices import chart_pdf

        return chart_pdf(chart)

    write_bytes(path, main_thread.run(paint))
