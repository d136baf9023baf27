"""`locate`."""

from pathlib import Path
from typing import Annotated

import typer

from emvrp.cli.options import Quiet, option
from emvrp.cli.problem import AddressOptions
from emvrp.cli.process import PARTIAL, SUCCESS
from emvrp.cli.streams import tell
from emvrp.errors import InputError


def locate(
    *,
    file: Annotated[Path, typer.Argument(metavar="TABLE", help="A table of stops with addresses.")],
    out: Annotated[Path, option("TABLE", "Write .csv, .tsv or .xlsx.")],
    given: AddressOptions,
    quiet: Quiet = False,
) -> int:
    """Find a table's addresses in a map, and write it back with coordinates.

    The exit code is 3 if some row was not found.
    """
    from emvrp.cli.progress import Bar
    from emvrp.formats.tables.stops.locating import tally
    from emvrp.intake.locating import locate_table
    from emvrp.options import Options
    from emvrp.report import located
    from emvrp.report.files import cannot_write, require_writable, write_atomically
    from emvrp.roads.progress import watching

    require_writable(out, located.SUFFIXES, [file, *given.files()])
    with Bar(quiet) as bar, watching(bar.show):
        table = locate_table(file, Options(**given.given()))
    for message in (*table.notices, *table.failures):
        tell(message)
    try:
        write_atomically(out, located.render(table, out.suffix.lower()))
    except OSError as error:
        raise InputError(cannot_write(out, error.strerror or str(error))) from None
    if not quiet:
        tell(f"{out}: {tally(table.locations)}", "wrote")
    return PARTIAL if table.failures else SUCCESS
