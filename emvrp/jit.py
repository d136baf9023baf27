"""The decorators with which kernels and their helpers are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.extending import overload

from emvrp.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


class _HelperLibrary(JITCodeLibrary):
    """A helper's code, which is optimised and assembled only as a part of the kernels that call it.

    Numba would do both again at each level of calls, for all that lies below. That took half of the compilation.
    """

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()  # what callers link
        for module in (self._shared_module, self._final_module):
            for function in module.functions:
                if not function.is_declaration and function.linkage == function.linkage.external:
                    function.linkage = "linkonce_odr"  # so that it is dropped where nothing calls it
        super()._optimize_final_module()


class _HelperCompiler(Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing, target, _HelperLibrary(target.codegen(), "helper"), *rest)


_HELPER = {"no_cpython_wrapper": True, "pipeline_class": _HelperCompiler}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It may not allocate or return an array.

    That rule lets Numba drop reference counting, which otherwise costs more than a move's arithmetic.
    """
    compiled: Any = _compile(function)
    compiled._cache = KernelCache(function)
    return compiled


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. Without a wrapper for Python it compiles much sooner."""
    return _compile(function, **_HELPER)


def folding(function: Function) -> Function:
    """An inline helper whose terms fall away where a caller passes a constant 0. It must never meet a NaN."""
    return _compile(function, **_HELPER, forceinline=True, fastmath={"nnan", "nsz"})


def inline(function: Function) -> Function:
    """A helper on a hot path, merged into its callers so that its arguments cost nothing."""
    return _compile(function, **_HELPER, forceinline=True)


def by_type(choose: Callable[[Any], Function]) -> Function:
    """An inline helper that is whichever one `choose` picks for the Numba type of its first argument.

    The choice is made as the caller compiles, so the other helpers cost it no time, then or later.
    """

    def stand_in(*_: Any) -> None:
        raise NotImplementedError("only kernels can call this")

    options = _OPTIONS | _HELPER | {"forceinline": True}
    overload(stand_in, jit_options=options, strict=False)(lambda *types: cast(Any, choose(types[0])).py_func)
    return cast(Function, stand_in)


def _compile(function: Function, **options: object) -> Function:
    return cast(Function, numba.njit(**_OPTIONS, **options)(function))


@inline
def unsigned(index: int) -> int:
    """The same index, which the compiler now knows does not count from the end. That spares each look-up a test."""
    return np.int64(np.uint32(index))  # type: ignore[return-value]
