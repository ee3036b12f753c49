"""Opening what a .gz or .zip file holds."""

import contextlib
import gzip
import lzma
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import IO

from planner.files.disk import MAX_BYTES, resolved
from planner.files.errors import InputError
from planner.files.project import AnyProject
from planner.files.words import listing

SUFFIXES = (".gz", ".zip")
_CHUNK_BYTES = 1 << 20
_MAX_FILES = 1000
_ABOUT = ("readme", "license", "licence", "copying", "sources")
"""The files that come with data and hold none."""
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError)


def is_archive(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES and path.is_file()


class Unpacked:
    """A file as it is to be read. An archive's content lies in a folder while this object lives."""

    def __init__(self, path: Path) -> None:
        resolved(path)
        self.original = path
        self.path = path
        """A plain file, or a folder of tables."""
        if is_archive(path):
            self._folder = tempfile.TemporaryDirectory(
                prefix="planner-", ignore_cleanup_errors=True
            )
            self._room = MAX_BYTES
            self.path = self._unpack(Path(self._folder.name))

    @contextlib.contextmanager
    def reading(self) -> Iterator[Path]:
        """An error within names the archive, and not the passing copy."""
        try:
            yield self.path
        except InputError as error:
            if self.path == self.original:
                raise
            raise InputError(error.faults, self.original) from None

    def credited(self, project: AnyProject) -> AnyProject:
        """The project with the original as its source."""
        if self.original.is_dir():
            return project
        return replace(project, sources=(*project.sources, resolved(self.original)))

    def _unpack(self, folder: Path) -> Path:
        try:
            if self.original.suffix.lower() == ".zip":
                return self._unzip(folder)
            with gzip.open(self.original) as packed:
                return self._write(packed, folder / self.original.stem)
        except InputError:
            raise
        except (RuntimeError, *_DAMAGE) as error:
            raise InputError(
                f"It cannot be unpacked ({error}). It may be damaged, or locked with a password.",
                self.original,
            ) from error

    def _unzip(self, folder: Path) -> Path:
        """Its files are put side by side, so that no name in it can lead out of the folder."""
        files: list[Path] = []
        with zipfile.ZipFile(self.original) as archive:
            for member in archive.infolist():
                parts = PurePosixPath(member.filename.replace("\\", "/")).parts
                if member.is_dir() or not parts or parts[-1].startswith(".") or "__MACOSX" in parts:
                    continue
                file = folder / parts[-1].replace(":", "-")
                if file.exists() or len(files) >= _MAX_FILES:
                    cause = f"{file.name} twice" if file.exists() else f"over {_MAX_FILES:,} files"
                    raise InputError(f"It holds {cause}. Unpack it, and open one.", self.original)
                with archive.open(member) as packed:
                    files.append(self._write(packed, file))
        return self._main(files, folder)

    def _main(self, files: list[Path], folder: Path) -> Path:
        data = [file for file in files if not file.name.casefold().startswith(_ABOUT)]
        shapefiles = [file for file in data if file.suffix.lower() == ".shp"]
        tables = [file for file in data if file.suffix.lower() in (".csv", ".tsv")]
        if len(shapefiles) == 1 and not tables:
            return shapefiles[0]
        if len(data) == 1:
            return data[0]
        if tables and not shapefiles:
            return folder
        held = listing(file.name for file in shapefiles or data) or "nothing"
        raise InputError(
            f"It holds {held}. Planner opens a folder of CSV tables, one Shapefile or one other "
            "file from a .zip. Unpack it, and open the file that you want.",
            self.original,
        )

    def _write(self, packed: IO[bytes] | gzip.GzipFile, file: Path) -> Path:
        with file.open("wb") as plain:
            while chunk := packed.read(_CHUNK_BYTES):
                self._room -= len(chunk)
                if self._room < 0:
                    raise InputError(f"It unpacks to more than {MAX_BYTES:,} bytes.", self.original)
                plain.write(chunk)
        return file
