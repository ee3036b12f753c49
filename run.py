#!/usr/bin/env python3
"""Set up .venv if need be, and start Planner. `python run.py test` runs the tests instead."""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "planner-installed.txt"


def step(command: "list[str]", failure: str) -> None:
    if subprocess.run(command, stdout=sys.stderr, stdin=subprocess.DEVNULL).returncode:
        sys.exit(failure)


def set_up(tools: bool) -> None:
    """Install again whenever pyproject.toml has changed or the folder has moved."""
    recipe = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    installed = STAMP.read_text().split() if STAMP.exists() and PYTHON.exists() else []
    if recipe in installed and ("tools" in installed or not tools):
        return
    tools = tools or "tools" in installed
    pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check"]
    if not PYTHON.exists() or subprocess.run([*pip, "--version"], capture_output=True).returncode:
        print("Making .venv ...", file=sys.stderr)
        step(
            [sys.executable, "-m", "venv", "--clear", str(VENV)],
            "Could not make .venv. On Debian or Ubuntu, run: sudo apt-get install python3-venv",
        )
    print("Installing Planner's libraries. This takes a minute or two ...", file=sys.stderr)
    step(
        [*pip, "install", "--quiet", "--editable", f"{ROOT}{'[dev]' if tools else ''}"],
        "The libraries could not be installed. Check the network, and run this again.",
    )
    # An editable install compiles nothing, and the first start would wait for it.
    subprocess.run(
        [str(PYTHON), "-m", "compileall", "-q", str(ROOT / "planner")], stdout=sys.stderr
    )
    STAMP.write_text(f"{recipe} {'tools' if tools else ''}")


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - any Python may run this file
        sys.exit(f"Planner needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    testing = arguments[:1] == ["test"]
    set_up(tools=testing)
    if testing:
        os.chdir(ROOT)
        command = [str(PYTHON), "-m", "pytest", *arguments[1:]]
    else:
        command = [str(PYTHON), "-P", "-m", "planner", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the program to answer.
    return subprocess.run(command).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
