"""The outcome of a solve or a check."""

from dataclasses import dataclass, field

from planner.files.project import AnyProject
from planner.problems.common.findings import Level, Verdict
from planner.problems.registry import kind_named


@dataclass(frozen=True)
class Result:
    """Whether the plan is legal, and what it costs, come from the independent check."""

    project: AnyProject = field(repr=False)
    _verdict: Verdict = field(repr=False)
    method: str | None = None
    _bound: float | None = field(default=None, repr=False)
    seconds: float | None = None
    first_feasible_seconds: float | None = None
    iterations: int | None = None
    _disproved: bool = field(default=False, repr=False)
    _unbounded: bool = field(default=False, repr=False)

    @property
    def verdict(self) -> Verdict:
        """Internal."""
        return self._verdict

    @property
    def feasible(self) -> bool:
        return bool(self._verdict.score.legal)

    @property
    def objective(self) -> float:
        return float(self._verdict.in_own_sense(self._verdict.score.objective))

    @property
    def bound(self) -> float | None:
        """No legal plan has a better objective."""
        return None if self._bound is None else float(self._verdict.in_own_sense(self._bound))

    @property
    def violations(self) -> list[str]:
        return self._verdict.violations

    @property
    def wishes(self) -> list[str]:
        """The wishes that the plan does not meet."""
        return self._verdict.texts(Level.WISH)

    @property
    def notes(self) -> list[str]:
        return [
            *self.project.notes,
            *self._verdict.texts(Level.WARNING),
            *self._verdict.texts(Level.NOTE),
        ]

    @property
    def left_out(self) -> list[str]:
        """The filled columns and sheets that were not read, as "Sheet: Title" or "Sheet"."""
        return list(map(str, self._verdict.left_out))

    @property
    def figures(self) -> dict[str, str]:
        """Headline figures, for people to read."""
        return dict(self._verdict.figures)

    @property
    def status(self) -> str:
        if self.feasible and self._unbounded:
            return "unbounded"
        if self.feasible:
            return "optimal" if self._verdict.score.reaches(self._bound) else "feasible"
        proved = self._disproved or self._verdict.texts(Level.IMPOSSIBLE)
        return "infeasible" if proved else "unknown"


def checked(project: AnyProject) -> Result:
    """The independent check's word on the project's own plan."""
    kind = kind_named(project.kind)
    kind.require_good_data(project)
    return Result(project, kind.review(project))
