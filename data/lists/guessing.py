"""Which column is which in a list with no header row, from what the columns hold."""

from collections.abc import Callable

from data.lists.extensions import is_extension
from data.lists.headers import IGNORE, Headers
from data.lists.headings import heading_of
from data.lists.layout import filled_rows
from data.lists.people import is_person, is_title
from data.lists.sheet import Sheet
from data.lists.table import Table, headed_table, keyword_table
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


def headless_table(sheet: Sheet, fill_down: bool | None) -> Table | None:
    """A list of keywords, or of columns that leave no doubt. None if it is neither."""
    keywords = keyword_table(sheet)
    if keywords and not _has_headings(keywords):
        return keywords
    if (columns := guess_columns(sheet)) and (table := headed_table(sheet, Headers(columns), fill_down)):
        taken = ", ".join(f"{place} as the {column}" for place, column in columns.items() if column != IGNORE)
        table.notices.insert(0, f"it has no header row, so its columns were taken by what they hold: {taken}")
        return table
    return keywords


def _has_headings(keywords: Table) -> bool:
    """Every line that has no number is a department, and so is the first."""
    bare = [cells["name"] for _, cells in keywords.records if not cells["extension"]]
    return (
        0 < len(bare) < len(keywords.records)
        and bare[0] == keywords.records[0][1]["name"]
        and all(heading_of([name]) for name in bare)
    )


def guess_columns(sheet: Sheet) -> dict[str, str]:
    """As for `Headers`, by number. Nothing if any column is in doubt, or the first row may be a header."""
    rows = [row for _, row in filled_rows(sheet)[:_SAMPLED_ROWS] if sum(map(bool, row)) > 1]
    if not rows or not any(map(is_extension, rows[0])):
        return {}
    columns = {}
    for place in range(max(map(len, rows))):
        if cells := [row[place] for row in rows if place < len(row) and row[place]]:
            fits = (column for column, test in _TESTS.items() if sum(map(test, cells)) >= _LEAST_SHARE * len(cells))
            serial = place == 0 and len(rows[0]) > 2 and cells == [str(number + 1) for number in range(len(cells))]
            columns[str(place + 1)] = IGNORE if serial else next(fits, "")
    found = list(columns.values())
    return columns if all(found) and len(set(found)) == len(found) and {"name", "extension"} <= set(found) else {}
