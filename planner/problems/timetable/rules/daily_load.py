"""Rules about how long and how full a person's days are."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from planner.problems.timetable.rules.base.family import (
    PersonFamily,
)
from planner.problems.timetable.rules.base.fet import (
    FetOption,
    FetTag,
    class_tags,
    people_tags,
    teacher_tags,
)
from planner.problems.timetable.rules.base.judging import Breach, RuleCase
from planner.problems.timetable.rules.base.measuring import (
    WeekMeter,
    bit_count,
    each_day,
    highest_bit,
    lowest_bit,
    whole_week,
)


def _hours_tags(stem: str, limit: str) -> list[FetTag]:
    """For all lessons, and for those with an activity tag."""
    tagged = f"ActivityTag{stem}"
    return [
        *people_tags(stem, limit=limit, wishable=True),
        *class_tags(tagged, limit=limit, tag="Activity_Tag", wishable=True),
        *teacher_tags(tagged, limit=limit, tag="Activity_Tag_Name", wishable=True),
    ]


class MaxHoursInDay(PersonFamily):
    """A wish is charged once a day however far over it is, as in FET's soft total."""

    key = "max-hours-day"
    title = "Most periods in a day"
    wording = "{has|have} at most {limit:period}{tags} a day"
    cost = "each day over the limit"
    limit = 6
    fet = _hours_tags("MaxHoursDaily", "Maximum_Hours_Daily")

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for day, busy in enumerate(case.busy_days()):
            if len(busy) > case.limit:
                amount = len(busy) - case.limit if case.rule.must else 1
                yield case.day_breach(day, amount, f"has {len(busy)}")

    @each_day
    def measure(meter: WeekMeter, day: int) -> int:
        over = max(0, bit_count(meter.busy(day)) - meter.limit)
        return over if meter.hard else min(1, over)


class MinHoursInDay(PersonFamily):
    """A free day meets it, unless the option is set. FET has that option only for classes."""

    key = "min-hours-day"
    title = "Fewest periods in a day"
    wording = "{has|have} at least {limit:period} on a day with lessons"
    cost = "each period too few"
    limit = 2
    limit_is_maximum = False
    option = "and no free day"
    filling = True
    fet = (
        *class_tags(
            "MinHoursDaily",
            limit="Minimum_Hours_Daily",
            option=FetOption("Allow_Empty_Days", inverted=True),
        ),
        *teacher_tags(
            "MinHoursDaily",
            limit="Minimum_Hours_Daily",
            option=FetOption("Allow_Empty_Days", inverted=True, default=True, honoured=False),
        ),
    )

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        for day, busy in enumerate(case.busy_days()):
            if len(busy) < case.limit and (busy or case.rule.option):
                yield case.day_breach(day, case.limit - len(busy), f"has {len(busy) or 'none'}")

    @each_day
    def measure(meter: WeekMeter, day: int) -> int:
        hours = bit_count(meter.busy(day))
        return max(0, meter.limit - hours) if hours or meter.option else 0


class EvenDays(PersonFamily):
    """Limits the difference between the busiest day and the lightest. Free days do not count."""

    key = "even-days"
    title = "Even days"
    wording = "{has|have} days with lessons that differ by at most {limit:period}"
    cost = "each period of difference beyond that"
    limit = 2
    weekly = True
    filling = True

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        hours = [len(busy) for busy in case.busy_days() if busy]
        if hours and (over := max(hours) - min(hours) - case.limit) > 0:
            detail = f"{case.who} has days of {min(hours)} and of {max(hours)}"
            yield Breach(over, detail, tuple(case.placed))

    @whole_week
    def measure(meter: WeekMeter) -> int:
        busiest = 0
        lightest = meter.periods
        for day in range(meter.days):
            hours = bit_count(meter.busy(day) & meter.counted(day))
            if hours:
                busiest = max(busiest, hours)
                lightest = min(lightest, hours)
        return max(0, busiest - lightest - meter.limit)


class MaxInARow(PersonFamily):
    """A wish is charged once a run, as in FET's soft total, unless the option is set."""

    key = "max-in-a-row"
    title = "Periods in a row"
    wording = "{has|have} at most {limit:period}{tags} in a row"
    cost = "each run over the limit"
    limit = 4
    option = "counting each period beyond"
    fet = _hours_tags("MaxHoursContinuously", "Maximum_Hours_Continuously")

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        by_period = case.rule.must or case.rule.option
        for day, busy in enumerate(case.busy_days()):
            for _, run in groupby(enumerate(busy), key=lambda pair: pair[1] - pair[0]):
                if (length := len(list(run))) > case.limit:
                    amount = length - case.limit if by_period else 1
                    yield case.day_breach(day, amount, f"has {length} in a row")

    @each_day
    def measure(meter: WeekMeter, day: int) -> int:
        busy = meter.busy(day)
        amount = 0
        while bit_count(busy) > meter.limit:
            busy >>= lowest_bit(busy)
            run = lowest_bit(~busy)
            busy >>= run
            if run > meter.limit:
                amount += run - meter.limit if meter.hard or meter.option else 1
        return amount


class MaxSpan(PersonFamily):
    """The span of a day includes its gaps and breaks. FET has the option only for teachers."""

    key = "max-span"
    title = "Length of the day"
    wording = "{has|have} at most {limit:period} from the first lesson to the last"
    cost = "each period too many"
    limit = 6
    option = "or one more on one day a week"
    weekly = True
    _EXCEPTION = FetOption("Allow_One_Day_Exception_of_Plus_One")
    fet = (
        *class_tags(
            "MaxSpanPerDay",
            limit="Max_Span",
            option=_EXCEPTION._replace(honoured=False, written=False),
        ),
        *teacher_tags("MaxSpanPerDay", limit="Max_Span", option=_EXCEPTION),
    )

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        spare = int(case.rule.option)
        for day, busy in enumerate(case.busy_days()):
            if busy and (span := busy[-1] - busy[0] + 1) > case.limit:
                if over := span - case.limit - spare:
                    yield case.day_breach(day, over, f"has {span}")
                spare = 0

    @whole_week
    def measure(meter: WeekMeter) -> int:
        over = 0
        for day in range(meter.days):
            busy = meter.busy(day) & meter.counted(day)
            if busy:
                over += max(0, highest_bit(busy) - lowest_bit(busy) + 1 - meter.limit)
        return max(0, over - meter.option)


class MinRest(PersonFamily):
    """Rest is the periods after a day's last lesson plus those before the next day's first."""

    key = "min-rest"
    title = "Rest between days"
    wording = "{has|have} at least {limit:free period} between one day's lessons and the next's"
    cost = "each period too few"
    limit = 2
    limit_is_maximum = False
    option = "also from the last day to the first"
    fet = people_tags(
        "MinRestingHours", limit="Minimum_Resting_Hours", option=FetOption("Circular")
    )

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        days = case.busy_days()
        periods = case.grid.periods
        for day, (before, after) in enumerate(pairwise(days + days[: case.rule.option])):
            if before and after:
                rest = periods - 1 - before[-1] % periods + after[0] % periods
                if rest < case.limit:
                    detail = f"{case.who} has {rest} after {case.grid.day_names[day]}"
                    lessons = case.on_days([day, (day + 1) % len(days)])
                    yield Breach(case.limit - rest, detail, lessons)

    @each_day
    def measure(meter: WeekMeter, day: int) -> int:
        is_last = day == meter.days - 1
        before = meter.busy(day)
        after = meter.busy(0 if is_last else day + 1)
        if before == 0 or after == 0 or (is_last and not meter.option):
            return 0
        rest = meter.periods - 1 - highest_bit(before) + lowest_bit(after)
        return max(0, meter.limit - rest)
