"""The one way that kernels are compiled and cached."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It may not allocate or return an array.

    That rule lets Numba drop reference counting, which otherwise costs more than a move's arithmetic.
    """
    folder = cache_folder(function.__module__.split(".")[1])
    # Numba reads this setting as it decorates, and other packages must keep theirs.
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return _compile(function, cache=folder is not None)
    finally:
        numba.config.CACHE_DIR = previous


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. Without a wrapper for Python it compiles much sooner."""
    return _compile(function, no_cpython_wrapper=True)


def folding(function: Function) -> Function:
    """An inline helper whose terms fall away where a caller passes a constant 0. It must never meet a NaN."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True, fastmath={"nnan", "nsz"})


def inline(function: Function) -> Function:
    """A helper on a hot path, merged into its callers so that its arguments cost nothing."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def by_type(choose: Callable[[Any], Function]) -> Function:
    """An inline helper that is whichever one `choose` picks for the Numba type of its first argument.

    The choice is made as the caller compiles, so the other helpers cost it no time, then or later.
    """

    def stand_in(*_: Any) -> None:
        raise NotImplementedError("only kernels can call this")

    options = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": True}
    overload(stand_in, jit_options=options, strict=False)(lambda *types: cast(Any, choose(types[0])).py_func)
    return cast(Function, stand_in)


def _compile(function: Function, **options: object) -> Function:
    return cast(Function, numba.njit(**_OPTIONS, **options)(function))


@inline
def unsigned(index: int) -> int:
    """The same index, which the compiler now knows does not count from the end. That spares each look-up a test."""
    return np.int64(np.uint32(index))  # type: ignore[return-value]


def is_cached(subpackage: str, variant: str = "complete") -> bool:
    """Whether this set of the subpackage's kernels has been compiled before."""
    folder = cache_folder(subpackage)
    return folder is not None and (folder / variant).exists()


def mark_cached(subpackage: str, variant: str = "complete") -> None:
    if folder := cache_folder(subpackage):
        with suppress(OSError):
            (folder / variant).touch()


@cache
def cache_folder(subpackage: str) -> Path | None:
    """Where a subpackage's compiled kernels are kept, or None if nowhere is writable.

    Numba misses changes to a callee in another file, so the folder is named for all of the kernels' sources.
    """
    digest = hashlib.sha256(
        f"{_PACKAGE} {sys.version} {numba.__version__} {numba.config.BOUNDSCHECK}".encode()
    )
    for path in [Path(__file__), *sorted((_PACKAGE / subpackage).rglob("*.py"))]:
        if b"emvrp.jit" in (source := path.read_bytes()):
            digest.update(source)
    for root in _cache_roots():
        folder = root / f"{subpackage}-{digest.hexdigest()[:16]}"
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Cached code is executed, so a folder that another user made is not to be trusted.
            if hasattr(os, "getuid") and root.stat().st_uid != os.getuid():
                continue
            folder.mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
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
