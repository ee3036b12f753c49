"""Turning a text file's bytes into text, whatever program saved it."""

import codecs
import re
from pathlib import Path

from planner.files.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SURE = 0.4
_CODE_PAGES = [
    *(f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874, 932, 949, 950)),
    "gb18030",
    "mac_roman",
    "cp850",
]


def decode(
    content: bytes, path: Path, encoding: str = "", xml: bool = False
) -> tuple[str, list[str]]:
    """The text, and a note if the encoding had to be guessed. `encoding` overrides a guess."""
    stated = _marked(content) or encoding or (_declared(content) if xml else "")
    notes = []
    try:
        text = content.decode(stated or "utf-8")
    except LookupError:
        raise InputError(
            f"There is no text encoding “{stated}”. Try utf-8 or cp1252.", path
        ) from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        if stated or _mostly_utf8(content):
            message = (
                f"Line {line} is not valid {stated or 'UTF-8'} text. Save the file again as UTF-8."
            )
            raise InputError(message, path) from error
        guess = _guess(content)
        text = content.decode(guess, errors="replace")
        example = re.search(r"\w*[^\x00-\x7f]\w*", text)
        notes.append(
            f"{path.name} is not UTF-8 and was read as {guess}, so line {line} has "
            f"“{example[0] if example else ''}”. If that looks wrong, save the file as UTF-8."
        )
    if "\0" in text:
        raise InputError("This is not a text file. Check that its extension is right.", path)
    return text.lstrip("\ufeff"), notes


def _marked(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    even = head[0::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) <= max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def _declared(content: bytes) -> str:
    match = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", content)
    return match[1].decode() if match else ""


def _mostly_utf8(content: bytes) -> bool:
    text = content.decode(errors="replace")
    return len(re.findall("[^\x00-\x7f]", text)) > 3 * text.count("\ufffd")


def _guess(content: bytes) -> str:
    """Western European if the words look it, since detectors are unsure of short files."""
    western = content.decode("cp1252", errors="replace")
    odd = r"[^\x00-\x7f]{3}|\ufffd|[^\W\d][^\w\x00-\x7f’–—…´·\xa0][^\W\d]|[³¹]|[a-z][À-Þ]"
    if not re.search(odd, western):
        return "cp1252"
    import charset_normalizer

    # Only the words in doubt, as an English header would sway it.
    best = charset_normalizer.from_bytes(
        b" ".join(re.findall(rb"[^\s,;]*[\x80-\xff][^\s,;]*", content)), cp_isolation=_CODE_PAGES
    ).best()
    if best and best.coherence > _SURE:
        return best.encoding
    words = re.findall(r"\w*[^\x00-\x7f]\w*", content.decode("cp1251", errors="replace"))
    if all(re.fullmatch("[А-ЯЁ]?[а-яё]*", word) for word in words):
        return "cp1251"
    return best.encoding if best else "cp1252"
