import json
import os
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings

import planner
from planner.files.project import Version
from tests.schools import course, random_schools, school

RELEASED = sorted((Path(__file__).parent / "released").glob("*.plan"))


@settings(max_examples=40)
@given(project=random_schools())
def test_a_project_comes_back_whole(tmp_path, project):
    project = replace(
        project,
        plan=project.data.pins,
        versions=(Version('},\n{"', "2027-01-01", project.data.pins),),
    )
    planner.export(project, tmp_path / "school.plan")
    assert planner.load(tmp_path / "school.plan") == project


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_a_file_of_each_released_format_opens_whole(path, tmp_path):
    saved, project = json.loads(path.read_bytes()), planner.load(path)
    assert {key: len(getattr(project.data, key)) for key in saved["tables"]} == {
        k: len(v) for k, v in saved["tables"].items()
    }
    assert (len(project.plan), len(project.versions)) == (
        len(saved["plan"]),
        len(saved["versions"]),
    )
    assert planner.check(project).feasible


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: text[:200], "line \\d+: This is not a whole Planner project"),
        (lambda text: "[1, 2]", "not a Planner project"),
        (lambda text: text.replace('"version": 1', '"version": 99'), "format version 99"),
        (lambda text: text.replace('"timetable"', '"rota"'), "no kind “rota”"),
        (lambda text: text.replace('"split": [2]', '"split": "2"'), "Lessons, row 1, Per week"),
        (lambda text: text.replace('"split"', '"splat"'), "no column “splat”"),
        (lambda text: text.replace('"plan"', '"nalp"'), "'plan' is missing"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_by_name(tmp_path, change, words):
    path = tmp_path / "school.plan"
    planner.export(school(course((2,))), path)
    path.write_text(change(path.read_text()))
    with pytest.raises(planner.InputError, match=words):
        planner.load(path)


def test_a_failed_save_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    path = tmp_path / "school.plan"
    planner.export(school(course()), path)
    before = path.read_bytes()

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(planner.InputError, match="No space left"):
        planner.export(school(course((2,))), path)
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]
