"""What each term charges, as the board stands."""

from planner.problems.timetable.search.board import NOWHERE, Board
from planner.problems.timetable.search.set_meter import SetMeter
from planner.problems.timetable.search.terms import PLACE, REST, Terms
from planner.problems.timetable.search.week_meter import WeekMeter
from planner.search.compiled import Struct, inline


class Meter(Struct):
    """It has working space, so each thread needs its own."""

    terms: Terms
    board: Board
    weeks: WeekMeter
    sets: SetMeter

    @inline
    def charge(self, term: int) -> float:
        """What a term adds to the violation if it is a must, or else to the objective."""
        kind = self.terms.kind[term]
        if kind == PLACE:
            return self._place(term)
        amount = self.weeks.amount(term) if kind <= REST else self.sets.amount(term)
        return float(amount * self.terms.price[term])

    def _place(self, term: int) -> float:
        board, lessons = self.board, self.terms.lessons
        layout, head = board.layout, lessons.head(term)
        start = board.start[head]
        cost = layout.start_cost[layout.unit_of[head], start]
        for k in lessons.span(term):
            lesson = lessons.items[k]
            cost += layout.choice_cost[board.choice[lesson]]
            if board.room(lesson) != NOWHERE:
                for slot in range(start, start + layout.length[lesson]):
                    cost += layout.slot_cost[board.room(lesson), slot]
        return float(cost)
