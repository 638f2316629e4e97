"""The names from `typing` that this package uses.

Importing `typing` takes longer than importing the whole package. So only type checkers import it,
and at run time these small stand-ins take its place.
"""

from collections import namedtuple
from types import GenericAlias

__all__ = [
    "TYPE_CHECKING",
    "Any",
    "ClassVar",
    "Generic",
    "Literal",
    "NamedTuple",
    "Protocol",
    "TypeVar",
    "cast",
    "overload",
]

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import (
        Any,
        ClassVar,
        Generic,
        Literal,
        NamedTuple,
        Protocol,
        TypeVar,
        cast,
        overload,
    )
else:

    class Generic:
        __slots__ = ()
        __class_getitem__ = classmethod(GenericAlias)

    Any = Protocol = object
    ClassVar = Literal = Generic

    def TypeVar(name: str, *constraints: type) -> type:
        return object

    def cast(target: object, value: object) -> object:
        return value

    def overload(function: object) -> object:
        return function

    class NamedTupleType(type):
        """Turns each subclass of `NamedTuple` into a named tuple of its annotated fields."""

        def __new__(cls, name: str, bases: tuple[type, ...], members: dict[str, object]) -> type:
            if not bases:
                return super().__new__(cls, name, bases, members)
            fields = members["__annotations__"]
            defaults = [members.pop(field) for field in fields if field in members]
            return type(name, (namedtuple(name, fields, defaults=defaults),), members)

    class NamedTuple(metaclass=NamedTupleType):
        pass
