"""Results and progress, for a terminal or a script."""

import sys
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from planner.files.project import AnyProject, reservation
from planner.files.words import count
from planner.operations.result import Result
from planner.problems.common.findings import Finding, Level
from planner.problems.registry import kind_named

if TYPE_CHECKING:
    from planner.search.core.run import Progress

_MAX_LINES = 25
_KEYS = (
    "method",
    "feasible",
    "objective",
    "bound",
    "status",
    "seconds",
    "first_feasible_seconds",
    "iterations",
    "violations",
    "figures",
    "wishes",
    "notes",
    "left_out",
)
_HEADLINES = {
    "optimal": "Legal and optimal.",
    "unbounded": "A legal plan, but the objective can be improved without end.",
    "feasible": "Legal.",
    "infeasible": "No legal plan exists.",
    "unknown": "Not legal.",
}


class ProgressLines:
    """Prints a line a second."""

    def __init__(self, project: AnyProject) -> None:
        self._due = 0.0
        self._plotted = partial(kind_named(project.kind).plotted, project.data)

    def __call__(self, progress: "Progress[Any]") -> None:
        if progress.seconds >= self._due:
            self._due = int(progress.seconds) + 1
            violation = progress.best.violation
            cost = self._plotted(progress.best.objective)
            print(
                f"{progress.seconds:6.1f} s   violation {violation:<5g} objective {cost:g}",
                file=sys.stderr,
            )


def as_json(result: Result) -> dict[str, Any]:
    return {"kind": result.project.kind} | {key: getattr(result, key) for key in _KEYS}


def as_text(result: Result) -> str:
    lines = [" ".join(_headline(result))]
    lines += [f"  {name}: {text}" for name, text in result.figures.items()]
    lines += _section("It breaks", result.violations)
    lines += _section("Wishes not met", result.wishes)
    lines += _section("Notes", result.notes[len(result.project.notes) :])
    return "\n".join(lines)


def _headline(result: Result) -> Iterator[str]:
    """Its sentences. Whatever limits the verdict stands in the same line."""
    verdict = result.verdict
    if verdict.empty:
        yield "There is nothing to plan."
    elif result.method and result.status == "unknown":
        yield "No legal plan found. This is the best attempt."
    elif verdict.left_out:
        yield _HEADLINES[result.status].replace(".", ", as far as the data was read.")
    else:
        yield _HEADLINES[result.status]
    yield f"Objective {result.objective:.8g}."
    if result.status == "feasible" and result.bound:
        yield f"No plan is better than {result.bound:.8g}."
    if result.seconds is not None:
        yield f"Searched for {result.seconds:.1f} s."
    if verdict.left_out:
        yield reservation(verdict.left_out)
    elif warnings := verdict.texts(Level.WARNING):
        yield f"Notes has {count(len(warnings), 'warning')}."


def data_as_json(result: Result, findings: Sequence[Finding]) -> dict[str, Any]:
    """For data with no plan. What would be said of any plan is a note, and only proofs count."""
    proofs = [finding.text for finding in findings if finding.level is Level.IMPOSSIBLE]
    others = [text for text in result.violations if text not in proofs]
    return as_json(result) | {
        "objective": None,
        "violations": proofs,
        "notes": result.notes + others,
    }


def data_as_text(report: dict[str, Any]) -> str:
    headline = _HEADLINES["infeasible"] if report["violations"] else "The data is valid."
    if report["left_out"]:
        headline += f" {reservation(report['left_out'])}"
    return "\n".join(
        [headline, *_section("Because", report["violations"]), *_section("Notes", report["notes"])]
    )


def _section(title: str, lines: Sequence[str]) -> Iterator[str]:
    if lines:
        yield f"{title}:"
        yield from (f"  {line}" for line in lines[:_MAX_LINES])
    if len(lines) > _MAX_LINES:
        yield f"  ... and {len(lines) - _MAX_LINES:,} more, which --json lists."
