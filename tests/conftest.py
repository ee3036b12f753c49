"""Settings that must be made before Numba or Qt is imported, and fixtures for all tests."""

import os

os.environ["NUMBA_BOUNDSCHECK"] = "1"
os.environ["QT_QPA_PLATFORM"] = os.environ.get("PLANNER_TEST_PLATFORM", "offscreen")

import gc
import json
import shutil
import threading
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import planner
from benchmarks import fet as fet_tools
from benchmarks.common import DATA
from planner.cli import main
from planner.files.disk import bundled

gc.set_threshold(100_000)  # The compiler's many objects make each collection slow.
settings.register_profile(
    "planner", deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)
settings.load_profile("planner")


def need(present, what):
    """Skip without outside material, except in CI, which must have it."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not here")


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("PLANNER_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("PLANNER_TILE_URL", "no-such-scheme:")  # No test may reach a real server.


@pytest.fixture(autouse=True)
def no_thread_is_left():
    yield
    for thread in threading.enumerate():
        if thread.name.startswith(("planner-search", "planner-task")):
            thread.join(30)
            assert not thread.is_alive(), f"{thread.name} is still running"


@pytest.fixture
def data():
    need(DATA.is_dir(), "The data folder (PLANNER_DATA)")
    return DATA


@pytest.fixture
def fet(data):
    need(shutil.which("fet-cl") and fet_tools.EXAMPLES.is_dir(), "FET (Debian: fet, fet-data)")
    return fet_tools


@pytest.fixture
def run(capsys):
    """Runs a command. Gives its exit status, and its JSON object or else all that it printed."""

    def run_main(*arguments):
        status = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        if "--json" in arguments and printed.out:
            return status, json.loads(printed.out)
        return status, printed.out + printed.err

    return run_main


@pytest.fixture(scope="session")
def cases():
    """Small inputs as people keep them, by topic."""
    return Path(__file__).parent / "cases"


@pytest.fixture(scope="session")
def samples():
    return bundled("samples")


@pytest.fixture(scope="session")
def valley(samples):
    """The valley, solved."""
    result = planner.solve(planner.load(samples / "valley.plan"), iterations=3000, threads=1)
    assert result.feasible
    return result.project


@pytest.fixture(scope="session")
def primary(samples):
    """The primary school, solved."""
    project = planner.load(samples / "primary-school.plan")
    result = planner.solve(project, iterations=200_000, threads=1)
    assert result.feasible
    return result.project
