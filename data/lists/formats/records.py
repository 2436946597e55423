"""Records with named fields, as JSON has them."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence

from data.errors import DataError
from data.lists.sheet import Sheet, check_cell_count, check_row_count

_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{"\]])')
_SPACE = re.compile(r"\s*")
_NEXT_PAGE = ("@odata.nextLink", "nextPageToken", "next_cursor")
_DEEPEST = 4


def sheet_of_records(records: Sequence[Mapping[str, str]]) -> Sheet:
    """A column for each field that any of them has."""
    check_row_count(len(records))
    header = list({field: None for record in records for field in record})
    check_cell_count(len(header) * len(records))
    rows = [[record.get(field, "") for field in header] for record in records]
    return Sheet([header, *rows], row_noun="record", has_layout=False)


def is_json(text: str) -> bool:
    return _JSON.match(text) is not None


def read_json(text: str) -> list[Sheet]:
    """A list of records or of rows, perhaps inside an object; a record a line; or an object of names and numbers."""
    check_cell_count(text.count(","))
    documents = list(_documents(text))
    whole = documents[0] if len(documents) == 1 else documents
    if isinstance(whole, dict) and any(whole.get(key) for key in _NEXT_PAGE):
        raise DataError("it is only the first page of a longer list; join the pages into one file")
    items = max(_lists(whole, _DEEPEST), key=len, default=None) or _keyed(whole)
    check_row_count(len(items) - 1)
    if all(isinstance(item, dict) for item in items):
        return [sheet_of_records([dict(_fields(item)) for item in items if isinstance(item, dict)])]
    return [Sheet([list(map(_text, item if isinstance(item, list) else [item])) for item in items])]


def _documents(text: str) -> Iterator[object]:
    # Numbers stay as they are written, so that none is rounded.
    decoder, end = json.JSONDecoder(parse_int=str, parse_float=str, strict=False), 0
    try:
        while (start := end + len(match[0]) if (match := _SPACE.match(text, end)) else end) < len(text):
            document, end = decoder.raw_decode(text, start)
            yield document
    except json.JSONDecodeError as error:
        raise DataError(f"line {error.lineno} is not valid JSON ({error.msg}), so the file may be cut short") from None
    except RecursionError:
        raise DataError("its JSON is nested too deeply to be a list") from None


def _lists(value: object, depth: int) -> Iterator[list[object]]:
    if isinstance(value, list):
        if depth == _DEEPEST or any(isinstance(item, dict | list) for item in value):
            yield value
    elif isinstance(value, dict) and depth:
        for inner in value.values():
            yield from _lists(inner, depth - 1)


def _keyed(value: object) -> list[object]:
    """An object with no list in it: records by their ids, numbers by their names, or one record."""
    if not isinstance(value, dict):
        return []
    if all(isinstance(inner, dict) for inner in value.values()):
        return list(value.values())
    numbers = all(re.search(r"\d", _text(inner)) for inner in value.values())
    return [[name, number] for name, number in value.items()] if numbers else [value]


def _fields(record: Mapping[str, object]) -> Iterator[tuple[str, str]]:
    """{"phone": {"work": 1}} has the field "work phone", and {"department": {"name": 2}} "department name"."""
    for field, value in record.items():
        if not isinstance(value, dict):
            yield field, _text(value)
            continue
        for part, inner in value.items():
            swapped = part.lower() in (
                "work",
                "office",
                "business",
                "first",
                "last",
                "given",
                "family",
                "full",
                "middle",
            )
            yield f"{part} {field}" if swapped else f"{field} {part}", _text(inner)


def _text(value: object) -> str:
    if isinstance(value, list):
        return "\n".join(item for item in value if isinstance(item, str))
    return "" if value is None or isinstance(value, dict) else str(value)
