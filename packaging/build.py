"""Build the self-contained bundle for this system, and its installer, in `dist`.

python packaging/build.py
"""

import importlib.metadata
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"
VENV = BUILD / "venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
TOOLS = ("pyinstaller>=6.10", "pillow")
NOT_BUNDLED = {"planner", "pip", "pillow", "altgraph", "pyinstaller-hooks-contrib", "qtpy"}
QT_NOTICE = """Qt and PySide6 are used unchanged, as shared libraries, under the GNU Lesser General
Public License, version 3. You may replace them, in the folder PySide6. Their sources are at qt.io.
The icons are Material Design Icons by Pictogrammers, under the Apache License 2.0.
"""


def run(*command: object, **options) -> None:
    subprocess.run(list(map(str, command)), check=True, **options)


def in_own_environment() -> None:
    """Only what Planner needs is there, so nothing else can slip into the bundle."""
    if not PYTHON.exists():
        run(sys.executable, "-m", "venv", VENV)
    run(PYTHON, "-m", "pip", "install", "--quiet", ROOT, *TOOLS)
    run(PYTHON, __file__, cwd=BUILD)


def write_icon() -> None:
    from PySide6.QtGui import QImageReader

    reader = QImageReader(str(ROOT / "resources" / "planner.svg"))
    reader.setScaledSize(reader.size() * (512 / reader.size().width()))
    if not reader.read().save(str(BUILD / "planner.png")):
        sys.exit("The icon could not be drawn.")


def gather_licences(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    index = []
    for package in sorted(importlib.metadata.distributions(), key=lambda each: each.name.lower()):
        if package.name.lower() in NOT_BUNDLED:
            continue
        about = package.metadata
        classes = [
            c.split(" :: ")[-1] for c in about.get_all("Classifier", []) if c.startswith("License")
        ]
        named = about.get("License-Expression") or ", ".join(classes) or about.get("License", "")
        index.append(f"{package.name} {package.version}: {named.partition(os.linesep)[0]}")
        for file in package.files or ():
            words = ("licen", "copying", "notice")
            if any(word in str(file).lower() for word in words) and file.suffix not in (
                ".py",
                ".pyc",
            ):
                (folder / package.name).mkdir(exist_ok=True)
                shutil.copy(file.locate(), folder / package.name / "-".join(file.parts[1:]))
    for python in (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)):
        for file in python.glob("LICENSE.txt"):
            shutil.copy(file, folder / "Python.txt")
    for name in ("LGPL-3", "GPL-3", "Apache-2.0"):
        for file in Path("/usr/share/common-licenses").glob(name):
            shutil.copy(file, folder)
    (folder / "README.txt").write_text("\n".join([QT_NOTICE, *index, ""]), encoding="utf-8")


def warm(program: Path, package: Path) -> None:
    """Compile the Python files and every kernel into the bundle, which will be read-only."""
    run(
        PYTHON,
        "-m",
        "compileall",
        "-q",
        "--invalidation-mode",
        "unchecked-hash",
        "-s",
        package.parent,
        package,
    )
    run(program, "warm", env=os.environ | {"NUMBA_CACHE_DIR": str(BUILD / "cache")})
    newest = max((BUILD / "cache" / "kernels").iterdir(), key=lambda folder: folder.stat().st_mtime)
    shutil.copytree(
        newest,
        package / "bundled" / "kernels" / newest.name,
        ignore=shutil.ignore_patterns("*.lock"),
    )


def main() -> None:
    version = importlib.metadata.version("planner")
    write_icon()
    gather_licences(BUILD / "licences")
    run(
        PYTHON,
        "-m",
        "PyInstaller",
        "--noconfirm",
        "--log-level",
        "WARN",
        "--distpath",
        DIST,
        "--workpath",
        BUILD / "work",
        HERE / "planner.spec",
    )
    if sys.platform == "darwin":
        app = DIST / "Planner.app"
        warm(app / "Contents/MacOS/planner", (app / "Contents/Resources/planner").resolve())
        run("codesign", "--force", "--deep", "--sign", "-", app)
        run(
            "hdiutil",
            "create",
            "-ov",
            "-volname",
            "Planner",
            "-srcfolder",
            app,
            DIST / f"Planner-{version}.dmg",
        )
        return
    bundle = DIST / "planner"
    warm(bundle / "planner", bundle / "_internal" / "planner")
    if os.name == "nt":
        run("iscc", f"/DVersion={version}", HERE / "planner.iss")
    else:
        import debian

        print("Wrote", debian.build(bundle, version, BUILD / "deb", DIST))


if __name__ == "__main__":
    main() if Path(sys.prefix).resolve() == VENV.resolve() else in_own_environment()
