"""University timetables, two files at a time on one thread each, and the help with a school."""

import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import planner
from benchmarks import fet
from benchmarks.common import DATA, ROOT, planner_solve, run_parts
from planner.files.edits import with_data
from planner.problems.timetable.help.repair import repaired
from planner.problems.timetable.help.suggest import suggestions
from planner.problems.timetable.school.demands import demands_of
from planner.search.core.options import Options


def solve_all(pattern: str) -> None:
    known = {row["instance"]: row["value"] for row in fet.table("best-known.tsv")}
    files = sorted((DATA / "timetable").glob(pattern))
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda file: planner_solve(file, "--seconds", 60), files))
    for file, result in zip(files, results, strict=True):
        best = known[f"{file.parent.name}/{file.stem}"]
        print(f"{file.stem}: {result['objective']:g} (best known {best}), {result['status']}")
    print(f"== Sum: {sum(result['objective'] for result in results):g}", flush=True)


def curricula() -> None:
    solve_all("itc2007-ctt/*.ctt")


def enrolments() -> None:
    solve_all("socha/*.tim")


def helping() -> None:
    """On the secondary school: every third teacher loses Tuesday morning, and then suggestions."""
    project = planner.load(ROOT / "samples" / "secondary-school.plan")
    project = planner.solve(project, seconds=5).project
    data = project.data
    repairs = []
    waits = []
    morning = frozenset((data.days[1].name, period.name) for period in data.periods[:5])
    for absent in data.teachers[::3]:
        teachers = (
            replace(t, unavailable=t.unavailable | morning) if t is absent else t
            for t in data.teachers
        )
        began = time.perf_counter()
        repairs.append(repaired(with_data(project, teachers=tuple(teachers)), Options(seconds=2.8)))
        waits.append(time.perf_counter() - began)
    told = (f"{each.moved}/{each.forced}" if each.legal else "none" for each in repairs)
    print("== Repairs, moved/forced:", *told, f"within {max(waits):.1f} s")
    demands = demands_of(data)
    found = []
    waits = []
    for lesson in demands.week.lessons[::30]:
        began = time.perf_counter()
        found.append(len(suggestions(demands, demands.week.timetable(project.plan), lesson)))
        waits.append(time.perf_counter() - began)
    print(
        f"== Suggestions: median {statistics.median(found)}, "
        f"none for {found.count(0)} of {len(found)}, within {max(waits):.2f} s"
    )


if __name__ == "__main__":
    run_parts(__doc__, curricula, enrolments, helping)
