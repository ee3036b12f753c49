"""Use an installed Planner: solve and export its samples, and open its window.

    python packaging/check.py [--window] [--warmed] [--root FOLDER] [--kinds KIND,...] COMMAND...

The kinds, samples and formats are those that the program itself lists.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MAX_SECONDS = 5
SECONDS = 3


def check(request: argparse.Namespace, scratch: Path) -> None:
    inside = "/" + str(scratch.relative_to(request.root)) if request.root else str(scratch)
    environment = os.environ | {"PLANNER_HOME": inside}
    if request.warmed:
        environment["NUMBA_CACHE_DIR"] = inside
    options = {"cwd": scratch, "env": environment, "text": True}

    def planner(*arguments: object) -> str:
        return subprocess.check_output([*request.command, *map(str, arguments)], **options)

    catalogue = json.loads(planner("list", "--json"))
    kinds = [
        k for k in catalogue["kinds"] if not request.kinds or k["name"] in request.kinds.split(",")
    ]
    for kind in kinds:
        sample = next(each["path"] for each in catalogue["samples"] if each["kind"] == kind["name"])
        plan, began = f"{inside}/{kind['name']}.plan", time.perf_counter()
        result = json.loads(planner("solve", sample, "--seconds", SECONDS, "--json", "--out", plan))
        overhead = time.perf_counter() - began - result["seconds"]
        common = [
            s
            for s in (".pdf", ".xlsx", ".html", ".csv", ".png", ".geojson")
            if s in kind["formats"]["write"]
        ]
        planner("export", plan, "--out", *(plan + suffix for suffix in common))
        print(f"{kind['name']}: {result['status']}, {overhead:.1f} s beside the search", flush=True)
        if request.warmed and overhead > MAX_SECONDS:
            sys.exit(f"That is over {MAX_SECONDS} s.")
    if request.warmed and (compiled := [file.name for file in scratch.rglob("*.nbc")]):
        sys.exit(f"These kernels were not shipped: {compiled}")
    if request.window:
        check_window([*request.command, plan], kinds[-1]["name"], options)
        if (log := scratch / "planner.log").read_text():
            sys.exit(log.read_text())


def check_window(command: list[str], title: str, options: dict) -> None:
    """It needs an X display and xdotool."""
    with subprocess.Popen(command, **options) as window:
        try:
            subprocess.run(["xdotool", "search", "--sync", "--name", title], check=True, timeout=60)
            time.sleep(3)
            if window.poll() is not None:
                sys.exit("The window closed by itself.")
        finally:
            window.kill()
    print("The window opened a project.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--window", action="store_true")
    parser.add_argument("--warmed", action="store_true", help="nothing may need compiling")
    parser.add_argument("--root", type=Path, help="the folder that the command changes root to")
    parser.add_argument("--kinds", help="default: all")
    parser.add_argument("command", nargs=argparse.REMAINDER)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=arguments.root and arguments.root / "tmp") as folder:
        check(arguments, Path(folder))
