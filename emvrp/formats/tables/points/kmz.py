"""KMZ: a zip archive of a KML file, and of the layers that it links to."""

import posixpath
from io import BytesIO
from urllib.parse import unquote
from zipfile import ZipFile

from emvrp.errors import InputError
from emvrp.limits import MAX_TABLE_BYTES
from emvrp.text.files import require_within


def unzipped(data: bytes) -> dict[str, bytes]:
    """The KML files by name, the main one first. There are none if this is no such archive."""
    if not data.startswith(b"PK"):
        return {}
    try:
        with ZipFile(BytesIO(data)) as archive:
            members = [each for each in archive.infolist() if each.filename.lower().endswith(".kml")]
            require_within(sum(each.file_size for each in members), MAX_TABLE_BYTES)
            files = {}
            for member in sorted(members, key=lambda each: each.filename.count("/")):
                with archive.open(member) as file:
                    files[member.filename] = file.read(member.file_size)
            return files
    except InputError:
        raise
    except Exception:  # of many kinds; the reader of workbooks will say that the archive is damaged
        return {}


def take_linked(files: dict[str, bytes], link: str) -> bytes:
    """The file that a link names. Each is given once, so links cannot form a loop, and nothing is fetched."""
    if (name := posixpath.normpath(unquote(link))) not in files:
        raise InputError(
            "network-link",
            "the file links to places that are kept in {!q}: export it without network links",
            link,
        )
    return files.pop(name)
