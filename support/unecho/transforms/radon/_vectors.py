"""Short float32 vectors that numba keeps in registers.

numba vectorises a short loop only behind run-time checks that cost more than the loop. These
operations state the vector outright, and LLVM maps it to the width of any processor. A vector's
length is a constant; its place is ``array[row, column, 0]`` of a C-contiguous array, and is not
checked.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_jitable, register_model

from unecho.core.arrays import Samples

_CACHE_LINE = 64


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, length: int) -> None:
        self.length = length
        super().__init__(f"vector({length})")

    @property
    def llvm(self) -> Any:
        return ir.VectorType(ir.FloatType(), self.length)


register_model(_Vector)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.llvm))


@register_jitable  # type: ignore[untyped-decorator]
def aligned_zeros(shape: tuple[int, int, int]) -> Samples:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = shape[0] * shape[1] * shape[2]
    buffer = np.zeros(size + _CACHE_LINE // 4, np.float32)
    skip = -np.int64(buffer.ctypes.data) % _CACHE_LINE // 4
    return buffer[skip : skip + size].reshape(shape)


def _address(context: Any, builder: Any, signature: Any, values: Any, vector: _Vector) -> Any:
    kinds = signature.args
    array = context.make_array(kinds[0])(context, builder, values[0])
    index = [context.cast(builder, values[i], kinds[i], types.intp) for i in (1, 2)]
    index.append(context.get_constant(types.intp, 0))
    item = cgutils.get_item_pointer(context, builder, kinds[0], array, index)
    return builder.bitcast(item, vector.llvm.as_pointer())


def _zeros(_: Any, length: Any) -> Any:
    """A vector of zeros."""
    vector = _Vector(length.literal_value)
    return vector(length), lambda *_: ir.Constant(vector.llvm, None)


def _load(_: Any, array: Any, row: Any, column: Any, length: Any) -> Any:
    """The vector that starts at ``array[row, column, 0]``."""
    vector = _Vector(length.literal_value)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values, vector), align=4)

    return vector(array, row, column, length), generate


def _store(_: Any, array: Any, row: Any, column: Any, vector: Any) -> Any:
    """Put a vector at ``array[row, column, 0]``."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[3], _address(context, builder, signature, values, vector), align=4)

    return types.void(array, row, column, vector), generate


def _add_scaled(_: Any, total: Any, weight: Any, vector: Any) -> Any:
    """The vector ``total + weight * vector``."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.insert_element(ir.Constant(total.llvm, None), values[1], cgutils.int32_t(0))
        everywhere = ir.Constant(ir.VectorType(cgutils.int32_t, total.length), None)
        weights = builder.shuffle_vector(first, first, everywhere)
        product = builder.fmul(weights, values[2], flags=["contract"])
        return builder.fadd(values[0], product, flags=["contract"])

    return total(total, types.float32, vector), generate


zeros = intrinsic(prefer_literal=True)(_zeros)
load = intrinsic(prefer_literal=True)(_load)
store = intrinsic(_store)
add_scaled = intrinsic(_add_scaled)
