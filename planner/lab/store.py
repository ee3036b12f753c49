"""An experiment's folder. Each run is written as it ends, so a crash loses only those begun."""

import gzip
import json
import os
import threading
import zlib
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path

from planner.files import project_file
from planner.files.cells import expect
from planner.files.disk import read_bytes, write_bytes
from planner.files.errors import InputError
from planner.files.project import AnyProject
from planner.lab.executors import Executor
from planner.lab.experiment import BEST_KNOWN, Entry, Experiment, Job
from planner.lab.running import Details, Outcome, Run
from planner.operations.configurations import Configuration
from planner.problems.registry import kind_named

DESIGN, JOURNAL = "experiment.compare", "runs.jsonl"
FORMAT, FORMAT_VERSION = "planner-experiment", 1


class Store:
    """Runs are known by what they did, so a changed experiment keeps all that still apply."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.runs = folder, dict[str, Run]()
        journal = folder / JOURNAL
        for line in read_bytes(journal).splitlines() if journal.exists() else ():
            try:
                run = Run(**json.loads(line))
            except (ValueError, TypeError):
                continue  # A crash cut it short, so that run is done again.
            self.runs[run.key] = run

    def save(self, experiment: Experiment) -> None:
        try:
            for part in ("problems", "details"):
                (self.folder / part).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"The folder cannot be made: {error.strerror}.", self.folder
            ) from error
        problems = [
            {"name": e.name, "file": f"problems/{e.key}.plan", "best": e.best_known}
            for e in experiment.entries
        ]
        for entry, saved in zip(experiment.entries, problems, strict=True):
            if not (file := self.folder / str(saved["file"])).exists():
                write_bytes(file, entry.content)
        design = {"format": FORMAT, "version": FORMAT_VERSION, "problems": problems}
        design["methods"] = list(map(str, experiment.configurations))
        design |= {
            key: getattr(experiment, key) for key in ("runs", "seconds", "iterations", "seed")
        }
        write_bytes(self.folder / DESIGN, json.dumps(design, indent=1).encode())

    def add(self, outcome: Outcome) -> None:
        run, details = outcome
        write_bytes(
            self._details_file(run.key), gzip.compress(json.dumps(vars(details)).encode(), 1)
        )
        try:
            with (self.folder / JOURNAL).open("ab") as journal:
                journal.write(b"\n" + json.dumps(asdict(run)).encode())
                journal.flush()
                os.fsync(journal.fileno())
        except OSError as error:
            raise InputError(
                f"It cannot be written: {error.strerror}.", self.folder / JOURNAL
            ) from error
        self.runs[run.key] = run

    def details(self, key: str) -> Details:
        path = self._details_file(key)
        try:
            return Details(**json.loads(gzip.decompress(read_bytes(path))))
        except (OSError, EOFError, TypeError, zlib.error, json.JSONDecodeError) as error:
            raise InputError(f"The run's details are damaged: {error}", path) from error

    def solution(self, job: Job) -> AnyProject:
        table = kind_named(job.entry.project.kind).schema.plan
        return replace(
            job.entry.project,
            plan=project_file.load_rows(table, self.details(job.key).plan),
            versions=(),
        )

    def left(self, experiment: Experiment) -> list[Job]:
        """Those that have failed are tried again."""
        jobs = {job.key: job for job in experiment.jobs}
        return [job for key, job in jobs.items() if key not in self.runs or self.runs[key].error]

    def conduct(
        self,
        experiment: Experiment,
        executor: Executor,
        stop: threading.Event,
        ended: Callable[[Run], object] = lambda run: None,
    ) -> None:
        experiment.check()
        self.save(experiment)
        try:
            for outcome in executor.outcomes(self.left(experiment), stop):
                self.add(outcome)
                ended(outcome[0])
        except BaseException:
            stop.set()
            raise

    def _details_file(self, key: str) -> Path:
        return self.folder / "details" / f"{key}.json.gz"


def load_experiment(path: Path) -> Experiment:
    """Its problems are project files, beside or below it."""
    try:
        design = json.loads(read_bytes(path))
        if design["format"] != FORMAT:
            raise ValueError("it is of another format.")
        if design["version"] != FORMAT_VERSION:
            raise InputError(
                f"It has format version {design['version']}. Open it with a newer Planner.", path
            )
        entries = (
            Entry(
                expect(each["name"], str),
                project_file.load_project(
                    path.parent / each["file"], lambda name: kind_named(name).schema
                ),
                BEST_KNOWN.load(each["best"]),
            )
            for each in expect(design["problems"], list)
        )
        return Experiment(
            tuple(entries),
            tuple(
                Configuration.parse(expect(text, str)) for text in expect(design["methods"], list)
            ),
            expect(design["runs"], int),
            expect(design["seconds"], int, float),
            expect(design["iterations"], int, type(None)),
            expect(design["seed"], int),
        )
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, RecursionError) as error:
        raise InputError(f"This is not a whole Planner experiment ({error!r}).", path) from error
