"""Writing a file whole or not at all, and never over an input."""

import os
import shutil
import uuid
from collections.abc import Collection, Iterable
from pathlib import Path

from emvrp.errors import InputError
from emvrp.messages import FileName, Message


def cannot_write(path: Path | str, cause: object) -> Message:
    return Message("cannot-write", "cannot write {}: {}", FileName(str(path)), cause)


def require_writable(path: Path, suffixes: Collection[str], inputs: Iterable[Path] = ()) -> None:
    """Refuse a path whose format is unknown, that cannot be written, or that leads to one of the inputs."""
    try:
        cause = _obstacle(path, suffixes, inputs)
    except OSError as error:
        cause = error.strerror
    if cause:
        raise InputError(cannot_write(path, cause))


def _obstacle(path: Path, suffixes: Collection[str], inputs: Iterable[Path]) -> str | None:
    target = Path(os.path.realpath(path))
    if target.exists():
        for source in inputs:
            if source.exists() and target.samefile(source):
                return f"that would overwrite the input {source}"
        if target.is_dir():
            return "it is a folder"
        if not os.access(target, os.W_OK):
            return "it is read-only"
    if path.suffix.lower() not in suffixes:
        return f"the extension picks the format, and must be one of {' '.join(suffixes)}"
    if not target.parent.is_dir():
        return f"there is no folder {target.parent}"
    if not _is_stream(target):
        # On Windows, tempfile would try a forbidden folder again under two billion other names.
        probe = _draft_beside(target)
        probe.open("xb").close()
        probe.unlink()
    return None


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".emvrp-{uuid.uuid4().hex}.tmp")


def _is_stream(target: Path) -> bool:
    """A pipe or a device, which takes bytes but must not be replaced."""
    return target.exists() and not target.is_file()


def write_atomically(path: Path, content: str | bytes) -> None:
    """Readers see the old file or the whole new one. A link keeps pointing where it did."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    if _is_stream(target):
        target.write_bytes(data)
        return
    draft = _draft_beside(target)
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
