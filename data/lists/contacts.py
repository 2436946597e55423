"""Address books (vCard, RFC 6350) and LDAP exports (LDIF, RFC 2849), as sheets with our own headers."""

import io
import quopri
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

from data.errors import DataError
from data.lists.formats.accounts import Account, accounts_sheet, attribute_map
from data.lists.formats.products import work_numbers
from data.lists.people import full_name
from data.lists.people import join_name as join_name
from data.lists.sheet import Sheet, check_row_count
from data.units.paths import ARROW

_HEADER = ("name", "department", "extension", "title", "aliases", "reading", "hidden")
_VCARD_START = re.compile(r"\s*BEGIN:VCARD", re.IGNORECASE)
_LDIF_START = re.compile(r"(?:\n|[# \t].*\n|version: *1\s)*+[ \t]*(?:dn::? |search: \d|ref: ldap)", re.IGNORECASE)
_SEARCH_REPORT = re.compile(r"^(?:search: \d+|ref: ldap.*|version: *1 *)$(?:\n(?!dn:).+)*", re.MULTILINE)
# Some telephones also indent the line after a soft break, as if it were folded.
_SOFT_BREAKS = re.compile(r"^[^:\n]{0,200}QUOTED-PRINTABLE.*=\n(?:.*=\n)*.*", re.MULTILINE | re.IGNORECASE)
_PROPERTY = re.compile(r'([\w-]+\.)?([\w-]+)((?:;(?:"[^"]*"|[^:;"])*)*):(.*)')

Properties = Mapping[str, list[tuple[str, str]]]
"""The parameters and value of each line, by the property's name."""


def is_vcard(text: str) -> bool:
    return _VCARD_START.match(text) is not None


def is_ldif(text: str) -> bool:
    return _LDIF_START.match(text[:10_000]) is not None


def read_vcards(text: str) -> Sheet:
    """A property that no contact has is a column that the file does not have."""
    rows = [_vcard_row(card) for card in _vcards(text)]
    check_row_count(len(rows))
    header = [column if place < 3 or any(row[place] for row in rows) else "" for place, column in enumerate(_HEADER)]
    return Sheet([header, *rows], row_noun="card", has_layout=False)


def _vcards(text: str) -> Iterator[Properties]:
    """Only a few text properties are wanted, and vobject takes several times as long to give them."""
    card: defaultdict[str, list[tuple[str, str]]] | None = None
    count = 0
    groups: dict[str, int] = {}
    labels: dict[str, str] = {}
    if "QUOTED-PRINTABLE" in text.upper():
        text = _SOFT_BREAKS.sub(lambda lines: re.sub("=\n[ \t]?", "", lines[0]), text)
    for line in re.sub("\n[ \t]", "", text).split("\n"):
        if not (match := _PROPERTY.match(line.strip())):
            continue
        group, name, parameters, value = match[1], match[2].upper(), match[3].upper(), match[4]
        if "QUOTED-PRINTABLE" in parameters:
            value = _unquote(value, parameters)
        if name == "BEGIN" and card is None:
            card, count = defaultdict(list), count + 1
        elif name == "BEGIN":
            break
        elif name == "END" and card is not None:
            # Apple and Google put a number's label on a line of its own, in the same group.
            for group, place in groups.items():
                card["TEL"][place] = (card["TEL"][place][0] + labels.get(group, ""), card["TEL"][place][1])
            yield card
            card, groups, labels = None, {}, {}
        elif card is not None:
            if group and name == "TEL":
                groups[group] = len(card[name])
            elif group and name == "X-ABLABEL":
                labels[group] = f";{value}"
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
        if not card.get(name):
            return [""]
        value = card[name][0][1]
        if "\\" not in value:
            return [piece.strip() for piece in value.split(";")]
        pieces = re.findall(r"((?:\\.?|[^\\;])*+)(?:;|$)", value)
        return [re.sub(r"\\(.)", lambda m: " " if m[1] in "nN" else m[1], piece).strip() for piece in pieces]

    surname, given, middle, *_ = *parts("N"), "", ""
    name = full_name(" ".join(parts("FN")).strip(), surname, given, middle)
    units = [unit for unit in parts("ORG") if unit]
    units = units[1:] or units
    numbers = sorted(card.get("TEL", []), key=lambda line: "PREF" not in line[0])
    dialled = ((labels, value) for labels, value in numbers if not value.lower().startswith(("sip:", "sips:")))
    extensions = "\n".join(value for _, value in card.get("X-EXTENSION", [])) or work_numbers(dialled)
    reading = " ".join(filter(None, (parts(f"X-PHONETIC-{part}-NAME")[0] for part in ("LAST", "MIDDLE", "FIRST"))))
    title = parts("TITLE")[0] or parts("ROLE")[0]
    hidden = "yes" * (parts("CLASS")[0].upper() in ("PRIVATE", "CONFIDENTIAL"))
    return [name or "".join(units[-1:]), ARROW.join(units), extensions, title, parts("NICKNAME")[0], reading, hidden]


def read_ldif(text: str, columns: Mapping[str, str] | None = None) -> Sheet:
    """`columns` gives our column for an attribute, where that is not the usual one."""
    return accounts_sheet(_accounts(_SEARCH_REPORT.sub(_check_result, text)), attribute_map(columns or {}))


def _check_result(report: re.Match[str]) -> str:
    """ldapsearch writes how each page of the search ended among the entries."""
    if (result := re.search(r"^result: ([1-9].*)", report[0], re.MULTILINE)) is not None:
        raise DataError(
            f"the search that made it ended in {result[1]}, so entries are missing; "
            "search again, with -E pr=500/noprompt if there are more than the server's limit"
        )
    return ""


def _accounts(text: str) -> Iterator[Account]:
    from ldif import LDIFParser

    parser = LDIFParser(io.BytesIO(text.lstrip().encode()), ignored_attr_types=["jpegPhoto", "userPassword"])
    count = 0
    try:
        for name, attributes in parser.parse():
            if name is not None:
                count += 1
                if attributes.get("changetype", ["add"]) != ["add"]:
                    raise DataError(
                        f"record {count} is a change to an entry, not an entry; export the directory itself"
                    )
                yield {key: [v for v in values if isinstance(v, str)] for key, values in attributes.items()} | {
                    "dn": [name]
                }
    except ValueError as error:
        raise DataError(f"record {count + 1} is not valid LDIF ({error}); export it again") from None
