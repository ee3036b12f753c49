"""How quickly the window starts and answers. It needs a display, such as `xvfb-run`.

Each scene runs in a process of its own, started as a user starts the program.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from benchmarks import fet
from benchmarks.common import ROOT

LARGE = "FET-5-official/Tunisia/Licee-secondaire-Hanibal-a-L-Ariana/Diff1TverouillageTPass3.fet"
SAMPLE = ROOT / "samples" / "secondary-school.plan"
TICK = 0.01


class Stage:
    """The real window, with a timer that notes how late each of its ticks comes."""

    def __init__(self) -> None:
        from PySide6.QtCore import Qt, QTimer
        from PySide6.QtTest import QTest
        from PySide6.QtWidgets import QApplication

        from planner.ui.application import prepare

        self.application = QApplication([])
        self.window = prepare(self.application)
        self.window.show()
        QTest.qWaitForWindowExposed(self.window)
        self.figures = {"window appears (s)": time.time() - float(os.environ["BEGAN"])}
        self.ticks: list[float] = []
        self._timer = QTimer(interval=round(1000 * TICK), timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(lambda: self.ticks.append(time.perf_counter()))
        self._timer.start()

    def until(self, condition) -> float:
        """Run the event loop, and return the seconds until the condition held."""
        from PySide6.QtCore import QEventLoop, QTimer

        began, loop, poll = time.perf_counter(), QEventLoop(), QTimer(interval=5)
        self.ticks = [began]
        poll.timeout.connect(lambda: condition() and loop.quit())
        poll.start()
        loop.exec()
        return time.perf_counter() - began

    def note_lateness(self, during: str) -> None:
        late = sorted(
            1000 * max(0, b - a - TICK) for a, b in zip(self.ticks, self.ticks[1:], strict=False)
        )
        self.figures[f"ticks {during}: 99% under (ms late)"] = late[len(late) * 99 // 100]
        self.figures[f"ticks {during}: worst (ms late)"] = late[-1]

    def open(self, path):
        before = self.window.current_tab()
        self.window.files.open(path)
        self.figures["opens (s)"] = self.until(
            lambda: (t := self.window.current_tab()) is not before and t.document.up_to_date
        )
        return self.window.current_tab()

    def solve(self, tab) -> None:
        tab.bar.time.setCurrentText("1 hour")
        began = time.perf_counter()
        tab.bar.button.click()
        self.until(lambda: tab.solver.progress)
        self.figures["solve starts (s)"] = time.perf_counter() - began
        self.note_lateness("before it starts")
        self.until(lambda: tab.solver.progress.seconds > 20)
        self.note_lateness("while solving")
        tab.bar.button.click()
        self.figures["Stop answers (ms)"] = 1000 * self.until(lambda: not tab.solver.running)
        self.until(lambda: tab.document.up_to_date)

    def scroll(self, bar, view) -> float:
        """The median milliseconds to paint while scrolling from end to end."""
        frames = []
        for value in range(0, bar.maximum(), max(1, bar.maximum() // 200)):
            began = time.perf_counter()
            bar.setValue(value)
            view.repaint()
            frames.append(1000 * (time.perf_counter() - began))
        return statistics.median(frames)


def sample(stage: Stage) -> None:
    tab = stage.open(SAMPLE)
    tab.workspace.bar.whole.click()
    stage.solve(tab)


def large(stage: Stage) -> None:
    tab = stage.open(fet.EXAMPLES / LARGE)
    tab.workspace.bar.whole.click()
    stage.solve(tab)
    grid, table = tab.workspace.grid, tab.data.panel("lessons").view
    stage.figures["grid scrolls (ms a frame)"] = stage.scroll(
        grid.verticalScrollBar(), grid.viewport()
    )
    stage.figures["table scrolls (ms a frame)"] = stage.scroll(
        table.verticalScrollBar(), table.viewport()
    )


def log_transport(stage: Stage) -> None:
    stage.solve(stage.open(ROOT / "samples" / "region.plan"))


def large_map(stage: Stage) -> None:
    tab = stage.open(Path(os.environ["PLANNER_HOME"]) / "large.plan")
    stage.solve(tab)
    stage.until(lambda: tab.workspace.up_to_date)
    pan(stage, tab.workspace.map.view)


def large_graph(file: str, stage: Stage) -> None:
    tab = stage.open(Path(os.environ["PLANNER_HOME"]) / file)
    stage.figures["opens (s)"] += stage.until(lambda: tab.workspace.up_to_date)
    stage.until(lambda: not tab.solver.warming)
    pan(stage, tab.workspace.view)
    stage.solve(tab)


def many_runs(stage: Stage) -> None:
    """Each view is asked for in turn. The runs are real, and short."""
    import threading

    import planner
    from planner.lab.executors import Local
    from planner.lab.experiment import Experiment
    from planner.lab.store import Store
    from planner.operations.configurations import Configuration

    problems = [
        (name, planner.load(ROOT / "samples" / f"{name}.plan"))
        for name in ("round-of-towns", "radio-masts")
    ]
    methods = tuple(map(Configuration, ("annealing", "tabu", "noising", "descent")))
    experiment = Experiment((), methods, 250, iterations=100_000).with_problems(problems)
    store = Store(Path(os.environ["PLANNER_HOME"]) / "runs")
    store.conduct(experiment, Local(2), threading.Event())
    stage.window.files.open(store.folder)
    tabs = stage.window.tool_tabs
    stage.figures["opens (s)"] = stage.until(lambda: tabs() and tabs()[0].experiment.up_to_date)
    page, waits, frames = tabs()[0].experiment, [], []
    for place in range(page.views.count()):
        page.views.setCurrentRow(place)
        waits.append(stage.until(lambda: page.up_to_date))
        began = time.perf_counter()
        page.repaint()
        frames.append(1000 * (time.perf_counter() - began))
        if page.views.currentItem().text() == "Runs":
            scrolling = stage.scroll(page.table.verticalScrollBar(), page.table.viewport())
    stage.figures |= {
        "a view comes: median (s)": statistics.median(waits),
        "a view comes: slowest (s)": max(waits),
        "a view is painted: slowest (ms)": max(frames),
        "the runs scroll (ms a frame)": scrolling,
    }


def rounds(stage: Stage) -> None:
    """200 of open, solve, stop and close, over a sample of each workspace in turn."""
    import gc

    import psutil

    from planner.problems.registry import FAMILIES

    files, process = [kinds[0].samples[0].path for kinds in FAMILIES.values()], psutil.Process()
    for number in range(1, 201):
        tab = stage.open(files[number % len(files)])
        tab.bar.button.click()
        stage.until(lambda solver=tab.solver: solver.progress)
        tab.solver.stop()
        stage.until(lambda solver=tab.solver: not solver.running)
        tab.document.history.setClean()
        stage.window.close_tab(tab)
        if number in (20, 100, 200):
            del tab
            stage.until(lambda: len(stage.ticks) > 100)
            gc.collect()
            stage.figures[f"MB after {number}"] = process.memory_info().rss / 1e6
            stage.figures[f"threads after {number}"] = process.num_threads()


def pan(stage: Stage, view) -> None:
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest

    frames = []
    for key in [Qt.Key.Key_Left, Qt.Key.Key_Right] * 50:
        began = time.perf_counter()
        QTest.keyClick(view, key)
        view.repaint()
        frames.append(1000 * (time.perf_counter() - began))
    stage.figures["map pans (ms a frame)"] = statistics.median(frames)
    began = time.perf_counter()
    view.fit()
    view.repaint()
    stage.figures["map is drawn anew at rest (ms)"] = 1000 * (time.perf_counter() - began)


def write_large_map(folder: Path) -> None:
    import planner
    from benchmarks.facility import write_large

    write_large(folder)
    planner.export(planner.load(folder), folder / "large.plan")


def write_large_graphs(folder: Path) -> None:
    """The formats have no coordinates, so the layout is part of opening."""
    import planner
    from planner.problems.graph.generators import Recipe, generate

    for shape, file in (("random", "random.col"), ("geometric", "mesh.graph")):
        graph = generate(Recipe(shape, nodes=25_000, degree=8))
        planner.export(planner.Project("partition", graph), folder / file)


SCENES = {
    "sample, first ever": sample,
    "sample, compiled": sample,
    "5,433 lessons": large,
    "250 loads, first ever": log_transport,
    "250 loads, compiled": log_transport,
    "100,000 points, first ever": large_map,
    "100,000 edges at random": partial(large_graph, "random.col"),
    "100,000 edges in a mesh": partial(large_graph, "mesh.graph"),
    "2,000 runs": many_runs,
    "200 rounds": rounds,
}


def main() -> None:
    if sys.argv[1:]:
        stage = Stage()
        SCENES[sys.argv[1]](stage)
        print(json.dumps(stage.figures), flush=True)
        os._exit(0)
    with tempfile.TemporaryDirectory() as folder:
        write_large_map(Path(folder))
        write_large_graphs(Path(folder))
        for scene in SCENES:
            fresh = {"NUMBA_CACHE_DIR": folder, "PLANNER_HOME": folder, "BEGAN": str(time.time())}
            command = [sys.executable, "-m", "benchmarks.window", scene]
            printed = subprocess.check_output(command, env=os.environ | fresh, cwd=ROOT)
            print(scene)
            for name, value in json.loads(printed).items():
                print(f"  {name:48}{value:8.2f}")


if __name__ == "__main__":
    main()
