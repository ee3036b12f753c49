"""What holds in all workspaces alike: names for screen readers, shortcuts, help and translation."""

import gettext
import re
from collections import defaultdict

import pytest
from PySide6.QtGui import QAccessible, QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QScrollBar,
    QWidget,
)

from planner.problems.registry import KINDS
from planner.ui import language
from tests.reliability.specimens import solved
from tools.make_messages import messages, template

CONTROLS = (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
)


def screens(person, tmp_path):
    """Goes to the start page, every table of every kind, and Compare."""
    yield
    for kind in KINDS:
        person.open_project(solved(kind), tmp_path)
        rail = person.tab.data.rail
        for row in range(rail.count()):
            rail.setCurrentRow(row)
            yield
        person.press("Ctrl+W")
    person.window.files.new_comparison()
    yield


def controls(window):
    for widget in window.findChildren(QWidget):
        inner = isinstance(widget.parent(), CONTROLS) or isinstance(
            widget, QScrollBar | QHeaderView
        )
        if (
            isinstance(widget, CONTROLS)
            and not inner
            and not widget.isHidden()
            and widget.window() is window
        ):
            yield widget


def test_every_control_has_a_name_and_every_action_one_shortcut(person, tmp_path):
    nameless = set()
    keys = defaultdict(set)
    for _ in screens(person, tmp_path):
        for widget in controls(person.window):
            spoken = QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Name)
            if not (widget.accessibleName() if isinstance(widget, QComboBox) else spoken):
                nameless.add(f"{type(widget).__name__} in {type(widget.parent()).__name__}")
        for action in person.window.findChildren(QAction):
            if shortcut := action.shortcut().toString():
                keys[action.text().replace("&", "")].add(shortcut)
    assert not nameless
    assert not {name: found for name, found in keys.items() if len(found) > 1}
    assert keys["Pin"] == {"P"}


@pytest.mark.parametrize("kind", KINDS)
def test_f1_opens_the_workspace_s_page(person, tmp_path, kind):
    person.open_project(solved(kind), tmp_path)
    person.press("F1")
    page = person.window.menus.manual.page
    assert page.isVisible()
    assert KINDS[kind].family.title.split()[-1].lower() in page.toPlainText()[:20].lower()
    assert "A first" in page.toPlainText()


class Marking(gettext.NullTranslations):
    """A language that puts every text of the template in brackets."""

    def __init__(self):
        super().__init__()
        self.known = {message[0] for message in messages()}

    def gettext(self, message):
        return f"⟦{message}⟧" if message in self.known else message


def test_every_button_is_translated(person, tmp_path, monkeypatch):
    marking = Marking()
    plain = set()
    monkeypatch.setattr(language, "_catalogue", lambda: marking)
    before = set(person.window.findChildren(QAbstractButton))
    for _ in screens(person, tmp_path):
        buttons = set(person.window.tabs.currentWidget().findChildren(QAbstractButton)) - before
        plain |= {b.text() for b in buttons if re.search(r"^[^⟦]*[a-z]{2}", b.text())}
    assert not plain


def test_a_translator_s_slip_falls_back_to_english(monkeypatch):
    slip = gettext.NullTranslations()
    slip.gettext = lambda _: "Gespeichert: {pfad}"
    monkeypatch.setattr(language, "_catalogue", lambda: slip)
    assert language.tr("Saved {path}", path="a") == "Saved a"
    assert 'msgid "Saved {path}"\nmsgstr ""' in template()
