import os

import numpy as np
import pytest

from planner.search.compiled import Ints2, Struct, bit_count, cache, highest_bit, kernel, lowest_bit
from planner.search.compiled.containers import empty_bag
from planner.search.compiled.rng import seeded


class Tally(Struct):
    counts: Ints2
    total: float = 0.0
    used: bool = False

    def add(self, row: int, column: int) -> None:
        self.counts[row, column] += 1
        self.total += 0.5
        self.used = True


@kernel
def add(tally, row, column):
    tally.add(row, column)


def test_python_and_a_kernel_share_a_struct():
    tally = Tally(counts=np.zeros((2, 3)), total=1)
    add(tally, 1, 2)
    assert (tally.counts.tolist(), tally.total, tally.used) == ([[0, 0, 0], [0, 0, 1]], 1.5, True)


@pytest.mark.parametrize("index", [(2, 0), (0, 3), (0, -1)])
def test_indices_are_checked_under_test(index):
    with pytest.raises(IndexError):
        add(Tally(counts=np.zeros((2, 3))), *index)


def test_a_missing_field_is_named():
    with pytest.raises(TypeError, match="counts"):
        Tally()


@kernel
def bits(number):
    return bit_count(number), lowest_bit(number), highest_bit(number)


def test_bit_instructions():
    assert bits(0b10100 | 1 << 59) == (3, 2, 59)
    assert bits(0) == (0, 64, -1)


@kernel
def draw(bag, rng, counts):
    for item in range(5):
        bag.put(item, True)
    bag.put(1, False)
    for _ in range(8000):
        counts[bag.pick(rng)] += 1


def test_a_bag_draws_evenly_from_what_it_holds():
    counts = np.zeros(5)
    draw(empty_bag(5), seeded(3), counts)
    assert counts == pytest.approx([2000, 0, 2000, 2000, 2000], rel=0.08)


def test_old_cache_folders_are_pruned(tmp_path, monkeypatch):
    for age in range(6):
        (tmp_path / "kernels" / str(age)).mkdir(parents=True)
        os.utime(tmp_path / "kernels" / str(age), (1000 - age,) * 2)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    folder = cache.cache_folder.__wrapped__()
    assert {path.name for path in folder.parent.iterdir()} == {folder.name, "0", "1", "2"}


def test_a_folder_that_a_running_program_uses_is_not_pruned(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    in_use = cache.cache_folder.__wrapped__()
    os.utime(in_use, (1, 1))
    for age in range(5):
        (in_use.parent / str(age)).mkdir()
        (in_use.parent / str(age) / cache.IN_USE).touch()
        os.utime(in_use.parent / str(age), (1000 - age,) * 2)
    cache._prune(in_use.parent)
    assert {path.name for path in in_use.parent.iterdir()} == {in_use.name, "0", "1", "2", "3"}


def doubled(number):
    return 2 * number


def halved(number):
    return number // 2


def run_doubled():
    """Its result from a new kernel, and whether that came from the cache."""
    compiled = kernel(doubled)
    return compiled(21), bool(compiled.stats.cache_hits)


DAMAGES = {
    "a block of zeros": lambda content, _: content[:999] + bytes(999) + content[1998:],
    "one bit": lambda content, _: content[:-50] + bytes([content[-50] ^ 1]) + content[-49:],
    "cut short": lambda content, _: content[:-1],
    "empty": lambda content, _: b"",
    "another kernel's file": lambda _, other: other,
}


@pytest.mark.parametrize("shipped", [False, True])
@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_kernel_is_compiled_again(tmp_path, monkeypatch, damage, shipped):
    folder = tmp_path / "own" / "sources"
    monkeypatch.setattr(cache, "cache_folder", lambda: folder)
    monkeypatch.setattr(cache, "bundled", lambda _: tmp_path / "shipped")
    assert run_doubled() == (42, False)
    kernel(halved)(4)
    if shipped:
        folder.parent.rename(tmp_path / "shipped")
    assert run_doubled() == (42, True)

    (file,) = tmp_path.rglob("doubled-*")
    (other,) = tmp_path.rglob("halved-*")
    file.write_bytes(DAMAGES[damage](file.read_bytes(), other.read_bytes()))
    assert run_doubled() == (42, False)
    assert run_doubled() == (42, True)
