"""A plan's standing in a few words."""

from collections import Counter

from planner.files.words import count, figure
from planner.problems.findings import Level, Verdict


def standing(
    verdict: Verdict, has_plan: bool, bound: float | None = None, disproved: bool = False
) -> tuple[str, str]:
    """The words and their tone. Only a bound can make it say optimal."""
    found = Counter(finding.level for finding in verdict.findings)
    score = verdict.score
    if found[Level.BAD_DATA]:
        return f"{count(found[Level.BAD_DATA], 'cell')} to correct", "bad"
    if found[Level.IMPOSSIBLE] or (disproved and not score.legal):
        return "No legal plan exists: see Problems", "bad"
    if not has_plan:
        return "Not solved yet", "faint"
    cost = verdict.wording.format(score.objective)
    if not score.legal:
        return f"Not legal: {count(found[Level.BROKEN], 'problem')} · {cost}", "bad"
    if score.reaches(bound):
        return f"Legal and optimal · {cost}", "good"
    gap = f" (bound {figure(bound)}, gap {1 - bound / score.objective:.1%})" if bound else ""
    return f"Legal · {cost}{gap}", "good"
