"""Rules and lessons in words."""

import re

from planner.files.cells import Known
from planner.files.words import count, listing
from planner.problems.timetable.entities.cells import Times
from planner.problems.timetable.model import Rule
from planner.problems.timetable.rules.base.family import Scope
from planner.problems.timetable.rules.registry import FAMILIES

_NOUNS = {"teachers": "teacher", "classes": "class", "rooms": "room"}
_MAX_TIMES_TEXT = 90


def sentence(rule: Rule, known: Known) -> str:
    """For example, "Every teacher has at most 2 gaps a day"."""
    family = FAMILIES.get(rule.family)
    if family is None:
        return "An unfinished rule"
    subject, plural = _subject(rule, family.scope)
    times = Times().show(rule.times, known) or "…"
    if times.startswith("every day "):
        several = len({period for _, period in rule.times}) > 1
        times = f"period{'s' * several} {times.removeprefix('every day ')}"
    if len(times) > _MAX_TIMES_TEXT:
        times = f"{len(rule.times)} chosen times"
    words = {
        "times": times,
        "rooms": listing(rule.rooms, "or") or "…",
        "tags": f" tagged {listing(rule.tags, 'or')}" if rule.tags else "",
        "later_tags": f" tagged {listing(rule.later_tags, 'or') or '…'}",
        "real_rooms": f", as {listing(rule.real_rooms)}" if rule.real_rooms else "",
        "limit": str(rule.limit or 0),
    }

    def fill(match: re.Match[str]) -> str:
        if "|" in match[1]:
            return match[1].split("|")[plural]
        if match[1].startswith("limit:"):
            return count(rule.limit or 0, match[1].removeprefix("limit:"))
        return words[match[1]]

    wording = family.wording if rule.limit else family.wording_at_zero or family.wording
    text = re.sub(r"\{(.*?)\}", fill, wording)
    option = f", {family.option}" if rule.option and family.option else ""
    return f"{subject} {text}{option}"


def strength(rule: Rule) -> str:
    return "Must" if rule.weight is None else f"Wish {rule.weight:g}"


def _subject(rule: Rule, scope: Scope) -> tuple[str, bool]:
    """The sentence's subject, and whether it is plural."""
    exceptions = [*rule.except_teachers, *rule.except_classes, *rule.except_subjects]
    but = f" except {listing(exceptions)}" if exceptions else ""
    if rule.target in _NOUNS:
        names = rule.named
        return (listing(names) or f"Every {_NOUNS[rule.target]}") + but, len(names) > 1
    if rule.target != "lessons":
        return "The school", False
    which = _filters(rule) + but
    if rule.lessons:
        plural = len(rule.lessons) > 1
        return f"Lesson{'s' * plural} {listing(rule.lessons)}{which}", plural
    if scope is Scope.ROW:
        return f"For each class and subject, the lessons{which}", True
    if scope is Scope.LESSON:
        return f"Every lesson{which}", False
    return f"The lessons{which}" + (", taken in turn," if scope is Scope.ACROSS else ""), True


def _filters(rule: Rule) -> str:
    phrases = {
        "of": listing(rule.subjects, "or"),
        "for": listing(rule.classes, "or"),
        "taught by": listing(rule.teachers, "or"),
        "tagged": listing(rule.tags, "or"),
        "lasting": count(rule.length, "period") if rule.length else "",
        "in weekly position": str(rule.part or ""),
    }
    return "".join(f" {lead} {text}" for lead, text in phrases.items() if text)
