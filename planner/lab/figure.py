"""What the plots of an experiment have in common."""

from dataclasses import dataclass

from planner.reports.chart import Chart

GAP = "Gap to the best (%)"
MAX_RUNS_READ = 15
"""Runs of one method whose details are read for a plot. More are steadier, but slower to show."""


@dataclass(frozen=True, kw_only=True)
class Figure(Chart):
    """One of a plot's charts."""

    name: str = ""
    """What tells it from the plot's other charts, if there can be any."""
