"""What an experiment is: problems × configurations × seeds, at one budget."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from pathlib import Path

from planner.files import project_file
from planner.files.cells import Number
from planner.files.errors import Fault, InputError
from planner.files.project import AnyProject
from planner.files.sheets import read_sheets
from planner.files.words import fold, listing
from planner.operations.configurations import Configuration
from planner.problems.registry import kind_named
from planner.search.core.options import Options

MAX_RUNS = 100_000
BEST_KNOWN = Number(-1e15, 1e15)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


@dataclass(frozen=True)
class Entry:
    """A problem. `best_known` is in its own sense and units."""

    name: str
    project: AnyProject
    best_known: float | None = None

    @cached_property
    def content(self) -> bytes:
        bare = replace(self.project, plan=(), versions=())
        return project_file.dumped(bare, kind_named(self.project.kind).schema)

    @cached_property
    def key(self) -> str:
        return digest(self.content)


@dataclass(frozen=True)
class Job:
    entry: Entry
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
    entries: tuple[Entry, ...] = ()
    configurations: tuple[Configuration, ...] = ()
    runs: int = 10
    seconds: float = 1.0
    iterations: int | None = None
    seed: int = 0
    """The first."""

    @property
    def budget(self) -> float:
        return self.seconds if self.iterations is None else self.iterations

    @property
    def budget_label(self) -> str:
        return "Seconds" if self.iterations is None else "Evaluations"

    def job(self, entry: Entry, configuration: Configuration, seed: int) -> Job:
        plain = Options(
            seconds=float(self.seconds), iterations=self.iterations, threads=1, seed=seed
        )
        return Job(entry, configuration, configuration.applied(plain))

    @cached_property
    def jobs(self) -> list[Job]:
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
        Options(seconds=self.seconds, iterations=self.iterations)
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
            names, taken = (
                (f"{name} ({k})" if k > 1 else name for k in count(1)),
                {e.name for e in entries},
            )
            entries.append(Entry(next(each for each in names if each not in taken), project))
        return replace(self, entries=tuple(entries))

    def with_best_known(self, path: Path) -> "tuple[Experiment, list[str]]":
        """From a table whose rows begin with a problem's name or file, and a value. And notes."""
        wanted, values = {fold(entry.name) for entry in self.entries}, dict[str, float | None]()
        for sheet in read_sheets(path, lambda title: fold(title) in wanted):
            for number, row in enumerate(sheet.rows, 1):
                cells = [cell.strip() for cell in row if cell.strip()]
                first = cells[0].rpartition("/")[2] if len(cells) > 1 else ""
                forms = map(
                    fold, (*cells[:1], first, first.rpartition(".")[0], first.partition(" ")[0])
                )
                if len(cells) > 1 and (name := next((f for f in forms if f in wanted), "")):
                    place = f"{sheet.place}, row {number}"
                    try:
                        value = BEST_KNOWN.parse(cells[1], {})
                    except ValueError as error:
                        raise InputError([Fault(place, str(error))], path) from None
                    if why := BEST_KNOWN.fault(value) or (
                        values.setdefault(name, value) != value
                        and f"An earlier row has another value for {name}."
                    ):
                        raise InputError([Fault(place, why)], path)
        entries = (
            replace(e, best_known=values.get(fold(e.name), e.best_known)) for e in self.entries
        )
        lacking = [entry.name for entry in self.entries if fold(entry.name) not in values]
        notes = [f"{path.name} has no value for {listing(lacking)}."] * bool(lacking)
        return replace(self, entries=tuple(entries)), notes
