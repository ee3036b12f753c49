"""Fresh starts of the real window, each of which opens a sample, solves it briefly and quits.

It counts crashes, hangs and errors in the log, and keeps the log of each start that had one.
It needs an X display: `xvfb-run -a python -m benchmarks.starts 500 --busy`.
"""

import argparse
import contextlib
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.common import ROOT

COMPARISON = "Four methods"
SOLVE_SECONDS = 1.0
POLL_MILLISECONDS = 10
FINISHED = "The script has reached its end."

Script = Iterator[Callable[[], object]]
"""What a user does. It yields each condition that it has to wait for."""


def sample_titles() -> list[str]:
    from planner.problems.registry import KINDS

    return [*(sample.title for kind in KINDS.values() for sample in kind.samples), COMPARISON]


def click(button) -> None:
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest

    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def open_sample(window, title: str) -> Script:
    """By its link on the start page, or its entry under More samples."""
    from PySide6.QtGui import QAction
    from PySide6.QtWidgets import QApplication, QPushButton

    from planner.ui.shell.import_dialog import ImportDialog

    page = window.start_page
    window.tabs.setCurrentWidget(page)
    links = [each for each in page.widget().findChildren(QPushButton) if each.text() == title]
    if links:
        click(links[0])
    else:
        next(each for each in page.widget().findChildren(QAction) if each.text() == title).trigger()
    yield lambda: window.tabs.currentWidget() is not page or QApplication.activeModalWidget()
    if preview := QApplication.activeModalWidget():  # A workbook opens through the import preview.
        if not isinstance(preview, ImportDialog):
            raise RuntimeError("The sample was refused.")
        yield preview.accept_button.isEnabled
        click(preview.accept_button)
        yield lambda: window.tabs.currentWidget() is not page


def solve_briefly(window, seconds: float) -> Script:
    """Solve is pressed as soon as the tab is there, while the most is still being loaded."""
    tab = window.current_tab()
    click(tab.bar.button)
    yield lambda: tab.solver.progress or not tab.solver.running
    yield lambda: not tab.solver.running or tab.solver.progress.seconds >= seconds
    if tab.solver.running:
        click(tab.bar.button)
    yield lambda: not tab.solver.running and tab.document.up_to_date and tab.workspace.up_to_date
    if tab.solver.progress is None:
        raise RuntimeError("The solve never started.")


def compare_briefly(window) -> Script:
    page = window.tabs.currentWidget().experiment
    click(page.button)
    yield lambda: page.shown and page.shown.results.done
    click(page.button)
    yield lambda: not page.running and page.up_to_date


def quit_without_saving(window) -> None:
    for tab in window.document_tabs():
        tab.document.history.setClean()
    window.close()


def one_start(title: str, window) -> Script:
    yield from open_sample(window, title)
    if title == COMPARISON:
        yield from compare_briefly(window)
    else:
        yield from solve_briefly(window, SOLVE_SECONDS)


def play(script: Callable[..., Script]) -> int:
    """Run Planner as its command does, with a script at the window. Returns the exit status."""
    from PySide6.QtCore import QTimer

    from planner import cli
    from planner.ui import application

    prepare = application.prepare

    def prepare_and_drive(qt_application):
        window = prepare(qt_application)
        steps = script(window)
        condition = window.windowHandle
        timer = QTimer(window, interval=POLL_MILLISECONDS)

        def advance() -> None:
            nonlocal condition
            if not condition():
                return
            condition = next(steps, None)
            if condition is None:
                timer.stop()
                print(FINISHED, flush=True)
                quit_without_saving(window)

        def report_and_end(*error) -> None:
            """Nobody is there to close the dialog that the window would show."""
            window.report_unexpected(*error)
            os._exit(1)

        sys.excepthook = report_and_end
        timer.timeout.connect(advance)
        timer.start()
        return window

    application.prepare = prepare_and_drive
    sys.argv = ["planner"]
    return cli.main()


def outcome_of_start(title: str, home: Path, patience: float) -> str:
    """One of "clean", "crash", "hang" and "error". What was printed is left in the home."""
    command = [sys.executable, "-m", "benchmarks.starts", "--only", title]
    environment = os.environ | {"PLANNER_HOME": str(home), "QT_QPA_PLATFORM": "xcb"}
    with (home / "output.txt").open("w") as output:
        process = subprocess.Popen(command, cwd=ROOT, env=environment, stdout=output, stderr=output)
        try:
            status = process.wait(patience)
        except subprocess.TimeoutExpired:
            os.kill(process.pid, signal.SIGABRT)  # faulthandler logs where each thread stands.
            process.wait()
            return "hang"
    if status < 0:
        return "crash"
    printed = (home / "output.txt").read_text(errors="replace")
    log = home / "planner.log"
    logged = log.exists() and log.stat().st_size > 0
    if status or logged or "Traceback" in printed or FINISHED not in printed:
        return "error"
    return "clean"


@contextlib.contextmanager
def busy_cores(count: int) -> Iterator[None]:
    """Each spinner also ends by itself if this process is killed."""
    spin = f"import os\nwhile os.getppid() == {os.getpid()}: sum(range(100_000))"
    spinners = [subprocess.Popen([sys.executable, "-c", spin]) for _ in range(count)]
    try:
        yield
    finally:
        for spinner in spinners:
            spinner.kill()
            spinner.wait()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("starts", type=int, nargs="?", default=20)
    parser.add_argument("--busy", action="store_true", help="keep every core busy meanwhile")
    parser.add_argument("--first", type=int, default=0, help="the sample to begin with, from 0")
    parser.add_argument("--patience", type=float, default=300, help="seconds that make a hang")
    parser.add_argument("--only", metavar="SAMPLE", help="make one start, in this process")
    request = parser.parse_args()
    if request.only:
        return play(partial(one_start, request.only))

    titles = sample_titles()
    outcomes = Counter(clean=0, crash=0, hang=0, error=0)
    with busy_cores((os.cpu_count() or 1) if request.busy else 0):
        for number in range(request.starts):
            title = titles[(request.first + number) % len(titles)]
            home = Path(tempfile.mkdtemp(prefix="planner-start-"))
            began = time.perf_counter()
            outcome = outcome_of_start(title, home, request.patience)
            outcomes[outcome] += 1
            seconds = time.perf_counter() - began
            kept = "" if outcome == "clean" else f"  see {home}"
            print(f"{number + 1:4}  {title:32}{seconds:6.1f} s  {outcome}{kept}", flush=True)
            if not kept:
                shutil.rmtree(home)
    print(", ".join(f"{outcome}: {count}" for outcome, count in outcomes.items()))
    return int(outcomes["clean"] < request.starts)


if __name__ == "__main__":
    sys.exit(main())
