"""The dialog in which a rule is put together, with its sentence always in sight."""

from typing import Any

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
from planner.ui.widgets.basics import STRETCH, holder, label, row, say
from planner.ui.widgets.dialogs import Dialog
from planner.ui.widgets.names import NamePicker
from planner.ui.workspaces.timetable.times_grid import TimesGrid

_PICKED = (
    *("teachers", "classes", "subjects", "tags", "later_tags", "lessons"),
    *("except_teachers", "except_classes", "except_subjects", "rooms", "real_rooms"),
)
_TIMES_OFF = ("unavailable", "break")
_USUAL_WEIGHT = 50


class RuleDialog(Dialog):
    def __init__(self, parent: QWidget, school: School, rule: Rule, new: bool) -> None:
        super().__init__(
            parent, tr("New rule") if new else tr("Change rule"), tr("Add") if new else "OK"
        )
        self._known, self._active = SCHEMA.known(school), rule.active
        self.sentence, self._remark = label(wrap=True, scale=1.15), label(wrap=True)
        self.sentence.setMinimumHeight(2 * self.sentence.fontMetrics().lineSpacing())
        self.family, self.target = QComboBox(maxVisibleItems=22), QComboBox()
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
        self.times, self.option, self.note = (
            TimesGrid(tr("Times")),
            QCheckBox(),
            QLineEdit(rule.note),
        )
        self.times.show_times(school, rule.times)
        self.option.setChecked(rule.option)
        self.must, self.wish = QRadioButton(tr("A must")), QRadioButton(tr("A wish, with weight"))
        (self.must if rule.must else self.wish).setChecked(True)
        self.weight = QDoubleSpinBox(
            maximum=MAX_WEIGHT, decimals=3 if (rule.weight or 0) % 1 else 0
        )
        self.weight.setAccessibleName(tr("Weight"))
        self.weight.setValue(_USUAL_WEIGHT if rule.weight is None else rule.weight)
        self._rows: dict[str, tuple[QFormLayout, QWidget]] = {}
        self._lay_out()

        self.family.setCurrentIndex(max(0, self.family.findData(rule.family)))
        self._choose_family()
        self.target.setCurrentIndex(max(0, self.target.findData(rule.target)))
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
        family, target = self._family().key, self.target.currentData()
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
        what, whom = QFormLayout(), QFormLayout()
        what.addRow(tr("&Rule"), self.family)
        whom.addRow(tr("&For"), self.target)
        fields = {**self.pickers, **self.numbers, "times": self.times, "option": self.option}
        asked = ("limit", "rooms", "real_rooms", "times", "option")
        for key in (*_PICKED[:6], "length", "part", *_PICKED[6:-2], *asked):
            form = what if key in asked else whom
            form.addRow(titles[key], fields[key])
            self._rows[key] = form, fields[key]
        what.addRow(tr("It is"), row(self.must, self.wish, self.weight, STRETCH))
        what.addRow(tr("&Note"), self.note)
        sides = row((holder(what), 3), (holder(whom), 2), spacing=10)
        self.fill(self.sentence, sides, STRETCH, self._remark)
        self.setMinimumSize(860, 520)

    def _choose_family(self) -> None:
        family, target = self._family(), self.target.currentData()
        self.target.blockSignals(True)
        self.target.clear()
        for key in family.targets:
            self.target.addItem(key.capitalize(), key)
        self.target.setCurrentIndex(max(0, self.target.findData(target)))
        self.target.blockSignals(False)
        self.numbers["limit"].setValue(family.limit or 0)
        self.option.setText(family.option.capitalize())
        self.times.tone, self.times.mark = (
            ("bad", "✕") if family.key in _TIMES_OFF else ("good", "✓")
        )
        self.times.update()
        self._refresh()

    def _refresh(self) -> None:
        rule, family = self.rule(), self._family()
        used = columns_used(rule.family, rule.target)
        for key, (form, field) in self._rows.items():
            form.setRowVisible(field, key in used and (key != "real_rooms" or self._has_virtual))
        for key, picker in self.pickers.items():
            none = key.startswith(("except", "later")) or (key == "rooms" and family.has_rooms)
            picker.set_blank(
                tr("None") if none else tr("All") if key == rule.target != "lessons" else tr("Any")
            )
        self.weight.setEnabled(not rule.must)
        self.sentence.setText(f"{sentence(rule, self._known)}.")
        faults = [message for _, message in rule_faults(rule)]
        faults += [tr("Paint at least one time.")] * (family.has_times and not rule.times)
        cost = tr(
            "It costs {weight:g} for {cost}.", weight=(rule.weight or 0) / 100, cost=family.cost
        )
        if family.key == "min-days":
            cost += tr(" Even as a wish, it never lets three of its lessons share a day.")
        remark = tr("A timetable that breaks it is not legal.") if rule.must else cost
        say(self._remark, faults[0] if faults else remark, "bad" if faults else "faint")
        self.accept_button.setEnabled(not faults)
