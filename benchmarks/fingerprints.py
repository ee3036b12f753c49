"""Seeded, fixed-iteration results of every kind and method, to show that a change alters none.

python -m benchmarks.fingerprints --write before.json
python -m benchmarks.fingerprints --against before.json [--kind KIND]... [--method NAME]...
"""

import argparse
import hashlib
import json
import sys
from collections.abc import Iterator
from pathlib import Path

import planner
from planner.problems.registry import KINDS

ITERATIONS = 12_000
"""Over two chunks, so that what a method does between chunks counts too."""
AUTO_ITERATIONS = 60_000
"""An `auto` has stages, of which a shorter run would not reach the later ones."""
SEED = 3
LARGE_SAMPLES = ("region.plan", "secondary-school.plan", "mesh.plan")
"""Only `auto` runs on these, as the others take long to make their first populations."""


def runs(kinds: list[str], methods: list[str]) -> Iterator[tuple[str, planner.Project, str]]:
    samples = {each.path for kind in KINDS.values() for each in kind.samples}
    with_all_methods = set()
    for path in sorted(samples, key=lambda path: (path.name in LARGE_SAMPLES, path.name)):
        project = planner.load(path) if path.suffix == ".plan" else None
        if project is None or (kinds and project.kind not in kinds):
            continue
        first = project.kind not in with_all_methods
        with_all_methods.add(project.kind)
        for method in KINDS[project.kind].methods() if first else ["auto"]:
            if not methods or method in methods:
                yield f"{project.kind} {path.stem} {method}", project, method


def fingerprint(project: planner.Project, method: str) -> str:
    iterations = AUTO_ITERATIONS if method == "auto" else ITERATIONS
    try:
        result = planner.solve(project, method=method, iterations=iterations, threads=1, seed=SEED)
    except planner.InputError:
        return "refused"
    rows = [sorted(vars(row).values(), key=repr) for row in result.project.plan]
    digest = hashlib.sha256(repr(rows).encode()).hexdigest()[:10]
    return f"{result.status} {result.objective:.10g} {digest}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", type=Path, metavar="FILE")
    parser.add_argument("--against", type=Path, metavar="FILE")
    parser.add_argument("--kind", action="append", default=[])
    parser.add_argument("--method", action="append", default=[])
    request = parser.parse_args()
    before = json.loads(request.against.read_text()) if request.against else {}
    found = {}
    for name, project, method in runs(request.kind, request.method):
        found[name] = fingerprint(project, method)
        if found[name] != before.get(name):
            print(f"{name}: {before.get(name, 'new')} -> {found[name]}", flush=True)
    if request.write:
        request.write.write_text(json.dumps(found, indent=1))
    changed = [name for name in found if before.get(name, found[name]) != found[name]]
    print(f"{len(found)} runs, {len(changed)} changed")
    return int(bool(changed))


if __name__ == "__main__":
    sys.exit(main())
