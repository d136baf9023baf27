"""The decorators with which kernels and their helpers are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload

from emvrp.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It may not allocate or return an array.

    That rule lets Numba drop reference counting, which otherwise costs more than a move's arithmetic.
    """
    compiled: Any = _compile(function)
    compiled._cache = KernelCache(function)
    return compiled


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
