"""The one error that emvrp raises on purpose."""

from collections.abc import Sequence

from emvrp.messages import Message, Spelling, as_argument, as_flag

MOST_LISTED = 50
NEXT_LINE = "\n  "


class InputError(ValueError):
    """A file, an option or an argument cannot be used. `messages` gives each fault's place and cause.

    It takes what a `Message` takes, or a message, or a finished text. `str` words it with the library's
    arguments, and `args[0]` with the terminal's flags.
    """

    def __init__(self, cause: object = "", template: str | None = None, /, *values: object) -> None:
        if template is not None:
            cause = Message(str(cause), template, *values)
        self.message = cause if isinstance(cause, Message) else Message.plain(cause)
        self._faults: Sequence[Message] = ()  # if there are several, `message` only counts them
        super().__init__(self.message.word(as_flag))

    @classmethod
    def listing(cls, faults: Sequence[Message]) -> "InputError":
        if len(faults) == 1:
            return cls(faults[0])
        return cls("several-faults", "{:,} faults:", len(faults))._over(faults)

    def __str__(self) -> str:
        return NEXT_LINE.join(self.lines())

    @property
    def messages(self) -> tuple[Message, ...]:
        """One for each cause, even if the text lists only the first of them."""
        return tuple(fault.at(*self.message.places) for fault in self._faults) or (self.message,)

    def at(self, *places: object) -> "InputError":
        """The same error within these places."""
        return InputError(self.message.at(*places))._over(self._faults)

    def lines(self, spell: Spelling = as_argument) -> list[str]:
        lines = [message.word(spell) for message in (self.message, *self._faults[:MOST_LISTED])]
        rest = len(self._faults) - MOST_LISTED
        return [*lines, f"and {rest:,} more"] if rest > 0 else lines

    def _over(self, faults: Sequence[Message]) -> "InputError":
        if faults:
            self._faults = faults
            self.args = (NEXT_LINE.join(self.lines(as_flag)),)
        return self
