"""Corrections made by hand, and how they outlast imports: a three-way merge, field by field."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, TypeVar

from data.cards import Card, DepartmentCard
from data.contents import Corrections

AnyCard = TypeVar("AnyCard", Card, DepartmentCard)
Items = tuple[str, ...]
_SETS = ("aliases", "related", "duties")
"""Fields in which a correction is some items added and some taken out, so that the file can still change the rest."""


def correct(card: AnyCard, corrected_from: Corrections, values: Mapping[str, Any]) -> tuple[AnyCard, Corrections]:
    """A field that is set back to what the file had is no longer a correction."""
    corrected = card._replace(**values)
    imported = {field: getattr(card, field) for field in values} | dict(corrected_from)
    return corrected, {field: value for field, value in imported.items() if value != getattr(corrected, field)}


def merge(
    card: AnyCard, corrected_from: Corrections, incoming: AnyCard, fields: Collection[str], overwrite: bool
) -> tuple[AnyCard, Corrections]:
    """Takes the file's `fields`, and whatever else it has a value for, but for what was corrected by hand."""
    values, remembered = {}, dict(corrected_from)
    for field, value in _stated(incoming, fields):
        current = getattr(card, field)
        if value == current:
            # An export has the corrections in it, and importing it must not make us forget them.
            continue
        if overwrite or field not in remembered:
            values[field] = value
            remembered.pop(field, None)
        elif field in _SETS:
            values[field], remembered[field] = _merge_items(current, remembered[field], value)
    return card._replace(**values), remembered


def _merge_items(current: Items, imported: Items, incoming: Items) -> tuple[Items, Items]:
    """The items to have, and what to remember as imported so that the same differences show next time."""
    added = [item for item in current if item not in imported]
    dropped = [item for item in imported if item not in current]
    theirs = [item for item in incoming if item not in added and item not in dropped]
    return (current, imported) if set(current) == {*theirs, *added} else ((*theirs, *added), (*theirs, *dropped))


def conflicts(card: AnyCard, corrected_from: Corrections, incoming: AnyCard, fields: Collection[str]) -> Iterator[str]:
    """The fields that were corrected by hand, and for which the file now has something else again."""
    for field, value in _stated(incoming, fields):
        if (
            field in corrected_from
            and field not in _SETS
            and value not in (getattr(card, field), corrected_from[field])
        ):
            yield field


def _stated(incoming: AnyCard, fields: Collection[str]) -> Iterator[tuple[str, Any]]:
    defaults = incoming._field_defaults
    return (
        (f, value)
        for f, value in zip(incoming._fields, incoming, strict=True)
        if f in fields or value != defaults.get(f)
    )
