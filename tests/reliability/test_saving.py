"""Saved work outlives a killed process, a full disk and a folder that cannot be written."""

import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import planner
from planner.files.disk import resolved, write_bytes
from planner.problems.registry import KINDS
from tests.files.test_project_file import RELEASED

SAVING = """
import os, signal, sys, planner
project = planner.load(sys.argv[1])
{trouble}
planner.export(project, sys.argv[2])
"""
TROUBLES = {
    "killed before the data is down": "os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL)",
    "killed before the swap": "sys.addaudithook("
    "lambda event, _: event == 'os.rename' and os.kill(os.getpid(), signal.SIGKILL))",
    "the disk fills halfway": "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, "
    "(999, 999))",
}


@pytest.fixture
def saved(samples, tmp_path):
    planner.export(planner.load(samples / "exams.plan"), tmp_path / "work.plan")
    return tmp_path / "work.plan"


@pytest.mark.skipif(os.name == "nt", reason="It needs signals")
@pytest.mark.parametrize("trouble", TROUBLES)
def test_the_old_file_is_whole(samples, saved, trouble):
    before, script = saved.read_bytes(), SAVING.format(trouble=TROUBLES[trouble])
    command = [sys.executable, "-B", "-c", script, samples / "clinics.plan", saved]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == -9 or "InputError" in done.stderr
    assert saved.read_bytes() == before


def test_a_read_only_file_is_not_replaced(samples, saved):
    saved.chmod(0o444)
    with pytest.raises(planner.InputError, match="read-only"):
        planner.export(planner.load(samples / "clinics.plan"), saved)
    assert planner.load(saved).kind == "colouring"


def test_a_read_only_folder_is_named(saved, monkeypatch):
    project = planner.load(saved)

    def refuse(*_):  # Permissions do not bind the administrator, who may be running this.
        raise OSError(errno.EROFS, os.strerror(errno.EROFS))

    with monkeypatch.context() as patch, pytest.raises(planner.InputError, match="Read-only"):
        patch.setattr(Path, "open", refuse)
        planner.export(project, saved)
    assert planner.load(saved) == project


def test_every_kind_has_a_released_project():
    assert {json.loads(path.read_bytes())["kind"] for path in RELEASED} == set(KINDS)


def drafts(folder):
    return sorted(path.name for path in folder.glob(".planner-*"))


@pytest.mark.skipif(os.name == "nt", reason="It needs signals")
def test_a_later_save_removes_the_draft_of_a_killed_one(saved):
    script = SAVING.format(trouble=TROUBLES["killed before the swap"])
    subprocess.run([sys.executable, "-B", "-c", script, saved, saved])
    assert len(drafts(saved.parent)) == 1
    write_bytes(saved.with_name("other.csv"), b"other")
    assert drafts(saved.parent) == []


@pytest.mark.skipif(os.name == "nt", reason="It has no locks that outlast a renaming")
def test_the_draft_of_a_live_save_is_left_however_old(saved, monkeypatch):
    replace = Path.replace

    def save_meanwhile(draft, target):
        monkeypatch.setattr(Path, "replace", replace)
        os.utime(draft, (1, 1))
        write_bytes(saved.with_name("other.csv"), b"other")
        replace(draft, target)

    monkeypatch.setattr(Path, "replace", save_meanwhile)
    write_bytes(saved, b"new")
    assert saved.read_bytes() == b"new"


def test_another_computers_draft_is_removed_only_when_old(saved):
    for name in (".planner-0a.tmp", ".planner-0b.tmp", ".planner-notes.txt"):
        saved.with_name(name).write_text("text")
        if name != ".planner-0a.tmp":
            os.utime(saved.with_name(name), (1, 1))
    write_bytes(saved, b"new")
    assert drafts(saved.parent) == [".planner-0a.tmp", ".planner-notes.txt"]


@pytest.mark.skipif(os.name == "nt", reason="Links need a privilege")
@pytest.mark.parametrize("name", ["loop.plan", "loop.plan/inside.plan"])
def test_a_loop_of_links_is_refused(tmp_path, name):
    (tmp_path / "loop.plan").symlink_to("loop.plan")
    with pytest.raises(planner.InputError, match="loop"):
        write_bytes(tmp_path / name, b"new")
    with pytest.raises(planner.InputError):
        planner.load(tmp_path / name)
    assert resolved(tmp_path / "a" / ".." / "new.plan") == tmp_path.resolve() / "new.plan"
