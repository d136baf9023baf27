"""From a path or a file object to text, and from an error to the place that caused it."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, TypeGuard, cast

from emvrp.errors import InputError
from emvrp.messages import Message, Option
from emvrp.messages import quote as quote

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
NOT_TEXT = re.compile("[\0\ud800-\udfff]")
BLOCK = 1 << 20

FilePath = str | os.PathLike[str]
Readable = FilePath | IO[Any]


@contextmanager
def located(place: object) -> Iterator[None]:
    """Give any InputError raised inside this place: a `FileName`, an `Option` or a `Phrase`."""
    try:
        yield
    except InputError as error:
        raise error.at(place) from None


def is_path(value: object) -> TypeGuard[FilePath]:
    return isinstance(value, str | os.PathLike)


def is_file(value: object) -> TypeGuard[Readable]:
    """A path, or a file object."""
    return is_path(value) or callable(getattr(value, "read", None))


def file_name(source: object) -> str:
    """A path, or a file object's name. Blank for anything else."""
    name = getattr(source, "name", None) if is_file(source) and not is_path(source) else source
    return os.fsdecode(name) if is_path(name) else ""


def read_bytes(source: Readable, limit: int) -> bytes:
    """A file object is read from where it stands, and is left open."""
    try:
        if not is_path(source):
            return _drain(cast(IO[Any], source), limit)
        require_within(Path(source).stat().st_size, limit)
        with Path(source).open("rb") as file:
            return _drain(file, limit)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError("unreadable-file", "cannot read the file: {}", cause) from None


def require_within(size: int, limit: int) -> None:
    if size > limit:
        raise InputError("too-large", "the file is larger than the limit of {} MB", limit // 10**6)


def _drain(file: IO[Any], limit: int) -> bytes:
    """A pipe states no size, so what arrives is counted. Text gets a byte-order mark, which outranks any encoding."""
    data, mark = bytearray(), b""
    while block := file.read(BLOCK):
        if isinstance(block, str):
            block, mark = block.encode(errors="surrogatepass"), codecs.BOM_UTF8
        data += block
        require_within(len(data), limit)
    return mark + data


def decode(data: bytes, encoding: str | None, notices: list[Message]) -> str:
    """Text with plain line ends. A byte-order mark outranks `encoding`, which outranks a guess."""
    marked = next((name for mark, name in BYTE_ORDER_MARKS if data.startswith(mark)), None)
    stated = marked or encoding or _unmarked_utf16(data)
    try:
        text = data.decode(stated or "utf-8")
    except LookupError:
        raise InputError(
            "unknown-encoding", "{} is not a known text encoding", Option("encoding", str(encoding))
        ) from None
    except ValueError:
        if stated:
            raise InputError("wrong-encoding", "the file is not valid {} text", stated) from None
        text = data.decode("cp1252", errors="replace")
        notices.append(
            Message(
                "assumed-encoding",
                "the file is not UTF-8 and was read as Windows-1252; if names look wrong, use {encoding}",
            )
        )
    if "\0" in text or (stated and NOT_TEXT.search(text)):
        raise InputError("not-text", "this is not a text file")
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")
    if not text or text.isspace():
        raise InputError("empty-file", "the file is empty")
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    """The encoding, if it is UTF-16 without a mark: its digits and separators have a zero for every other byte."""
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) <= len(head) / 8:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
