"""Naming files of formats that people try, and that no reader takes."""

import re

from planner.files.glance import Glance

_AS_A_MODEL = "Write the problem as a model instead: as algebra in a .txt file, or as an .lp file."
_MODELLING_LANGUAGES = {".mod": "AMPL or MathProg", ".gms": "GAMS", ".zpl": "ZIMPL"}


def why_unread(file: Glance) -> str:
    """What the file seems to be, and what to do instead. Blank if there is no telling."""
    suffix = file.suffix
    if suffix == ".py":
        return (
            "This is Python code. Planner does not read a problem from it, and runs no file that "
            f"it opens. {_AS_A_MODEL}"
        )
    if language := _MODELLING_LANGUAGES.get(suffix):
        return (
            f"This seems to be a model in {language}, which Planner does not read. "
            "Have that system write it as an .mps or .lp file."
        )
    if suffix in (".dat", ".qap") and (size := _qaplib_size(file.text)):
        return (
            f"This seems to be a quadratic assignment problem of size {size} in QAPLIB's layout, "
            f"which Planner does not read. {_AS_A_MODEL}"
        )
    return ""


def _qaplib_size(text: str) -> int:
    """Such a file has a size n, and then two n by n matrices. 0 for any other."""
    words = text.split()
    if not (words and re.fullmatch(r"[0-9]{1,4}", words[0])):
        return 0
    size = int(words[0])
    numeric = all(re.fullmatch(r"-?[0-9.]+", word) for word in words)
    return size if numeric and len(words) == 1 + 2 * size**2 else 0
