"""Small regions for tests, and their optima by trying everything."""

import itertools
import math
import random

from scipy.optimize import linprog

from planner.files.project import Project
from planner.problems.facility.model import Demand, Forecast, Region, Settings, Site


def region(demand, sites, **settings):
    """From (x, y, weight) for each point, and (x, y) or a Site for each site."""
    points = tuple(Demand(f"d{k}", w, x=x, y=y) for k, (x, y, w) in enumerate(demand))
    made = tuple(
        s if isinstance(s, Site) else Site(f"s{k}", x=s[0], y=s[1]) for k, s in enumerate(sites)
    )
    return Project("facility", Region(Settings(**settings), points, made))


def random_region(seed, question):
    draw = random.Random(f"{seed} {question}")
    limited, periods = draw.random() < 0.5, draw.choice([1, 1, 2, 3])

    def place():
        return {"x": draw.randrange(20), "y": draw.randrange(20)}

    demand = tuple(Demand(f"d{k}", draw.randrange(6), **place()) for k in range(5))
    statuses = ["candidate"] * 6 + ["existing", "existing", "required", "forbidden"]
    sites = tuple(
        Site(
            f"s{k}",
            draw.choice(statuses),
            draw.randrange(4, 14) if limited else None,
            *(draw.randrange(30) for _ in range(4)),
            **place(),
        )
        for k in range(4)
    )
    settings = Settings(
        objective=question,
        p=draw.choice([None, None, 2] if question == "cost" else [1, 2, 2, 3]),
        radius=draw.choice([8, 12, 16]),
        longest=draw.choice([None, None, 15]),
        split=draw.random() < 0.5,
        may_close=draw.random() < 0.5,
        periods=periods,
    )
    later = tuple(
        Forecast(p.name, t, draw.randrange(6)) for p in demand for t in range(2, periods + 1)
    )
    return Project("facility", Region(settings, demand, sites, forecast=later))


def optimum(data):
    """What falls short, for coverage. Infinite if no plan is legal."""
    settings, question = data.settings, data.settings.objective
    states = [
        (False,)
        if site.status == "forbidden"
        else (False, True)
        if site.status == "candidate" or (site.status == "existing" and settings.may_close)
        else (True,)
        for site in data.sites
    ]
    counted = question == "fewest" or settings.p is None
    choices = [flags for flags in itertools.product(*states) if counted or sum(flags) == settings.p]
    served = [
        {flags: _period(data, t, flags) for flags in choices} for t in range(settings.periods)
    ]
    best = math.inf
    for course in itertools.product(choices, repeat=settings.periods):
        parts = [served[t][flags] for t, flags in enumerate(course)]
        total = max(parts) if question == "centre" else sum(parts)
        if question == "fewest":
            total += sum(map(sum, course))
        if question == "cost":
            total += sum(map(_site_cost, data.sites, zip(*course, strict=True)))
        best = min(best, total)
    return best


def _site_cost(site, course):
    total, history = 0, [site.status == "existing"]
    for now in course:
        if now and not history[-1]:
            total += site.reopening_cost if any(history) else site.opening_cost
        total += site.fixed_cost if now else site.closing_cost * history[-1]
        history.append(now)
    return total


def _period(data, period, flags):
    settings, question = data.settings, data.settings.objective
    later = {row.point: row.weight for row in data.forecast if row.period == period + 1}
    weights = [later.get(point.name, point.weight) for point in data.demand]
    limit = min(settings.longest or math.inf, settings.radius if question == "fewest" else math.inf)
    sites = list(itertools.compress(data.sites, flags))
    options = []
    for point, weight in zip(data.demand, weights, strict=True):
        trips = [(k, math.dist((point.x, point.y), (s.x, s.y))) for k, s in enumerate(sites)]
        prices = {
            "coverage": lambda d, w: w * (d > settings.radius),
            "fewest": lambda d, w: 0,
            "centre": lambda d, w: d,
        }
        price = prices.get(question, lambda d, w: w * d)
        options.append([(k, price(far, weight)) for k, far in trips if far <= limit])
        if question == "coverage" and not settings.longest:
            options[-1].append((None, weight))
    room = [1e9 if site.capacity is None else site.capacity for site in sites]
    if settings.split and question == "centre":
        for most in sorted({price for own in options for _, price in own}):
            if (
                _split([[o for o in own if o[1] <= most] for own in options], weights, room)
                < math.inf
            ):
                return most
        return math.inf
    if settings.split:
        return _split(options, weights, room)
    return min(
        (
            (max if question == "centre" else sum)(price for _, price in picks)
            for picks in itertools.product(*options)
            if all(
                sum(w for w, (k, _) in zip(weights, picks, strict=True) if k == site) <= most
                for site, most in enumerate(room)
            )
        ),
        default=math.inf,
    )


def _split(options, weights, room):
    if not all(options):
        return math.inf
    arcs = [(i, k, price) for i, own in enumerate(options) for k, price in own]
    loads = [[weights[i] * (k == site) for i, k, _ in arcs] for site in range(len(room))]
    whole = [[i == point for i, _, _ in arcs] for point in range(len(options))]
    found = linprog(
        [price for *_, price in arcs], loads or None, room or None, whole, [1] * len(whole)
    )
    return found.fun if found.success else math.inf


def scattered(size, seed=0):
    draw = random.Random(seed)
    return [(draw.uniform(0, 100), draw.uniform(0, 100), draw.randint(1, 5)) for _ in range(size)]
