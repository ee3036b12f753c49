"""The array types that a struct's fields can have, and their quick indexing."""

import operator
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from numba import config, types
from numba.core import cgutils
from numba.extending import lower_builtin, lower_cast, models, register_model
from numpy.typing import NDArray


@dataclass(frozen=True)
class ArrayLayout:
    """What an array annotation tells Numba. Arrays are always contiguous, in C's order."""

    dtype: type
    dimensions: int


Ints = Annotated[NDArray[np.int32], ArrayLayout(np.int32, 1)]
Ints2 = Annotated[NDArray[np.int32], ArrayLayout(np.int32, 2)]
Longs = Annotated[NDArray[np.int64], ArrayLayout(np.int64, 1)]
Longs2 = Annotated[NDArray[np.int64], ArrayLayout(np.int64, 2)]
Floats = Annotated[NDArray[np.float64], ArrayLayout(np.float64, 1)]
Floats2 = Annotated[NDArray[np.float64], ArrayLayout(np.float64, 2)]
Flags = Annotated[NDArray[np.uint8], ArrayLayout(np.uint8, 1)]
Flags2 = Annotated[NDArray[np.uint8], ArrayLayout(np.uint8, 2)]


class FieldArray(types.Array):  # type: ignore[misc]
    """An ordinary array, but indexed without the test for negative indices."""

    def __init__(self, dtype: Any, dimensions: int) -> None:
        super().__init__(dtype, dimensions, "C", name=f"field({dtype}, {dimensions})")


register_model(FieldArray)(models.ArrayModel)


def _as_field(context: Any, builder: Any, given: Any, wanted: Any, array: Any) -> Any:
    """A kernel's own array can be passed to a method, as it is."""
    if (given.dtype, given.ndim, given.layout) != (wanted.dtype, wanted.ndim, "C"):
        raise TypeError(f"{given} cannot be passed as {wanted}.")
    return array


lower_cast(types.Array, FieldArray)(_as_field)


def _element(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """A pointer to the element that `array[index]` names."""
    array_type, index_type, *_ = signature.args
    array_value, index_value, *_ = arguments
    array = context.make_array(array_type)(context, builder, array_value)
    if isinstance(index_type, types.BaseTuple):
        indices = list(zip(cgutils.unpack_tuple(builder, index_value), index_type, strict=True))
    else:
        indices = [(index_value, index_type)]
    if len(indices) != array_type.ndim or not all(isinstance(t, types.Integer) for _, t in indices):
        raise TypeError("Index a struct's array with one integer for each dimension.")
    shape = cgutils.unpack_tuple(builder, array.shape)
    offset = None
    for (value, kind), size in zip(indices, shape, strict=True):
        index = context.cast(builder, value, kind, types.intp)
        if config.BOUNDSCHECK:  # Compared unsigned, a negative index is too large.
            with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, size)):
                context.call_conv.return_user_exc(builder, IndexError, ("index out of bounds",))
        offset = index if offset is None else builder.add(builder.mul(offset, size), index)
    return builder.gep(array.data, [offset], inbounds=True)


def _get(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(_element(context, builder, signature, arguments))


def _set(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    array_type, _, value_type = signature.args
    value = context.cast(builder, arguments[-1], value_type, array_type.dtype)
    builder.store(value, _element(context, builder, signature, arguments))


for _index in (types.Integer, types.BaseTuple):
    lower_builtin(operator.getitem, FieldArray, _index)(_get)
    lower_builtin(operator.setitem, FieldArray, _index, types.Any)(_set)
