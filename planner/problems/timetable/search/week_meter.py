"""How far the rules on a resource's week are broken, from the bits of its busy periods."""

from planner.problems.timetable.search import terms as kinds
from planner.problems.timetable.search.board import Board
from planner.problems.timetable.search.terms import Terms
from planner.search.compiled import Ints, Struct, bit_count, highest_bit, inline, lowest_bit


class WeekMeter(Struct):
    terms: Terms
    board: Board
    scratch: Ints

    @inline
    def amount(self, term: int) -> int:
        kind = self.terms.kind[term]
        if kind <= kinds.EARLY_START:
            return self._day_by_day(term)
        if kind == kinds.MAX_DAYS:
            return self._most_days(term)
        return self._rest(term) if kind == kinds.REST else self._totals(term)

    def _day_by_day(self, term: int) -> int:
        terms = self.terms
        kind, limit, resource = terms.kind[term], terms.limit[term], terms.resource[term]
        amount = over_week = 0
        for day in range(self.board.layout.days):
            busy = self.board.busy[resource, day]
            if busy == 0:
                amount += limit if kind == kinds.MIN_HOURS and terms.option[term] else 0
            elif kind <= kinds.GAPS_IN_DAY:
                span = (2 << highest_bit(busy)) - (busy & -busy)
                gaps = bit_count(span & ~busy & terms.mask[term, day])
                over_week += gaps if kind == kinds.GAPS_IN_WEEK else 0
                amount += max(0, gaps - limit) if kind == kinds.GAPS_IN_DAY else 0
            elif kind == kinds.MAX_HOURS:
                amount += self._over(term, bit_count(busy))
            elif kind == kinds.MIN_HOURS:
                amount += max(0, limit - bit_count(busy))
            elif kind == kinds.IN_A_ROW:
                while bit_count(busy) > limit:
                    busy >>= lowest_bit(busy)
                    run = lowest_bit(~busy)
                    amount += self._over(term, run)
                    busy >>= run
            elif kind == kinds.LONE:
                amount += bit_count(busy & ~(busy << 1) & ~(busy >> 1))
            elif kind == kinds.SPAN:
                span = highest_bit(busy) - lowest_bit(busy) + 1
                over_week += max(0, span - limit) if terms.mask[term, day] else 0
            else:
                late = bit_count(((busy & -busy) - 1) & terms.mask[term, day])
                over_week += min(1, late)
                amount += max(0, late - 1)
        spare = terms.option[term] if kind == kinds.SPAN else limit
        return int(amount + max(0, over_week - spare))

    @inline
    def _over(self, term: int, periods: int) -> int:
        over = max(0, periods - self.terms.limit[term])
        return int(over if self.terms.must[term] or self.terms.option[term] else min(1, over))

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

    def _totals(self, term: int) -> int:
        terms, layout = self.terms, self.board.layout
        kind, limit = terms.kind[term], terms.limit[term]
        days = periods = most = 0
        least = layout.periods
        for day in range(layout.days):
            hours = bit_count(self.board.busy[terms.resource[term], day] & terms.mask[term, day])
            if hours:
                days, periods = days + 1, periods + hours
                most, least = max(most, hours), min(least, hours)
        if kind == kinds.EVEN_DAYS:
            return int(max(0, most - least - limit))
        if kind == kinds.MAX_PERIODS:
            return int(max(0, periods - limit))
        return int(max(0, limit - (days if kind == kinds.MIN_DAYS else periods)))

    def _rest(self, term: int) -> int:
        terms, layout, amount = self.terms, self.board.layout, 0
        for day in range(layout.days - 1 + terms.option[term]):
            before = self.board.busy[terms.resource[term], day]
            after = self.board.busy[terms.resource[term], (day + 1) % layout.days]
            if before and after:
                rest = layout.periods - 1 - highest_bit(before) + lowest_bit(after)
                amount += max(0, terms.limit[term] - rest)
        return amount
