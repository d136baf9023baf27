"""Where work is kept from one run to the next."""

import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def kept_folder(name: str) -> Path | None:
    """A folder of this name in the first cache that is writable, or None if none is."""
    for root in _cache_roots():
        folder = root / name
        with suppress(OSError):
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Cached code is executed, so a folder that another user made is not to be trusted.
            if not hasattr(os, "getuid") or root.stat().st_uid == os.getuid():
                folder.mkdir(exist_ok=True)
                replace_file(folder / "writable", b"")
                return folder
    return None


def _cache_roots() -> Iterator[Path]:
    if chosen := os.environ.get("EMVRP_CACHE_DIR"):
        yield Path(chosen)
    with suppress(RuntimeError):  # no home folder
        caches = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
        yield Path(caches) / "emvrp"
    with suppress(FileNotFoundError):  # no writable temporary folder
        yield Path(tempfile.gettempdir()) / f"emvrp-{os.getuid() if hasattr(os, 'getuid') else 'cache'}"


def replace_file(path: Path, content: bytes) -> None:
    """Write the file so that no reader sees a part of it."""
    draft = path.with_name(f"{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
