"""Reading a Shapefile, with the code page of its attributes."""

import codecs
import io
import re
import struct
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from planner.files.disk import read_bytes
from planner.files.errors import InputError
from planner.files.text import decode
from planner.geo.features import Features, Shape, shape_of

_LANGUAGE_BYTE = 29
"""Where a .dbf file's header has its language driver id."""
_LANGUAGE_DRIVERS = {
    "cp437": (1, 11, 13, 15, 17, 21, 24, 25, 27),
    "cp737": (106, 134),
    "cp850": (2, 10, 14, 16, 18, 20, 22, 26, 29, 37, 55),
    "cp852": (31, 34, 35, 64, 100, 135),
    "cp857": (107, 136),
    "cp860": (36,),
    "cp861": (103,),
    "cp863": (28, 108),
    "cp865": (8, 23, 102),
    "cp866": (38, 101),
    "cp874": (80, 124),
    "cp932": (19, 123),
    "cp936": (77, 122),
    "cp949": (78, 121),
    "cp950": (79, 120),
    "cp1250": (200,),
    "cp1251": (201,),
    "cp1252": (3, 88, 89),
    "cp1253": (203,),
    "cp1254": (202,),
    "cp1257": (204,),
    "mac_roman": (4,),
    "mac_cyrillic": (150,),
    "mac_latin2": (151,),
}
"""dBASE's ids. 87 is left out, as it means whatever code page the writer's computer had."""
_BETWEEN_TEXTS = "\n\x1f\n"


def read_shapefile(path: Path, encoding: str = "") -> Features:
    """`encoding` overrides what the files say of themselves."""
    beside = {file.suffix.lower(): file for file in path.parent.iterdir() if file.stem == path.stem}
    if ".dbf" not in beside:
        raise InputError(f"Its attributes, {path.stem}.dbf, must lie beside it.", path)
    system, code_page = (
        read_bytes(beside[suffix]).removeprefix(codecs.BOM_UTF8).decode("latin-1").strip()
        if suffix in beside
        else ""
        for suffix in (".prj", ".cpg")
    )
    shapes, records = _undecoded(path, beside)
    texts = [
        text
        for text in dict.fromkeys(_texts_in(records))
        if not text.isascii() and _BETWEEN_TEXTS not in text
    ]
    content = _BETWEEN_TEXTS.join(texts).encode("ascii", "surrogateescape")
    whole, doubt = _decoded(content, beside[".dbf"], encoding, code_page)
    meant = dict(zip(texts, whole.split(_BETWEEN_TEXTS), strict=False))
    attributes = [
        {meant.get(key, key): meant.get(value, value) for key, value in record.items()}
        for record in records
    ]
    notes = []
    if doubt:
        notes.append(
            f"{beside['.dbf'].name} {doubt}, so it has “{meant[texts[0]]:.40}”. If that looks "
            f"wrong, name its encoding in {path.stem}.cpg or with --encoding."
        )
    return Features(shapes, attributes, system, path.stem, tuple(notes))


def _undecoded(
    path: Path, beside: Mapping[str, Path]
) -> tuple[list[Shape | None], list[dict[str, Any]]]:
    """Bytes beyond ASCII are kept as they are, until all can be judged together."""
    import shapefile

    files = {".shp": path} | {suffix: beside[suffix] for suffix in beside.keys() & {".shx", ".dbf"}}
    parts = {suffix[1:]: io.BytesIO(read_bytes(file)) for suffix, file in files.items()}
    shapes = []
    records = []
    try:
        with (
            warnings.catch_warnings(action="error", category=shapefile.CorruptDbfRecord),
            shapefile.Reader(encoding="ascii", encodingErrors="surrogateescape", **parts) as reader,
        ):
            for each in reader.iterShapeRecords():
                shapes.append(shape_of(each.shape.__geo_interface__) if each.shape.points else None)
                records.append(each.record.as_dict())
    except (
        shapefile.ShapefileException,
        shapefile.GeoJSON_Error,
        struct.error,
        AttributeError,
        LookupError,
        TypeError,
        ValueError,
        Warning,
    ) as error:
        raise InputError(f"The Shapefile is damaged or cut short ({error}).", path) from error
    return shapes, records


def _texts_in(records: Iterable[dict[str, Any]]) -> Iterable[str]:
    for record in records:
        yield from (value for value in record.values() if isinstance(value, str))
        yield from record


def _decoded(content: bytes, dbf: Path, chosen: str, code_page: str) -> tuple[str, str]:
    """The text, and how it was read if that is open to doubt."""
    if chosen:
        return decode(content, dbf, chosen)[0], ""
    for encoding in (_codec_named(code_page), "utf-8"):
        if (text := _strictly(content, encoding)) is not None:
            return text, ""
    language = read_bytes(dbf)[_LANGUAGE_BYTE]
    hinted = next((name for name, ids in _LANGUAGE_DRIVERS.items() if language in ids), "")
    if (text := _strictly(content, hinted)) is not None:
        return text, f"was read as {hinted}, as its header suggests"
    try:
        return decode(content, dbf)[0], "was read in an encoding that had to be guessed"
    except InputError:
        return content.decode(errors="replace"), "was read as UTF-8, with some damaged letters"


def _strictly(content: bytes, encoding: str) -> str | None:
    """A letter that the width of its field has cut in two is shown as damaged, and no fault."""
    try:
        texts = []
        for field in content.split(_BETWEEN_TEXTS.encode()):
            decoder = codecs.getincrementaldecoder(encoding)()
            text = decoder.decode(field)
            if decoder.getstate()[0]:
                if text.isascii():  # More likely a whole letter of another code page.
                    return None
                text += "\N{REPLACEMENT CHARACTER}"
            texts.append(text)
        return _BETWEEN_TEXTS.join(texts)
    except (LookupError, TypeError, ValueError):
        return None


def _codec_named(code_page: str) -> str:
    """A .cpg file says "ANSI 1252", "OEM 850" or "88591" (Esri's technical article 13192)."""
    if match := re.fullmatch(r"(?i)(?:ISO)?[ _-]?8859[ _-]?(\d+)", code_page):
        return f"iso8859-{match[1]}"
    if match := re.fullmatch(r"(?i)(?:ANSI|OEM|CP|Windows)?[ _-]?(\d+)", code_page):
        return f"cp{match[1]}"
    return code_page
