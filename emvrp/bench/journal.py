"""The finished runs, a line of JSON each, kept so that a kill at any moment loses none of them."""

import json
import os
import sys
from pathlib import Path
from typing import Self

from emvrp.bench.trials import Record
from emvrp.errors import InputError
from emvrp.messages import FileName, RowNumber

_LINE_START = b'{"key": '


class Journal:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.records: dict[str, Record] = {}

    def __enter__(self) -> Self:
        self._file = self.path.open("a+b")
        try:
            self._lock()
            self._load()
        except BaseException:
            self._file.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def add(self, record: Record) -> None:
        self._file.write(json.dumps(record).encode() + b"\n")
        self._file.flush()
        os.fsync(self._file.fileno())
        self.records[record["key"]] = record

    def _lock(self) -> None:
        if sys.platform == "win32":
            return
        import fcntl

        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                "file-in-use",
                "{} is in use by another run: choose another with {runs}",
                FileName(str(self.path)),
            ) from None

    def _load(self) -> None:
        self._file.seek(0)
        for number, line in enumerate(self._file, 1):
            if not line.endswith(b"\n") and _LINE_START.startswith(line[: len(_LINE_START)]):
                # A kill cut this line short, so its run will be done again.
                self._file.truncate(self._file.tell() - len(line))
                return
            try:
                record = json.loads(line)
                self.records[record["key"]] = record
            except (ValueError, TypeError, KeyError, RecursionError):
                raise InputError(
                    "damaged-file",
                    "{}: line {} is not a saved run",
                    FileName(str(self.path)),
                    RowNumber(number),
                ) from None
