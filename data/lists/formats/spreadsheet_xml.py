"""Excel 2003's XML, which many a web application sends as .xls."""

from collections.abc import Iterator

from data.lists.formats.grids import Cell, Grids, span
from data.lists.formats.markup import Element, parse_xml
from data.lists.sheet import Sheet

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"


def read_spreadsheet_xml(text: str) -> list[Sheet]:
    grids = Grids()
    for worksheet in parse_xml(text).iter("{*}Worksheet"):
        hidden = (worksheet.findtext("{*}WorksheetOptions/{*}Visible") or "").endswith("Hidden")
        grids.add_sheet(Sheet([], worksheet.get(_SS + "Name", ""), hidden), _rows(worksheet))
    return grids.sheets


def _rows(worksheet: Element) -> Iterator[list[Cell]]:
    """A cell gives its own column where those before it are empty, or are under a merged one."""
    merged: dict[int, Cell] = {}
    for row in worksheet.iter("{*}Row"):
        cells, merged = merged, {at: cell._replace(rows=cell.rows - 1) for at, cell in merged.items() if cell.rows > 1}
        column = 0
        for element in row.iterchildren("{*}Cell"):
            column = span(element.get(_SS + "Index")) - 1 if element.get(_SS + "Index") else column
            data = element.find("{*}Data")
            cells[column] = Cell("" if data is None else "".join(map(str, data.itertext())))
            if more_rows := _more(element, "MergeDown"):
                merged[column] = cells[column]._replace(rows=more_rows)
            column += 1 + _more(element, "MergeAcross")
        places = sorted(cells)
        widths = (end - start for start, end in zip(places, [*places[1:], max(places, default=0) + 1], strict=False))
        leading = [Cell("", places[0])] if places and places[0] else []
        yield [*leading, *(Cell(cells[place].text, width) for place, width in zip(places, widths, strict=True))]


def _more(cell: Element, attribute: str) -> int:
    written = cell.get(_SS + attribute, "0")
    return 0 if written == "0" else span(written)
