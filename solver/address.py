"""Lets compiled functions pass a named tuple of arrays by its address.

Numba passes a tuple as one argument for every word in it, which for the search is over two
hundred. That makes each call slow to run and slower still to compile.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate

Fields = TypeVar("Fields")
_numba: Any = extending


class _Address(types.Type):
    def __init__(self, fields: Any) -> None:
        self.fields = fields
        super().__init__(fields.instance_class.__name__)

    @property
    def key(self) -> Any:
        return self.fields


@_numba.register_model(_Address)
class _Pointer(_numba.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, models: Any, address: _Address) -> None:
        super().__init__(models, address, models.lookup(address.fields).get_value_type().as_pointer())


@_numba.infer_getattr
class _FieldType(AttributeTemplate):
    key = _Address

    def generic_resolve(self, address: _Address, name: str) -> Any:  # type: ignore[override]
        return address.fields[address.fields.fields.index(name)]


@_numba.lower_getattr_generic(_Address)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, address: _Address, pointer: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, address.fields.fields.index(name)))  # type: ignore[no-untyped-call]


def _by_address(typing_context: Any, fields: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])  # type: ignore[no-untyped-call]

    return _Address(fields)(fields), generate


# Stands in for the tuple until the kernel that called it returns.
by_address: Callable[[Fields], Fields] = _numba.intrinsic(_by_address)
