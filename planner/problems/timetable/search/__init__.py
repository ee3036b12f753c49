"""The compiled search for timetables.

Every lesson is always placed, clashes allowed. Lessons that must start together move as one
*unit*. A *resource* is a row of the board: a person, a room, or a tally of some
lessons. A *term* is one rule on one resource or set of lessons, scored again when they change.
"""
