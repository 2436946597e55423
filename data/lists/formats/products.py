"""Exports whose headers do not mean what they would in an office's own list, or that need more than one cell read.

The exports of Outlook, Thunderbird and WeCom need nothing here: `data.lists.headers` knows their words.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from data.lists.formats.accounts import accounts_sheet, is_of_accounts
from data.lists.sheet import Sheet

Record = Mapping[str, str]
"""By header, in lower case."""

_AT_WORK = re.compile(
    "work|office|business|main|ext|公司|工作|辦公|办公|公務|商務|商务|單位|单位|分機|分机|主要", re.IGNORECASE
)
_FAX = re.compile("fax|傳真|传真", re.IGNORECASE)
_PERSONAL = re.compile("home|mobile|cell|pager|iphone|住|家|宅|手機|手机|行動|移动|私人|個人|个人|呼叫", re.IGNORECASE)
_GOOGLE_PHONE = re.compile(r"phone \d+ - value")
_FREEPBX_PHONE = re.compile(r"phone_\d+_number")


def work_numbers(labelled: Iterable[tuple[str, str]]) -> str:
    """A line each, those marked as work first. A mobile or home number is given out only if it is so marked."""
    kept = [
        (not _AT_WORK.search(label), number)
        for label, number in labelled
        if number.strip() and not _FAX.search(label) and (_AT_WORK.search(label) or not _PERSONAL.search(label))
    ]
    return "\n".join(number for _, number in sorted(kept, key=lambda item: item[0]))


def as_its_product_means(sheet: Sheet) -> Sheet:
    """With our own headers, and without the columns that are not wanted: some of those hold passwords."""
    # PowerShell starts with a line that names the type.
    top = next((n for n, row in enumerate(sheet.rows[:3]) if sum(map(bool, row)) > 1), None)
    if top is None or sheet.of_accounts:
        return sheet
    header = [cell.strip().lower() for cell in sheet.rows[top]]
    records = (dict(zip(header, map(str.strip, row), strict=False)) for row in sheet.rows[top + 1 :])
    if is_of_accounts(header):
        rows = accounts_sheet({name: [value] for name, value in record.items()} for record in records).rows
        return replace(sheet, rows=[*[[]] * top, *rows], has_layout=False, delimited=False, of_accounts=True)
    if read := _reader_for(set(header)):
        cells = list(map(read, records))
        columns = [c for c in (cells[0] if cells else ()) if c in ("name", "extension") or any(row[c] for row in cells)]
        rows = [columns, *([row[column] for column in columns] for row in cells)]
        return replace(sheet, rows=[*[[]] * top, *rows], has_layout=False, delimited=False)
    return sheet


def _reader_for(headers: set[str]) -> Callable[[Record], Record] | None:
    if any(map(_GOOGLE_PHONE.fullmatch, headers)):
        return _google
    if {"number", "firstname", "lastname"} <= headers and headers & {"emailaddress", "mobilenumber", "authid"}:
        return _3cx
    if {"extension", "name"} <= headers and headers & {"tech", "voicemail", "outboundcid", "secret"}:
        return _freepbx_extension
    if {"fname", "lname"} <= headers and (
        "default_extension" in headers or any(map(_FREEPBX_PHONE.fullmatch, headers))
    ):
        return _freepbx_contact
    return None


def _first(record: Record, *headers: str) -> str:
    return next(filter(None, map(record.get, headers)), "")


def _google(record: Record) -> Record:
    """Google Contacts, in today's columns and in those before 2024."""
    stems = [header.removesuffix("value") for header in record if _GOOGLE_PHONE.fullmatch(header)]
    numbers = ((_first(record, stem + "label", stem + "type"), record[stem + "value"]) for stem in stems)
    phonetic = ("phonetic last name", "family name yomi", "phonetic first name", "given name yomi")
    parts = {
        "surname": _first(record, "last name", "family name"),
        "given_name": _first(record, "first name", "given name"),
        "middle_name": _first(record, "middle name", "additional name"),
    }
    company = _first(record, "organization name", "organization 1 - name")
    return parts | {
        "name": _first(record, "name") or ("" if any(parts.values()) else company),
        "department": _first(record, "organization department", "organization 1 - department"),
        "title": _first(record, "organization title", "organization 1 - title"),
        "aliases": _first(record, "nickname"),
        "reading": " ".join(filter(None, map(record.get, phonetic))),
        "extension": work_numbers(numbers),
    }


def _3cx(record: Record) -> Record:
    """Its Role is a set of permissions, and its Department of DEFAULT is none."""
    flags = ("disabled", "dontshowextinphbk", "hideinphonebook")
    return {
        "name": "",
        "surname": _first(record, "lastname"),
        "given_name": _first(record, "firstname"),
        "department": re.sub("^(DEFAULT|__DEFAULT__)$", "", _first(record, "department")),
        "extension": _first(record, "number"),
        "hidden": "\n".join(filter(None, map(record.get, flags))),
    }


def _freepbx_extension(record: Record) -> Record:
    """From Bulk Handler. Its column `recording` says which calls are recorded."""
    return {"name": _first(record, "name", "description"), "extension": _first(record, "extension")}


def _freepbx_contact(record: Record) -> Record:
    """From User Management or Contact Manager."""
    stems = [header.removesuffix("number") for header in record if _FREEPBX_PHONE.fullmatch(header)]
    numbers = ((_first(record, s + "type"), _first(record, s + "extension", s + "number")) for s in stems)
    own = _first(record, "default_extension").removesuffix("none")
    return {
        "name": _first(record, "displayname"),
        "surname": _first(record, "lname"),
        "given_name": _first(record, "fname"),
        "department": _first(record, "department"),
        "title": _first(record, "title"),
        "extension": own or work_numbers([("work", _first(record, "work")), *numbers]),
    }
