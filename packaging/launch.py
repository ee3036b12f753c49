"""What the bundle starts."""

import os
import platform
import sys
from pathlib import Path

# The kernels that are shipped must run on any processor of the kind, from about 2009 on.
_INTEL = platform.machine().lower() in ("x86_64", "amd64")
os.environ.setdefault("NUMBA_CPU_NAME", "x86-64-v2" if _INTEL else "generic")
os.environ.setdefault("NUMBA_CPU_FEATURES", "")
for _name in ("stdout", "stderr"):  # A program with no console has neither, on Windows.
    if getattr(sys, _name) is None:
        setattr(sys, _name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115

from planner.cli import main  # noqa: E402

sys.exit(main())
