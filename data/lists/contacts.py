"""Address books (vCard, RFC 6350) and LDAP exports (LDIF, RFC 2849), as sheets with our own headers."""

import io
import quopri
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

from data.errors import DataError
from data.lists.sheet import Sheet, check_row_count

_HEADER = ("name", "department", "department", "extension", "title", "aliases", "reading", "related")
_VCARD_START = re.compile(r"\s*BEGIN:VCARD", re.IGNORECASE)
_LDIF_START = re.compile(r"(?:\s|#.*\n)*(?:version: *1\s(?:\s|#.*\n)*)?dn::? ", re.IGNORECASE)
_PROPERTY = re.compile(r'(?:[\w-]+\.)?([\w-]+)((?:;(?:"[^"]*"|[^:;"])*)*):(.*)')
_HAN = re.compile("[\u3400-\u9fff\U00020000-\U000323af]")
_NOT_AT_WORK = re.compile("FAX|HOME|PAGER|CELL")

Properties = Mapping[str, list[tuple[str, str]]]
"""The parameters and value of each line, by the property's name."""


def is_vcard(text: str) -> bool:
    return _VCARD_START.match(text) is not None


def is_ldif(text: str) -> bool:
    return _LDIF_START.match(text[:10_000]) is not None


def join_name(surname: str, given: str) -> str:
    return surname + given if _HAN.search(surname + given) else f"{given} {surname}".strip()


def _sheet(rows: list[list[str]], noun: str) -> Sheet:
    """A property that no contact has is a column that the file does not have."""
    check_row_count(len(rows))
    header = [column if place < 4 or any(row[place] for row in rows) else "" for place, column in enumerate(_HEADER)]
    return Sheet([header, *rows], row_noun=noun, has_layout=False)


def read_vcards(text: str) -> Sheet:
    return _sheet([_vcard_row(card) for card in _vcards(text)], "card")


def _vcards(text: str) -> Iterator[Properties]:
    """Only a few text properties are wanted, and vobject takes several times as long to give them."""
    card: defaultdict[str, list[tuple[str, str]]] | None = None
    count = 0
    lines = iter(re.sub("\n[ \t]", "", text).split("\n"))
    for line in lines:
        if not (match := _PROPERTY.match(line.strip())):
            continue
        name, parameters, value = match[1].upper(), match[2].upper(), match[3]
        if "QUOTED-PRINTABLE" in parameters:
            while value.endswith("="):
                value = value[:-1] + next(lines, "")
            value = _unquote(value, parameters)
        if name == "BEGIN" and card is None:
            card, count = defaultdict(list), count + 1
        elif name == "BEGIN":
            break
        elif name == "END" and card is not None:
            yield card
            card = None
        elif card is not None:
            card[name].append((parameters, value))
    if card is not None:
        raise DataError(f"card {count} has no END:VCARD, so the file may be cut short; export it again")


def _unquote(value: str, parameters: str) -> str:
    declared = re.search(r"CHARSET=([\w-]+)", parameters)
    charset = {"BIG5": "cp950", "GB2312": "gb18030"}.get(declared[1], declared[1]) if declared else "utf-8"
    try:
        return quopri.decodestring(value.encode(charset, "replace")).decode(charset, "replace")
    except LookupError:
        raise DataError(f"it names an unknown character set, {charset}; export it again as UTF-8") from None


def _vcard_row(card: Properties) -> list[str]:
    def parts(name: str) -> list[str]:
        value = card[name][0][1] if card.get(name) else ""
        pieces = re.findall(r"((?:\\.?|[^\\;])*+)(?:;|$)", value)
        return [re.sub(r"\\(.)", lambda m: " " if m[1] in "nN" else m[1], piece).strip() for piece in pieces]

    surname, given, *_ = *parts("N"), ""
    shown, joined = " ".join(parts("FN")).strip(), join_name(surname, given)
    # Phones set to English show 小明 王.
    name = (
        joined
        if not shown or (_HAN.search(joined) and not (_HAN.search(shown) and shown.startswith(surname)))
        else shown
    )
    units = [unit for unit in parts("ORG") if unit]
    above, unit = ["", "", *(units[1:] or units)][-2:]
    # A mobile or home number is never given out unless it is marked as a work one.
    numbers = [
        value
        for parameters, value in sorted(card.get("TEL", []), key=lambda line: "PREF" not in line[0])
        if "FAX" not in parameters and ("WORK" in parameters or not _NOT_AT_WORK.search(parameters))
    ]
    numbers = [value for _, value in card.get("X-EXTENSION", [])] or numbers
    reading = f"{parts('X-PHONETIC-LAST-NAME')[0]} {parts('X-PHONETIC-FIRST-NAME')[0]}".strip()
    title = parts("TITLE")[0] or parts("ROLE")[0]
    return [name or unit, above, unit, "\n".join(numbers), title, parts("NICKNAME")[0], reading, ""]


def read_ldif(text: str) -> Sheet:
    from ldif import LDIFParser

    rows: list[list[str]] = []
    parser = LDIFParser(io.BytesIO(text.lstrip().encode()), ignored_attr_types=["jpegPhoto", "userPassword"])
    try:
        for name, attributes in parser.parse():
            if name is not None:
                rows.append(_ldif_row(name, attributes))
    except ValueError as error:
        raise DataError(f"record {len(rows) + 1} is not valid LDIF ({error}); export it again") from None
    return _sheet(rows, "record")


def _ldif_row(distinguished_name: str, attributes: Mapping[str, list[str | bytes]]) -> list[str]:
    values: defaultdict[str, list[str]] = defaultdict(list)
    for attribute, found in attributes.items():
        values[attribute.lower().partition(";")[0]] += [value for value in found if isinstance(value, str)]

    def chinese_first(*texts: str) -> str:
        return min(filter(None, texts), key=lambda text: not _HAN.search(text), default="")

    numbers = values["extension"] or values["ipphone"] or values["telephonenumber"]
    if not numbers and not values["sn"]:
        return [""] * len(_HEADER)  # A branch of the tree, a group or a computer.
    joined = join_name(chinese_first(*values["sn"]), chinese_first(*values["givenname"]))
    name = chinese_first(*values["displayname"], *values["cn"], joined)
    if name.replace(" ", "") == chinese_first(*values["givenname"]) + chinese_first(*values["sn"]) and _HAN.search(
        name
    ):
        name = joined
    branches = [ou for ou in re.findall(r"(?i)\bou=([^,]+)", distinguished_name) if _HAN.search(ou)]
    units = values["department"] or values["ou"] or branches[:1]
    units = [unit for unit in units if _HAN.search(unit)] or units
    place = "\n".join(values["physicaldeliveryofficename"] + values["buildingname"])
    title = chinese_first(*values["title"])
    return [name, "", ";".join(units), "\n".join(numbers), title, "\n".join(values["mozillanickname"]), "", place]
