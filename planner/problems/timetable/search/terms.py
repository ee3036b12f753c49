"""How far each rule is broken, measured on the board."""

from planner.problems.timetable.search.board import NOWHERE, Board
from planner.search.compiled import (
    Flags,
    Floats,
    Ints,
    Longs2,
    Struct,
    bit_count,
    highest_bit,
    inline,
    lowest_bit,
)
from planner.search.containers import Lists

# Terms on a resource's week. They change only when its busy periods do.
GAPS_IN_WEEK = 0
GAPS_IN_DAY = 1
MOST_HOURS = 2
FEWEST_HOURS = 3
FEWEST_HOURS_DAILY = 4
IN_A_ROW = 5
MOST_DAYS = 6
EARLY_START = 7
# Terms on a set of lessons, pair by pair.
DAYS_APART = 8
DAY_SHAPE = 9
"""What is a must even in a wish to spread lessons: no three on a day."""
DAY_SHAPE_JOINED = 10
"""The same, and two on a day are back to back."""
SAME_START = 11
SAME_DAY = 12
NO_OVERLAP = 13
# Other terms on a set of lessons.
PLACE = 14
"""What the wishes charge for one unit's start and rooms."""
CONSECUTIVE = 15
GROUPED = 16
ENDS_DAY = 17
BUILDING_CHANGES = 18


class Terms(Struct):
    kind: Ints
    must: Flags
    price: Floats
    """The cost of one unit of a wish. 1 for a must."""
    copies: Ints
    limit: Ints
    resource: Ints
    lessons: Lists
    mask: Longs2
    """By term and day: the periods that count."""
    of_resource: Lists
    of_unit: Lists
    is_break: Flags
    building: Ints
    """By resource. NOWHERE for a room in no building."""
    is_pupils: Flags


class Meter(Struct):
    """Measures terms. It has working space, so each thread needs its own."""

    terms: Terms
    board: Board
    scratch: Ints

    @inline
    def charge(self, term: int) -> float:
        """What a term adds to the violation if it is a must, or else to the objective."""
        kind = self.terms.kind[term]
        if kind <= EARLY_START:
            amount = self._most_days(term) if kind == MOST_DAYS else self._week(term)
        elif kind <= NO_OVERLAP:
            amount = self._pairs(term)
        elif kind == PLACE:
            return self._place(term)
        elif kind <= GROUPED:
            amount = self._chain(term)
        else:
            amount = self._ends_day(term) if kind == ENDS_DAY else self._building_changes(term)
        return float(amount * self.terms.price[term])

    def _week(self, term: int) -> int:
        terms = self.terms
        kind, limit, resource = terms.kind[term], terms.limit[term], terms.resource[term]
        amount = over_week = 0
        for day in range(self.board.layout.days):
            busy = self.board.busy[resource, day]
            if busy == 0:
                amount += limit if kind == FEWEST_HOURS_DAILY else 0
            elif kind <= GAPS_IN_DAY:
                span = (2 << highest_bit(busy)) - (busy & -busy)
                gaps = bit_count(span & ~busy & terms.mask[term, day])
                over_week += gaps if kind == GAPS_IN_WEEK else 0
                amount += max(0, gaps - limit) if kind == GAPS_IN_DAY else 0
            elif kind == MOST_HOURS:
                amount += self._over(term, bit_count(busy))
            elif kind <= FEWEST_HOURS_DAILY:
                amount += max(0, limit - bit_count(busy))
            elif kind == IN_A_ROW:
                while busy:
                    busy >>= lowest_bit(busy)
                    run = lowest_bit(~busy)
                    amount += self._over(term, run)
                    busy >>= run
            else:
                late = bit_count(((busy & -busy) - 1) & terms.mask[term, day])
                over_week += min(1, late)
                amount += max(0, late - 1)
        return int(amount + max(0, over_week - limit))

    @inline
    def _over(self, term: int, periods: int) -> int:
        over = max(0, periods - self.terms.limit[term])
        return int(over if self.terms.must[term] else min(1, over))

    def _most_days(self, term: int) -> int:
        """The periods on the days that would have to be cleared."""
        used = 0
        for day in range(self.board.layout.days):
            busy = self.board.busy[self.terms.resource[term], day] & self.terms.mask[term, day]
            self.scratch[used] = bit_count(busy)
            used += busy != 0
        amount = 0
        while used > self.terms.limit[term]:
            lightest = 0
            for k in range(1, used):
                if self.scratch[k] < self.scratch[lightest]:
                    lightest = k
            amount += self.scratch[lightest]
            used -= 1
            self.scratch[lightest] = self.scratch[used]
        return amount

    def _pairs(self, term: int) -> int:
        board, lessons = self.board, self.terms.lessons
        layout, kind, limit = board.layout, self.terms.kind[term], self.terms.limit[term]
        amount = 0
        for k in lessons.span(term):
            start = board.start[lessons.items[k]]
            day, end = layout.day_of[start], start + layout.length[lessons.items[k]]
            sharing = 0
            for j in range(lessons.first[term], k):
                other = board.start[lessons.items[j]]
                apart = abs(day - layout.day_of[other])
                if kind == DAYS_APART:
                    amount += max(0, limit - apart)
                elif kind == SAME_START:
                    amount += start != other
                elif kind == SAME_DAY:
                    amount += apart != 0
                elif apart == 0:
                    other_end = other + layout.length[lessons.items[j]]
                    if kind == NO_OVERLAP:
                        amount += max(0, min(end, other_end) - max(start, other))
                    else:
                        sharing += 1
                        amount += kind == DAY_SHAPE_JOINED and end != other and other_end != start
            amount += kind != DAYS_APART and sharing >= limit > 0
        return amount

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

    def _chain(self, term: int) -> int:
        """For an ordered chain, its loose links. For a group, 1 unless it is one block."""
        lessons = self.terms.lessons
        first, end = lessons.first[term], lessons.first[term + 1]
        loose = 0
        if self.terms.kind[term] == CONSECUTIVE:
            for k in range(first + 1, end):
                loose += not self._follows(lessons.items[k - 1], lessons.items[k])
            return loose
        for k in range(first, end):
            led = False
            for j in range(first, end):
                led = led or self._follows(lessons.items[j], lessons.items[k])
            loose += not led
        return 1 if loose > 1 or self._overlapping(term) else 0

    def _overlapping(self, term: int) -> bool:
        lessons, board = self.terms.lessons, self.board
        taken = 0
        for k in lessons.span(term):
            lesson = lessons.items[k]
            period = board.start[lesson] % board.layout.periods
            periods = ((1 << int(board.layout.length[lesson])) - 1) << period
            if taken & periods:
                return True
            taken |= periods
        return False

    def _follows(self, first: int, second: int) -> bool:
        board = self.board
        slot, start = board.start[first] + board.layout.length[first], board.start[second]
        if board.layout.day_of[start] != board.layout.day_of[board.start[first]]:
            return False
        while slot < start and self.terms.is_break[slot]:
            slot += 1
        return bool(slot == start)

    def _ends_day(self, term: int) -> int:
        board, lesson = self.board, self.terms.lessons.head(term)
        layout = board.layout
        day = layout.day_of[board.start[lesson]]
        end = board.start[lesson] + layout.length[lesson] - day * layout.periods
        for k in layout.people.span(lesson):
            person = layout.people.items[k]
            if self.terms.is_pupils[person] and board.busy[person, day] >> end:
                return 1
        return 0

    def _building_changes(self, term: int) -> int:
        board, terms, visited = self.board, self.terms, self.scratch
        layout = board.layout
        for slot in range(len(layout.day_of)):
            visited[slot] = NOWHERE
        for k in terms.lessons.span(term):
            lesson = terms.lessons.items[k]
            room = board.room(lesson)
            if room != NOWHERE and terms.building[room] != NOWHERE:
                for slot in range(board.start[lesson], board.start[lesson] + layout.length[lesson]):
                    visited[slot] = terms.building[room]
        amount = 0
        for day in range(layout.days):
            changes, last = 0, NOWHERE
            for slot in range(day * layout.periods, (day + 1) * layout.periods):
                if visited[slot] != NOWHERE:
                    changes += last != NOWHERE and last != visited[slot]
                    last = visited[slot]
            amount += max(0, changes - terms.limit[term])
        return amount
