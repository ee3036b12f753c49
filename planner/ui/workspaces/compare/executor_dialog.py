"""Choosing where the runs are done."""

from dataclasses import dataclass
from pathlib import Path

from PySide6.QtWidgets import QWidget

from planner.files.cells import Integer, Text
from planner.files.errors import InputError
from planner.files.tables import column, with_values
from planner.lab.executors import Cluster, Executor, Local
from planner.search.core.options import MAX_THREADS, all_cores
from planner.ui.language import count, tr
from planner.ui.widgets.basics import label, say
from planner.ui.widgets.dialogs import Dialog
from planner.ui.widgets.form import Form


@dataclass(frozen=True)
class _Choices:
    """The fields of both executors, under their own names."""

    threads: int = column(
        tr("Threads"),
        Integer(1, MAX_THREADS),
        tr("Runs at a time on this computer."),
        default=all_cores(),
    )
    address: str = column(
        tr("Cluster"), Text(), tr("A dask scheduler, like tls://host:8786. Blank: this computer.")
    )
    ca_file: str = column(tr("TLS authority file"), Text())
    certificate: str = column(tr("TLS certificate"), Text())
    key: str = column(tr("TLS key"), Text())


def usual_executor() -> Executor:
    return Local(all_cores())


def described(executor: Executor) -> str:
    if isinstance(executor, Local):
        return tr("{threads} here…", threads=count(executor.threads, "thread"))
    return tr("A cluster…")


class ExecutorDialog(Dialog):
    """Asks for local threads or a cluster. `executor` changes only when it is accepted."""

    def __init__(self, parent: QWidget, executor: Executor) -> None:
        super().__init__(parent, tr("Where to run"), "OK")
        self.executor = executor
        self.form = Form(
            with_values(_Choices(), {k: str(v or "") for k, v in vars(executor).items()}, "field")
        )
        self._note = label(
            tr("A cluster runs whatever it is sent, so it belongs on a trusted network."),
            "faint",
            wrap=True,
        )
        self.setMinimumWidth(480)
        self.fill(self.form, self._note)

    def accept(self) -> None:
        try:
            chosen = with_values(_Choices(), self.form.texts(), "field")
        except InputError as error:
            say(self._note, str(error), "bad")
            return
        files = (
            Path(name) if name else None
            for name in (chosen.ca_file, chosen.certificate, chosen.key)
        )
        self.executor = Cluster(chosen.address, *files) if chosen.address else Local(chosen.threads)
        super().accept()
