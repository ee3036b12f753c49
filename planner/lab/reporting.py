"""An experiment's plots by name, and everything that it is exported as."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from planner.files.sheets import write_csv
from planner.lab import landscape, plots, tables
from planner.lab.figure import Figure
from planner.lab.ioh import write_ioh
from planner.lab.results import Results
from planner.reports.chart import Chart
from planner.reports.html import write_html
from planner.reports.latex import write_latex
from planner.reports.report import Listing, Report, Section
from planner.reports.svg import write_chart_svg
from planner.reports.xlsx import write_xlsx

MAX_DETAILED = 4
"""Problems whose metrics and radars the report has, for every method. Each adds many charts."""


class Plot(NamedTuple):
    """A view of the results, and which of a problem and a method must be chosen for it."""

    charts: Callable[[Results, int, int], Iterator[Figure]]
    by_problem: bool = True
    by_method: bool = False


PLOTS = {
    "Convergence": Plot(plots.convergence),
    "Box plots": Plot(plots.box_plots),
    "Time to target": Plot(plots.time_to_target),
    "Performance profiles": Plot(plots.performance_profiles, by_problem=False),
    "Heat map": Plot(plots.heat_map, by_problem=False),
    "Critical difference": Plot(plots.critical_difference, by_problem=False),
    "Search metrics": Plot(plots.search_metrics, by_method=True),
    "Fitness-distance": Plot(landscape.fitness_distance),
    "Search trajectories": Plot(landscape.search_trajectories),
    "Distance radar": Plot(landscape.radar, by_method=True),
}


def write_chart(chart: Chart, path: Path) -> None:
    if path.suffix.lower() == ".svg":
        write_chart_svg(chart, path)
        return
    from planner.render.chart import write_chart_pdf, write_chart_png

    (write_chart_pdf if path.suffix.lower() == ".pdf" else write_chart_png)(chart, path)


def write_report(results: Results, path: Path) -> None:
    """A web page with the verdict, every plot, and every table but the long one of the runs."""
    listings = [make(results) for make in tables.TABLES.values() if make is not tables.runs]
    sections = [Section("Results", [Listing("Verdict", (), (), results.verdict), *listings])]
    for title, plot in PLOTS.items():
        problems = len(results.problems) if plot.by_problem else 1
        methods = len(results.methods) if plot.by_method else 1
        if plot.by_method and problems > MAX_DETAILED:
            problems = MAX_DETAILED
            title += f", for the first {MAX_DETAILED} problems"
        pages = [
            Listing(chart.title, (), (), chart.lead, chart=chart)
            for problem in range(problems)
            for method in range(methods)
            for chart in plot.charts(results, problem, method)
            if not chart.empty
        ]
        if pages:
            sections.append(Section(title, pages))
    write_html(Report("Comparison of methods", sections), path)


def write_runs(results: Results, path: Path) -> None:
    listing = tables.runs(results)
    write_csv(path, [listing.heads, *listing.rows])


def write_workbook(results: Results, path: Path) -> None:
    sections = [Section(name, [make(results)]) for name, make in tables.TABLES.items()]
    write_xlsx(Report("Comparison of methods", sections), path)


def write_tables(results: Results, path: Path) -> None:
    write_latex([make(results) for make in (tables.summary, tables.ranks, tables.pairs)], path)


class ResultsExport(NamedTuple):
    """A file format for a whole experiment."""

    suffix: str
    write: Callable[[Results, Path], None]


EXPORTS = {
    "Report as a web page": ResultsExport(".html", write_report),
    "Runs as CSV": ResultsExport(".csv", write_runs),
    "Tables as a workbook": ResultsExport(".xlsx", write_workbook),
    "Tables as LaTeX": ResultsExport(".tex", write_tables),
    "IOHprofiler files": ResultsExport(".zip", write_ioh),
}
