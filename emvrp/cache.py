"""Compiled kernels on disk."""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, compiler, serialize

from emvrp.folders import kept_folder, replace_file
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
                replace_file(path, hashlib.sha256(payload).digest() + payload)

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
    return kept_folder(f"{subpackage}-{digest.hexdigest()[:16]}")
