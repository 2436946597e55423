"""The text of one cell, without what typing, pasting and spreadsheets have added to it."""

import html
import re
import unicodedata
from functools import lru_cache

from data.errors import DataError
from data.lists import limits

FORMULA_SIGNS = "=+-@"
ENTITY = re.compile("&(?:#[0-9]{2,7}|#[xX][0-9a-fA-F]{2,6}|amp|nbsp|quot|apos|lt|gt|middot|[a-zA-Z]acute|[a-zA-Z]uml);")
"""What a web application writes for a character that its database cannot hold."""
_TAG = re.compile(r"</?(br|p|div|b|i|u|a|em|strong|span|font)(?:\s[^<>]*)?/?>", re.IGNORECASE)
_HEXADECIMAL = re.compile("X'((?:[0-9a-fA-F]{2})+)'")
_ALREADY_CLEAN = re.compile(r"[\u3400-\u9fff0-9A-Za-z]*")
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff\ud800-\udfff\ufffe\uffff]"
)
_WIDE = "\u2e80-\u9fff\ue000-\ufaff\U00020000-\U000323af"
_PADDING = re.compile(f"(?<=[{_WIDE}?？]) (?=[{_WIDE}?？])")
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F) if chr(code).isalnum()}
_KEPT_AS_TEXT = re.compile(r'="(.*)"', re.DOTALL)
_PLACEHOLDERS = frozenset(
    {"-", "--", "---", "—", "——", "–", "－", "─", "/", "／", "無", "无", "n/a", "null", "none", "#n/a"}
)
_SEPARATORS = re.compile("[;；、,，|\r\n]")


def guard(text: str) -> str:
    """Spreadsheets take a leading apostrophe to mean that what follows is no formula."""
    return "'" + text if text.startswith((*FORMULA_SIGNS, "'")) else text


def unguard(cell: str) -> str:
    """Undo `guard`, and the ="0123" and '0123 with which people protect leading zeros."""
    if cell.startswith("'") and cell[1:2] in (*FORMULA_SIGNS, "'", *"0123456789"):
        return cell[1:]
    return kept[1] if (kept := _KEPT_AS_TEXT.fullmatch(cell)) else cell


def unescape(cell: str) -> str:
    """Undoes a web application's <br> and &#22531;, and the X'e69e97' in which csvde writes anything but ASCII."""
    if "<" in cell:
        cell = _TAG.sub(lambda tag: "\n" * (tag[1].lower() in ("br", "p", "div")), cell).strip()
    if "&" in cell:
        cell = ENTITY.sub(lambda entity: html.unescape(entity[0]), cell.replace("&amp;#", "&#"))
    if "X'" in cell:
        cell = _HEXADECIMAL.sub(lambda digits: bytes.fromhex(digits[1]).decode("utf-8", "replace"), cell)
    return cell


def visible(text: str) -> str:
    return _INVISIBLE.sub("", text).strip()


def clean(text: str) -> str:
    """Characters are never folded, but for full-width letters and digits: 王　明 is 王明, and 峯 stays 峯."""
    if not _ALREADY_CLEAN.fullmatch(text):
        text = _PADDING.sub("", " ".join(visible(text).translate(_NARROW).split()))
        if any(map(unicodedata.combining, text)):
            text = unicodedata.normalize("NFC", text)
    if len(text) > limits.TEXT_LENGTH:
        raise DataError(f"{text[:20]}... is longer than {limits.TEXT_LENGTH} characters; shorten it")
    return text


@lru_cache(maxsize=1 << 12)
def clean_optional(text: str) -> str:
    """A dash or 無 stands for nothing."""
    text = clean(text)
    return "" if is_placeholder(text) else text


def is_placeholder(text: str) -> bool:
    return text.lower() in _PLACEHOLDERS


def split_items(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, map(clean_optional, _SEPARATORS.split(text)))))
