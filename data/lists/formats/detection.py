"""Which kind of file some bytes are. Its name says nothing: many a system calls its web page or CSV file .xls."""

import re
from collections.abc import Mapping

from data.errors import DataError
from data.lists.contacts import is_ldif, is_vcard, read_ldif, read_vcards
from data.lists.decoding import decode
from data.lists.delimited import read_delimited
from data.lists.formats.labelled import is_labelled, read_labelled
from data.lists.formats.products import as_its_product_means
from data.lists.formats.records import is_json, read_json
from data.lists.headers import Headers
from data.lists.sheet import Sheet
from data.lists.workbooks import is_workbook, read_workbook

_UNSUPPORTED = {
    b"%PDF": "it is a PDF file, which does not say what its cells are; import the file that it was made from",
    b"{\\rtf": "it is in Rich Text Format; open it in Word and save it as .docx",
}
_DECLARED = re.compile(rb"""(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_SUPERSETS = {"big5": "cp950", "x-x-big5": "cp950", "gb2312": "gb18030", "gbk": "gb18030"}
_WEB_PAGE = re.compile(r"<(?:!doctype html|html|body|table)[\s>]", re.IGNORECASE)
_SPREADSHEET_XML = re.compile(r"<(?:\w+:)?Workbook[\s>]")
_MARKDOWN_RULE = re.compile(r"^(?=.*\|)[ |:]*-[ |:-]*$", re.MULTILINE)
_HEAD = 100_000


def read_sheets(content: bytes, columns: Mapping[str, str], encoding: str | None) -> list[Sheet]:
    """`columns` are what the administrator has said of them, which no knowledge of a product overrides."""
    sheets = _sheets(content, columns, encoding)
    return sheets if columns else list(map(as_its_product_means, sheets))


def _sheets(content: bytes, columns: Mapping[str, str], encoding: str | None) -> list[Sheet]:
    # The parsers are imported only for a file that needs them.
    if refusal := next((why for start, why in _UNSUPPORTED.items() if content.startswith(start)), None):
        raise DataError(refusal)
    if is_workbook(content):
        from data.lists.formats.word import is_word, read_word

        return read_word(content, Headers(columns)) if is_word(content) else read_workbook(content)
    text = decode(content, encoding or _declared_encoding(content))
    if is_vcard(text):
        return [read_vcards(text)]
    if is_ldif(text):
        return [read_ldif(text, columns)]
    if is_json(text):
        return read_json(text)
    if _MARKDOWN_RULE.search(text, 0, _HEAD) and not _WEB_PAGE.search(text, 0, _HEAD):
        from data.lists.formats.markdown import read_markdown

        if tables := read_markdown(text):
            return tables
    if text.lstrip().startswith("<"):
        return _read_markup(text)
    return [read_labelled(text) if is_labelled(text) else read_delimited(text, Headers(columns))]


def _read_markup(text: str) -> list[Sheet]:
    from data.lists.formats.phone_books import read_phone_book
    from data.lists.formats.spreadsheet_xml import read_spreadsheet_xml
    from data.lists.formats.web_pages import read_web_page

    if _SPREADSHEET_XML.search(text, 0, _HEAD):
        return read_spreadsheet_xml(text)
    return read_web_page(text) if _WEB_PAGE.search(text) else [read_phone_book(text)]


def _declared_encoding(content: bytes) -> str | None:
    """Of markup. It is believed only where the bytes are not UTF-8, since an editor converts a file but not that."""
    if (
        not content.lstrip().startswith(b"<")
        or b"\0" in content[:100]
        or not (declared := _DECLARED.search(content[:2000]))
    ):
        return None
    try:
        content.decode()
    except UnicodeDecodeError:
        name = declared[1].decode().lower()
        return None if name.startswith("utf") else _SUPERSETS.get(name, name)
    return None
