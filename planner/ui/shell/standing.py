"""A plan's standing in a few words."""

from collections import Counter
from typing import NamedTuple

from planner.files.words import figure, listing
from planner.problems.common.findings import Level, Verdict
from planner.ui.language import count, tr

_MAX_NAMED = 3
"""The bar has room for so many of the columns that were left out. Its tip and Problems have all."""


class Standing(NamedTuple):
    """How something stands, in words and in the name of the theme's colour for them."""

    words: str
    tone: str


def standing(
    verdict: Verdict, has_plan: bool, bound: float | None = None, disproved: bool = False
) -> Standing:
    """It is green only if all was read, and nothing is in doubt."""
    words, tone = _judgement(verdict, has_plan, bound, disproved)
    if verdict.left_out:
        names = listing(map(str, verdict.left_out), most=_MAX_NAMED)
        words = tr("{standing} · left out: {names}", standing=words, names=names)
        return Standing(words, "bad" if tone == "bad" else "warning")
    if tone == "good" and (warnings := verdict.texts(Level.WARNING)):
        return Standing(f"{words} · {count(len(warnings), 'warning')}", "warning")
    return Standing(words, tone)


def _judgement(verdict: Verdict, has_plan: bool, bound: float | None, disproved: bool) -> Standing:
    """Only a bound can make it say optimal."""
    found = Counter(finding.level for finding in verdict.findings)
    score = verdict.score
    if found[Level.BAD_DATA]:
        return Standing(tr("{cells} to correct", cells=count(found[Level.BAD_DATA], "cell")), "bad")
    if found[Level.IMPOSSIBLE] or (disproved and not score.legal):
        return Standing(tr("No legal plan exists: see Problems"), "bad")
    if verdict.empty:
        return Standing(tr("Nothing to plan yet"), "faint")
    if not has_plan:
        return Standing(tr("Not solved yet"), "faint")
    cost = verdict.wording.format(score.objective)
    if not score.legal:
        problems = count(found[Level.BROKEN], "problem")
        return Standing(tr("Not legal: {problems} · {cost}", problems=problems, cost=cost), "bad")
    if score.reaches(bound):
        return Standing(tr("Legal and optimal · {cost}", cost=cost), "good")
    gap = _gap(verdict, bound) if bound else ""
    return Standing(tr("Legal · {cost}{gap}", cost=cost, gap=gap), "good")


def _gap(verdict: Verdict, bound: float) -> str:
    objective = verdict.score.objective
    shown = bound if verdict.ceiling or verdict.tier else verdict.in_own_sense(bound)
    gap = abs(1 - bound / objective) if objective else 1
    return tr(" (bound {bound}, gap {gap:.1%})", bound=figure(shown), gap=gap)
