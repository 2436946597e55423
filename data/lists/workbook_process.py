"""The cells of a workbook, read in a process of its own and printed as JSON.

A few kilobytes can describe a sheet of billions of cells, and a damaged file can abort a native reader.
Here either costs only this process, whose memory is capped.
"""

import contextlib
import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from typing import IO, Any, TypedDict
from xml.etree import ElementTree

MEMORY_BYTES = 3 << 30
TOO_LARGE = 3
"""The exit status for a workbook beyond the limits."""
_ZERO_PADDED = re.compile("0{2,}")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"


class Grid(TypedDict):
    name: str
    hidden: bool
    rows: list[list[str]]
    merges: list[tuple[int, int, int]]
    """The column, first row and last row of each merged cell."""


def _shown(value: object, number_format: str = "") -> str:
    """Spreadsheets store 62501 as a float, and 0123 as 123 with the format 0000."""
    if not isinstance(value, float) or not value.is_integer():
        return str(value)
    return str(int(value)).zfill(len(number_format) if _ZERO_PADDED.fullmatch(number_format) else 0)


def _read_xlsx(content: bytes, most_cells: int) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        if (most_cells := most_cells - (last_row + 1) * (last_column + 1)) < 0:
            raise MemoryError
        rows = [list(map(_shown, row)) for row in sheet.to_python(skip_empty_area=False)]
        merges = [(left, top, bottom) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]
        yield Grid(name=about.name, hidden=about.visible != SheetVisibleEnum.Visible, rows=rows, merges=merges)


def _restore_zeros(content: bytes, grids: list[Grid]) -> None:
    """calamine does not give number formats, so the far slower openpyxl is asked when one of them matters."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    if "xl/styles.xml" not in archive.namelist() or not re.search(b'formatCode="00+"', archive.read("xl/styles.xml")):
        return
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    for grid in grids:
        book[grid["name"]].reset_dimensions()
        for texts, cells in zip(grid["rows"], book[grid["name"]].iter_rows(), strict=False):
            for place, cell in enumerate(cells[: len(texts)]):
                if texts[place].isdigit() and cell.data_type == "n" and cell.value is not None:
                    texts[place] = _shown(float(cell.value), cell.number_format)


def _read_xls(content: bytes) -> Iterator[Grid]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=sys.stderr)

    def shown(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return _shown(cell.value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str or "")
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else str(cell.value)

    for sheet in book.sheets():
        rows = [list(map(shown, row)) for row in sheet.get_rows()]
        merges = [(left, top, below - 1) for top, below, left, _ in sheet.merged_cells]
        yield Grid(name=sheet.name, hidden=bool(sheet.visibility), rows=rows, merges=merges)


def _read_ods(document: IO[bytes], most_cells: int) -> Iterator[Grid]:
    """By hand, as calamine gives neither the merged cells of this format nor its numbers as they are shown."""
    rows: list[list[str]] = []
    merges: list[tuple[int, int, int]] = []
    empty_rows = 0
    for _, element in ElementTree.iterparse(document):
        if element.tag == _TABLE + "table-row":
            row, spans = _ods_row(element, most_cells)
            repeats = int(element.get(_TABLE + "number-rows-repeated", 1))
            element.clear()
            if not row:
                # Sheets end in a million empty rows, which count only if something follows them.
                empty_rows += repeats
                continue
            if (most_cells := most_cells - empty_rows - repeats * len(row)) < 0:
                raise MemoryError
            rows += [[]] * empty_rows
            merges += [(column, len(rows), len(rows) + span - 1) for column, span in spans]
            rows += [row] * repeats
            empty_rows = 0
        elif element.tag == _TABLE + "table":
            yield Grid(name=element.get(_TABLE + "name", ""), hidden=False, rows=rows, merges=merges)
            rows, merges, empty_rows = [], [], 0


def _ods_row(element: ElementTree.Element, most_cells: int) -> tuple[list[str], list[tuple[int, int]]]:
    row: list[str] = []
    spans = []
    column = 0
    for cell in element:
        repeats = int(cell.get(_TABLE + "number-columns-repeated", 1))
        text = "\n".join(map(_ods_text, cell.findall(_TEXT + "p")))
        if (number := cell.get(_OFFICE + "value")) and not text.isdigit():
            text = _shown(float(number))
        if text := cell.get(_OFFICE + "date-value", text):
            if column + repeats > most_cells:
                raise MemoryError
            row += [""] * (column - len(row)) + [text] * repeats
            if (span := int(cell.get(_TABLE + "number-rows-spanned", 1))) > 1:
                spans.append((column, span))
        column += repeats
    return row, spans


def _ods_text(element: ElementTree.Element) -> str:
    own = {_TEXT + "s": " ", _TEXT + "tab": " ", _TEXT + "line-break": "\n"}.get(element.tag, element.text or "")
    return own + "".join(_ods_text(child) + (child.tail or "") for child in element)


def read_grids(content: bytes, most_cells: int) -> list[Grid]:
    if not content.startswith(b"PK"):
        return list(_read_xls(content))
    archive = zipfile.ZipFile(io.BytesIO(content))
    if "content.xml" in archive.namelist():
        with archive.open("content.xml") as document:
            return list(_read_ods(document, most_cells))
    grids = list(_read_xlsx(content, most_cells))
    _restore_zeros(content, grids)
    return grids


def main(most_cells: int, most_bytes: int) -> None:
    # Windows has no such limit, and macOS refuses it.
    with contextlib.suppress(ImportError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    try:
        grids = read_grids(sys.stdin.buffer.read(), most_cells)
        if sum(len(cell) for grid in grids for row in grid["rows"] for cell in row) > most_bytes:
            raise MemoryError
        sys.stdout.buffer.write(json.dumps(grids).encode())
    except MemoryError:
        sys.exit(TOO_LARGE)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
