"""A file of any supported kind as a phone list, or an error that names the rows in the way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from data.cards import Card, PhoneList, Track, untracked
from data.errors import DataError, NoEntriesError
from data.lists import limits
from data.lists.cells import clean_optional, visible
from data.lists.departments import DepartmentCards
from data.lists.fields import make_cards
from data.lists.formats.detection import read_sheets
from data.lists.guessing import headless_table
from data.lists.headers import Headers
from data.lists.plausibility import doubts_about
from data.lists.remarks import remark_on
from data.lists.sheet import Sheet, check_row_count
from data.lists.table import Table, headed_table
from data.lists.tidying import tidy
from data.notices import Grave, Slight, gravest_first

_PROBLEMS_SHOWN = 10
_NAMES_SHOWN = 5


@dataclass(frozen=True, slots=True)
class Hints:
    """What the administrator says about a file, where it does not speak for itself."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """From a header, or a column's number or letter, to our name for that column."""
    encoding: str | None = None
    sheets: Sequence[str] = ()
    fill_down: bool | None = None
    """Whether an empty department cell means the one above."""
    as_is: bool = False
    """It is right, however little it looks like a phone list."""


NO_HINTS = Hints()


def read_list(path: Path, hints: Hints = NO_HINTS, track: Track = untracked, *, remarks: bool = True) -> PhoneList:
    """Without `remarks`, no time is spent on judging the list, or on finding entries that cannot be reached."""
    try:
        sheets = read_sheets(_read_bytes(path), hints.columns, hints.encoding)
        return list_of_sheets(sheets, hints, path.parent, track, remarks=remarks)
    except DataError as error:
        raise DataError(f"{path}: {error}") from None


def list_of_sheets(
    sheets: list[Sheet], hints: Hints, folder: Path, track: Track = untracked, *, remarks: bool = True
) -> PhoneList:
    """Recordings are found from `folder`."""
    collector = _Collector(folder, remarks)
    for table in _find_tables(sheets, hints, collector.notices):
        collector.add(table, track)
    return collector.finish(hints.as_is)


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            content = stream.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise DataError(f"it cannot be read: {error.strerror}") from None
    check_size(content)
    return content


def check_size(content: bytes) -> None:
    if len(content) > limits.FILE_BYTES:
        raise DataError(f"it is larger than {limits.FILE_BYTES // limits.MEGABYTE} MB, which is the limit")


def _find_tables(sheets: list[Sheet], hints: Hints, notices: list[str]) -> list[Table]:
    # A sheet of accounts was made with the hints, and has our own headers.
    headers = Headers({} if any(sheet.of_accounts for sheet in sheets) else hints.columns)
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
        found = [(sheets[0], None if hints.columns else headless_table(sheets[0], hints.fill_down))]
    if sheets and not any(table for _, table in found):
        raise DataError(_no_header(sheets[0]))
    notices += [f"{sheet}: skipped, as it has no header row" for sheet, table in found if not table]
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
        self._tables: list[Table] = []
        self._cards: dict[Card, tuple[Sheet, int]] = {}
        self._stated: set[Card] = set()
        self._departments = DepartmentCards()

    def add(self, table: Table, track: Track) -> None:
        self._tables.append(table)
        for index, cells in track(table.records, f"Reading {table.sheet.name}".strip()):
            try:
                for row in [cells] if table.exported else tidy(table, index, cells):
                    self._add_row(row, table, index)
            except DataError as error:
                table.problems.append(f"{table.sheet.place(index)}: {error}")
            check_row_count(len(self._cards))

    def _add_row(self, cells: Mapping[str, str], table: Table, index: int) -> None:
        if table.exported and not cells["name"]:
            self._departments.add(clean_optional(cells["department"]), cells)
            return
        cards = make_cards(cells, self._folder, stored_name=table.exported)
        for card in cards:
            self._add_card(card, table, index)
            if clean_optional(cells.get("listing", "")):
                self._stated.add(card)
            if card.department:
                shared = {"department_parent": cells.get("department_parent", "")}
                self._departments.add(card.department, cells if card is cards[0] else shared)

    def _add_card(self, card: Card, table: Table, index: int) -> None:
        if earlier := self._cards.get(card):
            table.note(index, f"{card} repeats {earlier[0].place(earlier[1])}, and is listed once", Slight)
            return
        self._cards[card] = table.sheet, index
        if self._remarks and card.listing != "unlisted":
            for remark in remark_on(card, "extension" in table.columns):
                table.note(index, str(remark))

    def finish(self, as_is: bool) -> PhoneList:
        _refuse([problem for table in self._tables for problem in table.problems])
        if not self._cards:
            raise NoEntriesError("it has no entries")
        cards, columns = list(self._cards), frozenset(column for table in self._tables for column in table.columns)
        judged = self._remarks and not all(table.exported for table in self._tables)
        doubts = doubts_about(cards, self._tables) if judged else []
        if not as_is and (stops := [str(doubt) for doubt in doubts if doubt.stops]):
            raise DataError("\n  ".join([*stops, "If the list is right as it is, use --as-is."]))
        notices = [*map(Grave, doubts), *self._withheld(), *self.notices]
        notices += [notice for table in self._tables for notice in table.notices]
        unstated = frozenset(self._cards.keys() - self._stated if "listing" in columns else ())
        return PhoneList(cards, self._departments.all(), columns, gravest_first(notices), unstated)

    def _withheld(self) -> list[str]:
        names = [name for table in self._tables for name in table.withheld]
        more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
        return [
            f"unlisted, as the list has them disabled, hidden or private: {', '.join(names[:_NAMES_SHOWN])}{more}"
        ] * bool(names)


def _refuse(problems: Sequence[str]) -> None:
    if len(problems) == 1:
        raise DataError(problems[0])
    if problems:
        more = len(problems) - _PROBLEMS_SHOWN
        lines = [*problems[:_PROBLEMS_SHOWN], *([f"and {more:,} more"] if more > 0 else [])]
        raise DataError(f"{len(problems):,} rows cannot be read:\n  " + "\n  ".join(lines))
