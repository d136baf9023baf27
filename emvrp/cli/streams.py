"""Standard output for results and standard error for the rest, whatever their encoding or state."""

import codecs
import io
import json
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from itertools import takewhile
from typing import TextIO

from emvrp.errors import NEXT_LINE, InputError
from emvrp.messages import Message, as_flag

_PLAIN = {"×": "x", "·": "-", "−": "-", "–": "-", "’": "'", "…": "..."}
_said = False  # whether standard output holds a result


def prepare() -> None:
    """Make characters that a stream cannot encode print as escapes, or as their plain look-alikes."""
    codecs.register_error("emvrp", _respell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="emvrp")


def _respell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = error.object[error.start : error.end]
    return "".join(_PLAIN.get(letter) or ascii(letter)[1:-1] for letter in letters), error.end


def say(text: str) -> None:
    """Print a result. A reader that has gone, as after `| head`, is no error."""
    global _said
    _said = True
    with suppress(BrokenPipeError):
        _send(sys.stdout, text)


def say_refused(messages: Iterable[Message]) -> None:
    """Print the object for bad input, if JSON was asked for and no result has been printed.

    It looks at the arguments as typed, since it may be they that could not be parsed.
    """
    if not _said and "--json" in takewhile("--".__ne__, sys.argv):
        refusal = {"status": "error", "messages": [message.to_dict() for message in messages]}
        with suppress(OSError):
            say(json.dumps(refusal, default=str) + "\n")


def tell(message: object, kind: str = "note") -> None:
    """Print a notice or an error, with its options as flags."""
    from emvrp.report.text import printable

    if isinstance(message, InputError):
        lines = message.lines(as_flag)
    else:
        lines = [message.word(as_flag) if isinstance(message, Message) else str(message)]
    text = NEXT_LINE.join(map(printable, lines))
    with suppress(OSError):
        _send(sys.stderr, f"{kind}: {text}\n")


def _send(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError:
        # What is left in the buffer would fail again, and loudly, as Python exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise
