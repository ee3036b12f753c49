"""FET's example files, its solver `fet-cl`, and the referee that has FET judge a timetable."""

import csv
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from xml.etree import ElementTree

from benchmarks.common import DATA

EXAMPLES = Path(os.environ.get("FET_EXAMPLES") or "/usr/share/doc/fet-data/examples")
REFEREE = DATA.parent / "tools" / "fet_referee.py"
LIGHTER = 10
_PAGES = """statistics dayshorizontal daysvertical timehorizontal timevertical subgroups
groups years teachers teachersfreeperiods rooms subjects"""
_SEEDS = (10, 11, 12, 20, 21, 22)


def table(name: str) -> list[dict[str, str]]:
    with (DATA / "timetable" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def baseline_files() -> list[str]:
    """The Official-mode examples that were run for the baseline."""
    return [r["file"] for r in table("fet-baseline.tsv") if r["fet_result_in_20s"] != "not run"]


def solve(file: Path, seconds: float) -> tuple[float, float] | None:
    """FET's seconds and soft total, or None if it finds no timetable in time."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["fet-cl", f"--inputfile={file}", f"--outputdir={folder}", "--htmllevel=0"]
        command += [f"--writetimetables{pages}=false" for pages in _PAGES.split()]
        command += [f"--randomseeds{name}={seed}" for seed, name in enumerate(_SEEDS, 1)]
        began = time.perf_counter()
        try:
            # FET can overrun its own time limit, so it is stopped from outside.
            done = subprocess.run(
                [*command, "--language=en_US"], capture_output=True, timeout=seconds
            )
        except subprocess.TimeoutExpired:
            return None
        taken = time.perf_counter() - began
        if b"successful" not in done.stdout:
            return None
        conflicts = next(Path(folder).glob("timetables/*/*_soft_conflicts.txt")).read_text("utf-8")
        return taken, float(
            re.search(r"Total soft conflicts: (\S+)", conflicts)[1].replace(",", "")
        )


def referee(file: Path, solution: Path, patience: float = 10) -> dict:
    """`patience` is the processor seconds that FET may spend without placing another lesson."""
    command = [sys.executable, REFEREE, file, solution, "--json", "--cpu", str(patience)]
    return json.loads(subprocess.run(command, capture_output=True, text=True).stdout)


def referee_with_light_wishes(file: Path, solution: Path) -> dict:
    """FET's verdict with every wish at a tenth of its weight, and its soft total scaled back.

    FET takes a weight as the chance that it refuses a placement which breaks the wish, and draws
    anew for each subgroup. A locked lesson that breaks a 99% wish for four subgroups so gets
    through once in 100,000,000 tries, and FET stalls. The musts are left as they are.
    """
    tree = ElementTree.parse(file)
    for weight in tree.iter("Weight_Percentage"):
        if float(weight.text) < 100:
            weight.text = f"{float(weight.text) / LIGHTER:.6f}"
    with tempfile.TemporaryDirectory() as folder:
        tree.write(Path(folder) / "light.fet", encoding="UTF-8")
        verdict = referee(Path(folder) / "light.fet", solution)
    if "soft_total" in verdict:
        verdict["soft_total"] = round(verdict["soft_total"] * LIGHTER, 6)
    return verdict
