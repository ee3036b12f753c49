"""Rules that count the periods that a set of lessons takes, or its lessons in each period."""

from collections import defaultdict
from collections.abc import Iterator

from planner.files.words import count
from planner.problems.timetable.entities.lessons import Lesson
from planner.problems.timetable.rules.base.family import (
    Scope,
    SetFamily,
)
from planner.problems.timetable.rules.base.fet import FetOption, FetTag, lesson_tag
from planner.problems.timetable.rules.base.judging import Breach, RuleCase
from planner.problems.timetable.rules.base.measuring import (
    Meter,
    WeekMeter,
    bit_count,
    compiled,
    lowest_bit,
    whole_set,
    whole_week,
)


def _selection_tag(name: str, limit: str, option: FetOption | None = None) -> FetTag:
    return lesson_tag(f"Activities{name}", limit=limit, times="Selected_Time_Slot", option=option)


def _lessons_by_slot(case: RuleCase) -> dict[int, tuple[Lesson, ...]]:
    """The lessons in each of the rule's slots that has any."""
    held = defaultdict[int, tuple[Lesson, ...]](tuple)
    for lesson in case.placed:
        for slot in case.times.intersection(case.slots(lesson)):
            held[slot] += (lesson,)
    return held


@compiled
def _measure_periods(meter: WeekMeter) -> int:
    periods = 0
    for day in range(meter.days):
        periods += bit_count(meter.busy(day) & meter.counted(day))
    return periods


@compiled
def _measure_at_once(meter: Meter, sign: int) -> int:
    """The lessons above the limit (+1) or below it (-1), in each of the rule's slots."""
    amount = 0
    for day in range(meter.days):
        slots = meter.counted(day) & meter.busy(day) if meter.option else meter.counted(day)
        while slots:
            held = meter.held(day * meter.periods + lowest_bit(slots))
            amount += max(0, sign * (held - meter.limit))
            slots &= slots - 1
    return amount


class _Counting(SetFamily):
    """Takes all the chosen lessons together, even if there is only one."""

    scope = Scope.ALL
    counting = True


class MaxPeriods(_Counting):
    """A period counts once, however many of the lessons are in it."""

    key = "max-periods"
    title = "Most of some times"
    wording = "take up at most {limit:period} of {times}"
    cost = "each period too many"
    limit = 1
    fet = (_selection_tag("OccupyMaxTimeSlotsFromSelection", "Max_Number_of_Occupied_Time_Slots"),)

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        taken = len(_lessons_by_slot(case))
        return case.set_breaches(taken - case.limit, count(taken, "period"))

    @whole_week
    def measure(meter: WeekMeter) -> int:
        return max(0, _measure_periods(meter) - meter.limit)


class MinPeriods(_Counting):
    """A period counts once. It is not judged until one of the lessons is placed."""

    key = "min-periods"
    title = "Fewest of some times"
    wording = "take up at least {limit:period} of {times}"
    cost = "each period too few"
    limit = 1
    limit_is_maximum = False
    filling = True
    fet = (_selection_tag("OccupyMinTimeSlotsFromSelection", "Min_Number_of_Occupied_Time_Slots"),)

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        taken = len(_lessons_by_slot(case))
        return case.set_breaches(case.limit - taken, count(taken, "period"))

    @whole_week
    def measure(meter: WeekMeter) -> int:
        return max(0, meter.limit - _measure_periods(meter))


class MaxAtOnce(_Counting):
    """Stands for something that the lessons share and that is no room, such as laptops."""

    key = "max-at-once"
    title = "Most at once"
    wording = "are at most {limit} at once at {times}"
    cost = "each lesson too many, in each period"
    limit = 2
    tallied = True
    fet = (
        _selection_tag(
            "MaxSimultaneousInSelectedTimeSlots", "Max_Number_of_Simultaneous_Activities"
        ),
    )

    def judge(self, case: RuleCase) -> Iterator[Breach]:
        held = _lessons_by_slot(case)
        for slot in sorted(held if case.rule.option else case.times):
            over = len(held[slot]) - case.limit
            if (amount := over if self.limit_is_maximum else -over) > 0:
                yield Breach(amount, f"{case.grid.when(slot)} has {len(held[slot])}", held[slot])

    @whole_set
    def measure(meter: Meter) -> int:
        return _measure_at_once(meter, 1)


class MinAtOnce(MaxAtOnce):
    """Each of the rule's times needs so many of the lessons, or with the option none at all."""

    key = "min-at-once"
    title = "Fewest at once"
    wording = "are at least {limit} at once at {times}"
    cost = "each lesson too few, in each period"
    limit = 1
    limit_is_maximum = False
    option = "unless there are none"
    filling = True
    fet = (
        _selection_tag(
            "MinSimultaneousInSelectedTimeSlots",
            "Min_Number_of_Simultaneous_Activities",
            FetOption("Allow_Empty_Slots"),
        ),
    )

    @whole_set
    def measure(meter: Meter) -> int:
        return _measure_at_once(meter, -1)
