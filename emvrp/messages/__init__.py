"""Notices, causes and errors as data. Nothing here imports NumPy, so that --help stays quick."""

from emvrp.messages.message import Message, Phrase, messages_behind
from emvrp.messages.options import Option, Spelling, Word, as_argument, as_flag, column_option, flag
from emvrp.messages.values import FileName, Heading, RouteNumber, RowNumber, Some, Stop, joined, quote

__all__ = [
    "FileName",
    "Heading",
    "Message",
    "Option",
    "Phrase",
    "RouteNumber",
    "RowNumber",
    "Some",
    "Spelling",
    "Stop",
    "Word",
    "as_argument",
    "as_flag",
    "column_option",
    "flag",
    "joined",
    "messages_behind",
    "quote",
]
