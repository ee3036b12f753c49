import json
from collections import Counter

import pytest

import planner
from planner.problems.haulage.model import Need, Stock
from planner.problems.haulage.supply import with_orders
from tests.hauliers import at, haulier, order, site, truck


def made(stocks, demand, *orders, **more):
    sites = [site("L2", 200), site("M2", 220), *more.pop("sites", [])]
    rows = {"stocks": [Stock(*row) for row in stocks], "demand": [Need(*row) for row in demand]}
    return with_orders(
        haulier(*orders, sites=sites, trucks=[truck(payload=20, gross=40)], **rows, **more)
    )


def test_the_nearest_landing_feeds_each_mill_in_whole_loads_spread_over_the_days():
    project = made(
        [("L", "pine", 300), ("L2", "Pine", 300)],
        [("M", "Pine", 200), ("M2", "Pine", 110)],
        order("Typed"),
    )
    tonnes = Counter()
    loads = Counter()
    for each in project.data.orders[1:]:
        tonnes[each.landing, each.mill] += each.tonnes * each.loads
        loads[each.day, each.mill] += each.loads
    assert tonnes == {("L", "M"): 200, ("L2", "M2"): 110}
    assert {loads[day, "M"] for day in range(1, 6)} == {2}
    assert {loads[day, "M2"] for day in range(1, 6)} == {1, 2}
    assert with_orders(project) == project


@pytest.mark.parametrize(
    ("stock", "more", "words"),
    [
        (60, {}, "M is 140 t short of its 200 t Pine: the stocks are used up."),
        (
            300,
            {"sites": [site("M", 90, bays=1, opens=at("9:00"), closes=at("9:10"))]},
            "its bays take only 5 loads",
        ),
    ],
)
def test_a_shortfall_says_what_limits_it(stock, more, words):
    assert (
        words in planner.check(made([("L", "Pine", stock)], [("M", "Pine", 200)], **more)).notes[0]
    )


def test_a_landing_that_no_truck_may_use_feeds_nothing():
    project = made(
        [("L", "", 99), ("L2", "", 20)], [("M", "", 40)], sites=[site("L", 30, most_tonnes=30)]
    )
    assert [each.landing for each in project.data.orders] == ["L2"]
    assert "no truck or loader can bring the rest" in planner.check(project).notes[0]


def test_a_real_week_is_planned_within_its_stocks_and_demand(data):
    path = data / "routing" / "timber-ltrsp" / "W01.json"
    week = json.loads(path.read_text())
    result = planner.solve(planner.load(path), iterations=3000, threads=1)
    orders = {each.name: each for each in result.project.data.orders}
    moved = Counter()
    for each in (orders[trip.order] for trip in result.project.plan):
        moved.update({f"{end}|{each.product}": each.tonnes for end in (each.landing, each.mill)})
    assert result.feasible
    assert all(
        tonnes <= (week["supply_s_fp"] | week["demand_d_mp"])[key] for key, tonnes in moved.items()
    )
    assert moved.total() / 2 >= 0.95 * 6140


@pytest.mark.parametrize("text", ["{", "[]", '{"metadata": {}}', '{"metadata": {"week_dates": 3}}'])
def test_another_json_file_is_refused(tmp_path, text):
    (tmp_path / "week.json").write_text(text)
    with pytest.raises(planner.InputError, match=r"not JSON|[Ll]og-truck week"):
        planner.load(tmp_path / "week.json")
