"""Take the manual's pictures from the real window, by following its tutorials step by step.

It needs a display: `xvfb-run -a python -m tools.make_screenshots [SCENE ...]`. Timed solves do not
repeat exactly, so read each tutorial against its new pictures afterwards.
"""

import argparse
import os
import tempfile
import traceback
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from planner.ui.application import prepare
from tools.screenshots import analyst, dispatcher, reference, scheduler
from tools.screenshots.user import User

WINDOW_SIZE = (1280, 760)
SCENES = {
    "scheduler": scheduler.follow_tutorial,
    "dispatcher": dispatcher.follow_tutorial,
    "analyst": analyst.follow_tutorial,
    "reference": reference.show_samples,
}


def start_window(folder: Path) -> User:
    os.environ["PLANNER_HOME"] = str(folder / "home")
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    application = QApplication([])
    font = application.font()
    # Coloured fringes on the letters would use up the palette.
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    application.setFont(font)
    window = prepare(application)
    window.resize(*WINDOW_SIZE)
    window.show()
    QTest.qWaitForWindowExposed(window)
    window.activateWindow()
    return User(window, folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", help=f"any of {', '.join(SCENES)}; by default all")
    names = parser.parse_args().scenes or list(SCENES)
    if unknown := set(names) - set(SCENES):
        parser.error(f"there is no scene {', '.join(sorted(unknown))}")
    status = 0
    with tempfile.TemporaryDirectory() as folder:
        user = start_window(Path(folder))
        try:
            for name in names:
                SCENES[name](user)
        except Exception:
            traceback.print_exc()
            status = 1
    os._exit(status)  # Closing the window would ask about unsaved work.


if __name__ == "__main__":
    main()
