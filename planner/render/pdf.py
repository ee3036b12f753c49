"""A report as a PDF file. Any thread may import and call this, as Qt is used only in the steps."""

from pathlib import Path

from planner.files.disk import write_bytes
from planner.files.errors import naming
from planner.render import main_thread
from planner.reports.report import Report


def write_pdf(report: Report, path: Path) -> None:
    def paint() -> main_thread.Steps[bytes]:
        from planner.render.devices import report_pdf

        return (yield from report_pdf(report))

    with naming(path):
        content = main_thread.run_steps(paint())
    write_bytes(path, content)
