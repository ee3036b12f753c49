"""Planner beside FET on FET's example schools, one thread each, with FET as the referee."""

import argparse
import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks import fet
from benchmarks.common import ROOT, planner_solve, write_rows

SAME_TOTAL = 0.006
"""FET prints its total rounded."""


def measure(name: str, options: argparse.Namespace) -> dict:
    file = fet.EXAMPLES / name
    theirs = fet.solve(file, options.fet_seconds) if options.fet_seconds else None
    with tempfile.TemporaryDirectory() as folder:
        solution = Path(folder) / "timetable.csv"
        ours = planner_solve(
            file, "--seconds", options.seconds, "--seed", options.seed, "--out", solution
        )
        verdict = fet.referee(file, solution) if ours["feasible"] else {}
    row = {
        "file": name,
        "fet_seconds": theirs and theirs[0],
        "fet_soft": theirs and theirs[1],
        "legal_seconds": ours["first_feasible_seconds"],
        "setup_seconds": ours["wall"] - ours["seconds"],
        "soft": ours["objective"] if ours["feasible"] else None,
        "status": ours["status"],
        "referee": verdict.get("verdict"),
        "referee_soft": verdict.get("soft_total"),
    }
    print(
        *(f"{v:.2f}" if isinstance(v, float) else v for v in row.values()),
        verdict.get("reason", ""),
        flush=True,
    )
    return row


def summarise(rows: list[dict]) -> None:
    listed = {row["file"]: row for row in fet.table("fet-baseline.tsv")}
    legal = [row for row in rows if row["soft"] is not None]
    accepted = [row for row in legal if row["referee"] == "accepted"]
    agreed = [row for row in accepted if abs(row["soft"] - row["referee_soft"]) < SAME_TOTAL]
    print(
        f"{len(rows)} files. Legal: {len(legal)}, "
        f"accepted: {len(accepted)}, same total: {len(agreed)}"
    )
    print(f"Proved optimal: {sum(row['status'] == 'optimal' for row in rows)}")
    fet_totals = {
        "in this run": {
            row["file"]: row["fet_soft"] for row in rows if row["fet_soft"] is not None
        },
        "in the baseline": {
            row["file"]: float(total)
            for row in rows
            if (total := listed[row["file"]]["fet_soft_total"])
        },
    }
    for when, totals in fet_totals.items():
        gaps = [row["soft"] - totals[row["file"]] for row in legal if row["file"] in totals]
        print(
            f"FET solves {len(totals)} {when}. Planner: {len(gaps)} of those and "
            f"{len(legal) - len(gaps)} others; soft total no higher on "
            f"{sum(gap < SAME_TOTAL for gap in gaps)}, "
            f"lower on {sum(gap < -SAME_TOTAL for gap in gaps)} "
            f"of the {sum(map(bool, totals.values()))} where FET's is above zero"
        )
    print(f"Median set-up: {statistics.median(row['setup_seconds'] for row in rows):.1f} s")
    if slow := [row for row in legal if (row["fet_seconds"] or 0) >= 1]:
        search = statistics.median(row["fet_seconds"] / row["legal_seconds"] for row in slow)
        whole = statistics.median(
            row["fet_seconds"] / (row["legal_seconds"] + row["setup_seconds"]) for row in slow
        )
        print(
            f"On the {len(slow)} where FET needs a second: "
            f"{search:.0f} times sooner, {whole:.1f} with set-up"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="files with this in their path")
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--fet-seconds", type=float, default=20, help="0 leaves FET out")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1, help="files at once, at most one a core")
    parser.add_argument("--out", type=Path, help="a TSV file for the rows")
    options = parser.parse_args()
    planner_solve(ROOT / "samples" / "primary-school.plan", "--iterations", 1)  # Compile first.
    names = [name for name in fet.baseline_files() if options.only in name]
    with ThreadPoolExecutor(options.jobs) as pool:
        rows = list(pool.map(lambda name: measure(name, options), names))
    if options.out:
        write_rows(options.out, rows)
    summarise(rows)


if __name__ == "__main__":
    main()
