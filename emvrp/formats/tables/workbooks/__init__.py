"""The worksheets of an xlsx, xls or ods workbook, within limits on how much it may unpack to."""

from io import BytesIO
from zipfile import ZipFile

from emvrp.errors import InputError
from emvrp.formats.tables.workbooks import ods, xlsx
from emvrp.formats.tables.workbooks.book import Book, Worksheet
from emvrp.limits import MAX_UNPACKED_BYTES
from emvrp.messages import Some

# Worksheets shrink about tenfold. One that shrinks far more is filler, which takes minutes to parse.
MOST_COMPRESSION = 100


def worksheets(data: bytes, title: str | None) -> list[Worksheet]:
    """The visible worksheets, or the one named. A formula gives the value that was saved with it."""
    book = Book(title)
    try:
        if data.startswith(b"PK"):
            _read_archive(data, book)
        else:
            from emvrp.formats.tables.workbooks import xls

            xls.read(data, book)
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and xlrd each raise errors of many kinds
        raise InputError(
            "damaged-file", "this is not a workbook, or it is damaged or has a password ({!q})", error
        ) from None
    if title is not None and not book.sheets:
        raise InputError("unknown-sheet", "there is no sheet {!q}, only {!q}", title, Some(book.titles))
    return book.sheets


def _read_archive(data: bytes, book: Book) -> None:
    """zipfile never unpacks more than a member declares, so the declared sizes can be trusted."""
    with ZipFile(BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limit = min(MAX_UNPACKED_BYTES, max(MOST_COMPRESSION * len(data), MAX_UNPACKED_BYTES // 10))
        if unpacked > limit:
            raise InputError(
                "too-large",
                "the workbook unpacks to {:,} MB, above the limit of {} MB for a file of its size: "
                "save the table as CSV",
                unpacked // 10**6,
                limit // 10**6,
            )
        (ods if ods.CONTENT in archive.namelist() else xlsx).read(archive, book)
