"""Classes whose instances compiled code reaches through a bare pointer.

The Python object owns the memory, so compiled code counts no references. That memory is a row of
8-byte words. A scalar or another struct's address takes one. An array takes one for the address of
its data, and one for each dimension.
"""

import ctypes
import inspect
import typing
from collections.abc import Collection
from functools import cache
from typing import Any, ClassVar, NamedTuple, dataclass_transform

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core import typing as numba_typing
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr
from numba.extending import (
    NativeValue,
    lower_builtin,
    lower_cast,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)
from numba.np.arrayobj import populate_array

from planner.search.compiled.arrays import ArrayLayout, FieldArray
from planner.search.compiled.methods import StructMethod

_WORD = ir.IntType(64)
_WORD_BYTES = 8
_CACHE_LINE_WORDS = 8
_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}
_C_TYPES: dict[Any, Any] = {
    types.int64: ctypes.c_int64,
    types.float64: ctypes.c_double,
    types.boolean: ctypes.c_bool,
}


class StructType(types.Type):  # type: ignore[misc]
    """Numba's type for a struct class. It holds only a name, because the cache pickles it."""


class _Field(NamedTuple):
    word: int
    """Where it begins in the struct's memory."""
    kind: Any
    """Its Numba type."""


class _Shape:
    """One struct class: where its fields lie, their defaults, and its methods."""

    def __init__(self, cls: type["Struct"]) -> None:
        lineage = struct_lineage(cls)
        hints: dict[str, Any] = {}
        for each in lineage:
            hints |= inspect.get_annotations(each)

        self.fields: dict[str, _Field] = {}
        self.words = 0
        for name, hint in hints.items():
            kind = _type_of(hint)
            self.fields[name] = _Field(self.words, kind)
            self.words += 1 + kind.ndim if isinstance(kind, FieldArray) else 1

        self.defaults: dict[str, Any] = {}
        if len(lineage) > 1:
            parent = lineage[-2]
            self.defaults |= _SHAPES[parent._numba_type_.name].defaults
        self.defaults |= {name: value for name, value in vars(cls).items() if name in hints}

        self.methods = {
            name: StructMethod(method)
            for name, method in vars(cls).items()
            if inspect.isfunction(method) and not name.startswith("__")
        }


_SHAPES: dict[str, _Shape] = {}
"""Of every struct class, by the name of its Numba type."""


@dataclass_transform(kw_only_default=True, eq_default=False)
class Struct:
    """A record that Python builds and reads, and whose methods only compiled code can call.

    Fields are int, float, bool, arrays or other structs. Only scalars can be assigned again.
    A subclass has its base's fields first, so it can be passed for one. It inherits no methods.
    """

    _numba_type_: ClassVar[StructType]

    def __init_subclass__(cls) -> None:
        cls._numba_type_ = StructType(f"{cls.__module__}.{cls.__qualname__}")
        shape = _Shape(cls)
        _SHAPES[cls._numba_type_.name] = shape
        for name, field in shape.fields.items():
            setattr(cls, name, _property(name, field))
        for name in shape.methods:
            delattr(cls, name)  # From Python, call a kernel that calls the method.
            _lower_method(name)

    def __init__(self, **values: Any) -> None:
        shape = _SHAPES[self._numba_type_.name]
        values = shape.defaults | values
        if odd := values.keys() ^ shape.fields.keys():
            raise TypeError(f"{type(self).__name__} has missing or unknown fields: {sorted(odd)}")
        # The padding keeps two threads' structs off one cache line.
        memory = (ctypes.c_int64 * (shape.words + _CACHE_LINE_WORDS))()
        vars(self)["_memory"] = memory
        vars(self)["_address"] = ctypes.addressof(memory)
        for name, (word, kind) in shape.fields.items():
            value = values[name]
            if isinstance(kind, FieldArray):
                array = np.ascontiguousarray(value, str(kind.dtype))
                vars(self)[name] = array  # This reference keeps the data alive.
                memory[word : word + 1 + kind.ndim] = [array.ctypes.data, *array.shape]
            elif isinstance(kind, StructType):
                if value._numba_type_ != kind:
                    raise TypeError(f"{name} must be a {kind.name}")
                vars(self)[name] = value
                memory[word] = value._address
            else:
                setattr(self, name, value)


def struct_lineage(cls: type) -> list[type[Struct]]:
    """The struct classes among a class and its bases, the most basic first."""
    return [each for each in cls.__mro__[::-1] if issubclass(each, Struct) and each is not Struct]


def method_names(struct_type: StructType) -> Collection[str]:
    """Of the methods that the class defines itself, as it inherits none."""
    return _SHAPES[struct_type.name].methods.keys()


def _type_of(hint: Any) -> Any:
    """The Numba type for an annotation, or None for one that takes many, such as a protocol."""
    if typing.get_origin(hint) is typing.Annotated and isinstance(
        hint.__metadata__[0], ArrayLayout
    ):
        layout = hint.__metadata__[0]
        return FieldArray(numba.from_dtype(np.dtype(layout.dtype)), layout.dimensions)
    return _SCALARS.get(hint) or getattr(hint, "_numba_type_", None)


def _property(name: str, field: _Field) -> property:
    """How Python reaches a field. A scalar lives only in the memory that kernels use."""
    if isinstance(field.kind, FieldArray | StructType):
        return property(lambda self: vars(self)[name])
    c_type = _C_TYPES.get(field.kind, ctypes.c_int64)
    offset = _WORD_BYTES * field.word

    def read(self: Any) -> Any:
        return c_type.from_buffer(self._memory, offset).value

    def write(self: Any, value: Any) -> None:
        c_type.from_buffer(self._memory, offset).value = value

    return property(read, write)


# The rest teaches Numba to type a struct's fields and methods, and to emit their code.


@register_model(StructType)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: StructType) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


def _unbox(kind: StructType, instance: Any, context: Any) -> Any:
    address = context.pyapi.object_getattr_string(instance, "_address")
    pointer = context.pyapi.long_as_voidptr(address)
    context.pyapi.decref(address)
    return NativeValue(context.builder.bitcast(pointer, _WORD.as_pointer()))


@infer_getattr
class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:
        shape = _SHAPES[struct.name]
        if name in shape.fields:
            return shape.fields[name].kind
        return types.BoundFunction(_call_template(name), struct) if name in shape.methods else None


@cache
def _call_template(name: str) -> type:
    """Types a call. Annotated arguments are cast, so that a method is compiled only once."""

    def generic(template: Any, arguments: tuple[Any, ...], keywords: Any) -> Any:
        method = _SHAPES[template.this.name].methods[name]
        parameters = list(inspect.signature(method.function).parameters.values())[1:]
        wanted = [_type_of(parameter.annotation) for parameter in parameters]
        given = zip(wanted, arguments, strict=True)
        kinds = [want or types.unliteral(kind) for want, kind in given]
        returned = _type_of(method.function.__annotations__.get("return"))
        result = method.compiled((template.this, *kinds), returned).signature.return_type
        return numba_typing.signature(result, *kinds, recvr=template.this)

    body = {"key": (StructType, name), "generic": generic}
    return type(name, (AbstractTemplate,), body)


@cache
def _lower_method(name: str) -> None:
    """Register the code of a call, once for all the structs that have a method of this name."""

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        owner, *_ = signature.args
        compiled = _SHAPES[owner.name].methods[name].compiled(signature.args)
        context.add_linking_libs([compiled.library])
        return context.call_internal(builder, compiled.fndesc, signature, arguments)

    lower_builtin((StructType, name), StructType, types.VarArg(types.Any))(call)


def _slot(builder: Any, struct: Any, word: int, content: Any) -> Any:
    """A pointer to one word of a struct, as holding the LLVM type `content`."""
    return builder.bitcast(builder.gep(struct, [_WORD(word)], inbounds=True), content.as_pointer())


def _load_constant(builder: Any, struct: Any, word: int, content: Any) -> Any:
    """Load a word that never changes, and say so, which lets LLVM move the load out of loops."""
    value = builder.load(_slot(builder, struct, word, content))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _get_field(context: Any, builder: Any, owner: StructType, struct: Any, name: str) -> Any:
    word, kind = _SHAPES[owner.name].fields[name]
    if isinstance(kind, StructType):
        return _load_constant(builder, struct, word, _WORD.as_pointer())
    if isinstance(kind, FieldArray):
        return _load_array(context, builder, struct, word, kind)
    slot = _slot(builder, struct, word, context.get_data_type(kind))
    return context.unpack_value(builder, kind, slot)


def _load_array(context: Any, builder: Any, struct: Any, word: int, kind: FieldArray) -> Any:
    """A Numba array over the field's data. It has no `meminfo`, and so no reference count."""
    element = context.get_data_type(kind.dtype)
    size = _WORD(context.get_abi_sizeof(element))
    shape = [_load_constant(builder, struct, word + 1 + axis, _WORD) for axis in range(kind.ndim)]
    array = context.make_array(kind)(context, builder)
    populate_array(
        array,
        data=_load_constant(builder, struct, word, element.as_pointer()),
        shape=cgutils.pack_array(builder, shape),
        strides=cgutils.pack_array(builder, [*(builder.mul(n, size) for n in shape[1:]), size]),
        itemsize=size,
        meminfo=None,
    )
    return array._getvalue()


def _set_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    owner, given_type = signature.args
    struct, given = arguments
    word, kind = _SHAPES[owner.name].fields[name]
    if isinstance(kind, FieldArray | StructType):
        raise TypeError(f"{name} cannot be assigned again.")
    value = context.cast(builder, given, given_type, kind)
    slot = _slot(builder, struct, word, context.get_data_type(kind))
    context.pack_value(builder, kind, value, slot)


lower_getattr_generic(StructType)(_get_field)
lower_setattr_generic(StructType)(_set_field)
unbox(StructType)(_unbox)
# A subclass begins with its base's fields, so the same pointer serves for both.
lower_cast(StructType, StructType)(lambda context, builder, given, wanted, struct: struct)
