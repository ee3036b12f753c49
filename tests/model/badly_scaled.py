"""Small linear models with tiny and huge numbers, and their optima in exact arithmetic."""

import itertools
import random
from dataclasses import dataclass
from fractions import Fraction

FAMILIES = ("units", "big-m", "near-ties", "wild")
FAR = Fraction(10) ** 150
"""A bound for reals that have none. No vertex of these models is as far out."""


@dataclass
class Row:
    """The sum of its terms is at most `limit`."""

    factors: dict[str, float]
    limit: float


@dataclass
class SmallModel:
    """It minimises. Every variable runs from 0 to its upper bound, which may be None for a real."""

    costs: dict[str, float]
    rows: list[Row]
    integers: dict[str, int]
    reals: dict[str, float | None]

    def text(self):
        def terms(factors):
            return " + ".join(f"{factor!r} {name}" for name, factor in factors.items())

        lines = [f"minimize {terms(self.costs)}"]
        lines += [f"{terms(row.factors)} <= {row.limit!r}" for row in self.rows]
        lines += [f"integer {name} to {upper}" for name, upper in self.integers.items()]
        lines += [f"real {name} to {upper or 'inf'}" for name, upper in self.reals.items()]
        return "\n".join(lines)

    def cost(self, point):
        return sum(Fraction(cost) * point[name] for name, cost in self.costs.items())

    def optimum(self, far=FAR):
        """The best vertex for any values of the integers, or None if there is no solution."""
        ranges = (range(upper + 1) for upper in self.integers.values())
        settings = (dict(zip(self.integers, v, strict=True)) for v in itertools.product(*ranges))
        points = (fixed | vertex for fixed in settings for vertex in self._vertices(fixed, far))
        return min(points, key=self.cost, default=None)

    def is_unbounded(self):
        best = self.optimum()
        return best is not None and self.cost(self.optimum(2 * FAR)) < self.cost(best)

    def _vertices(self, fixed, far):
        sides = []
        for row in self.rows:
            used = sum(Fraction(row.factors.get(name, 0)) * fixed[name] for name in fixed)
            normal = [Fraction(row.factors.get(name, 0)) for name in self.reals]
            sides.append((normal, Fraction(row.limit) - used))
        for name, upper in self.reals.items():
            axis = [Fraction(other == name) for other in self.reals]
            sides += [(axis, Fraction(upper or far)), ([-k for k in axis], 0)]
        for tight in itertools.combinations(sides, len(self.reals)):
            point = _meeting_point(tight)
            if point is not None and all(
                sum(k * x for k, x in zip(normal, point, strict=True)) <= limit
                for normal, limit in sides
            ):
                yield dict(zip(self.reals, point, strict=True))


def _meeting_point(sides):
    """Of up to two, by Cramer's rule."""
    if len(sides) < 2:
        return None if any(not normal[0] for normal, _ in sides) else [b / a[0] for a, b in sides]
    ((a, b), e), ((c, d), f) = sides
    determinant = a * d - b * c
    return [(e * d - b * f) / determinant, (a * f - e * c) / determinant] if determinant else None


def small_model(family, seed):
    chance = random.Random(f"{family} {seed}")
    reals = "xy"[: chance.randint(family == "big-m", 2)]
    integers = "abcd"[: chance.randint(2 * (family == "big-m" or not reals), 4 - len(reals))]
    names = integers + reals

    def power(widest, share=1.0):
        return 10.0 ** chance.randint(-widest, widest) if chance.random() < share else 1.0

    def number():
        size = chance.choice([-1, 1]) * chance.randint(1, 9)
        if family == "near-ties":
            return size * (1 + chance.randint(-3, 3) * 10.0 ** -chance.randint(5, 9))
        return size * power(12, 0.4 * (family == "wild"))

    rescaled = family == "units"
    unit = {name: power(8, 0.6 * rescaled * (name in reals)) for name in names}
    rows = []
    for _ in range(chance.randint(1, 4)):
        scale = power(10, 0.6 * rescaled)
        chosen = chance.sample(names, chance.randint(1, len(names)))
        factors = {name: number() * scale / unit[name] for name in chosen}
        rows.append(Row(factors, (number() + 2) * scale))
    if family == "big-m":
        for name in reals:
            rows.append(
                Row({name: 1, chance.choice(integers): -(10.0 ** chance.randint(4, 14))}, 0)
            )
    scale = 10.0 ** chance.choice([0, 0, -12, -10, -8, -6, 6, 9] if family != "wild" else [0])
    return SmallModel(
        costs={name: number() * scale / unit[name] for name in names},
        rows=rows,
        integers={name: chance.choice([1, 1, 3]) for name in integers},
        reals={name: chance.choice([None, abs(number()) * unit[name]]) for name in reals},
    )
