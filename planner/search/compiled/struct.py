"""Classes whose instances compiled code reaches through a bare pointer.

The Python object owns the memory, so compiled code counts no references.
"""

import ctypes
import inspect
import typing
from functools import cache
from typing import Any, ClassVar, dataclass_transform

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

from planner.search.compiled.arrays import FieldArray, Layout
from planner.search.compiled.kernels import Function
from planner.search.compiled.methods import Method

_WORD = ir.IntType(64)
_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}


class StructType(types.Type):  # type: ignore[misc]
    """Holds only a name, because Numba's cache pickles it."""


class _Shape:
    """One struct class: where its fields lie, in 8-byte words, and its methods."""

    def __init__(self, cls: type["Struct"]) -> None:
        self.fields: dict[str, tuple[int, Any]] = {}
        self.words = 0
        lineage: list[Any] = [each for each in reversed(cls.__mro__) if Struct in each.__mro__[1:]]
        hints = {
            name: hint for each in lineage for name, hint in inspect.get_annotations(each).items()
        }
        for name, hint in hints.items():
            kind = _type_of(hint)
            self.fields[name] = self.words, kind
            self.words += 1 + getattr(kind, "ndim", 0)
        inherited = _SHAPES[lineage[-2]._numba_type_.name].defaults if lineage[1:] else {}
        self.defaults: dict[str, Any] = inherited | {
            k: vars(cls)[k] for k in hints if k in vars(cls)
        }
        self.methods = {
            name: Method(method)
            for name, method in vars(cls).items()
            if inspect.isfunction(method) and not name.startswith("__")
        }


_SHAPES: dict[str, _Shape] = {}


@dataclass_transform(kw_only_default=True, eq_default=False)
class Struct:
    """Fields are int, float, bool, arrays or other structs. Only scalars can be assigned again.

    A subclass has its base's fields first, so it can be passed for one. It inherits no methods.
    """

    _numba_type_: ClassVar[StructType]

    def __init_subclass__(cls) -> None:
        cls._numba_type_ = StructType(f"{cls.__module__}.{cls.__qualname__}")
        shape = _SHAPES[cls._numba_type_.name] = _Shape(cls)
        for name, (word, kind) in shape.fields.items():
            setattr(cls, name, _field(name, word, kind))
        for name in shape.methods:
            delattr(cls, name)  # From Python, call a kernel that calls the method.
            _lower_method(name)

    def __init__(self, **values: Any) -> None:
        shape = _SHAPES[self._numba_type_.name]
        values = shape.defaults | values
        if odd := values.keys() ^ shape.fields.keys():
            raise TypeError(f"{type(self).__name__} has missing or unknown fields: {sorted(odd)}")
        # The padding keeps two threads' structs off one cache line.
        memory = vars(self)["_memory"] = (ctypes.c_int64 * (shape.words + 8))()
        vars(self)["_address"] = ctypes.addressof(memory)
        for name, (word, kind) in shape.fields.items():
            value = values[name]
            if isinstance(kind, FieldArray):
                array = vars(self)[name] = np.ascontiguousarray(value, str(kind.dtype))
                memory[word : word + 1 + kind.ndim] = [array.ctypes.data, *array.shape]
            elif isinstance(kind, StructType):
                if value._numba_type_ != kind:
                    raise TypeError(f"{name} must be a {kind.name}")
                vars(self)[name], memory[word] = value, value._address
            else:
                setattr(self, name, value)


def has_method(struct: type[Struct], name: str) -> bool:
    return name in _SHAPES[struct._numba_type_.name].methods


def inline(method: Function) -> Function:
    """Mark a small method to be written out wherever it is called."""
    vars(method)["inlined"] = True
    return method


def _type_of(hint: Any) -> Any:
    """The Numba type for an annotation, or None for one that takes many, such as a protocol."""
    if typing.get_origin(hint) is typing.Annotated and isinstance(hint.__metadata__[0], Layout):
        layout = hint.__metadata__[0]
        return FieldArray(numba.from_dtype(np.dtype(layout.dtype)), layout.dimensions)
    return _SCALARS.get(hint) or getattr(hint, "_numba_type_", None)


def _field(name: str, word: int, kind: Any) -> property:
    if isinstance(kind, FieldArray | StructType):
        return property(lambda self: vars(self)[name])
    c_type = {types.float64: ctypes.c_double, types.boolean: ctypes.c_bool}.get(
        kind, ctypes.c_int64
    )

    def cell(self: Any) -> Any:
        return c_type.from_buffer(self._memory, 8 * word)

    return property(lambda self: cell(self).value, lambda self, v: setattr(cell(self), "value", v))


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
            return shape.fields[name][1]
        return types.BoundFunction(_call_template(name), struct) if name in shape.methods else None


@cache
def _call_template(name: str) -> type:
    """Types a call. Annotated arguments are cast, so that a method is compiled only once."""

    def generic(template: Any, arguments: tuple[Any, ...], keywords: Any) -> Any:
        method = _SHAPES[template.this.name].methods[name]
        parameters = list(inspect.signature(method.function).parameters.values())[1:]
        wanted = [_type_of(parameter.annotation) for parameter in parameters]
        given = zip(wanted, arguments, strict=True)
        kinds = (template.this, *(want or types.unliteral(kind) for want, kind in given))
        returned = _type_of(method.function.__annotations__.get("return"))
        result = method.compiled(kinds, returned).signature.return_type
        return numba_typing.signature(result, *kinds[1:], recvr=template.this)

    body = {"key": (StructType, name), "generic": generic}
    return type(name, (AbstractTemplate,), body)


@cache
def _lower_method(name: str) -> None:
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        compiled = _SHAPES[signature.args[0].name].methods[name].compiled(signature.args)
        context.add_linking_libs([compiled.library])
        return context.call_internal(builder, compiled.fndesc, signature, arguments)

    lower_builtin((StructType, name), StructType, types.VarArg(types.Any))(call)


def _slot(builder: Any, struct: Any, word: int, content: Any) -> Any:
    return builder.bitcast(builder.gep(struct, [_WORD(word)], inbounds=True), content.as_pointer())


def _load_constant(builder: Any, struct: Any, word: int, content: Any) -> Any:
    value = builder.load(_slot(builder, struct, word, content))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _get_field(context: Any, builder: Any, owner: StructType, struct: Any, name: str) -> Any:
    word, kind = _SHAPES[owner.name].fields[name]
    if isinstance(kind, StructType):
        return _load_constant(builder, struct, word, _WORD.as_pointer())
    if not isinstance(kind, FieldArray):
        slot = _slot(builder, struct, word, context.get_data_type(kind))
        return context.unpack_value(builder, kind, slot)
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
    word, kind = _SHAPES[signature.args[0].name].fields[name]
    if isinstance(kind, FieldArray | StructType):
        raise TypeError(f"{name} cannot be assigned again.")
    value = context.cast(builder, arguments[1], signature.args[1], kind)
    slot = _slot(builder, arguments[0], word, context.get_data_type(kind))
    context.pack_value(builder, kind, value, slot)


lower_getattr_generic(StructType)(_get_field)
lower_setattr_generic(StructType)(_set_field)
unbox(StructType)(_unbox)
lower_cast(StructType, StructType)(lambda context, builder, given, wanted, struct: struct)
