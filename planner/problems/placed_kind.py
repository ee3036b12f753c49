"""What the kinds whose rows have coordinates share."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

from planner.files.memo import last_results
from planner.files.project import Data, PlanRow, Project
from planner.files.validation import BadCell
from planner.problems.common.coordinate_doubts import Survey
from planner.problems.common.findings import Finding, Verdict
from planner.problems.kind import Kind


class PlacedKind(Kind[Data, PlanRow]):
    """A kind that refuses or warns of doubtful coordinates, and offers to mend them."""

    @abstractmethod
    def survey(self, data: Data) -> Survey:
        """The tables that have coordinates, and what X and Y mean in them."""

    @cached_property
    def _surveyed(self) -> Callable[[Data], Survey]:
        return last_results(self.survey)

    def bad_cells(self, project: Project[Data, PlanRow]) -> list[BadCell]:
        refusal = self._surveyed(project.data).refusal
        cells = super().bad_cells(project)
        return [refusal, *cells] if refusal else cells

    def usable(self, project: Project[Data, PlanRow]) -> Project[Data, PlanRow] | None:
        """Leaving rows out would not mend a whole column."""
        return None if self._surveyed(project.data).refusal else super().usable(project)

    def review(self, project: Project[Data, PlanRow]) -> Verdict:
        verdict = super().review(project)
        survey = self._surveyed(project.data)
        if verdict.has_bad_data:
            findings = [_with_remedies(finding, survey) for finding in verdict.findings]
        else:
            findings = sorted([*survey.warnings, *verdict.findings], key=lambda each: each.level)
        return replace(verdict, findings=tuple(findings))


def _with_remedies(finding: Finding, survey: Survey) -> Finding:
    for link in finding.links:
        if link.row is not None and (
            remedies := survey.remedies(link.table, link.row, link.column)
        ):
            return replace(finding, remedies=remedies)
    return finding
