"""All that is wrong with a file, so that one run reports it."""

from collections.abc import Iterator
from contextlib import contextmanager

from emvrp.errors import InputError
from emvrp.messages import Message


class Faults:
    """As a context, it raises what it has gathered, together with any InputError that ends the work early."""

    def __init__(self) -> None:
        self._rows: dict[Message, int] = {}

    def __len__(self) -> int:
        return len(self._rows)

    def __enter__(self) -> "Faults":
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if isinstance(error, InputError):
            self.add(error)
        if self and (error is None or isinstance(error, InputError)):
            raise InputError.listing(sorted(self._rows, key=self._rows.__getitem__)) from None

    def add(self, fault: Message | InputError, row: int = 0) -> None:
        """The faults are listed in the order of their `row`."""
        for message in fault.messages if isinstance(fault, InputError) else [fault]:
            self._rows.setdefault(message, row)

    @contextmanager
    def noted(self, row: int = 0) -> Iterator[None]:
        """Gather an InputError that is raised inside, and go on after the block."""
        try:
            yield
        except InputError as error:
            self.add(error, row)
