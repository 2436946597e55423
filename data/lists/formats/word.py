"""The tables of a Word document, or its lines if it has none."""

import io
import zipfile
import zlib
from collections.abc import Iterator

from lxml import etree

from data.errors import DataError
from data.lists.delimited import read_delimited
from data.lists.formats.grids import Cell, Grids, span
from data.lists.formats.markup import Element, local_name, parse_xml
from data.lists.headers import Headers
from data.lists.sheet import Sheet
from data.lists.workbooks import check_archive

_DOCUMENT = "word/document.xml"
_OLD_FORMAT = "WordDocument".encode("utf-16-le")
_SIGNS = {"p": "\n", "tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_SHOWN = [f"{{*}}{name}" for name in ("t", *_SIGNS)]
_DAMAGED = "it is a damaged Word file; open it and save it again as .docx"


def is_word(content: bytes) -> bool:
    if not content.startswith(b"PK"):
        return _OLD_FORMAT in content and "Workbook".encode("utf-16-le") not in content
    try:
        return _DOCUMENT in zipfile.ZipFile(io.BytesIO(content)).namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return False


def read_word(content: bytes, headers: Headers) -> list[Sheet]:
    if not content.startswith(b"PK"):
        raise DataError("it is a Word file in the old format; open it and save it as .docx")
    check_archive(content)
    try:
        text = zipfile.ZipFile(io.BytesIO(content)).read(_DOCUMENT).decode("utf-8-sig")
    except (zipfile.BadZipFile, zlib.error, NotImplementedError, RuntimeError, ValueError, EOFError):
        raise DataError(_DAMAGED) from None
    body = parse_xml(text).find("*/{*}body")
    if body is None:
        raise DataError(_DAMAGED)
    # Tab stops are named as tabs are, and a text box is in the file twice.
    etree.strip_elements(body, "{*}tabs", "{*}Fallback")
    grids, lines = Grids(), [""]
    for block in _children(body, "p", "tbl"):
        if not block.tag.endswith("}tbl"):
            lines += filter(str.strip, [_text(block)])
        for table in block.iter("{*}tbl"):
            grids.add_table(_rows(table), lines[-1])
            lines.append("")
    return grids.sheets or [read_delimited("\n".join(lines[1:]), headers)]


def _children(parent: Element, *names: str) -> Iterator[Element]:
    """Also from within the content controls of a form."""
    for child in parent.iterchildren(*(f"{{*}}{name}" for name in (*names, "sdt", "sdtContent"))):
        if child.tag.endswith(("}sdt", "}sdtContent")):
            yield from _children(child, *names)
        else:
            yield child


def _value(parent: Element, path: str) -> str | None:
    """Of a property; empty if it has none, and None if it is not there."""
    found = parent.find(path)
    return None if found is None else str(next(iter(found.attrib.values()), ""))


def _rows(table: Element) -> list[list[Cell]]:
    """Word marks each later row of a merged cell, where a web page counts them in the first."""
    rows: list[list[Cell]] = []
    tops: dict[int, tuple[list[Cell], int]] = {}
    for row in _children(table, "tr"):
        # Most rows are plain, and looking into each of their cells would take most of the time.
        merges = next(row.iter("{*}gridSpan", "{*}vMerge", "{*}gridBefore", "{*}del"), None) is not None
        if merges and row.find("{*}trPr/{*}del") is not None:
            continue
        skipped = _value(row, "{*}trPr/{*}gridBefore") if merges else None
        cells = [Cell("", span(skipped))] if skipped and skipped != "0" else []
        column = sum(cell.columns for cell in cells)
        for element in _children(row, "tc"):
            width = span(_value(element, "{*}tcPr/{*}gridSpan")) if merges else 1
            if merges and _value(element, "{*}tcPr/{*}vMerge") in ("", "continue") and column in tops:
                above, place = tops[column]
                above[place] = above[place]._replace(rows=above[place].rows + 1)
            else:
                tops[column] = cells, len(cells)
                cells.append(Cell(_text(element), width))
            column += width
        rows.append(cells)
    return rows


def _text(element: Element) -> str:
    """Text that was deleted with changes tracked is in elements of another name, and so is left out."""
    return "".join([piece.text or _SIGNS.get(local_name(piece.tag), "") for piece in element.iter(*_SHOWN)]).strip()
