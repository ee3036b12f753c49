"""Write the table of families in docs/timetable-rules.md, from the families themselves.

python -m tools.make_rule_table
"""

import re
from pathlib import Path

from planner.problems.timetable.rules.base.family import RuleFamily
from planner.problems.timetable.rules.registry import FAMILIES

PAGE = Path(__file__).resolve().parent.parent / "docs" / "timetable-rules.md"
_HEAD = "| Family | For | They… | Option | A wish pays for | In FET |\n" + "|---" * 6 + "|\n"
_FIELDS = {
    "limit": "N",
    "times": "*times*",
    "rooms": "*rooms*",
    "real_rooms": "",
    "tags": " (tagged *tags*)",
    "later_tags": " (tagged *later tags*)",
}


def _asks(family: RuleFamily) -> str:
    def fill(match: re.Match[str]) -> str:
        if "|" in match[1]:
            return match[1].split("|")[1]
        field, _, noun = match[1].partition(":")
        return f"N {noun}s" if noun else _FIELDS[field]

    return re.sub(r"\{(.*?)\}", fill, family.wording)


def _in_fet(family: RuleFamily) -> str:
    """As what FET has it, and for whom if not for all of the family's targets."""
    forms = []
    for form, tags in (("must", family.fet), ("wish", [t for t in family.fet if t.wishable])):
        targets = [each for each in family.targets if any(tag.target == each for tag in tags)]
        if targets:
            only = f" ({', '.join(targets)})" if len(targets) < len(family.targets) else ""
            forms.append(form + only)
    return ", ".join(forms) or "no"


def table() -> str:
    rows = (
        (f"`{key}`", ", ".join(each.targets), _asks(each), each.option, each.cost, _in_fet(each))
        for key, each in FAMILIES.items()
    )
    return _HEAD + "".join(f"| {' | '.join(row)} |\n" for row in rows)


if __name__ == "__main__":
    page = PAGE.read_text(encoding="utf-8")
    written = re.sub(r"^\| Family .*\n(\|.*\n)*", lambda _: table(), page, flags=re.MULTILINE)
    PAGE.write_text(written, encoding="utf-8")
