"""Which column is which in a list with no header row, from what the columns hold."""

from collections.abc import Callable

from data.lists.extensions import is_extension
from data.lists.layout import filled_rows
from data.lists.people import is_person, is_title
from data.lists.sheet import Sheet
from data.readings.spoken import said_aloud
from data.short_names import is_department

_SAMPLED_ROWS = 200
_LEAST_SHARE = 0.6
_TESTS: dict[str, Callable[[str], bool]] = {
    "extension": is_extension,
    "title": is_title,
    "department": is_department,
    "name": lambda cell: is_person(said_aloud("".join(cell.split()))),
}


def guess_columns(sheet: Sheet) -> dict[str, str]:
    """As for `Headers`, by number. Nothing if any column is in doubt, or the first row may be a header."""
    rows = [row for _, row in filled_rows(sheet)[:_SAMPLED_ROWS] if sum(map(bool, row)) > 1]
    if not rows or not any(map(is_extension, rows[0])):
        return {}
    columns = {}
    for place in range(max(map(len, rows))):
        if cells := [row[place] for row in rows if place < len(row) and row[place]]:
            fits = (column for column, test in _TESTS.items() if sum(map(test, cells)) >= _LEAST_SHARE * len(cells))
            columns[str(place + 1)] = next(fits, "")
    found = list(columns.values())
    return columns if all(found) and len(set(found)) == len(found) and {"name", "extension"} <= set(found) else {}
