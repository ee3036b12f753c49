"""An experiment's folder. Each run is written as it ends, so a crash loses only those begun."""

import gzip
import json
import os
import threading
import zlib
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from planner.files import project_file
from planner.files.cells import expect
from planner.files.disk import read_bytes, write_bytes
from planner.files.errors import InputError
from planner.files.project import AnyProject
from planner.lab.best_known import BEST_KNOWN
from planner.lab.executors import Executor
from planner.lab.experiment import Experiment, ProblemEntry, RunJob
from planner.lab.recording import BY_COMPONENTS, MetricReading, TrajectoryPoint
from planner.lab.running import Run, RunDetails, RunRecord
from planner.operations.configurations import Configuration
from planner.problems.registry import kind_named

DESIGN = "experiment.compare"
JOURNAL = "runs.jsonl"
FORMAT = "planner-experiment"
FORMAT_VERSION = 1


class Store:
    """The finished runs in one folder, by their jobs' keys.

    A key tells what a run did, so a changed experiment keeps all the runs that still apply.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.runs: dict[str, Run] = {}
        journal = folder / JOURNAL
        for line in read_bytes(journal).splitlines() if journal.exists() else ():
            try:
                run = Run(**json.loads(line))
            except (ValueError, TypeError):
                continue  # A crash cut it short, so that run is done again.
            self.runs[run.key] = run

    def save(self, experiment: Experiment) -> None:
        """Write its design, and those of its problems that are not there yet."""
        try:
            for part in ("problems", "details"):
                (self.folder / part).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"The folder cannot be made: {error.strerror}.", self.folder
            ) from error
        problems = []
        for entry in experiment.entries:
            file = f"problems/{entry.key}.plan"
            if not (self.folder / file).exists():
                write_bytes(self.folder / file, entry.content)
            problems.append({"name": entry.name, "file": file, "best": entry.best_known})
        design = {
            "format": FORMAT,
            "version": FORMAT_VERSION,
            "problems": problems,
            "methods": list(map(str, experiment.configurations)),
            "runs": experiment.runs,
            "seconds": experiment.seconds,
            "iterations": experiment.iterations,
            "seed": experiment.seed,
        }
        write_bytes(self.folder / DESIGN, json.dumps(design, indent=1).encode())

    def add(self, record: RunRecord) -> None:
        """The details go first, so that every run in the journal has them."""
        run = record.run
        details = json.dumps(_dumped(record.details)).encode()
        write_bytes(self._details_file(run.key), gzip.compress(details, compresslevel=1))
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

    def details(self, key: str) -> RunDetails:
        path = self._details_file(key)
        try:
            return _loaded(**json.loads(gzip.decompress(read_bytes(path))))
        except (
            OSError,
            EOFError,
            TypeError,
            AttributeError,
            zlib.error,
            json.JSONDecodeError,
        ) as error:
            raise InputError(f"The run's details are damaged: {error}", path) from error

    def solution(self, job: RunJob) -> AnyProject:
        table = kind_named(job.entry.project.kind).schema.plan
        return replace(
            job.entry.project,
            plan=project_file.load_rows(table, self.details(job.key).plan),
            versions=(),
        )

    def left(self, experiment: Experiment) -> list[RunJob]:
        """The jobs that are still to do. Those that have failed are tried again."""
        jobs = {job.key: job for job in experiment.jobs}
        return [job for key, job in jobs.items() if key not in self.runs or self.runs[key].error]

    def conduct(
        self,
        experiment: Experiment,
        executor: Executor,
        stop: threading.Event,
        ended: Callable[[Run], object] = lambda run: None,
    ) -> None:
        """Do the jobs that are left, and keep each run as it ends."""
        experiment.check()
        self.save(experiment)
        try:
            for record in executor.records(self.left(experiment), stop):
                self.add(record)
                ended(record.run)
        except BaseException:
            stop.set()
            raise

    def _details_file(self, key: str) -> Path:
        return self.folder / "details" / f"{key}.json.gz"


def _dumped(details: RunDetails) -> dict[str, Any]:
    """Under the keys of the format's first version."""
    others = dict(details.trajectories)
    return {
        "plan": details.plan,
        "gauges": details.metrics,
        "path": others.pop(BY_COMPONENTS),
        "other_paths": others,
    }


def _loaded(plan: Any, gauges: Any, path: Any, other_paths: Any = None) -> RunDetails:
    paths = {BY_COMPONENTS: path, **(other_paths or {})}
    return RunDetails(
        plan,
        {name: [MetricReading(*each) for each in readings] for name, readings in gauges.items()},
        {measure: [TrajectoryPoint(*each) for each in visits] for measure, visits in paths.items()},
    )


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
            ProblemEntry(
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
