"""Vectors of doubles for numba, used as exact integers: one prime in each lane.

LLVM maps a vector to the widest registers that the machine has. No operation here rounds an integer below 2^53,
and the one product that can be larger is split by a fused multiply-add into two exact halves.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from dedsum.backend.residue.primes import LANES

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_LANE_INDICES = ir.VectorType(ir.IntType(32), LANES)
_ROUNDER = ir.Constant(_VECTOR, [1.5 * 2**52] * LANES)
"""Adding this and taking it away rounds to the nearest integer."""


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))
_LANES = _LanesType()

_Generated = tuple[Any, Callable[..., Any]]


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [index])


def _fma(builder: Any, a: Any, b: Any, c: Any) -> Any:
    kind = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.fma.v{LANES}f64"), [a, b, c])


def _remainder(builder: Any, x: Any, primes: Any, reciprocals: Any) -> Any:
    quotient = builder.fsub(_fma(builder, x, reciprocals, _ROUNDER), _ROUNDER)
    return _fma(builder, builder.fneg(quotient), primes, x)


def _load(_: Any, array: Any, row: Any) -> _Generated:
    """A row of a contiguous array that is LANES wide."""
    return _LANES(array, row), lambda c, b, s, a: b.load(_address(c, b, s, a), align=8)


def _store(_: Any, array: Any, row: Any, value: Any) -> _Generated:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return types.none(array, row, value), generate


def _spread(_: Any, scalar: Any) -> _Generated:
    """The same number in every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(ir.Constant(_VECTOR, None), arguments[0], ir.Constant(ir.IntType(32), 0))
        return builder.shuffle_vector(first, first, ir.Constant(_LANE_INDICES, None))

    return _LANES(types.float64), generate


def _multiply_add(_: Any, a: Any, b: Any, c: Any) -> _Generated:
    """a b + c, which must be below 2^53 in size."""
    return _LANES(a, b, c), lambda context, builder, signature, arguments: _fma(builder, *arguments)


def _subtract(_: Any, a: Any, b: Any) -> _Generated:
    return _LANES(a, b), lambda context, builder, signature, arguments: builder.fsub(*arguments)


def _remainder_of(_: Any, x: Any, primes: Any, reciprocals: Any) -> _Generated:
    """A residue of size at most p / 2 + 1, for x below 2^53."""
    return _LANES(x, primes, reciprocals), lambda context, builder, signature, arguments: _remainder(
        builder, *arguments
    )


def _multiply(_: Any, a: Any, b: Any, primes: Any, reciprocals: Any) -> _Generated:
    """A residue of a b of size at most p / 2 + p / 8, for a and b of size at most p < 2^49."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        high = builder.fmul(*arguments[:2])
        low = _fma(builder, arguments[0], arguments[1], builder.fneg(high))
        return builder.fadd(_remainder(builder, high, *arguments[2:]), low)

    return _LANES(a, b, primes, reciprocals), generate


load, store, spread = intrinsic(_load), intrinsic(_store), intrinsic(_spread)
multiply_add, subtract = intrinsic(_multiply_add), intrinsic(_subtract)
remainder, multiply = intrinsic(_remainder_of), intrinsic(_multiply)
