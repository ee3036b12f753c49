"""What an experiment is: problems × configurations × seeds, at one budget."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from pathlib import Path

from planner.files import project_file
from planner.files.errors import Fault, InputError
from planner.files.project import AnyProject
from planner.files.words import fold, listing
from planner.lab.best_known import read_best_known
from planner.operations.configurations import Configuration
from planner.problems.registry import kind_named
from planner.search.core.options import Options

MAX_RUNS = 100_000


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


@dataclass(frozen=True)
class ProblemEntry:
    """A problem instance in an experiment. `best_known` is in its own sense and units."""

    name: str
    project: AnyProject
    best_known: float | None = None

    @cached_property
    def content(self) -> bytes:
        """Its project file, with the data alone."""
        bare = replace(self.project, plan=(), versions=())
        return project_file.dumped(bare, kind_named(self.project.kind).schema)

    @cached_property
    def key(self) -> str:
        return digest(self.content)


@dataclass(frozen=True)
class RunJob:
    """One run to be done: a configuration on a problem, with a seed and a budget."""

    entry: ProblemEntry
    configuration: Configuration
    options: Options

    @cached_property
    def key(self) -> str:
        """The same for any job that would do the same."""
        options = self.options
        budget = options.seconds if options.iterations is None else f"{options.iterations} moves"
        return digest(f"{self.entry.key} {self.configuration} {options.seed} {budget}".encode())


@dataclass(frozen=True)
class Experiment:
    """A full factorial design. It may be incomplete or faulty until `check` has passed."""

    entries: tuple[ProblemEntry, ...] = ()
    configurations: tuple[Configuration, ...] = ()
    runs: int = 10
    """Of each configuration on each problem, with consecutive seeds."""
    seconds: float = 1.0
    iterations: int | None = None
    """If given, the budget is so many evaluations, and `seconds` does not apply."""
    seed: int = 0
    """The first."""

    @property
    def budget(self) -> float:
        return self.seconds if self.iterations is None else self.iterations

    @property
    def budget_label(self) -> str:
        return "Seconds" if self.iterations is None else "Evaluations"

    def job(self, entry: ProblemEntry, configuration: Configuration, seed: int) -> RunJob:
        plain = Options(
            seconds=float(self.seconds), iterations=self.iterations, threads=1, seed=seed
        )
        return RunJob(entry, configuration, configuration.applied(plain))

    @cached_property
    def jobs(self) -> list[RunJob]:
        """Seed by seed, so that the first results are spread evenly."""
        return [
            self.job(entry, configuration, seed)
            for seed in range(self.seed, self.seed + self.runs)
            for entry in self.entries
            for configuration in self.configurations
        ]

    def check(self) -> None:
        """Refuse now what would make every run of some pair fail."""
        if not (self.entries and self.configurations):
            raise InputError("Add at least one problem and one method.")
        if not 1 <= self.runs * len(self.entries) * len(self.configurations) <= MAX_RUNS:
            raise InputError(f"An experiment has 1 to {MAX_RUNS:,} runs in all.")
        if self.iterations == 0:
            raise InputError("The evaluations must be 1 or more.")
        Options(seconds=self.seconds, iterations=self.iterations)  # It refuses a bad budget.
        if len(set(self.configurations)) < len(self.configurations):
            raise InputError("A method is listed twice with the same parameters.")
        if faults := list(self._faults()):
            raise InputError(faults)

    def _faults(self) -> Iterator[Fault]:
        for entry in self.entries:
            kind = kind_named(entry.project.kind)
            try:
                kind.require_good_data(entry.project)
                for configuration in self.configurations:
                    configuration.check(kind)
                    if fault := kind.method(configuration.method).fault:
                        raise InputError(fault)
            except InputError as error:
                yield from (Fault(entry.name, str(fault)) for fault in error.faults)

    def with_problems(self, named: Iterable[tuple[str, AnyProject]]) -> "Experiment":
        """A name that is taken gets a number."""
        entries = list(self.entries)
        for name, project in named:
            taken = {entry.name for entry in entries}
            names = (f"{name} ({number})" if number > 1 else name for number in count(1))
            entries.append(ProblemEntry(next(each for each in names if each not in taken), project))
        return replace(self, entries=tuple(entries))

    def with_best_known(self, path: Path) -> "tuple[Experiment, list[str]]":
        """With the values that a table has for its problems, and notes on those that it lacks."""
        values = read_best_known(path, {fold(entry.name) for entry in self.entries})
        entries = tuple(
            replace(entry, best_known=values.get(fold(entry.name), entry.best_known))
            for entry in self.entries
        )
        lacking = [entry.name for entry in self.entries if fold(entry.name) not in values]
        notes = [f"{path.name} has no value for {listing(lacking)}."] if lacking else []
        return replace(self, entries=entries), notes
