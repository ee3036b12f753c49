"""Write the gettext template of the window's text.

python -m tools.make_messages FILE.pot
"""

import ast
import json
import sys
from collections.abc import Iterator
from pathlib import Path

import planner
from planner.files.tables import columns_of
from planner.problems.registry import KINDS
from planner.problems.timetable.rules.registry import FAMILIES as RULE_FAMILIES

Message = tuple[str, ...]
"""A text, or a noun and its plural."""
_HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n'


def written() -> Iterator[Message]:
    """What the window's code hands to `tr` and `count`."""
    for source in sorted((Path(planner.__file__).parent / "ui").rglob("*.py")):
        for node in ast.walk(ast.parse(source.read_text(encoding="utf-8"))):
            match node:
                case ast.Call(ast.Name("tr"), [ast.Constant(str(text))]):
                    yield (text,)
                case ast.Call(ast.Name("count"), [_, ast.Constant(str(noun))]):
                    yield noun, noun + "s"
                case ast.Call(
                    ast.Name("count"), [_, ast.Constant(str(noun)), ast.Constant(str(plural))]
                ):
                    yield noun, plural


def declared() -> Iterator[Message]:
    """The titles and help that kinds declare, and the window translates as it shows them."""
    things: list[object] = [*RULE_FAMILIES.values()]
    for kind in KINDS.values():
        tables = [*kind.schema.tables, kind.schema.settings, kind.schema.plan]
        things += [kind, kind.family, *kind.samples, *kind.writers, *tables]
        things += [column for table in tables for column in table.columns]
        for method in kind.methods().values():
            things += [method, *columns_of(method.parameters)]
    yield from ((view,) for kind in KINDS.values() for view in getattr(kind, "views", ()))
    for thing in things:
        for name in ("title", "about", "help", "noun"):
            if text := getattr(thing, name, ""):
                yield (text,)


def messages() -> list[Message]:
    by_text = {each[0]: each for each in sorted({*written(), *declared()})}
    return list(by_text.values())


def template() -> str:
    entries = [_HEADER]
    for message in messages():
        text, *plural = (json.dumps(part, ensure_ascii=False) for part in message)
        rest = f'msgid_plural {plural[0]}\nmsgstr[0] ""\nmsgstr[1] ""' if plural else 'msgstr ""'
        entries.append(f"msgid {text}\n{rest}\n")
    return "\n".join(entries)


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(template(), encoding="utf-8")
