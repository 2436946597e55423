"""A file of any supported kind as a phone list, or an error that names the rows in the way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from data.cards import Card, PhoneList, Track, untracked
from data.errors import DataError
from data.lists import limits
from data.lists.cells import clean_optional, visible
from data.lists.contacts import is_ldif, is_vcard, read_ldif, read_vcards
from data.lists.decoding import decode
from data.lists.delimited import read_delimited
from data.lists.departments import DepartmentCards
from data.lists.fields import make_cards
from data.lists.headers import Headers
from data.lists.remarks import remark_on
from data.lists.sheet import Sheet, check_row_count
from data.lists.table import Table, headed_table, keyword_table
from data.lists.tidying import tidy
from data.lists.workbooks import is_workbook, read_workbook

_PROBLEMS_SHOWN = 10


@dataclass(frozen=True, slots=True)
class Hints:
    """What the administrator says about a file, where it does not speak for itself."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """From a header, or a column's number or letter, to our name for that column."""
    encoding: str | None = None
    sheets: Sequence[str] = ()
    fill_down: bool | None = None
    """Whether an empty department cell means the one above."""


NO_HINTS = Hints()


def read_list(path: Path, hints: Hints = NO_HINTS, track: Track = untracked, *, remarks: bool = True) -> PhoneList:
    """Without `remarks`, no time is spent on finding the entries that callers could not reach."""
    try:
        headers = Headers(hints.columns)
        sheets = _read_sheets(_read_bytes(path), headers, hints.encoding)
        collector = _Collector(path.parent, remarks)
        for table in _find_tables(sheets, headers, hints, collector.notices):
            collector.add(table, track)
        return collector.finish()
    except DataError as error:
        raise DataError(f"{path}: {error}") from None


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            content = stream.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise DataError(f"it cannot be read: {error.strerror}") from None
    if len(content) > limits.FILE_BYTES:
        raise DataError(f"it is larger than {limits.FILE_BYTES // limits.MEGABYTE} MB, which is the limit")
    return content


def _read_sheets(content: bytes, headers: Headers, encoding: str | None) -> list[Sheet]:
    if is_workbook(content):
        return read_workbook(content)
    text = decode(content, encoding)
    if is_vcard(text):
        return [read_vcards(text)]
    if is_ldif(text):
        return [read_ldif(text)]
    if text.lstrip().startswith(("<", "{", "[{", "[\n", "%PDF")):
        raise DataError("it is a web page, XML, JSON or PDF, not a list; open it and save it as .xlsx or .csv")
    return [read_delimited(text, headers)]


def _find_tables(sheets: list[Sheet], headers: Headers, hints: Hints, notices: list[str]) -> list[Table]:
    names = [sheet.name for sheet in sheets]
    if unknown := [name for name in hints.sheets if name not in names]:
        raise DataError(
            f"it has no sheet called {unknown[0]}; its sheets are {', '.join(filter(None, names)) or 'none'}"
        )
    sheets = [sheet for sheet in sheets if any(map(any, sheet.rows))]
    if hints.sheets:
        sheets = [sheet for sheet in sheets if sheet.name in hints.sheets]
    else:
        notices += [
            f"sheet {sheet.name}: skipped, as it is hidden; --sheet reads it" for sheet in sheets if sheet.hidden
        ]
        sheets = [sheet for sheet in sheets if not sheet.hidden]
    found = [(sheet, headed_table(sheet, headers, hints.fill_down)) for sheet in sheets]
    if not any(table for _, table in found) and len(sheets) == 1:
        found = [(sheets[0], None if hints.columns else keyword_table(sheets[0]))]
    if sheets and not any(table for _, table in found):
        raise DataError(_no_header(sheets[0]))
    notices += [f"sheet {sheet.name}: skipped, as it has no header row" for sheet, table in found if not table]
    return [table for _, table in found if table]


def _no_header(sheet: Sheet) -> str:
    index, row = max(enumerate(sheet.rows[:20]), key=lambda numbered: sum(map(bool, numbered[1])))
    return (
        f"no row has headers such as 姓名 and 分機, or name and extension ({sheet.place(index)} has "
        f"{', '.join(visible(cell)[:20] for cell in row[:8])}); say which column is which, "
        "by header or number, as in --column name=1 --column department=2 --column extension=3"
    )


class _Collector:
    def __init__(self, folder: Path, remarks: bool) -> None:
        self.notices: list[str] = []
        self._folder = folder
        self._remarks = remarks
        self._problems: list[str] = []
        self._columns: set[str] = set()
        self._cards: dict[Card, tuple[Sheet, int]] = {}
        self._departments = DepartmentCards()

    def add(self, table: Table, track: Track) -> None:
        sheet = table.sheet
        self.notices += table.notices
        self._problems += table.problems
        self._columns |= table.columns
        for index, cells in track(table.records, f"Reading {sheet.name}".strip()):
            try:
                for row in [cells] if table.exported else tidy(cells):
                    self._add_row(row, sheet, index)
            except DataError as error:
                self._problems.append(f"{sheet.place(index)}: {error}")
            check_row_count(len(self._cards))

    def _add_row(self, cells: Mapping[str, str], sheet: Sheet, index: int) -> None:
        if not cells["name"]:
            self._departments.add(clean_optional(cells["department"]), cells)
            return
        cards = make_cards(cells, self._folder)
        for card in cards:
            self._add_card(card, sheet, index)
            if card.department:
                self._departments.add(card.department, cells if card.department == cards[0].department else {})

    def _add_card(self, card: Card, sheet: Sheet, index: int) -> None:
        if earlier := self._cards.get(card):
            self.notices.append(
                f"{sheet.place(index)}: {card} repeats {earlier[0].place(earlier[1])}, and is listed once"
            )
            return
        self._cards[card] = sheet, index
        if self._remarks:
            self.notices += [
                f"{sheet.place(index)}: {remark}" for remark in remark_on(card, "extension" in self._columns)
            ]

    def finish(self) -> PhoneList:
        if len(self._problems) == 1:
            raise DataError(self._problems[0])
        if self._problems:
            more = len(self._problems) - _PROBLEMS_SHOWN
            lines = [*self._problems[:_PROBLEMS_SHOWN], *([f"and {more:,} more"] if more > 0 else [])]
            raise DataError(f"{len(self._problems):,} rows cannot be read:\n  " + "\n  ".join(lines))
        if not self._cards:
            raise DataError("it has no entries")
        if "extension" not in self._columns:
            self.notices.append("it gives no extensions; if it has a column of them, use --column extension=HEADER")
        return PhoneList(list(self._cards), self._departments.all(), frozenset(self._columns), self.notices)
