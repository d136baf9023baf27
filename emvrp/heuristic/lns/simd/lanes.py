"""Sixteen numbers that kernels treat as one. LLVM maps them to whatever vector registers the processor has.

Lanes hold single-precision numbers, 32-bit integers or truths. In `+`, `-`, `*`, `<`, `==` and `where`, a plain number
stands for itself in every lane. Numba's own vectoriser needs long loops, and a route is a short one.
"""

import operator
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from emvrp.jit import inline

WIDTH = 16
Lanes = Any  # only compiled code ever holds them
Emitter = Callable[..., Any]

_BIT, _INT, _FLOAT = ir.IntType(1), ir.IntType(32), ir.FloatType()
_ELEMENTS = {types.boolean: _BIT, types.int32: _INT, types.float32: _FLOAT}


class _Vector(types.Type):
    def __init__(self, dtype: types.Type) -> None:
        self.dtype = dtype
        super().__init__(f"{WIDTH} x {dtype}")


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(_ELEMENTS[kind.dtype], WIDTH))


def _vector_among(*kinds: types.Type) -> _Vector | None:
    """The last of them that is one."""
    return next((kind for kind in reversed(kinds) if isinstance(kind, _Vector)), None)


def _integers(values: Iterable[int]) -> ir.Constant:
    return ir.VectorType(_INT, WIDTH)(list(values))


def _lower(emit: Emitter, spreading: bool, context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Hand `emit` each array as the address of its data and, if `spreading`, each number as lanes."""
    vector, arguments = _vector_among(signature.return_type, *signature.args), []
    for kind, value in zip(signature.args, values, strict=True):
        if isinstance(kind, types.Array):
            value = context.make_array(kind)(context, builder, value).data
        elif spreading and vector and isinstance(kind, types.Number):
            value = context.cast(builder, value, kind, vector.dtype)
            value = builder.insert_element(context.get_constant_null(vector), value, _INT(0))
            value = builder.shuffle_vector(value, value, _integers([0] * WIDTH))
        arguments.append(value)
    return emit(builder, *arguments) or context.get_dummy_value()


def _primitive(returns: Emitter, *, spreading: bool = False) -> Callable[[Emitter], Emitter]:
    """Let kernels call a function that emits LLVM code. `returns` gives its result's type from its arguments'."""

    def register(emit: Emitter) -> Emitter:
        type_callable(emit)(lambda _: returns)
        lower_builtin(emit, types.VarArg(types.Any))(partial(_lower, emit, spreading))
        return emit

    return register


def _operator(symbol: Any, on_reals: Emitter, on_integers: Emitter, result: _Vector | None = None) -> None:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        return (on_reals if a.type.element == _FLOAT else on_integers)(builder, lhs=a, rhs=b)

    type_callable(symbol)(lambda _: lambda a, b: (vector := _vector_among(a, b)) and (result or vector))
    for pair in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
        lower_builtin(symbol, *pair)(partial(_lower, emit, True))


for _symbol, _name in ((operator.add, "add"), (operator.sub, "sub"), (operator.mul, "mul")):
    _fused = partial(getattr(ir.IRBuilder, f"f{_name}"), flags=["contract"])
    _operator(_symbol, _fused, getattr(ir.IRBuilder, _name))
for _symbol, _name in ((operator.lt, "<"), (operator.eq, "=="), (operator.ne, "!=")):
    _tests = (partial(test, cmpop=_name) for test in (ir.IRBuilder.fcmp_ordered, ir.IRBuilder.icmp_signed))
    _operator(_symbol, next(_tests), next(_tests), _Vector(types.boolean))


@_primitive(lambda: _Vector(types.int32))
def lane_numbers(builder: Any) -> Any:
    return _integers(range(WIDTH))


@_primitive(lambda n: _Vector(types.float32 if isinstance(n, types.Float) else types.int32), spreading=True)
def spread(builder: Any, number: Any) -> Any:
    return number


@_primitive(lambda truths, a, b: _vector_among(a, b), spreading=True)
def where(builder: Any, truths: Any, a: Any, b: Any) -> Any:
    return builder.select(truths, a, b)


@_primitive(lambda lanes, index: lanes.dtype)
def lane(builder: Any, lanes: Any, index: Any) -> Any:
    return builder.extract_element(lanes, index)


@_primitive(lambda before, lanes: lanes)
def shifted(builder: Any, before: Any, lanes: Any) -> Any:
    """The last lane of those before, and then all but the last of these."""
    return builder.shuffle_vector(before, lanes, _integers(range(WIDTH - 1, 2 * WIDTH - 1)))


@_primitive(lambda lanes: lanes)
def running_sum(builder: Any, lanes: Any) -> Any:
    for step in (1, 2, 4, 8):
        earlier = _integers(range(WIDTH - step, 2 * WIDTH - step))
        lanes = builder.fadd(lanes, builder.shuffle_vector(lanes.type(None), lanes, earlier))
    return lanes


@_primitive(lambda lanes: lanes.dtype)
def lowest(builder: Any, lanes: Any) -> Any:
    for step in (8, 4, 2, 1):
        others = builder.shuffle_vector(lanes, lanes, _integers(index ^ step for index in range(WIDTH)))
        lanes = builder.select(builder.fcmp_ordered("<", others, lanes), others, lanes)
    return builder.extract_element(lanes, _INT(0))


@_primitive(lambda truths: types.int64)
def first_true(builder: Any, truths: Any) -> Any:
    """WIDTH if none is."""
    return builder.zext(builder.cttz(builder.bitcast(truths, ir.IntType(WIDTH)), _BIT(0)), ir.IntType(64))


@_primitive(lambda truths: types.int64)
def count_true(builder: Any, truths: Any) -> Any:
    return builder.zext(builder.ctpop(builder.bitcast(truths, ir.IntType(WIDTH))), ir.IntType(64))


@_primitive(lambda array, indices: _Vector(array.dtype))
def gather(builder: Any, array: Any, indices: Any) -> Any:
    """The array's entries at these indices. Single loads are quicker here than the processor's own gather."""
    lanes = ir.VectorType(array.type.pointee, WIDTH)(None)
    for k in map(_INT, range(WIDTH)):
        index = builder.zext(builder.extract_element(indices, k), ir.IntType(64))
        lanes = builder.insert_element(lanes, builder.load(builder.gep(array, [index])), k)
    return lanes


def _address(builder: Any, array: Any, start: Any) -> Any:
    return builder.bitcast(builder.gep(array, [start]), ir.VectorType(array.type.pointee, WIDTH).as_pointer())


@_primitive(lambda array, start: _Vector(array.dtype))
def _load(builder: Any, array: Any, start: Any) -> Any:
    return builder.load(_address(builder, array, start), align=4)


@_primitive(lambda array, start, lanes: types.none)
def _store(builder: Any, array: Any, start: Any, lanes: Any) -> None:
    builder.store(lanes, _address(builder, array, start), align=4)


@inline
def read(array: np.ndarray, start: int) -> Lanes:
    _ = array[start + WIDTH - 1]  # for a build with bounds checks to see; any other drops it
    return _load(array, start)


@inline
def write(array: np.ndarray, start: int, lanes: Lanes) -> None:
    _ = array[start + WIDTH - 1]
    _store(array, start, lanes)


@inline
def minimum(a: Lanes, b: Lanes) -> Lanes:
    return where(a < b, a, b)
