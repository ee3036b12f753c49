"""A program that uses the real window, and prints each use of Qt outside the main thread.

It needs a fresh process, as a module that is already imported would not be imported again.
"""

import gc
import sys
import threading
from functools import partial
from pathlib import Path

import planner
from benchmarks import starts

QT_PACKAGES = ("PySide6", "shiboken6", "pyqtgraph", "qtawesome")
PACKAGE = str(Path(planner.__file__).parent)
OFFENCE = "Off the main thread:"
_seen = set()


def _offend(what):
    if threading.current_thread() is not threading.main_thread():
        print(OFFENCE, what, flush=True)


def _is_qt(value):
    """A class of Qt's or a subclass of one, an instance of either, or a function of Qt's."""
    classes = value.__mro__ if isinstance(value, type) else type(value).__mro__
    owners = [*classes, value] if callable(value) else classes
    return any(str(getattr(owner, "__module__", "")).startswith(QT_PACKAGES) for owner in owners)


def _watch_imports(event, arguments):
    if event == "import" and arguments[0].startswith(QT_PACKAGES):
        _offend(f"import {arguments[0]}")


def _watch_calls(frame, event, _):
    """Making a Qt object sends no event, so each function is judged by the names that it uses."""
    code = frame.f_code
    if threading.current_thread().name.startswith(("planner-warm", "planner-search")):
        sys.setprofile(None)  # It would slow the compiler. These run no layer that may import Qt.
    elif event == "call" and code not in _seen and code.co_filename.startswith(PACKAGE):
        _seen.add(code)
        named = [frame.f_globals.get(name) for name in code.co_names]
        imports = any(name.startswith(QT_PACKAGES) for name in code.co_names)
        if imports or any(map(_is_qt, [*named, *frame.f_locals.values()])):
            _offend(f"{code.co_qualname} in {code.co_filename}")


def _watch_collections(phase, _):
    if not gc.isenabled():
        _offend("a collection of cycles")


def _export(tab, path):
    """As the Export dialog's answer does."""
    from planner.ui.shell import output

    output.ExportDialog.run = lambda _: True
    output.ExportDialog.request = lambda _: (path.suffix, [])
    output.dialogs.file_to_write = lambda *_: path
    tab.export()


def every_workspace(folder, window):
    from planner.lab.reporting import write_chart
    from planner.operations.exporting import writers
    from planner.problems.registry import FAMILIES

    for kind, *_ in FAMILIES.values():
        yield from starts.open_sample(window, kind.samples[0].title)
        yield from starts.solve_briefly(window, 0.2)
        for suffix in {".pdf", ".png"} & {writer.suffix for writer in writers(kind)}:
            _export(window.current_tab(), path := folder / f"{kind.name}{suffix}")
            yield path.exists
    chart = window.current_tab().plot.chart
    window.files.new_comparison()
    from planner.ui.widgets import dialogs

    for path in (folder / "chart.pdf", folder / "chart.png"):
        dialogs.file_to_write = lambda *_, path=path: path
        window.tabs.currentWidget().experiment.export("", path.suffix, partial(write_chart, chart))
        yield path.exists
    _export(window.document_tabs()[0], folder / "while-quitting.pdf")


def offender(folder, window):
    """It shows that the watch can see an offence."""
    from planner.ui.home import preferences
    from planner.ui.tasks import in_thread

    yield in_thread(preferences).done
    yield in_thread(partial(__import__, "PySide6.QtXml")).done


def crash(folder, window):
    import ctypes

    yield window.isVisible
    ctypes.string_at(0)


def read_dialogs(folder, window):
    from PySide6.QtWidgets import QApplication, QLabel

    yield window.isVisible
    if dialog := QApplication.activeModalWidget():
        print(*(label.text() for label in dialog.findChildren(QLabel)))
        dialog.accept()
        yield lambda: not QApplication.activeModalWidget()


if __name__ == "__main__":
    sys.addaudithook(_watch_imports)
    threading.setprofile(_watch_calls)
    gc.callbacks.append(_watch_collections)
    sys.exit(starts.play(partial(globals()[sys.argv[1]], Path(sys.argv[2]))))
