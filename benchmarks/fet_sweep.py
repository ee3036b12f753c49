"""Every FET example, with FET as the referee of each timetable that Planner calls legal.

Where FET stalls, it is asked again with lighter wishes and the same musts. The exit status is 1
if it does not accept some timetable either way.
"""

import argparse
import math
import sys
import tempfile
import threading
import time
from collections import Counter
from dataclasses import asdict, dataclass
from pathlib import Path

import planner
from benchmarks import fet
from benchmarks.common import write_rows
from planner.operations.solving import Solve
from planner.operations.warming import warm
from planner.problems.registry import kind_named
from planner.problems.timetable.school.unhonoured import has_unchecked_musts
from planner.search.core.options import Options

SAME_TOTAL = 0.01
"""FET prints its total rounded."""
NO_END = 10**12
"""An iteration budget that is never reached. It keeps the clock out of the search's course."""


@dataclass
class Row:
    """What Planner says of one example and, if that is "legal", what FET says."""

    file: str
    planner: str
    cost: float | None = None
    referee: str = ""
    referee_cost: float | None = None
    reason: str = ""
    rooms_added: int = 0
    """By FET, which cannot lock a lesson to no room. Its cost is then for another timetable."""


def first_legal(project, cpu_seconds: float, seed: int):
    """Search on one thread until a timetable is legal, or the processor time is used up."""
    options = Options(iterations=NO_END, threads=1, seed=seed)
    stop = threading.Event()
    deadline = time.process_time() + cpu_seconds

    def watch(search) -> None:
        if search.best.legal or time.process_time() > deadline:
            stop.set()

    solve = Solve(project, options, stop)
    return solve.judged(solve.search(watch=watch))


def measure(name: str, options: argparse.Namespace) -> Row:
    file = fet.EXAMPLES / name
    result = planner.check(planner.load(file))
    if result.status == "infeasible":
        return Row(name, "impossible", reason=result.violations[0])
    if has_unchecked_musts(result.project.data):
        assert not result.feasible
        return Row(name, "not honoured")
    if not result.feasible:
        result = first_legal(result.project, options.cpu, options.seed)
    if not result.feasible:
        return Row(name, "none found")
    with tempfile.TemporaryDirectory() as folder:
        solution = (options.keep or Path(folder)) / f"{name.replace('/', '_')}.csv"
        planner.export(result.project, solution)
        verdict = fet.referee(file, solution)
        if verdict.get("by") == "fet-stall":
            stall = verdict["reason"]
            verdict = fet.referee_with_light_wishes(file, solution)
            verdict["verdict"] += " with light wishes"
            verdict.setdefault("reason", stall)
    return Row(
        name,
        "legal",
        result.objective,
        verdict["verdict"],
        verdict.get("soft_total"),
        verdict.get("reason", ""),
        verdict.get("rooms_added_by_fet", 0),
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="files with this in their path")
    parser.add_argument("--cpu", type=float, default=20, help="processor seconds for each search")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, help="a folder for the legal timetables")
    parser.add_argument("--out", type=Path, help="a TSV file for the rows")
    options = parser.parse_args()
    warm(kind_named("timetable")).result()
    names = sorted(str(path.relative_to(fet.EXAMPLES)) for path in fet.EXAMPLES.rglob("*.fet"))
    rows = []
    for name in (name for name in names if options.only in name):
        rows.append(measure(name, options))
        print(*asdict(rows[-1]).values(), sep="\t", flush=True)
    if options.out:
        write_rows(options.out, [asdict(row) for row in rows])
    for outcome, number in Counter(f"{row.planner} {row.referee}" for row in rows).most_common():
        print(f"{number:4} {outcome}")
    accepted = [row for row in rows if row.referee_cost is not None and not row.rooms_added]
    same = sum(math.isclose(row.cost, row.referee_cost, abs_tol=SAME_TOTAL) for row in accepted)
    print(f"FET's soft total is our cost in {same} of {len(accepted)} where it added no room")
    return int(any(row.referee and not row.referee.startswith("accepted") for row in rows))


if __name__ == "__main__":
    sys.exit(main())
