"""The kinds of term, and the arrays that describe the terms of a school."""

from planner.search.compiled import Flags, Floats, Ints, Longs2, Struct
from planner.search.compiled.containers import Lists

# On a resource's week, day by day. These and the next change only when its busy periods do.
GAPS_IN_WEEK, GAPS_IN_DAY, MAX_HOURS, MIN_HOURS, IN_A_ROW, LONE, SPAN, EARLY_START = range(8)
# On a resource's week as a whole.
MAX_DAYS, MIN_DAYS, EVEN_DAYS, MAX_PERIODS, MIN_PERIODS, REST = range(8, 14)
# On a set of lessons, pair by pair.
DAYS_APART, DAYS_CLOSE, SAME_START, SAME_DAY, SAME_PERIOD = range(14, 19)
NO_OVERLAP, TIME_BETWEEN, SAME_ROOM, DAY_SHAPE = range(19, 23)
"""DAY_SHAPE is the must within a wish to spread lessons: no three on a day, or two apart."""
# On a set of lessons as a whole.
PLACE, STAYS, CONSECUTIVE, GROUPED, ORDERED, ENDS_DAY, TAG_GAP, SPREAD, MAX_ROOMS = range(23, 32)
"""PLACE is what the wishes charge for a unit's start and rooms. STAYS counts its moved lessons."""
MAX_AT_ONCE, MIN_AT_ONCE, CHANGES_IN_DAY, CHANGES_IN_WEEK, TIME_TO_CHANGE = range(32, 37)


class Terms(Struct):
    kind: Ints
    must: Flags
    price: Floats
    """The cost of one unit of a wish. 1 for a must."""
    copies: Ints
    limit: Ints
    option: Ints
    """The rule's option. For changes, whether of room. For TAG_GAP, how many have the first tag."""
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
