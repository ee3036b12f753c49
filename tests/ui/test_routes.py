import planner

SITES = "Name,X,Y,Demand,Service minutes\nYard,0,0,,\nA,9000,0,3,20\nB,0,9000,3,20\nC,0,9500,1,20\n"


def test_from_import_to_export(person, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/Sites.csv").write_text(SITES)
    (tmp_path / "in/Vehicles.csv").write_text("Name,Depot,Capacity,Count\nVan,Yard,4,2\n")
    planner.export(planner.load(tmp_path / "in"), tmp_path / "round.xlsx", parts=["tables"])

    def accept(dialog):
        person.wait(dialog.accept_button.isEnabled)
        person.click("Import", dialog)

    person.expect(person.file_name(tmp_path / "round.xlsx"), accept)
    person.press("Ctrl+O")
    person.settle()
    person.tab.bar.time.setCurrentIndex(0)
    person.solve()
    assert person.status == "Legal · 2 vehicles, 48.1 km"

    workspace, gantt = person.tab.workspace, person.tab.workspace.gantt

    def drag_to_the_other_van(name):
        person.wait(lambda: workspace.up_to_date)
        ((row, bar),) = (
            (k, b) for k, x in enumerate(gantt.lanes) for b in x.bars if b.label == name
        )
        person.drag(gantt.viewport(), gantt.point(row, bar.start + 5), gantt.point(1 - row, 1))

    def together():
        vehicle = {visit.stop: visit.vehicle for visit in person.project.plan}
        return vehicle["A"] == vehicle["C"]

    drag_to_the_other_van("B")
    assert "Not moved" in workspace.message.text()
    assert "would carry 6, and holds 4" in workspace.message.text()
    drag_to_the_other_van("C")
    assert together()
    person.wait(lambda: workspace.up_to_date)
    person.click("Pin")
    person.settle()
    assert [pin.stop for pin in person.project.data.pins] == ["C"]

    person.expect("Export…", person.file_name(tmp_path / "out.pdf"))
    person.press("Ctrl+E")
    person.wait((tmp_path / "out.pdf").exists)
    assert person.status.startswith("Legal")
