"""The graph workspace, used with the mouse and keys."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from planner.problems.registry import KINDS
from planner.ui.widgets.form import Form
from tests.graphs import graph
from tests.ui.person import LEFT, column_texts


def shown(person):
    person.settle()
    person.wait(lambda: person.tab.workspace.up_to_date)
    return person.tab.workspace


def ask(person, question):
    box = person.tab.workspace.question.question
    box.setFocus()
    while box.currentText() != question:
        QTest.keyClick(
            box, Qt.Key.Key_Down if box.findText(question) > box.currentIndex() else Qt.Key.Key_Up
        )
    return shown(person)


def choose(person, place, text, *answers):
    editor = shown(person).editor
    person.expect(*answers)
    editor.view.customContextMenuRequested.emit(place)
    (entry,) = (each for each in editor.menu.actions() if each.text() == text)
    QTest.mouseClick(editor.menu, LEFT, pos=editor.menu.actionGeometry(entry).center())


def new_graph(person):
    person.window.files.new(KINDS["tour"])
    return shown(person).view


def test_a_graph_is_drawn_with_the_mouse_and_asked_three_questions(person):
    view = new_graph(person)
    spots = [QPoint(80, 60), QPoint(260, 60), QPoint(260, 200), QPoint(80, 200)]
    for spot in spots:
        QTest.mouseClick(view, LEFT, pos=spot)
        shown(person)
    for one, other in ((0, 1), (1, 2), (2, 3), (3, 0), (0, 2)):
        person.drag(view, spots[one], spots[other])
        shown(person)
    assert column_texts(person.table("Edges").editor.view, 1)[:5] == ["2", "3", "4", "1", "3"]
    person.solve()
    assert person.status.startswith("Legal and optimal · length")
    assert column_texts(shown(person).answer) in (list("1234"), list("1432"))

    ask(person, "Colouring")
    assert person.status == "Not solved yet"
    person.solve()
    assert person.status == "Legal and optimal · 3 colours"
    assert [mark.label for mark in shown(person).view.sketch.marks] == [
        "1: 1",
        "2: 2",
        "3: 3",
        "4: 2",
    ]

    ask(person, "Shortest path")
    choose(person, view.place_of("3"), "End here")
    person.solve()
    assert column_texts(shown(person).answer, 1) == ["3"]
    while person.project.kind != "colouring":
        person.press("Ctrl+Z")
    assert person.status == "Legal · 3 colours"


def test_a_band_selects_nodes_to_move_and_delete(person, tmp_path):
    person.open_project(graph("spanning-tree", "ab bc cd"), tmp_path)
    view = shown(person).view
    before = {name: view.place_of(name) for name in "abcd"}
    person.click("Select")
    corners = (
        sorted(p.x() for p in (before["a"], before["b"])),
        sorted(p.y() for p in (before["a"], before["b"])),
    )
    person.drag(
        view,
        QPoint(corners[0][0] - 15, corners[1][0] - 15),
        QPoint(corners[0][1] + 15, corners[1][1] + 15),
    )
    assert view.names == {"a", "b"}
    person.drag(view, before["a"], before["a"] + QPoint(0, 40))
    shown(person)
    moves = [(view.place_of(name) - before[name]).y() for name in "abcd"]
    assert moves == [40, 40, 0, 0]
    assert all(node.x is None for node in person.project.data.nodes)
    person.press("Del")
    assert [(edge.one, edge.other) for edge in person.project.data.edges] == [("c", "d")]


def test_a_row_of_the_answer_selects_its_edge_or_its_node(person, tmp_path):
    person.open_project(graph("spanning-tree", "ab1 bc2 ca3"), tmp_path)
    for question, selected in (("Cheapest spanning tree", {"a", "b"}), ("Colouring", {"a"})):
        ask(person, question)
        person.solve()
        person.click_cell(shown(person).answer, 0)
        assert shown(person).view.names == selected


def test_a_cluster_and_a_colour_are_set_from_the_menu(person, tmp_path):
    def type_in(dialog):
        QTest.keyClicks(dialog.findChild(QLineEdit), "red")
        person.click("Set", dialog)

    person.open_project(graph("tour", "ab bc ca"), tmp_path)
    choose(person, shown(person).view.place_of("b"), "Set the cluster…", type_in)
    assert [node.cluster for node in person.project.data.nodes] == ["", "red", ""]
    view = ask(person, "Colouring").view
    choose(person, view.place_of("c"), "Set the colour…", type_in)
    assert [(row.node, row.colour) for row in person.project.plan] == [("c", "red")]


def test_kruskal_is_stepped_through(person, tmp_path):
    person.open_project(graph("spanning-tree", "ab1 bc2 ca3 cd4"), tmp_path)
    workspace = shown(person)
    workspace.stepper.choice.setCurrentText("Kruskal, step by step")
    assert shown(person).message.text() == "Step 4 of 4. Take c – d (4)."
    person.click("Step back")
    assert shown(person).message.text() == "Step 3 of 4. a – c (3) would close a ring."


def test_a_generated_graph_is_untangled_and_reordered_by_hand(person):
    new_graph(person)

    def fill_in(dialog):
        fields = dialog.findChild(Form).fields
        fields["shape"].setCurrentText("bipartite")
        fields["nodes"].setText("8")
        fields["degree"].setText("1")
        person.click("Generate", dialog)

    person.expect(fill_in)
    person.click("Generate")
    person.wait(lambda: person.project.data.nodes)
    view = ask(person, "Fewest crossings").view
    person.solve()
    assert person.status == "Legal and optimal · 0 crossings"
    order = column_texts(shown(person).answer)
    person.click("Move")
    person.drag(view, view.place_of(order[0]), view.place_of(order[1]) + QPoint(20, 0))
    assert column_texts(shown(person).answer)[:2] == [order[1], order[0]]


def test_a_design_shows_its_marginal_costs_and_a_link_is_taken_out(person, samples):
    person.open(samples / "fibre.plan")
    person.tab.bar.time.setCurrentText("2 seconds")
    person.solve()
    workspace = shown(person)
    workspace.side.setCurrentIndex(1)
    assert len(column_texts(shown(person).marginals)) == 24 * 23 // 2
    view = workspace.view
    ends = max(
        ((view.place_of(row.one), view.place_of(row.other)) for row in person.project.plan),
        key=lambda ends: (ends[0] - ends[1]).manhattanLength(),
    )
    built = len(person.project.plan)
    choose(person, (ends[0] + ends[1]) / 2, "Put the edge in the plan, or take it out")
    assert len(person.project.plan) == built - 1


@pytest.mark.parametrize(
    ("sample", "method"),
    [("wind-farm.plan", "ants"), ("supply-chart.plan", "grasp"), ("fibre.plan", "guided")],
)
def test_a_component_method_can_be_chosen(person, samples, sample, method):
    person.open(samples / sample)

    def pick_method(dialog):
        QTest.keyClicks(dialog.method, method)
        assert dialog.method.currentText() == method
        person.click("OK", dialog)

    person.expect(pick_method)
    person.click("Advanced…")
    person.tab.bar.time.setCurrentText("2 seconds")
    person.solve()
    assert person.tab.solver.options.method == method
    assert person.status.startswith("Legal")
