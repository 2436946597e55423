"""The tables of a document, whose cells may span rows and columns, as sheets."""

from collections.abc import Iterable
from typing import NamedTuple

from data.lists.headers import Headers
from data.lists.sheet import Sheet, check_cell_count, check_row_count

_NO_HINTS = Headers({})


class Cell(NamedTuple):
    text: str
    columns: int = 1
    rows: int = 1


def span(written: str | None) -> int:
    """A count of rows or columns, however it was mistyped."""
    digits = (written or "").strip()
    return max(int(digits), 1) if digits.isdecimal() and len(digits) < 10 else 1


class Grids:
    """The limits are those of the whole document."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self._rows = self._cells = 0

    def add_sheet(self, sheet: Sheet, rows: Iterable[Iterable[Cell]]) -> None:
        """As in a workbook, a cell's text is in the first of its columns and in each of its rows."""
        hanging: dict[int, Cell] = {}
        for cells in rows:
            self._rows += 1
            check_row_count(self._rows - len(self.sheets) - 1)
            sheet.rows.append(self._laid_out(cells, hanging, sheet))
        self.sheets.append(sheet)

    def add_table(self, rows: Iterable[Iterable[Cell]], heading: str = "") -> None:
        """A table with no header, as wide as the one before, is that one's next page."""
        sheet = Sheet([], str(len(self.sheets) + 1), noun="table")
        self.add_sheet(sheet, rows)
        before = self.sheets[-2] if len(self.sheets) > 1 else None
        if before and _has_header(before) and not _has_header(sheet) and _width(before) == _width(sheet):
            before.rows += [*[[heading]] * bool(heading), *self.sheets.pop().rows]
        else:
            sheet.heading = heading

    def _laid_out(self, cells: Iterable[Cell], hanging: dict[int, Cell], sheet: Sheet) -> list[str]:
        row: list[str] = []

        def put(cell: Cell) -> None:
            self._cells += cell.columns
            check_cell_count(self._cells)
            if cell.rows > 1:
                hanging[len(row)] = cell._replace(rows=cell.rows - 1)
                sheet.merged_columns.add(len(row))
            row.extend([cell.text, *[""] * (cell.columns - 1)])

        for cell in cells:
            while len(row) in hanging:
                put(hanging.pop(len(row)))
            put(cell)
        for place in sorted(place for place in hanging if place >= len(row)):
            if place > len(row):
                put(Cell("", place - len(row)))
            put(hanging.pop(place))
        return row


def _has_header(sheet: Sheet) -> bool:
    return any(_NO_HINTS.count(row) > 1 for row in sheet.rows[:5])


def _width(sheet: Sheet) -> int:
    return max(map(len, sheet.rows[:20]), default=0)
