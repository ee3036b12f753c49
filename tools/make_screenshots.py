"""Take the manual's screenshots from the real window. It needs a display, such as `xvfb-run`."""

import os
import tempfile
import time

from benchmarks.common import ROOT
from benchmarks.window import Stage
from planner.operations import importing
from planner.problems.registry import FAMILIES
from planner.ui.shell.import_dialog import ImportDialog

SIZE = (1366, 768)


def solved(stage: Stage, sample: str):
    tab = stage.open(ROOT / "samples" / sample)
    tab.bar.button.click()
    stage.until(lambda: not tab.solver.running and tab.document.up_to_date)
    return tab


def save(stage: Stage, name: str, widget=None) -> None:
    later = time.time() + 1
    stage.until(lambda: time.time() > later)
    (widget or stage.window).grab().save(str(ROOT / "docs" / "images" / f"{name}.png"))


def import_preview(stage: Stage) -> None:
    path = ROOT / "tests" / "cases" / "school" / "per-teacher-merged.xlsx"
    kind, sheets = importing.propose(path, kinds := [each[0] for each in FAMILIES.values()])
    dialog = ImportDialog(stage.window, kind.new(), sheets, path, kinds, into_open=False)
    dialog.show()
    stage.until(lambda: dialog.project)
    save(stage, "import", dialog)
    dialog.close()


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(PLANNER_HOME=home, BEGAN=str(time.time()))
        stage = Stage()
        stage.window.resize(*SIZE)
        import_preview(stage)
        solved(stage, "secondary-school.plan")
        save(stage, "timetable")
        tab = solved(stage, "valley.plan")
        stage.until(lambda: tab.workspace.up_to_date)
        save(stage, "log-transport")
        tab = solved(stage, "clinics.plan")
        stage.until(lambda: tab.workspace.up_to_date)
        save(stage, "facility-maps")
        solved(stage, "radio-masts.plan")
        save(stage, "graphs")
        tab = solved(stage, "bakery.plan")
        stage.until(lambda: tab.workspace.up_to_date)
        save(stage, "delivery-routes")
        solved(stage, "two-products.plan")
        save(stage, "models")
        solved(stage, "workshop.plan")
        save(stage, "schedules")
        stage.window.files.open(ROOT / "samples" / "four-methods.compare")
        stage.until(stage.window.tool_tabs)
        page = stage.window.tool_tabs()[0].experiment
        page.button.click()
        stage.until(lambda: not page.running and page.up_to_date)
        save(stage, "compare")
    os._exit(0)


if __name__ == "__main__":
    main()
