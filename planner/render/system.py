"""Making sure that Qt can run here, and saying what to install if it cannot."""

import ctypes
import os
import platform
import sys
from typing import NamedTuple

from planner.files.errors import InputError


class Library(NamedTuple):
    """A shared library that Qt loads, and the package that has it on Debian and on Fedora."""

    file: str
    debian: str
    fedora: str


_FOR_PAINTING = (
    Library("libEGL.so.1", "libegl1", "libglvnd-egl"),
    Library("libGL.so.1", "libgl1", "libglvnd-glx"),
    Library("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    Library("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    Library("libdbus-1.so.3", "libdbus-1-3", "dbus-libs"),
    Library("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
)
_FOR_X11 = (
    Library("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
    Library("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
    Library("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
    Library("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
    Library("libxcb-randr.so.0", "libxcb-randr0", "libxcb"),
    Library("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
    Library("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
    Library("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb"),
    Library("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
)
FONT = Library("a font", "fonts-dejavu-core", "dejavu-sans-fonts")


def has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform != "linux" or any(map(os.environ.get, names))


def require_libraries(window: bool) -> None:
    """Call before importing Qt, which would abort the process instead of explaining."""
    if sys.platform != "linux":
        return
    chosen = os.environ.get("QT_QPA_PLATFORM") or (
        "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    )
    needed = _FOR_PAINTING + (_FOR_X11 if window and chosen.startswith("xcb") else ())
    if missing := [library for library in needed if not _loads(library.file)]:
        raise lacking(missing)


def lacking(missing: list[Library]) -> InputError:
    """An error that gives this distribution's command to install them."""
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        release = {}
    if "fedora" in f"{release.get('ID')} {release.get('ID_LIKE')}":
        command = "sudo dnf install " + " ".join(dict.fromkeys(each.fedora for each in missing))
    else:
        command = "sudo apt-get install " + " ".join(each.debian for each in missing)
    files = ", ".join(library.file for library in missing)
    return InputError(f"This computer lacks {files}, which Qt needs. Install with:\n  {command}")


def _loads(file: str) -> bool:
    try:
        ctypes.CDLL(file)
    except OSError:
        return False
    return True
