"""Judging a drag, and pinning, apart from any kind's rules."""

import pytest

from planner.files.edits import with_data
from planner.problems.common.findings import Finding, Fit, Level
from planner.problems.common.moving import MoveOutcome, judge_move, repinned
from tests.rounds import line, visits

OLD = Finding(Level.BROKEN, "It was late before.")
NEW = Finding(Level.BROKEN, "Now it is overloaded too.")


@pytest.mark.parametrize(
    ("cost", "broken", "traits", "fit", "reasons"),
    [
        (-1, [OLD], {}, Fit.LEGAL, ()),
        (1, [], {}, Fit.WORSE, ()),
        (1, [], {"was_placed": False}, Fit.LEGAL, ()),
        (-1, [], {"drawback": "Left out."}, Fit.WORSE, ("Left out.",)),
        (-1, [OLD, NEW], {"drawback": "Left out."}, Fit.FORBIDDEN, (NEW.text,)),
    ],
)
def test_a_move_answers_only_for_what_it_changes(cost, broken, traits, fit, reasons):
    outcome = judge_move(("row",), cost, [OLD], broken, **traits)
    assert outcome == MoveOutcome(fit, reasons, ("row",), cost)
    assert outcome.is_refused(overrule=False) == (fit is Fit.FORBIDDEN)
    assert not outcome.is_refused(overrule=True)


def test_a_move_that_cannot_be_made_cannot_be_overruled():
    assert MoveOutcome(Fit.FORBIDDEN, ("It is under way.",), None).is_refused(overrule=True)


@pytest.mark.parametrize(("on", "wanted"), [(True, visits(U="A", V="B")), (False, visits(U="A"))])
def test_only_the_chosen_pins_change(on, wanted):
    project = with_data(line({}, {"U": {}, "V": {}}), pins=visits(U="AB"))
    pins = {row.stop: row for row in project.data.pins}
    placed = {row.stop: row for row in visits(V="ABC")}
    assert (
        repinned(project, {"B"}, on, pins=pins.items(), placed=placed.items()).data.pins == wanted
    )
