"""The dialog in which a rule is put together, with its sentence always in sight."""

from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QLineEdit,
    QRadioButton,
    QSpinBox,
    QWidget,
)

from planner.problems.timetable.entities.cells import MAX_PERIODS
from planner.problems.timetable.model import MAX_WEIGHT, SCHEMA, Rule, School
from planner.problems.timetable.rules.base.family import RuleFamily
from planner.problems.timetable.rules.registry import FAMILIES
from planner.problems.timetable.school.sentences import sentence
from planner.problems.timetable.school.validation import columns_used, rule_faults
from planner.problems.timetable.school.week import lesson_titles
from planner.ui.language import tr
from planner.ui.widgets.basics import STRETCH, choose_data, holder, label, row, say
from planner.ui.widgets.dialogs import Dialog
from planner.ui.widgets.names import NamePicker
from planner.ui.workspaces.timetable.times_grid import TimesGrid

_FILTERS = ("teachers", "classes", "subjects", "tags", "later_tags", "lessons")
_EXCEPTIONS = ("except_teachers", "except_classes", "except_subjects")
_ROOMS = ("rooms", "real_rooms")
_PICKED = (*_FILTERS, *_EXCEPTIONS, *_ROOMS)
"""The columns that hold names. Each key ends in that of the table that the names are from."""
_TIMES_OFF = ("unavailable", "break")
_USUAL_WEIGHT = 50


class RuleDialog(Dialog):
    """Has a field for every column of Rules, and shows those that the chosen family uses.

    It can be accepted only while the rule has no fault.
    """

    def __init__(self, parent: QWidget, school: School, rule: Rule, new: bool) -> None:
        super().__init__(
            parent, tr("New rule") if new else tr("Change rule"), tr("Add") if new else "OK"
        )
        self._known = SCHEMA.known(school)
        self._active = rule.active
        self.sentence = label(wrap=True, scale=1.15)
        self._remark = label(wrap=True)
        self.sentence.setMinimumHeight(2 * self.sentence.fontMetrics().lineSpacing())
        self.family = QComboBox(maxVisibleItems=22)
        self.target = QComboBox()
        self.family.setStyleSheet("combobox-popup: 0")
        self._has_virtual = any(room.virtual for room in school.rooms)
        for family in FAMILIES.values():
            self.family.addItem(tr(family.title), family.key)
        self.pickers = {key: self._picker(key, school, rule) for key in _PICKED}
        self.numbers = {
            "limit": QSpinBox(maximum=10_000),
            "length": QSpinBox(maximum=MAX_PERIODS),
            "part": QSpinBox(maximum=10_000),
        }
        for key in ("length", "part"):
            self.numbers[key].setSpecialValueText(tr("Any"))
        self.times = TimesGrid(tr("Times"))
        self.option = QCheckBox()
        self.note = QLineEdit(rule.note)
        self.times.show_times(school, rule.times)
        self.option.setChecked(rule.option)
        self.must = QRadioButton(tr("A must"))
        self.wish = QRadioButton(tr("A wish, with weight"))
        (self.must if rule.must else self.wish).setChecked(True)
        self.weight = QDoubleSpinBox(
            maximum=MAX_WEIGHT, decimals=3 if (rule.weight or 0) % 1 else 0
        )
        self.weight.setAccessibleName(tr("Weight"))
        self.weight.setValue(_USUAL_WEIGHT if rule.weight is None else rule.weight)
        self._rows: dict[str, tuple[QFormLayout, QWidget]] = {}
        self._lay_out()

        choose_data(self.family, rule.family)
        self._choose_family()
        choose_data(self.target, rule.target)
        for key, box in self.numbers.items():
            box.setValue(getattr(rule, key) or 0)
            box.valueChanged.connect(self._refresh)
        for picker in self.pickers.values():
            picker.changed.connect(self._refresh)
        self.family.currentIndexChanged.connect(self._choose_family)
        for signal in (
            self.target.currentIndexChanged,
            self.times.painted,
            self.option.toggled,
            self.must.toggled,
            self.weight.valueChanged,
        ):
            signal.connect(self._refresh)
        self._refresh()

    def rule(self) -> Rule:
        """Fields that the family does not use are left out."""
        values: dict[str, Any] = {key: picker.chosen for key, picker in self.pickers.items()}
        values |= {
            key: box.value() or (0 if key == "limit" else None) for key, box in self.numbers.items()
        }
        values |= {"times": self.times.times, "option": self.option.isChecked()}
        family = self._family().key
        target = self.target.currentData()
        used = columns_used(family, target)
        return Rule(
            family,
            target,
            weight=None if self.must.isChecked() else self.weight.value(),
            active=self._active,
            note=self.note.text(),
            **{key: value for key, value in values.items() if key in used},
        )

    def _family(self) -> RuleFamily:
        return FAMILIES[self.family.currentData()]

    def _picker(self, key: str, school: School, rule: Rule) -> NamePicker:
        table = key.rpartition("_")[2]
        labels = lesson_titles(school) if table == "lessons" else {n: n for n in self._known[table]}
        # A name that its table lacks is listed too, so that it can be unticked.
        strays = {name: name for name in getattr(rule, key) if name not in labels}
        return NamePicker(key.replace("_", " ").capitalize(), strays | labels, getattr(rule, key))

    def _lay_out(self) -> None:
        """What the rule asks on the left, and whom it is for on the right."""
        titles = {column.key: column.title for column in SCHEMA.table("rules").columns}
        titles |= {"part": tr("Weekly position"), "lessons": tr("Single lessons"), "option": ""}
        what = QFormLayout()
        whom = QFormLayout()
        what.addRow(tr("&Rule"), self.family)
        whom.addRow(tr("&For"), self.target)
        fields = {**self.pickers, **self.numbers, "times": self.times, "option": self.option}
        asked = ("limit", *_ROOMS, "times", "option")
        for key in (*_FILTERS, "length", "part", *_EXCEPTIONS, *asked):
            form = what if key in asked else whom
            form.addRow(titles[key], fields[key])
            self._rows[key] = form, fields[key]
        what.addRow(tr("It is"), row(self.must, self.wish, self.weight, STRETCH))
        what.addRow(tr("&Note"), self.note)
        sides = row((holder(what), 3), (holder(whom), 2), spacing=10)
        self.fill(self.sentence, sides, STRETCH, self._remark)
        self.setMinimumSize(860, 520)

    def _choose_family(self) -> None:
        family = self._family()
        target = self.target.currentData()
        with QSignalBlocker(self.target):
            self.target.clear()
            for key in family.targets:
                self.target.addItem(key.capitalize(), key)
            choose_data(self.target, target)
        self.numbers["limit"].setValue(family.limit or 0)
        self.option.setText(family.option.capitalize())
        self.times.mark_as(wanted=family.key not in _TIMES_OFF)
        self._refresh()

    def _refresh(self) -> None:
        rule = self.rule()
        family = self._family()
        used = columns_used(rule.family, rule.target)
        for key, (form, field) in self._rows.items():
            form.setRowVisible(field, key in used and (key != "real_rooms" or self._has_virtual))
        for key, picker in self.pickers.items():
            picker.set_blank(_meaning_of_blank(key, rule, family))
        self.weight.setEnabled(not rule.must)
        self.sentence.setText(f"{sentence(rule, self._known)}.")
        faults = [message for _, message in rule_faults(rule)]
        if family.has_times and not rule.times:
            faults.append(tr("Paint at least one time."))
        cost = tr(
            "It costs {weight:g} for {cost}.", weight=(rule.weight or 0) / 100, cost=family.cost
        )
        if family.key == "min-days":
            cost += tr(" Even as a wish, it never lets three of its lessons share a day.")
        remark = tr("A timetable that breaks it is not legal.") if rule.must else cost
        say(self._remark, faults[0] if faults else remark, "bad" if faults else "faint")
        self.accept_button.setEnabled(not faults)


def _meaning_of_blank(key: str, rule: Rule, family: RuleFamily) -> str:
    """What a column of names stands for while none is ticked."""
    if key in (*_EXCEPTIONS, "later_tags") or (key == "rooms" and family.has_rooms):
        return tr("None")
    return tr("All") if key == rule.target and key != "lessons" else tr("Any")
