import pytest

import planner

SHEETS = {
    "job-shop": "Job,Machine,Duration\nA,Saw,3\nA,Drill,2\nB,Drill,4\nB,Saw,1\n",
    "project": "Task,Duration,After,Needs\nDig,3,,Crew\nFence,1,,Crew\nPour,2,Dig,Crew\n",
}


@pytest.mark.parametrize("kind", SHEETS)
def test_from_import_to_export(person, tmp_path, kind):
    (tmp_path / "work.csv").write_text(SHEETS[kind])

    def accept(dialog):
        person.wait(dialog.accept_button.isEnabled)
        person.click("Import", dialog)

    person.expect(person.file_name(tmp_path / "work.csv"), accept)
    person.press("Ctrl+O")
    person.settle()
    person.solve()
    assert (person.project.kind, person.status) == (
        kind,
        f"Legal and optimal · 6 {person.project.data.settings.unit}",
    )

    gantt = person.tab.workspace.gantt
    bar = gantt.lanes[0].bars[-1]
    person.drag(gantt.viewport(), gantt.point(0, bar.start + 0.5), gantt.point(0, bar.start + 1.5))
    assert person.project.plan[bar.key].start == bar.start + 1
    assert person.status.startswith("Legal")
    person.click("Pin")
    person.settle()
    person.tab.bar.time.setCurrentIndex(0)
    person.solve()
    assert person.project.plan[bar.key].start == bar.start + 1

    person.expect("Export…", person.file_name(tmp_path / "out.pdf"))
    person.press("Ctrl+E")
    person.wait((tmp_path / "out.pdf").exists)
    assert planner.check(person.project).feasible
