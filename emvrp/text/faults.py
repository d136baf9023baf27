"""All that is wrong with a file, so that one run reports it."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager

from emvrp.errors import MOST_LISTED, InputError
from emvrp.messages import Heading, Message, Phrase, RowNumber, Some, Stop, joined

FEW = 3  # different values that are each shown, though they are wrong in the same way


class Faults:
    """As a context, it raises what it has gathered, together with any InputError that ends the work early."""

    def __init__(self) -> None:
        self._rows: dict[Message, int] = {}
        self._apart: set[Message] = set()

    def __len__(self) -> int:
        return len(self._rows)

    def __enter__(self) -> "Faults":
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if isinstance(error, InputError):
            self.add(error)
        if self and (error is None or isinstance(error, InputError)):
            faults = sorted(self._rows, key=self._rows.__getitem__)
            raise InputError.listing([*_by_cause(faults, self._apart)]) from None

    def add(self, fault: Message | InputError, row: int = 0) -> None:
        """The faults are listed in the order of their `row`."""
        for message in fault.messages if isinstance(fault, InputError) else [fault]:
            self._rows.setdefault(message, row)

    def add_apart(self, fault: Message, row: int) -> None:
        """One that needs a remedy of its own, and so is never summed up with others like it."""
        self.add(fault, row)
        self._apart.add(fault)

    @contextmanager
    def noted(self, row: int = 0) -> Iterator[None]:
        """Gather an InputError that is raised inside, and go on after the block."""
        try:
            yield
        except InputError as error:
            self.add(error, row)


def name_rows(numbers: Sequence[int], most: int = 10) -> Phrase:
    return Phrase("{} {}", "row" if len(numbers) == 1 else "rows", Some(map(RowNumber, numbers), most))


def _by_cause(faults: list[Message], apart: set[Message]) -> Iterator[Message]:
    """One message for each cause: the first fault, and the other places that have the same."""
    alike: dict[Hashable, list[Message]] = defaultdict(list)
    for fault in faults:
        may_merge = (fault.places or fault.row is not None) and fault not in apart
        alike[(fault.code, fault.template, fault.column) if may_merge else fault].append(fault)
    # Columns that fail in the same rows, as a latitude and a longitude do, have one cause too.
    causes: dict[Hashable, list[list[Message]]] = defaultdict(list)
    for group in alike.values():
        first = group[0]
        if len(group) > FEW or first.option or all(fault.values == first.values for fault in group):
            is_in_cells = first.row is not None and first.column is not None
            causes[(first.code, *(fault.row for fault in group)) if is_in_cells else first].append(group)
        else:
            causes |= {fault: [[fault]] for fault in group}
    merged = {groups[0][0]: _likewise(groups) for groups in causes.values()}
    return (merged[fault] for fault in faults if fault in merged)


def _likewise(groups: list[list[Message]]) -> Message:
    """Each group is one column's, and they are in the same rows."""
    (message, *others), columns = groups[0], [Heading(group[0].column or "") for group in groups[1:]]
    rows = [
        *dict.fromkeys(fault.row for fault in others if fault.row is not None and fault.row != message.row)
    ]
    places = [Phrase("under {!q}", Some(columns))] if columns else []
    if rows:
        places.append(Phrase("in {}", name_rows(rows, MOST_LISTED)))
    elif others:
        places.append(
            Phrase("{}", Some((Phrase("{}", joined(": ", fault.places)) for fault in others), MOST_LISTED))
        )
    if places:
        message = message.then(" (likewise {})", joined(", and ", places))
    return message.about(*(Stop(stop) for fault in others for stop in fault.stops))
