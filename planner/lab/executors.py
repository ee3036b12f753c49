"""Where the runs are done: in this computer's threads, or on a dask.distributed cluster."""

import threading
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, Protocol

from planner.files.errors import InputError
from planner.lab.experiment import RunJob
from planner.lab.running import RunRecord, failed, perform
from planner.operations.warming import warm
from planner.problems.registry import kind_named

POLL_SECONDS = 0.05
CONNECT_SECONDS = 10
JOBS_AHEAD = 4
"""For each of a cluster's threads. More keep it busier, but more are dropped at a pause."""


class Executor(Protocol):
    """Does jobs in any order. Under an evaluation budget, every executor gives the same runs."""

    def records(self, jobs: Sequence[RunJob], stop: threading.Event) -> Iterator[RunRecord]:
        """As they finish. Runs that `stop` cuts short have none."""


def warm_all(jobs: Sequence[RunJob], stop: threading.Event) -> None:
    """Compiling holds the interpreter, and would slow any run that had begun."""
    for kind, method in dict.fromkeys((job.entry.project.kind, job.options.method) for job in jobs):
        while not stop.is_set():
            if wait([warm(kind_named(kind), method)], POLL_SECONDS).done:
                break


@dataclass(frozen=True)
class Local:
    """This computer. It does as many runs at a time as fit in `threads`."""

    threads: int

    def records(self, jobs: Sequence[RunJob], stop: threading.Event) -> Iterator[RunRecord]:
        warm_all(jobs, stop)
        lanes = max(1, self.threads // max((job.options.threads for job in jobs), default=1))
        waiting = iter(jobs)
        running: set[Future[RunRecord | None]] = set()
        with ThreadPoolExecutor(lanes, "planner-task") as pool:
            while True:
                more = 0 if stop.is_set() else 2 * lanes - len(running)
                running |= {pool.submit(perform, job, stop) for job in islice(waiting, more)}
                if not running:
                    return
                done, running = wait(running, return_when=FIRST_COMPLETED)
                yield from filter(None, (future.result() for future in done))


@dataclass(frozen=True)
class Cluster:
    """A dask scheduler, whose workers need the same Planner and plug-ins.

    A lost worker's runs go to another.
    """

    address: str
    ca_file: Path | None = None
    certificate: Path | None = None
    key: Path | None = None

    def records(self, jobs: Sequence[RunJob], stop: threading.Event) -> Iterator[RunRecord]:
        with self._client() as client:
            waiting = deque(jobs)
            running: dict[Any, RunJob] = {}
            ended = threading.Event()
            while (waiting or running) and not stop.is_set():
                if client.status != "running":
                    raise InputError(
                        f"The scheduler at {self.address} was lost. The finished runs are kept."
                    )
                room = JOBS_AHEAD * max(1, sum(client.nthreads().values())) - len(running)
                for job in (waiting.popleft() for _ in range(min(room, len(waiting)))):
                    future = client.submit(perform, job, pure=False)
                    future.add_done_callback(lambda _: ended.set())
                    running[future] = job
                ended.wait(4 * POLL_SECONDS)
                ended.clear()
                for future in [future for future in running if future.done()]:
                    job = running.pop(future)
                    try:
                        yield future.result(CONNECT_SECONDS)
                    except TimeoutError:  # Its worker died with the result, so it is being redone.
                        running[future] = job
                    except Exception as error:
                        yield failed(job, error)

    def _client(self) -> Any:
        try:
            from distributed import Client, Security
        except ImportError:
            raise InputError(
                'A cluster needs dask. In your checkout of Planner, run pip install ".[cluster]".'
            ) from None
        files = self.ca_file, self.certificate, self.key
        for file in (file for file in files if file and not file.is_file()):
            raise InputError("There is no such file.", file)
        ca_file, certificate, key = (file and str(file) for file in files)
        secured = {"tls_ca_file": ca_file, "tls_client_cert": certificate, "tls_client_key": key}
        try:
            security = Security(require_encryption=True, **secured) if any(files) else None
            return Client(
                self.address, timeout=CONNECT_SECONDS, security=security, set_as_default=False
            )
        except (OSError, ValueError, RuntimeError, TypeError) as error:
            raise InputError(f"The scheduler at {self.address} cannot be used: {error}") from error
