"""A plan's standing in a few words."""

from collections import Counter

from planner.files.words import figure, listing
from planner.problems.common.findings import Level, Verdict
from planner.ui.language import count, tr

_MAX_NAMED = 3
"""The bar has room for so many of the columns that were left out. Its tip and Problems have all."""


def standing(
    verdict: Verdict, has_plan: bool, bound: float | None = None, disproved: bool = False
) -> tuple[str, str]:
    """The words and their tone. It is green only if all was read, and nothing is in doubt."""
    words, tone = _judgement(verdict, has_plan, bound, disproved)
    if verdict.left_out:
        names = listing(map(str, verdict.left_out), most=_MAX_NAMED)
        words = tr("{standing} · left out: {names}", standing=words, names=names)
    elif tone == "good" and (warnings := verdict.texts(Level.WARNING)):
        words = f"{words} · {count(len(warnings), 'warning')}"
    else:
        return words, tone
    return words, "bad" if tone == "bad" else "warning"


def _judgement(
    verdict: Verdict, has_plan: bool, bound: float | None, disproved: bool
) -> tuple[str, str]:
    """Only a bound can make it say optimal."""
    found = Counter(finding.level for finding in verdict.findings)
    score = verdict.score
    if found[Level.BAD_DATA]:
        return tr("{cells} to correct", cells=count(found[Level.BAD_DATA], "cell")), "bad"
    if found[Level.IMPOSSIBLE] or (disproved and not score.legal):
        return tr("No legal plan exists: see Problems"), "bad"
    if verdict.empty:
        return tr("Nothing to plan yet"), "faint"
    if not has_plan:
        return tr("Not solved yet"), "faint"
    cost = verdict.wording.format(score.objective)
    if not score.legal:
        return tr(
            "Not legal: {problems} · {cost}",
            problems=count(found[Level.BROKEN], "problem"),
            cost=cost,
        ), "bad"
    if score.reaches(bound):
        return tr("Legal and optimal · {cost}", cost=cost), "good"
    gap = (
        tr(
            " (bound {bound}, gap {gap:.1%})",
            bound=figure(bound if verdict.ceiling or verdict.tier else verdict.in_own_sense(bound)),
            gap=abs(1 - bound / score.objective) if score.objective else 1,
        )
        if bound
        else ""
    )
    return tr("Legal · {cost}{gap}", cost=cost, gap=gap), "good"
