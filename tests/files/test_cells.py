import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.files.cells import Clock, Date, Flag, Integer, Number, Ref, Refs
from planner.problems.timetable.entities.cells import Split, Times

KNOWN = {
    "teachers": ["Ann Lee", "Lee, B", "007"],
    "days": ["Monday", "Tuesday", "Thursday"],
    "periods": ["1", "2", "Break", "3"],
}


@pytest.mark.parametrize(
    ("cell", "texts", "value"),
    [
        (Clock(), ["7:00", "07.00", "7 am", "7AM", "07:00:00", "7h00", "7", "7:00 a.m."], 420),
        (Clock(), ["12:30 pm", "12.30"], 750),
        (Clock(), ["12 am", "0:00"], 0),
        (Number(), ["2.5", "2,5", " 2,50 "], 2.5),
        (Integer(), ["1200", "1 200", "1200.0"], 1200),
        (
            Date(),
            ["2027-09-20", "20.09.2027", "20/9/2027", "9/20/2027", "20 Sep 2027"],
            datetime.date(2027, 9, 20),
        ),
        (Flag(), ["Yes", "TRUE", "x", "1"], True),
        (Ref("teachers"), ["ann  LEE ", "Ann Lee"], "Ann Lee"),
        (
            Refs("teachers"),
            ["Ann Lee; 007", "ann lee,007", "Ann Lee + 007", "Ann Lee\n007"],
            ("Ann Lee", "007"),
        ),
        (Refs("teachers"), ["Lee, B"], ("Lee, B",)),
        (Split(), ["2+2+1", "2 + 2 + 1", "2x2+1"], (2, 2, 1)),
        (Split(), ["3", "1+1+1", "3x1"], (1, 1, 1)),
        (
            Times(),
            ["Mon 3; Tue 3", "monday: 3, tuesday 3", "Mon-Tue 3"],
            {("Monday", "3"), ("Tuesday", "3")},
        ),
        (Times(), ["Thu", "Thursday 1-3"], {("Thursday", p) for p in KNOWN["periods"]}),
    ],
)
def test_what_people_type(cell, texts, value):
    assert [cell.parse(text, KNOWN) for text in texts] == [value] * len(texts)
    assert cell.parse(cell.show(value, KNOWN), KNOWN) == value


@pytest.mark.parametrize(
    ("cell", "text", "words"),
    [
        (Number(), "1,250", "could be 1250 or 1.250"),
        (Integer(), "2.000", "could be 2 or 2000"),
        (Number(), "nan", "not a number"),
        (Integer(), "2,5", "not a whole number"),
        (Clock(), "7.5", "not a time of day"),
        (Clock(), "13 pm", "not a time of day"),
        (Date(), "01/02/2027", "day or the month first"),
        (Times(), "T 1", "does not begin with a day"),
        (Times(), "Mon 9", "“9” is not a period"),
        (Split(), "two", "2\\+2\\+1"),
    ],
)
def test_what_is_unclear_is_refused_with_the_cause(cell, text, words):
    with pytest.raises(ValueError, match=words):
        cell.parse(text, KNOWN)


NAMES = st.lists(
    st.text(' ab1,;|"-:+', min_size=1, max_size=4).filter(str.strip),
    min_size=1,
    max_size=4,
    unique=True,
)


@given(NAMES, st.data())
def test_any_names_survive_being_shown_in_a_list(names, data):
    chosen = tuple(data.draw(st.lists(st.sampled_from(names), min_size=1, unique=True)))
    known = {"teachers": names}
    assert Refs("teachers").parse(Refs("teachers").show(chosen, known), known) == chosen


@given(NAMES, NAMES, st.data())
def test_any_times_survive_being_shown(days, periods, data):
    value = data.draw(st.frozensets(st.tuples(st.sampled_from(days), st.sampled_from(periods))))
    known = {"days": days, "periods": periods}
    assert Times().parse(Times().show(value, known), known) == value
