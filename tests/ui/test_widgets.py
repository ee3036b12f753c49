"""Shared widgets, apart from any workspace."""

from PySide6.QtTest import QTest

from planner.ui import theme
from planner.ui.widgets.bars import AmountBar, Bars
from tests.ui.person import LEFT


def test_selecting_a_bar_leaves_the_theme_as_it_is(qtbot):
    bars = Bars("Loads")
    qtbot.addWidget(bars)
    bars.show_bars([AmountBar("North", "3 t", 3)])
    QTest.mouseClick(bars.viewport(), LEFT, pos=bars.visualItemRect(bars.item(0)).center())
    assert bars.selectedItems()
    bars.grab()
    assert theme.colour("accent").alpha() == 255
