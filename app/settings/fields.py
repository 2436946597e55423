"""The settings as a flat list, for the loader and for the documentation."""

from collections.abc import Iterator
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

Key = tuple[str, ...]
"""The tables that a setting is in, and then its name."""


def settings_of(model: type[BaseModel], table: Key = ()) -> dict[Key, FieldInfo]:
    """A table's own settings come before its inner tables, as TOML needs them to."""
    own: dict[Key, FieldInfo] = {}
    inner: dict[Key, FieldInfo] = {}
    for name, field in model.model_fields.items():
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            inner |= settings_of(field.annotation, (*table, name))
        else:
            own[*table, name] = field
    return own | inner


def alternatives(annotation: Any) -> Iterator[Any]:
    """The types that a setting may have, out of their unions and annotations."""
    if get_origin(annotation) in (Union, UnionType):
        for member in get_args(annotation):
            yield from alternatives(member)
    elif get_origin(annotation) is Annotated:
        yield from alternatives(get_args(annotation)[0])
    else:
        yield annotation


def variable_for(key: Key) -> str:
    return "CHAHAO_" + "__".join(key).upper()
