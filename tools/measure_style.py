"""Count the classes with no docstring and the parallel assignments, as signs of how code reads.

python -m tools.measure_style [--list] [PATH...]
"""

import argparse
import ast
from collections.abc import Iterator
from pathlib import Path

from benchmarks.common import ROOT


def parallel_assignments(tree: ast.AST) -> Iterator[ast.Assign]:
    """Such as `a, b = 1, 2`. A swap is one thing, and so is unpacking one value."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign) and isinstance(node.value, ast.Tuple):
            target = node.targets[0]
            if isinstance(target, ast.Tuple):
                sides = (sorted(map(ast.unparse, side.elts)) for side in (target, node.value))
                if next(sides) != next(sides):
                    yield node


def public_classes(tree: ast.Module) -> Iterator[ast.ClassDef]:
    classes = (node for node in tree.body if isinstance(node, ast.ClassDef))
    return (node for node in classes if not node.name.startswith("_"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, default=[ROOT / "planner"])
    parser.add_argument("--list", action="store_true", help="show each place")
    request = parser.parse_args()
    files = (f for path in request.paths for f in (path.rglob("*.py") if path.is_dir() else [path]))
    lines = assignments = classes = documented = 0
    for file in sorted(files):
        source = file.read_text(encoding="utf-8")
        tree = ast.parse(source)
        parallel = list(parallel_assignments(tree))
        public = list(public_classes(tree))
        bare = [node for node in public if not ast.get_docstring(node)]
        lines += source.count("\n")
        assignments += len(parallel)
        classes += len(public)
        documented += len(public) - len(bare)
        for node in [*bare, *parallel] if request.list else ():
            print(f"{file}:{node.lineno}: {source.splitlines()[node.lineno - 1].strip()}")
    print(f"{documented} of {classes} public classes have a docstring.")
    print(
        f"{assignments} parallel assignments, or {1000 * assignments / lines:.1f} in 1,000 lines."
    )


if __name__ == "__main__":
    main()
