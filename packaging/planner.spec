# PyInstaller's recipe for Linux, Windows and macOS. build.py runs it.
import importlib.metadata
import importlib.util
import re
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

here = Path(SPECPATH)
build = here.parent / "build"
fonts = Path(importlib.util.find_spec("qtawesome").origin).parent / "fonts"

UNUSED_MODULES = [
    *(f"PySide6.Qt{name}" for name in ("Qml", "Quick", "Sql", "Test", "Xml", "Designer", "Help", "UiTools")),
    *("qtawesome", "qtpy", "tkinter", "PIL", "distributed", "dask", "matplotlib", "readline"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "pyqtgraph.jupyter", "setuptools", "pip"),
]
UNUSED_FILES = re.compile(
    r"Qt6?(Qml|Quick|Pdf|VirtualKeyboard|EglFS|EglFs|Test|WlShell)|numba/np/ufunc/(tbb|omp)pool"
    r"|/translations/(?!qtbase)|/plugins/(egldeviceintegrations|generic|networkinformation|wayland-graphics)"
    r"|wl-shell-plugin|q(gtk3|eglfs|linuxfb|minimal|vnc|vkkhrdisplay|pdf|tiff|webp|tga|wbmp|icns|gif|qtvirtualkeyboard)"
)

analysis = Analysis(
    [str(here / "launch.py")],
    datas=[
        *collect_data_files("planner"),
        *(entry for name in ("planner", "numba", "numpy") for entry in copy_metadata(name)),
        *((str(file), "qtawesome/fonts") for file in fonts.glob("materialdesignicons6*")),
        (str(build / "licences"), "licences"),
    ],
    hiddenimports=[*collect_submodules("planner"), *collect_submodules("osmium")],
    excludes=UNUSED_MODULES,
    # The cache of kernels is named after their sources, so those must be there.
    module_collection_mode={"planner": "py"},
)


def is_wanted(name, source):
    """On Linux the system's own libraries are left out, and become the package's dependencies."""
    system = sys.platform == "linux" and re.match(r"(/usr)?/lib(64)?/", source) and "python" not in source
    return not system and not UNUSED_FILES.search(name.replace("\\", "/"))


binaries, datas = ([e for e in part if is_wanted(*e[:2])] for part in (analysis.binaries, analysis.datas))
archive = PYZ(analysis.pure)
options = {"exclude_binaries": True, "icon": None if sys.platform == "linux" else str(build / "planner.png")}
programs = [EXE(archive, analysis.scripts, name="planner", console=sys.platform != "darwin", **options)]
if sys.platform == "win32":
    programs.append(EXE(archive, analysis.scripts, name="planner-window", console=False, **options))
folder = COLLECT(*programs, binaries, datas, name="planner")
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Planner.app",
        icon=options["icon"],
        version=importlib.metadata.version("planner"),
        info_plist={
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {"CFBundleTypeName": "Planner project", "CFBundleTypeExtensions": ["plan"], "CFBundleTypeRole": "Editor"}
            ],
        },
    )
