"""The directory as a file that imports back whole."""

import csv
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from data.cards import Card, DepartmentCard, as_text
from data.errors import DataError
from data.lists.cells import guard, unguard
from data.lists.headers import EXPORTED
from data.units.hierarchy import lineage
from data.units.paths import ARROW

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_COLUMN_WIDTH = 18


def write_list(path: Path, cards: Iterable[Card], departments: Iterable[DepartmentCard]) -> None:
    """The format follows the suffix. A file that is already there is replaced only by a complete one."""
    suffix = path.suffix.lower()
    if suffix not in (".xlsx", *_SEPARATORS):
        raise DataError(f"{path}: the name must end in .xlsx, .csv or .tsv")
    rows = _rows(cards, {department.name: department for department in departments})
    try:
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, path.name)
            if suffix == ".xlsx":
                _write_workbook(draft, rows)
            else:
                _write_delimited(draft, rows, _SEPARATORS[suffix])
            draft.replace(path)
    except OSError as error:
        raise DataError(f"{path} cannot be written: {error.strerror}") from None


def _rows(cards: Iterable[Card], departments: dict[str, DepartmentCard]) -> Iterator[Sequence[str]]:
    """A department's own columns are filled in its first row only, so that there is one place to edit them."""

    def row(card: Card, department: DepartmentCard) -> list[str]:
        paths = [ARROW.join(lineage(parent, departments)) for parent in department.parents]
        own = {"department_aliases": department.aliases, "department_reading": department.reading}
        cells = card._asdict() | own | {"extension": card.extensions, "department_parent": paths}
        return [as_text(cells[column]) for column in EXPORTED]

    yield EXPORTED
    unwritten = dict(departments)
    for card in cards:
        yield row(card, unwritten.pop(card.department, DepartmentCard("")))
    # A unit with no entry is in the paths of those below it, and needs a row only for what a path cannot say.
    parents = {parent for department in departments.values() for parent in department.parents}
    for name, department in unwritten.items():
        if name in parents and (department.aliases or department.reading or len(department.parents) > 1):
            yield row(Card("", name), department)


def _write_delimited(path: Path, rows: Iterable[Sequence[str]], separator: str) -> None:
    # Without the byte-order mark Excel reads the file in the local code page.
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        csv.writer(stream, delimiter=separator).writerows([guard(cell) for cell in row] for row in rows)


def _write_workbook(path: Path, rows: Iterable[Sequence[str]]) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet("directory")
        # As text, so that leading zeros also survive being edited.
        text, heading = book.add_format({"num_format": "@"}), book.add_format({"bold": True})
        sheet.set_column(0, len(EXPORTED) - 1, _COLUMN_WIDTH, text)
        sheet.freeze_panes(1, 0)
        for number, row in enumerate(rows):
            for place, cell in enumerate(row):
                if cell:
                    # A string cell is never a formula, so only what would not read back as itself is guarded.
                    sheet.write_string(
                        number, place, cell if unguard(cell) == cell else guard(cell), text if number else heading
                    )
