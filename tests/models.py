"""Models from text, random ones, and files in each format."""

import random

import planner
from planner.problems.model.model import Model, Settings
from planner.problems.model.text import from_text

MPS = """NAME          SMALL
ROWS
 N  COST
 L  LIM 1
 E  BAND
COLUMNS
    MARK      'MARKER'                 'INTORG'
    X ONE     COST              -3.0   LIM 1              2.0
    X ONE     BAND               1.0
    MARK      'MARKER'                 'INTEND'
    Y         COST              -1.0   LIM 1              1.0
    Y         BAND              -1.0
RHS
    RHS       LIM 1              7.5   COST              -10.
RANGES
    RNG       BAND               2.0
BOUNDS
 UP BND       X ONE              9.0
ENDATA
"""
LP = """\\ A comment
Maximize
 obj: 3 x + 2y - [ 2 x^2 ] / 2
Subject To
 c1: x + y <= 4.5
 -2 <= x - y <= 2
 c3: 0 x >= -1
Bounds
 x free
 1 <= y <= 3
General
 x
End
"""
NL = """g3 1 1 0
 2 1 1 0 0
 1 1
 0 0
 2 2 2
 0 0 0 1
 0 0 1 0 0
 2 2
 0 0
 1 0 0 0 0
V2 0 0
o5
v1
n2
C0
o2
v0
v1
O0 0
o0
v2
o44
v0
r
2 3
b
0 0 5
0 0 5
k1
1
J0 2
0 0
1 0
G0 2
0 0
1 0
"""
KNAPSACKS = "2\n5 1 0\n1 2 3 4 5\n2 2 2 2 2\n5\n5 1 0\n1 2 3 4 9\n2 2 2 2 2\n7\n"
COVER = "3 5\n3 4 5 9 9\n2 1 3\n3 1 2 4\n3 2 3 5\n"
PARTITION = "3 5\n3 2 1 2\n4 2 2 3\n5 2 1 3\n9 1 3\n7 1 1\n"


def typed(text, **settings):
    return planner.Project("model", from_text(text, Model(Settings(**settings))))


def random_text(seed, nonlinear=False, real=False):
    """Of a, b and c from -2 to 3, and perhaps a real y."""
    chance = random.Random(seed)
    terms = ["a", "b", "c"] + ["a * b", "c^2", "abs(a - c)", "max(b, 1) / 2", "sqrt(a)"] * nonlinear

    def body(share):
        chosen = [*chance.sample(terms, 3), *["y"] * (real and chance.random() < share)]
        return " + ".join(f"{chance.randint(-5, 5)} {term}" for term in chosen)

    rules = [
        f"{body(0.7)} {chance.choice(['<=', '<=', '>=', '>=', '='])} {chance.randint(-6, 6)}"
        for _ in range(chance.randint(0, 3))
    ]
    aim = f"{chance.choice(['minimize', 'maximize'])} {body(1)} + 2"
    return "\n".join([aim, *rules, "integer a, b, c from -2 to 3", "real y from -1 to 4" * real])


def split_market():
    """Cornuéjols and Dawande's (1999) sort, which branch and bound does not finish."""
    chance = random.Random(1)
    names = [f"x{k}" for k in range(40)]
    rows = [[chance.randint(1, 99) for _ in names] for _ in range(5)]
    sums = [" + ".join(f"{k} {name}" for k, name in zip(row, names, strict=True)) for row in rows]
    rules = (f"{body} <= {sum(row) // 2}" for body, row in zip(sums, rows, strict=True))
    return typed("\n".join([f"maximize {' + '.join(sums)}", *rules, f"binary {' '.join(names)}"]))
