"""Cells that mean "as above".

A merged cell that was saved as CSV, or typed to look merged, has its text in the first row only. Then no department
is written twice, which is how such a list is told from one in which some entries have no department.
"""

from itertools import pairwise

from data.lists.headers import COLUMNS, Block
from data.lists.layout import NumberedRow, Part
from data.lists.sheet import Sheet
from data.readings.surnames import surname_length

_DITTO = frozenset({"〃", "同上", "同前", "ditto", '"', "〞", "″"})
_LEAST_MERGED_SHARE = 0.25
"""Of the rows. Fewer empty cells than this are likelier to be entries with no department."""


def fill_departments(sheet: Sheet, parts: list[Part], fill_down: bool | None) -> list[str]:
    """Fills the cells in, and says where that was a guess because `fill_down` is None."""
    rows = [item for part in parts if part.blocks == parts[0].blocks for item in part.rows]
    page_tops = {part.rows[0][0] for part in parts[1:] if part.rows}
    notices = []
    for block in parts[0].blocks:
        places = block.get("department", [])
        width = max(places, default=0) + 1
        for _, row in rows:
            row += [""] * (width - len(row))
        # From the narrowest unit up, while it can still be seen where a wider one starts.
        for depth, place in reversed(list(enumerate(places))):
            fill = bool(fill_down)
            if fill_down is None and place not in sheet.merged_columns and (gaps := _gaps(rows, place, page_tops)):
                fill = _look_merged(gaps, len(rows), parts[0].header, block)
                notices.append(_notice(sheet, gaps, fill))
            _fill_column(rows, place, places[:depth], fill)
        for place in (*block.get("extension", ()), *block.get("title", ()), *block.get("duties", ())):
            _fill_dittos(rows, place)
    return notices


def _fill_dittos(rows: list[NumberedRow], place: int) -> None:
    for (_, above), (_, row) in pairwise(rows):
        if place < min(len(row), len(above)) and row[place] in _DITTO and above[place]:
            row[place] = above[place]


def _is_gap(row: list[str], place: int) -> bool:
    return not row[place] and sum(map(bool, row)) > 1


def _gaps(rows: list[NumberedRow], place: int, page_tops: set[int]) -> list[NumberedRow]:
    """The rows that would be filled; none if some department is written out twice."""
    written = [row[place] for index, row in rows if row[place] and index not in page_tops]
    if not written or len(set(written)) < len(written):
        return []
    first = next(index for index, row in rows if row[place])
    return [(index, row) for index, row in rows if index > first and _is_gap(row, place)]


def _look_merged(gaps: list[NumberedRow], rows: int, header: list[str], block: Block) -> bool:
    """Not if the list was written to our own column names, nor if only the likes of 總機 lack a department."""
    names = ["".join(row[at].split()) for _, row in gaps for at in block.get("name", ()) if at < len(row)]
    only_places = bool(names) and not any(name.isascii() or surname_length(name) for name in names)
    written_for_us = bool(header) and set(header) <= set(COLUMNS)
    return len(gaps) >= _LEAST_MERGED_SHARE * rows and not only_places and not written_for_us


def _fill_column(rows: list[NumberedRow], place: int, wider_places: list[int], fill: bool) -> None:
    above, wider = "", dict.fromkeys(wider_places, "")
    for _, row in rows:
        for at in wider_places:
            if row[at] not in ("", wider[at], *_DITTO):
                above, wider[at] = "", row[at]
        if row[place] in _DITTO or (fill and _is_gap(row, place)):
            row[place] = above
        above = row[place] or above


def _notice(sheet: Sheet, gaps: list[NumberedRow], filled: bool) -> str:
    more = f" and in {len(gaps) - 1} more rows" if len(gaps) > 1 else ""
    taken = "taken from the row above, as in merged cells; if it should stay empty, use --no-fill-down"
    left = "left empty; if it is the one above, as in merged cells, use --fill-down"
    return f"{sheet.place(gaps[0][0])}: the department is empty here{more}, and was {taken if filled else left}"
