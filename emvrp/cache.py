"""Compiled kernels on disk."""

import hashlib
import os
import pickle
import secrets
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, compiler, serialize

from emvrp.version import __version__

_PACKAGE = Path(__file__).parent
_DIGEST_BYTES = hashlib.sha256().digest_size


class KernelCache(caching.NullCache):
    """One file with a checksum for each signature of a kernel. A damaged file counts as missing.

    Numba's own cache shares an index between signatures, which processes that compile side by side can corrupt.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.name = f"{function.__module__}.{function.__qualname__}"
        self.subpackage = function.__module__.split(".")[1]

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        if path := self._path(signature, context.codegen()):
            with suppress(OSError):
                content = path.read_bytes()
                digest, payload = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
                if digest == hashlib.sha256(payload).digest():
                    return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if (path := self._path(signature, compiled.codegen)) and not compiled.library.has_dynamic_globals:
            payload = serialize.dumps(compiled._reduce())
            with suppress(OSError):  # a full disk only costs the next run its time
                _replace(path, hashlib.sha256(payload).digest() + payload)

    def _path(self, signature: Any, codegen: Any) -> Path | None:
        folder = cache_folder(self.subpackage)
        key = hashlib.sha256(f"{[*map(str, signature)]} {codegen.magic_tuple()}".encode()).hexdigest()
        return folder and folder / f"{self.name}-{key[:16]}.nbc"


def is_marked(subpackage: str, name: str) -> bool:
    """Whether this set of the subpackage's kernels has been compiled before."""
    folder = cache_folder(subpackage)
    return folder is not None and (folder / name).exists()


def mark(subpackage: str, name: str) -> None:
    if folder := cache_folder(subpackage):
        with suppress(OSError):
            (folder / name).touch()


@cache
def cache_folder(subpackage: str) -> Path | None:
    """Where a subpackage's compiled kernels are kept, or None if nowhere is writable.

    A kernel holds copies of its callees and their constants, so the folder is named for all of their sources.
    """
    digest = hashlib.sha256(
        f"{__version__} {sys.version} {numba.__version__} {numba.config.BOUNDSCHECK}".encode()
    )
    for path in [_PACKAGE / "jit.py", *sorted((_PACKAGE / subpackage).rglob("*.py"))]:
        if b"emvrp.jit" in (source := path.read_bytes()) or path.name in ("jit.py", "params.py"):
            digest.update(source)
    for root in _cache_roots():
        folder = root / f"{subpackage}-{digest.hexdigest()[:16]}"
        with suppress(OSError):
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Cached code is executed, so a folder that another user made is not to be trusted.
            if not hasattr(os, "getuid") or root.stat().st_uid == os.getuid():
                folder.mkdir(exist_ok=True)
                _replace(folder / "writable", b"")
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


def _replace(path: Path, content: bytes) -> None:
    """Write the file so that no reader sees a part of it."""
    draft = path.with_name(f"{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
