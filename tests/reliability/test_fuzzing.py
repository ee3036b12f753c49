"""Whatever a file holds, the outcome is a document or a clear error.

PLANNER_FUZZ sets the number of examples for a longer run.
"""

import contextlib
import io
import os
import random
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

import planner
from planner.files import edits
from planner.problems.registry import KINDS
from tests.reliability.specimens import SPECIMENS, solved, use

EXAMPLES = int(os.environ.get("PLANNER_FUZZ", "5"))
NUMBERS = ["0", "1", "2", "-1", "0.5", "1e-300", "1e308", "1e999", "nan"]
NUMBERS += [
    "NaN",
    "inf",
    "-inf",
    "999999999",
    "4294967297",
]
WORDS = ["", " ", "null", "true", "[]", "{}", '""', '"x"', "²", "٣", "9" * 5000, "\0", "\n", "=1+1"]
_TOKEN = re.compile(rb'"[^"\n]{0,40}"|[-\w.]+')


def damaged(content, chance):
    if zipfile.is_zipfile(io.BytesIO(content)) and chance.random() < 0.8:
        return with_a_damaged_part(content, chance)
    lines, at = content.splitlines(keepends=True), chance.randrange(len(content))
    line, tokens = chance.randrange(len(lines)), list(_TOKEN.finditer(content))
    match chance.randrange(10):
        case 0:
            return content[:at]
        case 1:
            return content[:at] + chance.randbytes(2) + content[at + 2 :]
        case 2:
            return b"".join(lines[:line] + lines[line + 1 :])
        case 3:
            return b"".join(lines[: line + 1] + lines[line:])
    numbers = [token for token in tokens if token[0][-1:].isdigit()]
    token = chance.choice(
        chance.choice([tokens, tokens[:30], numbers or tokens, numbers[:9] or tokens])
    )
    new = chance.choice([chance.choice(NUMBERS + WORDS).encode(), chance.choice(tokens)[0]])
    return content[: token.start()] + new + content[token.end() :]


def with_a_damaged_part(content, chance):
    source, out = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    chosen = chance.choice([name for name in source.namelist() if name.startswith("xl/")])
    with zipfile.ZipFile(out, "w") as archive:
        for name in source.namelist():
            part = source.read(name)
            archive.writestr(name, damaged(part, chance) if name == chosen else part)
    return out.getvalue()


@contextlib.contextmanager
def document_or_clear_error(what):
    try:
        yield
    except planner.InputError as error:
        assert len(str(error)) > 10
    except BaseException as error:
        error.add_note(f"With {what}")
        raise


def test_every_reader_has_a_specimen():
    read = {reader.suffix for kind in KINDS.values() for reader in kind.readers}
    assert read <= {Path(name).suffix for name in SPECIMENS}


@pytest.mark.parametrize("name", SPECIMENS)
def test_a_damaged_file_opens_or_is_refused(tmp_path, name):
    (write, read), path = SPECIMENS[name], tmp_path / name
    try:
        write(path)
    except planner.InputError as error:
        kind = name.partition(".")[0].removesuffix("-solution")
        assert kind in KINDS, error  # The format cannot hold that kind's sample.
        return
    good = path.read_bytes()
    for seed in range(EXAMPLES):
        path.write_bytes(damaged(good, random.Random(f"{name} {seed}")))
        with document_or_clear_error(f"seed {seed}"):
            read(path)


@pytest.mark.parametrize("kind", KINDS)
def test_any_value_that_a_cell_takes_is_solved_or_refused(tmp_path, kind):
    schema, taken = KINDS[kind].schema, 0
    for seed in range(4 * EXAMPLES):
        chance, project = random.Random(seed), solved(kind)
        filled = [(table, rows) for table, rows in schema.contents(project.data) if rows]
        table, rows = chance.choice([*filled, (schema.settings, [project.data.settings])])
        column, row = chance.choice(table.columns), chance.randrange(len(rows))
        ends = [str(getattr(column.cell, end, "")) for end in ("least", "most")]
        others = [*getattr(column.cell, "options", ()), column.show(chance.choice(rows), {})]
        text = chance.choice(chance.choice([NUMBERS, ends, others]))
        try:
            cell = {column.key: column.parse(text, schema.known(project.data))}
        except ValueError:
            continue
        taken += 1
        if table is schema.settings:
            project = edits.with_data(project, settings=replace(rows[0], **cell))
        else:
            project = edits.set_cells(schema, project, table, {row: cell})
        with document_or_clear_error(f"{table.title}, row {row + 1}, {column.title}: {text}"):
            use(KINDS[kind].tidy(project), tmp_path)
    assert taken
