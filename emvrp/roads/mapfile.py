"""An OpenStreetMap extract, and what is derived from it once and kept."""

import bz2
import gzip
import hashlib
import io
import json
import os
import re
import shutil
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from emvrp.errors import InputError
from emvrp.folders import kept_folder
from emvrp.messages import FileName, Option, Phrase
from emvrp.roads.progress import announce
from emvrp.text.files import FilePath, located

HASHED_BYTES = 1 << 26  # a larger file is known by its start, its size and its date
CHECKSUMS = "checksums.json"
_HEAD = 4096  # bytes that show a file's format
_PBF = re.compile(rb"\0\0..\n\tOSMHeader", re.DOTALL)
_XML = re.compile(rb"(\xef\xbb\xbf)?\s*(<[?!].*?>\s*)?<osm[\s>]", re.DOTALL)


def map_library(name: str) -> Any:
    """Import one of the packages of the map extra."""
    if sys.version_info < (3, 12):
        raise InputError("old-python", "{map} needs Python 3.12 or later, and this is Python 3.11")
    try:
        return import_module(name)
    except ImportError:
        raise InputError(
            "missing-extra", '{map} needs the map extra: in the checkout, pip install ".[map]"'
        ) from None


class MapFile:
    """A file that begins as a map does. Damage further on shows in `reading`."""

    def __init__(self, path: FilePath) -> None:
        map_library("osmium")
        self.path = Path(path).absolute()  # osmium would fetch a name that looks like an address
        self.place = Phrase("{}", FileName(str(path))).about(Option("map"))
        with located(self.place):
            try:
                with self.path.open("rb") as file:
                    start, stat = file.read(HASHED_BYTES), os.fstat(file.fileno())
            except (OSError, ValueError) as error:
                cause = getattr(error, "strerror", None) or error
                raise InputError("unreadable-file", "cannot read the file: {}", cause) from None
            self.format, self.size = _format(start), stat.st_size
        digest = hashlib.sha256(start)
        if self.size > HASHED_BYTES:
            digest.update(f"{self.size} {stat.st_mtime_ns}".encode())
        self.digest = digest.hexdigest()[:16]

    @contextmanager
    def reading(self) -> Iterator[Any]:
        """The file as osmium takes it. What osmium raises inside becomes an error that names the map."""
        osmium = map_library("osmium")
        try:
            yield osmium.io.File(str(self.path), self.format)
        except (RuntimeError, osmium.InvalidLocationError) as error:
            raise InputError(
                "damaged-file", "the map is cut off or damaged ({}): download it again", error
            ).at(self.place) from None

    @contextmanager
    def named(self) -> Iterator[None]:
        """Name the map in any error that is raised inside and does not yet."""
        try:
            yield
        except InputError as error:
            raise (error if self.place in error.message.places else error.at(self.place)) from None

    @property
    def folder(self) -> Path:
        """Where all that is derived from this map is kept."""
        if folder := kept_folder(f"map-{self.digest}"):
            return folder
        raise InputError("unwritable-file", "{map} needs a writable folder: set EMVRP_CACHE_DIR to one")

    def derived(self, name: str, build: Callable[[Path], object]) -> Path:
        """The folder `name`, which `build` fills with files unless they are there and intact.

        One process builds while the others wait. `name` must change whenever `build` would write something else.
        """
        folder = self.folder / name
        if _is_intact(folder):
            return folder
        try:
            with _lock(folder.with_name(f"{name}.lock")):
                if not _is_intact(folder):
                    _rebuild(folder, build)
        except OSError as error:
            raise InputError(
                "unwritable-file",
                "cannot keep the prepared map in {}: {}; EMVRP_CACHE_DIR chooses another folder",
                folder.parent,
                error.strerror or error,
            ) from None
        return folder


def _format(start: bytes) -> str:
    """osmium's name for it."""
    if _PBF.match(start):
        return "pbf"
    name, head = "osm", start[:_HEAD]
    for mark, suffix, packer in ((b"\x1f\x8b", ".gz", gzip), (b"BZh", ".bz2", bz2)):
        if start.startswith(mark):
            name += suffix
            try:
                head = packer.open(io.BytesIO(start)).read(_HEAD)
            except (EOFError, OSError, zlib.error):  # reading the map will tell of the damage
                return name
    if _XML.match(head):
        return name
    raise InputError("not-a-map", "this is not an OpenStreetMap extract, .osm.pbf or .osm")


@contextmanager
def _lock(file: Path) -> Iterator[None]:
    """The system frees it when its holder dies."""
    filelock = map_library("filelock")
    lock = filelock.FileLock(file)
    while not lock.is_locked:
        try:
            lock.acquire(timeout=0.5)
        except filelock.Timeout:
            announce("preparing the map", 0, "waiting for another run that prepares it")
    try:
        yield
    finally:
        lock.release()


def _rebuild(folder: Path, build: Callable[[Path], object]) -> None:
    """Each try has a folder of its own, since a killed run's tools may still be writing to theirs."""
    prefix = f"{folder.name}.unfinished-"
    for stale in folder.parent.iterdir():
        if stale == folder or stale.name.startswith(prefix):
            shutil.rmtree(stale, ignore_errors=True)
    draft = Path(tempfile.mkdtemp(prefix=prefix, dir=folder.parent))
    try:
        build(draft)
        (draft / CHECKSUMS).write_text(json.dumps(_checksums(draft)))
        draft.rename(folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _is_intact(folder: Path) -> bool:
    with suppress(OSError, ValueError):
        return bool(json.loads((folder / CHECKSUMS).read_bytes()) == _checksums(folder))
    return False


def _checksums(folder: Path) -> dict[str, int]:
    sums = {}
    for path in folder.iterdir():
        if path.name != CHECKSUMS and not path.name.startswith("."):  # a file manager leaves hidden ones
            with path.open("rb") as file:
                sums[path.name] = 0
                while block := file.read(1 << 20):
                    sums[path.name] = zlib.crc32(block, sums[path.name])
    return sums
