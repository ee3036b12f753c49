"""The search's modules are loaded on demand, and by several threads at once."""

import subprocess
import sys

import pytest

from planner.problems.registry import KINDS

ALL_AT_ONCE = """
import sys
from concurrent.futures import ThreadPoolExecutor
from planner.problems.registry import KINDS

sys.setswitchinterval(1e-6)
with ThreadPoolExecutor(len(KINDS)) as threads:
    found = threads.map(lambda kind: next(iter(kind.methods())), KINDS.values())
    print(*set(found))
"""


def test_threads_that_load_every_kinds_methods_at_once_do_not_deadlock():
    done = subprocess.run([sys.executable, "-c", ALL_AT_ONCE], capture_output=True, text=True)
    assert (done.stdout.strip(), done.stderr) == ("auto", "")


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_a_kind_knows_without_loading_its_search_whether_it_has_an_encoding(kind):
    has_one = kind.problem(kind.tiny()).encoding is not None
    assert has_one == kind.has_moves
