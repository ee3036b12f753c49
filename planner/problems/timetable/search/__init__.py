"""The compiled search for timetables.

Every lesson is always placed, clashes allowed. Lessons that must start together move as one *unit*.
A *resource* is a row of the board: a person, a room, or a *tally* of some lessons. A *term* is one
constraint on one resource or set of lessons, which is measured again when they change. A must is a
*hard* constraint, and a wish a *soft* one. Each family of rules brings its own terms.
"""
