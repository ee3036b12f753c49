"""An experiment's plots by name, and everything that it is exported as."""

import io
import json
import re
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from planner.files.disk import write_bytes
from planner.files.sheets import write_csv
from planner.lab import landscape, plots, tables
from planner.lab.results import Done, Results
from planner.reports.chart import Chart
from planner.reports.html import write_html
from planner.reports.latex import write_latex
from planner.reports.report import Listing, Report, Section
from planner.reports.svg import write_chart_svg
from planner.reports.xlsx import write_xlsx

MAX_DETAILED = 4
"""Problems whose inner figures and radars the report has, for every method."""


class Plot(NamedTuple):
    charts: Callable[[Results, int, int], Iterator[Chart]]
    by_problem: bool = True
    by_method: bool = False


PLOTS = {
    "Convergence": Plot(plots.convergence),
    "Box plots": Plot(plots.boxes),
    "Time to target": Plot(plots.time_to_target),
    "Performance profiles": Plot(plots.profiles, by_problem=False),
    "Heat map": Plot(plots.heat_map, by_problem=False),
    "Critical difference": Plot(plots.critical_difference, by_problem=False),
    "Inner figures": Plot(plots.inner_figures, by_method=True),
    "Fitness and distance": Plot(landscape.fitness_distance),
    "Search paths": Plot(landscape.search_paths),
    "Distance radar": Plot(landscape.radar, by_method=True),
}


def write_chart(chart: Chart, path: Path) -> None:
    if path.suffix.lower() == ".svg":
        write_chart_svg(chart, path)
        return
    from planner.render.chart import write_chart_pdf, write_chart_png

    (write_chart_pdf if path.suffix.lower() == ".pdf" else write_chart_png)(chart, path)


def write_report(results: Results, path: Path) -> None:
    listings = [make(results) for name, make in tables.TABLES.items() if name != "Runs"]
    sections = [Section("Results", [Listing("Verdict", (), (), results.verdict), *listings])]
    for title, plot in PLOTS.items():
        problems = range(len(results.problems) if plot.by_problem else 1)
        charts = (
            chart
            for problem in (problems[:MAX_DETAILED] if plot.by_method else problems)
            for method in range(len(results.methods) if plot.by_method else 1)
            for chart in plot.charts(results, problem, method)
        )
        if pages := [Listing(c.title, (), (), c.lead, chart=c) for c in charts if not c.empty]:
            cut = plot.by_method and len(problems) > MAX_DETAILED
            sections.append(
                Section(title + f", for the first {MAX_DETAILED} problems" * cut, pages)
            )
    write_html(Report("Comparison of methods", sections), path)


def write_runs(results: Results, path: Path) -> None:
    listing = tables.runs(results)
    write_csv(path, [listing.heads, *listing.rows])


def write_workbook(results: Results, path: Path) -> None:
    sections = [Section(name, [make(results)]) for name, make in tables.TABLES.items()]
    write_xlsx(Report("Comparison of methods", sections), path)


def write_tables(results: Results, path: Path) -> None:
    write_latex([make(results) for make in (tables.summary, tables.ranks, tables.pairs)], path)


def write_ioh(results: Results, path: Path) -> None:
    """A folder for each method, as IOHexperimenter writes them."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for problem, cells in enumerate(results.cells):
            for method, cell in enumerate(cells):
                if done := [each for each in cell if each.run.trace]:
                    for name, text in _ioh_files(results, problem, done):
                        archive.writestr(
                            f"{method + 1}-{_plain(results.methods[method])}/{name}", text
                        )
    write_bytes(path, content.getvalue())


def _plain(name: str) -> str:
    return re.sub(r"[^\w.-]+", "-", name)[:60]


def _ioh_files(results: Results, problem: int, done: list[Done]) -> Iterator[tuple[str, str]]:
    """The format knows no musts, so a plan that breaks one gets a cost above any legal one."""
    legal = (
        row[3] for cell in results.cells[problem] for d in cell for row in d.run.trace if not row[2]
    )
    beyond, size = 1 + 2 * max(map(abs, legal), default=0), done[0].run.size
    function = f"f{problem + 1}_{_plain(results.problems[problem])}"
    data, lines, runs = f"data_{function}/IOHprofiler_f{problem + 1}_DIM{size}.dat", list[str](), []
    for run in (each.run for each in done):
        values = {
            max(1, int(moves)): beyond + broken if broken else cost
            for _, moves, broken, cost in run.trace
        }
        values = {1: next(iter(values.values()))} | values
        (found_at, best), last = list(values.items())[-1], max(run.evaluations or 1, *values)
        lines += [
            "evaluations raw_y",
            *(f"{k} {y:.10f}" for k, y in (values | {last: best}).items()),
        ]
        runs.append({"instance": 1, "evals": last, "best": {"evals": found_at, "y": best, "x": []}})
    yield data, "\n".join([*lines, ""])
    about = {
        "version": "0.3.3",
        "suite": "Planner",
        "function_id": problem + 1,
        "function_name": results.problems[problem],
        "maximization": False,
        "algorithm": {"name": results.methods[done[0].method], "info": done[0].run.machine},
        "attributes": ["evaluations", "raw_y"],
        "scenarios": [{"dimension": size, "path": data, "runs": runs}],
    }
    yield f"IOHprofiler_{function}.json", json.dumps(about, indent=1)


EXPORTS: dict[str, tuple[str, Callable[[Results, Path], None]]] = {
    "Report as a web page": (".html", write_report),
    "Runs as CSV": (".csv", write_runs),
    "Tables as a workbook": (".xlsx", write_workbook),
    "Tables as LaTeX": (".tex", write_tables),
    "IOHprofiler files": (".zip", write_ioh),
}
