"""How other systems say that someone is not to be shown."""

import re
from collections.abc import Mapping

from data.lists.cells import is_placeholder
from data.readings.folding import search_key, simplify

_NO = frozenset(simplify("0 false no n f off 否 假 不 未停用 未禁用 正常 公開").split())
_WITHHELD = re.compile(
    simplify(
        "(?<![未不])(?:停用|禁用|離職|退休|退出|凍結|鎖定|隱藏|機密|保密|私人|私密|個人|留職停薪|停職)|不公開|"
        "disabled|suspended|inactive|terminated|archived|closed|(?<!un)locked|hidden|private|confidential|personal"
    )
)
_ACCOUNT_DISABLED = 0x2
_NORMAL_ACCOUNT = 0x200
"""Bits of Active Directory's userAccountControl."""


def is_no(cell: str) -> bool:
    return search_key(cell) in _NO


def is_yes(cell: str) -> bool:
    """Anything that is not a no: people mark a column with V, ✓ or a reason."""
    return bool(cell) and not is_no(cell) and not is_placeholder(cell)


def is_withheld(cells: Mapping[str, str]) -> bool:
    """By the columns `hidden`, `enabled` and `status`, each of which may have several lines."""
    return (
        ("hidden" in cells and any(map(is_yes, cells["hidden"].split("\n"))))
        or ("enabled" in cells and any(is_no(line) or _withholds(line) for line in cells["enabled"].split("\n")))
        or ("status" in cells and any(map(_withholds, cells["status"].split("\n"))))
    )


def _withholds(status: str) -> bool:
    if status.isdecimal() and len(status) <= 10:
        return int(status) >= _NORMAL_ACCOUNT and bool(int(status) & _ACCOUNT_DISABLED)
    return _WITHHELD.search(search_key(status)) is not None
