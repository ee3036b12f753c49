"""How far the rules on a set of lessons are broken, from their starts and rooms."""

from planner.problems.timetable.search import terms as kinds
from planner.problems.timetable.search.board import NOWHERE, Board
from planner.problems.timetable.search.terms import Terms
from planner.search.compiled import Ints, Struct, bit_count, inline


class SetMeter(Struct):
    terms: Terms
    board: Board
    scratch: Ints

    @inline
    def amount(self, term: int) -> int:
        return self._pairs(term) if self.terms.kind[term] <= kinds.DAY_SHAPE else self._whole(term)

    def _whole(self, term: int) -> int:
        kind = self.terms.kind[term]
        if kind == kinds.STAYS:
            return self._moved(term)
        if kind <= kinds.GROUPED:
            return self._chain(term)
        if kind == kinds.ORDERED:
            return self._out_of_order(term)
        if kind == kinds.ENDS_DAY:
            return self._ends_day(term)
        if kind == kinds.TAG_GAP:
            return self._tag_gap(term)
        if kind == kinds.SPREAD:
            return self._spread(term)
        if kind == kinds.MAX_ROOMS:
            return self._rooms(term)
        return self._at_once(term) if kind <= kinds.MIN_AT_ONCE else self._changes(term)

    def _pairs(self, term: int) -> int:
        board, lessons = self.board, self.terms.lessons
        layout, kind, limit = board.layout, self.terms.kind[term], self.terms.limit[term]
        amount = 0
        for k in lessons.span(term):
            lesson, sharing = lessons.items[k], 0
            start = board.start[lesson]
            for j in range(lessons.first[term], k):
                other = board.start[lessons.items[j]]
                apart = abs(layout.day_of[start] - layout.day_of[other])
                if kind == kinds.DAYS_APART:
                    amount += max(0, limit - apart)
                elif kind == kinds.DAYS_CLOSE:
                    amount += max(0, apart - limit)
                elif kind == kinds.SAME_START:
                    amount += start != other
                elif kind == kinds.SAME_DAY:
                    amount += apart != 0
                elif kind == kinds.SAME_PERIOD:
                    amount += abs(start - other) != apart * layout.periods
                elif apart == 0:
                    sharing += 1
                    amount += self._on_one_day(term, lesson, lessons.items[j])
            amount += kind == kinds.DAY_SHAPE and sharing >= limit > 0
        return amount

    @inline
    def _on_one_day(self, term: int, one: int, other: int) -> int:
        board, kind = self.board, self.terms.kind[term]
        between = max(board.start[one], board.start[other]) - min(self._end(one), self._end(other))
        if kind == kinds.DAY_SHAPE:
            return int(self.terms.option[term] and between != 0)
        if kind == kinds.SAME_ROOM:
            housed = board.room(one) != NOWHERE and board.room(other) != NOWHERE
            return int(between == 0 and housed and board.room(one) != board.room(other))
        return int(max(0, self.terms.limit[term] - between))

    @inline
    def _end(self, lesson: int) -> int:
        return int(self.board.start[lesson] + self.board.layout.length[lesson])

    @inline
    def _day(self, lesson: int) -> int:
        return int(self.board.layout.day_of[self.board.start[lesson]])

    def _moved(self, term: int) -> int:
        board, lessons, moved = self.board, self.terms.lessons, 0
        for k in lessons.span(term):
            lesson = lessons.items[k]
            stays = board.start[lesson] == board.layout.old_start[lesson]
            moved += not (stays and board.choice[lesson] == board.layout.old_choice[lesson])
        return moved

    def _chain(self, term: int) -> int:
        """For an ordered chain, its loose links. For a group, 1 unless it is one block."""
        lessons = self.terms.lessons
        first, end = lessons.first[term], lessons.first[term + 1]
        loose = 0
        if self.terms.kind[term] == kinds.CONSECUTIVE:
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

    def _out_of_order(self, term: int) -> int:
        lessons, early = self.terms.lessons, 0
        for k in range(lessons.first[term] + 1, lessons.first[term + 1]):
            first, second = lessons.items[k - 1], lessons.items[k]
            applies = not self.terms.option[term] or self._day(first) == self._day(second)
            early += applies and self._end(first) > self.board.start[second]
        return early

    def _tag_gap(self, term: int) -> int:
        lessons, close = self.terms.lessons, 0
        divide = lessons.first[term] + self.terms.option[term]
        for k in range(lessons.first[term], divide):
            for j in range(divide, lessons.first[term + 1]):
                first, later = lessons.items[k], lessons.items[j]
                near = 0 <= self.board.start[later] - self._end(first) < self.terms.limit[term]
                close += near and self._day(first) == self._day(later)
        return close

    def _spread(self, term: int) -> int:
        days = 0
        for k in self.terms.lessons.span(term):
            days |= 1 << self._day(self.terms.lessons.items[k])
        return int(max(0, self.terms.limit[term] - bit_count(days)))

    def _rooms(self, term: int) -> int:
        lessons, rooms = self.terms.lessons, 0
        for k in lessons.span(term):
            room, j = self.board.room(lessons.items[k]), lessons.first[term]
            while self.board.room(lessons.items[j]) != room:
                j += 1
            rooms += j == k and room != NOWHERE
        return int(max(0, rooms - self.terms.limit[term]))

    def _at_once(self, term: int) -> int:
        terms, layout, amount = self.terms, self.board.layout, 0
        sign = 1 if terms.kind[term] == kinds.MAX_AT_ONCE else -1
        for day in range(layout.days):
            for period in range(layout.periods):
                held = self.board.count[terms.resource[term], day * layout.periods + period]
                if terms.mask[term, day] >> period & 1 and (held or not terms.option[term]):
                    amount += max(0, sign * (held - terms.limit[term]))
        return amount

    def _changes(self, term: int) -> int:
        board, terms, visited = self.board, self.terms, self.scratch
        layout, kind, limit = board.layout, terms.kind[term], terms.limit[term]
        for slot in range(len(layout.day_of)):
            visited[slot] = NOWHERE
        for k in terms.lessons.span(term):
            lesson = terms.lessons.items[k]
            room = board.room(lesson)
            place = room if room == NOWHERE or terms.option[term] else terms.building[room]
            if place != NOWHERE:
                for slot in range(board.start[lesson], self._end(lesson)):
                    visited[slot] = place
        amount = 0
        for day in range(layout.days):
            changes, last = 0, NOWHERE
            for slot in range(day * layout.periods, (day + 1) * layout.periods):
                if visited[slot] != NOWHERE and terms.mask[term, day]:
                    changed = last != NOWHERE and visited[last] != visited[slot]
                    changes += changed and (kind != kinds.TIME_TO_CHANGE or slot - last <= limit)
                    last = slot
            amount += max(0, changes - limit) if kind == kinds.CHANGES_IN_DAY else changes
        return int(max(0, amount - limit) if kind == kinds.CHANGES_IN_WEEK else amount)
