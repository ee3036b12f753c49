"""Rules about the free periods in a person's day."""

from collections.abc import Iterator

from planner.files.words import count
from planner.problems.timetable.rules.base.family import PersonFamily
from planner.problems.timetable.rules.base.fet import class_tags, people_tags
from planner.problems.timetable.rules.base.judging import Breach, RuleCase
from planner.problems.timetable.rules.base.measuring import (
    WeekMeter,
    bit_count,
    compiled,
    each_day,
    highest_bit,
    whole_week,
)


@compiled
def _measure_gaps(meter: WeekMeter, day: int) -> int:
    busy = meter.busy(day)
    if busy == 0:
        return 0
    first_to_last = (2 << highest_bit(busy)) - (busy & -busy)
    return bit_count(first_to_last & ~busy & meter.counted(day))


class MaxGapsInWeek(PersonFamily):
    """A gap is a free period between two lessons of a day. Breaks and time off are not gaps."""

    key = "max-gaps-week"
    title = "Gaps in a week"
    wording = "{has|have} at most {limit:gap} a week"
    wording_at_zero = "{has|have} no gaps"
    cost = "each gap too many"
    limit = 2
    weekly = True
    filling = True
    counts_open_slots = True
    fet = people_tags("MaxGapsPerWeek", limit="Max_Gaps")

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        gaps = case.gaps_by_day()
        if sum(gaps) > case.limit:
            lessons = case.on_days(day for day, some in enumerate(gaps) if some)
            detail = f"{case.who} has {count(sum(gaps), 'gap')}"
            yield Breach(sum(gaps) - case.limit, detail, lessons)

    @whole_week
    def measure(meter: WeekMeter) -> int:
        gaps = 0
        for day in range(meter.days):
            gaps += _measure_gaps(meter, day)
        return max(0, gaps - meter.limit)


class MaxGapsInDay(PersonFamily):
    """Limits the gaps of each day by itself."""

    key = "max-gaps-day"
    title = "Gaps in a day"
    wording = "{has|have} at most {limit:gap} a day"
    wording_at_zero = "{has|have} no gaps"
    cost = "each gap too many"
    limit = 1
    filling = True
    counts_open_slots = True
    fet = people_tags("MaxGapsPerDay", limit="Max_Gaps")

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for day, gaps in enumerate(case.gaps_by_day()):
            if gaps > case.limit:
                yield case.day_breach(day, gaps - case.limit, f"has {count(gaps, 'gap')}")

    @each_day
    def measure(meter: WeekMeter, day: int) -> int:
        return max(0, _measure_gaps(meter, day) - meter.limit)


class EarlyStart(PersonFamily):
    """Only the person's open periods count. A start after the second is never allowed."""

    key = "early-start"
    title = "Early start"
    wording = (
        "{starts|start} the day in the first period, or in the second on at most {limit:day} a week"
    )
    wording_at_zero = "{starts|start} the day in the first period"
    cost = "each period of lateness beyond that"
    limit = 0
    weekly = True
    filling = True
    counts_open_slots = True
    fet = class_tags("EarlyMaxBeginningsAtSecondHour", limit="Max_Beginnings_At_Second_Hour")

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        late = {
            day: waited
            for day, busy in enumerate(case.busy_days())
            if busy and (waited := case.idle(busy[:1], day * case.grid.periods))
        }
        for day, waited in late.items():
            if waited > 1:
                yield case.day_breach(day, waited - 1, f"starts {waited} periods late")
        if len(late) > case.limit:
            detail = f"{case.who} starts late on {count(len(late), 'day')}"
            yield Breach(len(late) - case.limit, detail, case.on_days(late))

    @whole_week
    def measure(meter: WeekMeter) -> int:
        late_days = late_periods = 0
        for day in range(meter.days):
            busy = meter.busy(day)
            before_first = (busy & -busy) - 1 if busy else 0
            late = bit_count(before_first & meter.counted(day))
            late_days += late > 0
            late_periods += late
        # Each of the allowed days is excused its first period.
        return late_periods - min(late_days, meter.limit)


class NoLonePeriod(PersonFamily):
    """Each period of lessons has another next to it: ITC 2007's curriculum compactness."""

    key = "no-lone-period"
    title = "No lone period"
    wording = "{has|have} no period of lessons that stands alone"
    cost = "each such period"
    filling = True

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for day, busy in enumerate(case.busy_days()):
            if lone := sum(slot - 1 not in busy and slot + 1 not in busy for slot in busy):
                yield case.day_breach(day, lone, f"has {lone}")

    @each_day
    def measure(meter: WeekMeter, day: int) -> int:
        busy = meter.busy(day)
        return bit_count(busy & ~(busy << 1) & ~(busy >> 1))
