"""A numba type that holds one number for each of WIDTH replicates, in vector registers.

The compiler vectorises only an innermost loop, so sums over ages would go through memory and a
solver could not iterate. With Lanes, a kernel is written as for one replicate. Every lane meets
the same instructions, so no result depends on its place in the vector or on its neighbours.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils, codegen
from numba.extending import lower_builtin, models, register_model, type_callable

# Four registers of AVX-512 or of AVX2 keep the pipelines full. More would spill to memory.
WIDTH = 32 if "+avx512f" in codegen.get_host_cpu_features() else 16

Lanes = Any  # For annotations. Plain numbers mix with Lanes, and comparisons give a mask.

intrinsic: Any = extending.intrinsic  # Its stubs count an argument that callers do not pass.

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_FLAGS = ir.VectorType(ir.IntType(1), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
_INT32 = ir.IntType(32)


class _Vector(types.Type):
    pass


_LANES, _MASK = _Vector(f"lanes{WIDTH}"), _Vector(f"mask{WIDTH}")


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, _DOUBLES if kind == _LANES else _FLAGS)


def _repeat(builder: Any, value: Any) -> Any:
    blank = ir.VectorType(value.type, WIDTH)(None)
    first = builder.insert_element(blank, value, _INT32(0))
    return builder.shuffle_vector(first, blank, ir.VectorType(_INT32, WIDTH)(None))


def _call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


def _math(builder: Any, name: str, *values: Any) -> Any:
    return _call(builder, f"llvm.{name}.v{WIDTH}f64", _DOUBLES, *values)


def _define(function: Any, count: int, result: Any, emit: Callable[..., Any]) -> Any:
    """Let kernels call `function` on `count` values, of which at least one is a vector."""

    def typer(*kinds: Any) -> Any:
        fits = all(isinstance(kind, _Vector | types.Number) for kind in kinds)
        return result if fits and (_LANES in kinds or _MASK in kinds) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vectors = [
            value
            if isinstance(kind, _Vector)
            else _repeat(builder, context.cast(builder, value, kind, types.float64))
            for value, kind in zip(values, signature.args, strict=True)
        ]
        return emit(builder, *vectors)

    # numba reads the number of arguments from the typer's own signature.
    typers = (lambda a: typer(a), lambda a, b: typer(a, b), lambda a, b, c: typer(a, b, c))
    type_callable(function)(lambda context: typers[count - 1])
    for place in range(count):
        kinds = [types.Number] * place + [_Vector] + [types.Any] * (count - place - 1)
        lower_builtin(function, *kinds)(lower)
    return function


def _new(count: int, result: Any, emit: Callable[..., Any]) -> Any:
    return _define(lambda *values: NotImplemented, count, result, emit)


def _compare(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _choose(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(symbol, a, b), a, b)


_REST = math.log(2) / 2
_EXP_TERMS = (
    np.polynomial.Chebyshev.interpolate(np.exp, 7, [-_REST, _REST])
    .convert(kind=np.polynomial.Polynomial)
    .coef.tolist()
)


def _exp(builder: Any, x: Any) -> Any:
    """2^n x a polynomial in what is left. Good to 1e-10; x is held within ±700."""
    x = _choose("<")(builder, _choose(">")(builder, x, _DOUBLES(-700.0)), _DOUBLES(700.0))
    # Adding this rounds to a whole number, and leaves n plus the exponent's bias in the low bits.
    shift = _DOUBLES(1.5 * 2**52 + 1023)
    shifted = _math(builder, "fmuladd", x, _DOUBLES(1 / math.log(2)), shift)
    rest = _math(builder, "fmuladd", builder.fsub(shifted, shift), _DOUBLES(-math.log(2)), x)
    total = _DOUBLES(_EXP_TERMS[-1])
    for term in reversed(_EXP_TERMS[:-1]):
        total = _math(builder, "fmuladd", total, rest, _DOUBLES(term))
    power = builder.shl(builder.bitcast(shifted, _INTEGERS), _INTEGERS(52))
    return builder.fmul(total, builder.bitcast(power, _DOUBLES))


def _log(builder: Any, x: Any) -> Any:
    """n log 2 + a series in what is left. Good to 1e-15; 0 gives -709, and NaN stays NaN."""
    root_half = int(np.float64(math.sqrt(0.5)).view(np.int64))
    bits = builder.bitcast(x, _INTEGERS)
    n = builder.ashr(builder.sub(bits, _INTEGERS(root_half)), _INTEGERS(52))
    rest = builder.bitcast(builder.sub(bits, builder.shl(n, _INTEGERS(52))), _DOUBLES)
    s = builder.fdiv(builder.fsub(rest, _DOUBLES(1.0)), builder.fadd(rest, _DOUBLES(1.0)))
    square, total = builder.fmul(s, s), _DOUBLES(2 / 19)
    for power in range(17, 0, -2):
        total = _math(builder, "fmuladd", total, square, _DOUBLES(2 / power))
    twos = builder.fmul(builder.sitofp(n, _DOUBLES), _DOUBLES(math.log(2)))
    found = _math(builder, "fmuladd", total, s, twos)
    return builder.select(builder.fcmp_ordered(">=", x, _DOUBLES(0.0)), found, _DOUBLES(math.nan))


def _all(builder: Any, mask: Any) -> Any:
    return _call(builder, f"llvm.vector.reduce.and.v{WIDTH}i1", ir.IntType(1), mask)


_define(operator.add, 2, _LANES, ir.IRBuilder.fadd)
_define(operator.sub, 2, _LANES, ir.IRBuilder.fsub)
_define(operator.mul, 2, _LANES, ir.IRBuilder.fmul)
_define(operator.truediv, 2, _LANES, ir.IRBuilder.fdiv)
_define(operator.neg, 1, _LANES, ir.IRBuilder.fneg)
_define(operator.lt, 2, _MASK, _compare("<"))
_define(operator.le, 2, _MASK, _compare("<="))
_define(operator.ge, 2, _MASK, _compare(">="))
_define(operator.and_, 2, _MASK, ir.IRBuilder.and_)
_define(operator.or_, 2, _MASK, ir.IRBuilder.or_)
_define(min, 2, _LANES, _choose("<"))  # So that one helper can serve numbers and Lanes.
_define(max, 2, _LANES, _choose(">"))
_define(abs, 1, _LANES, lambda builder, x: _math(builder, "fabs", x))

exp = _new(1, _LANES, _exp)
log = _new(1, _LANES, _log)
sqrt = _new(1, _LANES, lambda builder, x: _math(builder, "sqrt", x))
fma = _new(3, _LANES, lambda builder, *values: _math(builder, "fmuladd", *values))  # a x b + c
minimum = _new(2, _LANES, _choose("<"))  # The second, where the first is NaN.
maximum = _new(2, _LANES, _choose(">"))
where = _new(3, _LANES, ir.IRBuilder.select)
every = _new(1, types.boolean, _all)


@intrinsic
def zeros(typing: Any) -> Any:
    """Lanes that all hold 0.0. Add a number to it to get that number in every lane."""
    return _LANES(), lambda *unused: _DOUBLES(0.0)


def aligned_empty(*shape: int) -> Any:
    """An uninitialised float64 array that begins on a 64-byte cache line, for vector loads."""
    spare = np.empty(math.prod(shape) + 7)
    skip = -spare.__array_interface__["data"][0] % 64 // 8
    return spare[skip : skip + len(spare) - 7].reshape(shape)


class _Place:
    """Where the lanes that begin at an index lie. An axis of length 1 is shared, as in NumPy."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any) -> None:
        kind, index_kind = signature.args[:2]
        array = context.make_array(kind)(context, builder, values[0])
        index = cgutils.unpack_tuple(builder, values[1])
        offset = zero = context.get_constant(types.intp, 0)
        shape = cgutils.unpack_tuple(builder, array.shape)
        for length, at, at_kind in zip(shape, index, index_kind, strict=True):
            self.is_shared = builder.icmp_signed("==", length, zero.type(1))
            at = builder.select(
                self.is_shared, zero, context.cast(builder, at, at_kind, types.intp)
            )
            offset = builder.add(builder.mul(offset, length), at)
        left = builder.sub(length, at)
        self.first = builder.gep(array.data, [offset])
        self.vector = ir.VectorType(context.get_data_type(kind.dtype), WIDTH)
        self.pointer = builder.bitcast(self.first, self.vector.as_pointer())
        self.align = kind.dtype.bitwidth // 8
        self.suffix = f"v{WIDTH}f{kind.dtype.bitwidth}.p0"
        self.is_full = builder.icmp_signed(">=", left, zero.type(WIDTH))
        self.inside = builder.icmp_signed("<", _INTEGERS([*range(WIDTH)]), _repeat(builder, left))


def _is_addressable(array: Any, index: Any) -> bool:
    return array.layout == "C" and isinstance(array.dtype, types.Float) and len(index) == array.ndim


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """Lanes of `array[index]` and what follows it on the last axis, widened to float64.

    `array` is C-ordered floats, and `index` a tuple with an entry for each axis, not checked for
    bounds. An axis of length 1 is shared. Lanes past the end of the row repeat the first.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        place = _Place(context, builder, signature, values)
        found = cgutils.alloca_once(builder, place.vector)
        with builder.if_else(place.is_full) as (full, short):
            with full:
                builder.store(builder.load(place.pointer, align=place.align), found)
            with short:
                first = _repeat(builder, builder.load(place.first))
                builder.store(first, found)
                with builder.if_then(builder.not_(place.is_shared), likely=False):
                    name = f"llvm.masked.load.{place.suffix}"
                    how = (place.pointer, _INT32(place.align), place.inside, first)
                    builder.store(_call(builder, name, place.vector, *how), found)
        return builder.fpext(builder.load(found), _DOUBLES)

    return (_LANES(array, index), emit) if _is_addressable(array, index) else None


@intrinsic
def store(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Write `lanes` along the last axis from `array[index]`, dropping those past the row's end."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        place = _Place(context, builder, signature, values)
        vector = builder.fptrunc(values[2], place.vector)
        with builder.if_else(place.is_full, likely=True) as (full, short):
            with full:
                builder.store(vector, place.pointer, align=place.align)
            with short:
                how = (vector, place.pointer, _INT32(place.align), place.inside)
                _call(builder, f"llvm.masked.store.{place.suffix}", ir.VoidType(), *how)

    fits = _is_addressable(array, index) and array.mutable
    return (types.none(array, index, _LANES), emit) if fits else None


@intrinsic
def mark(typing: Any, flags: Any, start: Any, mask: Any) -> Any:
    """Set `flags[start + lane]` to True where `mask` holds, within the array. It clears none."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        array = context.make_array(signature.args[0])(context, builder, values[0])
        left = builder.sub(array.nitems, values[1])
        inside = builder.icmp_signed("<", _INTEGERS([*range(WIDTH)]), _repeat(builder, left))
        octets = ir.VectorType(ir.IntType(8), WIDTH)
        pointer = builder.bitcast(builder.gep(array.data, [values[1]]), octets.as_pointer())
        how = (octets(1), pointer, _INT32(1), builder.and_(values[2], inside))
        _call(builder, f"llvm.masked.store.v{WIDTH}i8.p0", ir.VoidType(), *how)

    fits = flags.layout == "C" and flags.dtype == types.boolean and flags.mutable
    return (types.none(flags, types.intp, _MASK), emit) if fits else None


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Hint that the WIDTH values after the lanes at `array[index]` be brought into the cache."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        place = _Place(context, builder, signature, values)
        for ahead in range(WIDTH, 2 * WIDTH, 64 // place.align):
            line = builder.bitcast(builder.gep(place.first, [_INT32(ahead)]), cgutils.voidptr_t)
            _call(builder, "llvm.prefetch.p0", ir.VoidType(), line, *map(_INT32, (0, 3, 1)))

    return (types.none(array, index), emit) if _is_addressable(array, index) else None


def _slot(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    columns = cgutils.unpack_tuple(builder, array.shape)[1]
    vectors = builder.bitcast(array.data, _DOUBLES.as_pointer())
    return builder.gep(vectors, [builder.add(builder.mul(values[1], columns), values[2])])


@intrinsic
def keep(typing: Any, scratch: Any, row: Any, column: Any, lanes: Any) -> Any:
    """Write `lanes` to `scratch[row, column]` of a float64 (rows, columns, WIDTH), unchecked."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[3], _slot(context, builder, signature, values), align=8)

    return types.none(scratch, types.intp, types.intp, _LANES), emit


@intrinsic
def kept(typing: Any, scratch: Any, row: Any, column: Any) -> Any:
    """The Lanes that `keep` wrote to `scratch[row, column]`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_slot(context, builder, signature, values), align=8)

    return _LANES(scratch, types.intp, types.intp), emit
