"""The real window in a fresh process: its threads keep off Qt, and a crash leaves a trace."""

import subprocess
import sys

import pytest

from benchmarks.common import ROOT
from benchmarks.starts import FINISHED
from planner.problems.registry import FAMILIES
from planner.ui.home import log_file
from tests.reliability.watched_window import OFFENCE

PATIENCE = 1200
"""Seconds. A run may include compiling."""


def play(script, folder):
    command = [sys.executable, "-m", "tests.reliability.watched_window", script, folder]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=PATIENCE)


def test_no_worker_uses_qt_in_opening_solving_or_exporting(tmp_path):
    done = play("every_workspace", tmp_path)
    assert log_file().read_text() == ""
    assert (done.returncode, done.stdout.strip()) == (0, FINISHED), done.stderr
    pages = [kinds[0].name for kinds in FAMILIES.values()] + ["chart", "while-quitting"]
    for name in pages:
        assert (tmp_path / f"{name}.pdf").read_bytes().rstrip().endswith(b"%%EOF")
    assert (tmp_path / "chart.png").read_bytes().startswith(b"\x89PNG")


def test_the_watch_sees_an_import_and_an_object(tmp_path):
    printed = play("offender", tmp_path).stdout
    assert f"{OFFENCE} preferences in" in printed
    assert f"{OFFENCE} import PySide6.QtXml" in printed


@pytest.mark.skipif(sys.platform == "win32", reason="ctypes catches the fault there")
def test_a_native_crash_is_logged_and_told_once_at_the_next_start(tmp_path):
    assert play("crash", tmp_path).returncode < 0
    assert "Segmentation fault" in log_file().read_text()
    assert "in crash" in log_file().read_text()

    said = play("read_dialogs", tmp_path).stdout
    assert "Planner crashed the last time it ran." in said
    assert str(log_file()) in said
    assert play("read_dialogs", tmp_path).stdout.strip() == FINISHED
