"""The accounts of a directory service as a sheet, whether from a server, LDIF, csvde or PowerShell."""

import re
import time
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache

from data.errors import DataError
from data.lists.cells import unescape
from data.lists.flags import is_withheld
from data.lists.headers import COLUMNS, FLAGS, IGNORE
from data.lists.people import full_name
from data.lists.sheet import Sheet, check_row_count
from data.units.paths import ARROW

Account = Mapping[str, Sequence[str]]
"""The values of each attribute, its distinguished name as `dn`."""
AttributeMap = Mapping[str, Sequence[str]]
"""For each of our columns, the attributes to take it from. The first that an account has is used."""

USUAL: AttributeMap = {
    "name": ("displayName", "cn", "name"),
    "surname": ("sn", "surname"),
    "given_name": ("givenName",),
    "department": ("department", "ou"),
    "extension": ("extension", "ipPhone", "telephoneNumber", "officePhone", "businessPhones", "phone"),
    "title": ("title", "jobTitle"),
    "aliases": ("mozillaNickname",),
    "related": ("physicalDeliveryOfficeName", "office", "buildingName"),
}
# A mapping adds to these and cannot take from them, so that no setting publishes a disabled account by oversight.
_FLAGS: AttributeMap = {
    "hidden": (
        *("msExchHideFromAddressLists", "hiddenFromAddressListsEnabled", "zimbraHideInGal", "accountDisabled"),
        *("nsAccountLock", "loginDisabled", "ds-pwp-account-disabled"),
    ),
    "enabled": ("enabled", "accountEnabled", "showInAddressList"),
    "status": ("userAccountControl", "zimbraAccountStatus"),
}
_EXPIRY = ("accountExpires", "shadowExpire", "pwdAccountLockedTime")
_LOCKED_FOR_GOOD = "000001010000Z"
"""Any other time of locking is that of a few wrong passwords."""
_SECONDS_FROM_1601 = 11_644_473_600
_SIGNATURE = frozenset({"dn", "distinguishedname", "samaccountname", "userprincipalname", "useraccountcontrol"})
_NO_PERSON = frozenset({"computer", "group", "groupofnames", "groupofuniquenames", "posixgroup"})
_CONTAINER = re.compile(
    "people|persons?|users?|staff|employees?|accounts?|members|contacts|address ?book|"
    "(?:所有|全[體体]|在[職职])?(?:人[員员]|[員员]工|使用者|用[戶户]|教[職职][員员]?工?|[帳账][號号戶户]|同仁|通[訊讯][錄录]|部[門门]|[單单]位)",
    re.IGNORECASE,
)
_LEFT = re.compile("disabled|terminated|[離离][職职]|停用|禁用", re.IGNORECASE)
_BRANCH = re.compile(r"(?:^|(?<!\\),)\s*ou=((?:\\.|[^,\\])+)", re.IGNORECASE)
_HAN = re.compile("[\u3400-\u9fff\U00020000-\U000323af]")
_TYPE_NAME = re.compile(r"(?:Microsoft|System)\.[\w.]+(?:\[\])?")
"""What PowerShell writes in place of a list."""


def attribute_map(columns: Mapping[str, str]) -> AttributeMap:
    """From the attributes that --column names, each with its column."""
    ignored = {attribute.lower() for attribute, column in columns.items() if column == IGNORE}
    kept = {column: [a for a in attributes if a.lower() not in ignored] for column, attributes in USUAL.items()}
    chosen = {column: [a for a in columns if columns[a] == column] for column in columns.values() if column != IGNORE}
    return {column: attributes for column, attributes in kept.items() if len(attributes) < len(USUAL[column])} | chosen


def attributes_needed(mapping: AttributeMap) -> list[str]:
    groups = (*{**USUAL, **mapping}.values(), *_FLAGS.values(), _EXPIRY, ("objectClass",))
    return list(dict.fromkeys(attribute for group in groups for attribute in group))


def is_of_accounts(headers: Collection[str]) -> bool:
    """`headers` are in lower case. An office's own list may have a column of account names too."""

    def has(column: str) -> bool:
        return any(attribute.lower() in headers for attribute in USUAL[column])

    signed = not _SIGNATURE.isdisjoint(headers) or {"name", "displayname"} <= set(headers) or "sn" in headers
    return signed and has("extension") and (has("name") or has("surname")) and all(map(str.isascii, headers))


def accounts_sheet(accounts: Iterable[Account], mapping: AttributeMap | None = None) -> Sheet:
    """A row for each, which is empty for a computer, a group or a branch of the tree."""
    mapping = mapping or {}
    if unknown := [column for column in mapping if column not in COLUMNS]:
        raise DataError(f"there is no column called {unknown[0]}; there are {', '.join(COLUMNS)}")
    sources = {column: [a.lower() for a in attributes] for column, attributes in {**USUAL, **mapping}.items()}
    for column, attributes in _FLAGS.items():
        sources[column] = [*sources.get(column, ()), *map(str.lower, attributes)]

    @lru_cache(maxsize=1 << 10)
    def present(attributes: frozenset[str]) -> AttributeMap:
        """Most accounts have the same few."""
        return {column: found for column in sources if (found := [a for a in sources[column] if a in attributes])}

    rows, seen = [], set[str]()
    for account in accounts:
        values = _values(account)
        seen.update(values)
        rows.append(_cells(values, present(frozenset(values)), mapping))
        check_row_count(len(rows))
    for column in ("name", "extension"):
        if rows and mapping.get(column) and seen.isdisjoint(sources[column]):
            raise DataError(f"no account has {' or '.join(mapping[column])}, from which the {column} was to be taken")
    filled = {column for row in rows for column, cell in row.items() if cell} | {"name", "department", "extension"}
    header = [column for column in COLUMNS if column in filled]
    body = [[row.get(column, "") for column in header] for row in rows]
    return Sheet([header, *body], row_noun="record", has_layout=False, of_accounts=True)


def _values(account: Account) -> dict[str, list[str]]:
    """By the attribute in lower case, and without options such as ;lang-zh."""
    values = defaultdict(list)
    for attribute, found in account.items():
        for value in found:
            if value and not _TYPE_NAME.fullmatch(value):
                values[attribute.lower().partition(";")[0]].append(value if value.isalnum() else unescape(value))
    return dict(values)


def _cells(values: Mapping[str, list[str]], sources: AttributeMap, mapping: AttributeMap) -> dict[str, str]:
    held = {column: [values[a] for a in attributes] for column, attributes in sources.items()}

    def every(column: str) -> list[str]:
        return [value for found in held.get(column, ()) for value in found]

    def first(column: str) -> list[str]:
        return held[column][0] if column in held else []

    classes = {name for value in values.get("objectclass", ()) for name in value.lower().split(";")}
    cells = {column: "\n".join(found[0]) for column, found in held.items() if column not in FLAGS}
    unnamed = "extension" not in held and "surname" not in held and not ("name" in mapping and "name" in held)
    if unnamed or (classes & _NO_PERSON and ("computer" in classes or "extension" not in held)):
        return {}
    shown, surname, given = (_chinese_first(every(column)) for column in ("name", "surname", "given_name"))
    branches = _branches("".join(values.get("dn") or values.get("distinguishedname") or ()))
    withheld = is_withheld({column: "\n".join(every(column)) for column in FLAGS if column in held})
    return cells | {
        "name": shown if "name" in mapping and shown else _name(shown, surname, given),
        "surname": "",
        "given_name": "",
        "department": _department(first("department"), [] if "department" in mapping else branches),
        "title": _chinese_first(first("title")),
        "related": "\n".join(every("related")),
        "hidden": "yes" * (withheld or _has_expired(values) or any(map(_LEFT.search, branches))),
    }


def _name(shown: str, surname: str, given: str) -> str:
    """The surname is required, and is often a copy of the whole name."""
    return (
        shown if not given and _HAN.search(shown) else full_name(shown, surname, given.removeprefix(surname) or given)
    )


def _chinese_first(texts: Sequence[str]) -> str:
    return texts[0] if len(texts) == 1 else min(texts, key=lambda text: not _HAN.search(text), default="")


def _branches(distinguished_name: str) -> list[str]:
    """The narrowest first. RFC 4514 may write any byte as a backslash and two digits."""

    def unescaped(value: str) -> str:
        escapes = re.compile(rb"\\([0-9a-fA-F]{2})|\\(.)")
        return escapes.sub(lambda m: m[2] or bytes.fromhex(m[1].decode()), value.encode()).decode(errors="replace")

    return [unescaped(value) if "\\" in value else value for value in _BRANCH.findall(distinguished_name)]


def _department(units: Sequence[str], branches: Sequence[str]) -> str:
    """`ou: People` is where the account is kept. So is a branch, unless someone has named it in Chinese."""
    units = [unit for unit in units if not _CONTAINER.fullmatch(unit)]
    if units := [unit for unit in units if _HAN.search(unit)] or units:
        return ";".join(units)
    named = (b for b in reversed(branches) if _HAN.search(b) and not _CONTAINER.fullmatch(b) and not _LEFT.search(b))
    return ARROW.join(named)


def _has_expired(values: Mapping[str, list[str]]) -> bool:
    ticks, days, locked = [values.get(attribute.lower(), ("",))[0] for attribute in _EXPIRY]
    return (
        locked == _LOCKED_FOR_GOOD
        or (ticks.isdecimal() and len(ticks) < 20 and 0 < int(ticks) / 1e7 < time.time() + _SECONDS_FROM_1601)
        or (days.isdecimal() and len(days) < 10 and 0 < int(days) * 86_400 < time.time())
    )
