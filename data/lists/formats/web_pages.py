"""The tables of a web page."""

from collections.abc import Iterator

from lxml import etree

from data.errors import DataError
from data.lists.formats.grids import Cell, Grids, span
from data.lists.formats.markup import Element, check_element_count
from data.lists.sheet import Sheet

_BREAKING = ("br", "p", "div", "li")
_LINE_BREAK = "\u2028"
"""It stands for a line break that is shown, since those of the source are only spaces."""


def read_web_page(text: str) -> list[Sheet]:
    """An HTML parser knows only the standard's own entities, and runs and fetches nothing."""
    markup = text.encode()
    check_element_count(markup)
    page = etree.fromstring(markup, etree.HTMLParser(encoding="utf-8", remove_comments=True, huge_tree=True))
    tables = [] if page is None else list(page.iter("table"))
    if not tables or not any(table.find(".//tr") is not None for table in tables):
        raise DataError("it is a web page with no table in it, perhaps one for logging in; save the list itself")
    if text.lower().count("</table") < len(tables):
        raise DataError("it is a web page whose table does not end, so it may be cut short; save it again")
    etree.strip_elements(page, "script", "style", with_tail=False)
    for element in page.iter(*_BREAKING):
        element.tail = _LINE_BREAK + (element.tail or "")
    grids = Grids()
    for table in tables:
        # A table that holds others lays the page out.
        if table.find(".//table") is None or any(_has_own_text(row) for row in _rows(table)):
            grids.add_table((map(_cell, row.iterchildren("td", "th")) for row in _rows(table)), _heading(table))
    return grids.sheets


def _rows(table: Element) -> Iterator[Element]:
    return (row for row in table.iter("tr") if next(row.iterancestors("table")) is table)


def _has_own_text(row: Element) -> bool:
    return len(row) > 1 and row.find(".//table") is None


def _cell(element: Element) -> Cell:
    return Cell(_text(element), span(element.get("colspan")), span(element.get("rowspan")))


def _text(element: Element) -> str:
    whole = "".join(map(str, element.itertext())) if len(element) else element.text or ""
    return "\n".join(filter(None, (" ".join(line.split()) for line in whole.split(_LINE_BREAK))))


def _heading(table: Element) -> str:
    """Its caption, or the last text before it."""
    if (caption := table.find("caption")) is not None:
        return _text(caption)
    for holder in (table, *table.iterancestors("div", "section", "figure")):
        for before in holder.itersiblings(preceding=True):
            if before.tag == "table" or before.find(".//table") is not None:
                return ""
            if text := _text(before):
                return text
    return ""
