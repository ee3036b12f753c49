"""Rules about the number of days on which a person has lessons."""

from collections.abc import Iterator

from planner.files.words import count
from planner.problems.timetable.rules.base.family import PersonFamily
from planner.problems.timetable.rules.base.fet import INTERVAL, people_tags, teacher_tags
from planner.problems.timetable.rules.base.judging import Breach, RuleCase
from planner.problems.timetable.rules.base.measuring import WeekMeter, bit_count, whole_week


class MaxDays(PersonFamily):
    """Its amount is the periods that would have to move, so that a search sees a day emptying."""

    key = "max-days"
    title = "Days in a week"
    wording = "{has|have} lessons on at most {limit:day} a week"
    cost = "each period on the lightest extra days"
    limit = 4
    weekly = True
    fet = people_tags("MaxDaysPerWeek", limit="Max_Days_Per_Week")

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        days = case.busy_days()
        if self.has_times:
            days = [[slot for slot in busy if slot in case.times] for busy in days]
        used = sorted((len(busy), day) for day, busy in enumerate(days) if busy)
        if len(used) > case.limit:
            lightest = used[: len(used) - case.limit]
            yield Breach(
                sum(periods for periods, _ in lightest),
                f"{case.who} has them on {count(len(used), 'day')}",
                case.on_days(day for _, day in lightest),
            )

    @whole_week
    def measure(meter: WeekMeter) -> int:
        hours = meter.scratch
        used = 0
        for day in range(meter.days):
            busy = meter.busy(day) & meter.counted(day)
            hours[used] = bit_count(busy)
            used += busy != 0
        amount = 0
        while used > meter.limit:
            lightest = 0
            for k in range(1, used):
                if hours[k] < hours[lightest]:
                    lightest = k
            amount += hours[lightest]
            used -= 1
            hours[lightest] = hours[used]
        return amount


class MinDaysInWeek(PersonFamily):
    """It is broken even by a person who has no lessons. FET has it only for teachers."""

    key = "min-days-week"
    title = "Fewest days in a week"
    wording = "{has|have} lessons on at least {limit:day} a week"
    cost = "each day too few"
    limit = 3
    limit_is_maximum = False
    weekly = True
    filling = True
    fet = teacher_tags("MinDaysPerWeek", limit="Minimum_Days_Per_Week")

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        if (used := sum(map(bool, case.busy_days()))) < case.limit:
            detail = f"{case.who} has them on {count(used, 'day')}"
            yield Breach(case.limit - used, detail, tuple(case.placed))

    @whole_week
    def measure(meter: WeekMeter) -> int:
        used = 0
        for day in range(meter.days):
            used += (meter.busy(day) & meter.counted(day)) != 0
        return max(0, meter.limit - used)


class MaxDaysAt(MaxDays):
    """Counts only lessons at the rule's times, such as the afternoons."""

    key = "max-days-at"
    title = "Days with lessons at certain times"
    wording = "{has|have} lessons at {times} on at most {limit:day} a week"
    cost = "each such period on the lightest extra days"
    limit = 2
    fet = people_tags("IntervalMaxDaysPerWeek", limit="Max_Days_Per_Week", times=INTERVAL)
