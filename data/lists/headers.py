"""Which column is which."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache

from data.errors import DataError
from data.readings.folding import search_key, simplify

# Spaces separate words that mean the same, and `>` leads to those that count only when nothing before it is there.
_WORDS = {
    "name": """
        name 姓名 中文姓名 員工姓名 教師姓名 人員姓名 職員姓名 承辦人 承辦人員 聯絡人 聯繫人 fullname displayname
        chinesename employeename staffname contactname 顯示名稱 顯示名 全名 > 名稱 名字 人員 員工 教師 成員 關鍵字
        關鍵詞 keyword employee contact person
    """,
    "surname": "姓 姓氏 surname lastname familyname lname",
    "given_name": "名 givenname firstname forename fname",
    "middle_name": "中間名 middlename additionalname",
    "department": """
        department 單位 部門 系所 科室 處室 科系 院系 組別 科別 系別 學院 單位名稱 部門名稱 系所名稱 服務單位
        所屬單位 所屬部門 工作單位 一級單位 二級單位 三級單位 一級部門 二級部門 三級部門 dept departmentname unit
        division section > 機關 機構 公司 組織 organization organisation org company
    """,
    "extension": """
        extension 分機 校內分機 院內分機 公司分機 電話分機 聯絡分機 辦公室分機 分機號 分機號碼 內線 內線電話
        內線號碼 短號 ext extn extensions extno extensionno extensionnumber phoneextension ipphone defaultextension
        > 電話 電話號碼 聯絡電話 聯繫電話 辦公電話 辦公室電話 公務電話 工作電話 商務電話 公司電話 號碼 座機 phone tel
        telephone phonenumber telephonenumber officephone workphone businessphone businessphones officenumber worknumber
        > 專線 直撥 外線 直線 number business directline
    """,
    "title": """
        職稱 職務 職位 職銜 崗位 jobtitle position employeetitle > title 頭銜 > 職別 role
    """,
    "aliases": "aliases 別名 別稱 暱稱 昵稱 綽號 簡稱 alias nickname",
    "reading": """
        reading 讀音 注音 發音 姓名注音 zhuyin bopomofo pronunciation > 拼音 姓名拼音 漢語拼音 pinyin
    """,
    "related": """
        related 相關詞 次要關鍵字 大樓 館舍 院區 校區 專長 專科 building campus speciality specialty
    """,
    "kind": "kind",
    "listing": "listing 公開方式 公開 是否公開",
    "recording": "recording 錄音 錄音檔",
    "department_aliases": "departmentaliases 單位簡稱 部門簡稱 系所簡稱 單位別名 部門別名 departmentalias",
    "department_reading": "departmentreading 單位讀音 部門讀音",
    "duties": """
        duties 業務 職掌 執掌 業務職掌 工作職掌 業務執掌 工作執掌 職掌業務 負責業務 承辦業務 主要業務 主辦業務
        業務內容 業務項目 業務範圍 業務簡介 業務說明 工作內容 工作項目 服務項目 服務內容 負責事項 承辦事項 職掌事項
        職責 工作職責 崗位職責 主要職責 職務內容 分管工作 duty responsibilities responsibility tasks
    """,
    "department_parent": """
        departmentparent 上級單位 上層單位 上級部門 上層部門 隸屬單位 父部門 parent parentdepartment parentunit
    """,
    "hidden": """
        hidden private disabled confidential 私人 私有 隱藏 停用 禁用 保密 不公開 是否隱藏 是否停用 是否禁用 是否保密
        已停用 accountdisabled
        dontshowextinphbk hideinphonebook hiddenfromaddresslistsenabled msexchhidefromaddresslists
    """,
    "enabled": "enabled active accountenabled 啟用 是否啟用 在職 是否在職",
    "status": """
        status sensitivity useraccountcontrol 狀態 帳號狀態 賬號狀態 激活狀態 禁用狀態 在職狀態 員工狀態 敏感度
    """,
}
COLUMNS = tuple(_WORDS)
NAME_PARTS = ("surname", "given_name", "middle_name")
FLAGS = ("hidden", "enabled", "status")
"""They can make an entry unlisted, but only a listing can make one public."""
EXPORTED = tuple(column for column in COLUMNS if column not in (*NAME_PARTS, *FLAGS))
ALWAYS_EXPORTED = frozenset(EXPORTED) - {"duties", "department_parent"}
"""The columns by which an export of any version is known."""
IGNORE = "ignore"
_MAY_REPEAT = frozenset({"department", "extension", "aliases", "related", "department_aliases", "duties", *FLAGS})
_MEANINGS = {
    search_key(word): (column, 2 * rank)
    for column, ranks in _WORDS.items()
    for rank, words in enumerate(ranks.split(">"))
    for word in words.split()
}
# Headers that are in no table, by what they are built from. Their ranks fall between those of the words.
_FORMS = [
    (re.compile(simplify(form)), found)
    for form, found in {
        r"\w{0,4}(分機|內線|短號)(電話|號碼?)?": ("extension", 1),
        r"\w{1,4}(電話|座機)(號碼)?": ("extension", 3),
        r"\w{1,4}姓名": ("name", 1),
        r"(所在|任職|現職|隸屬|服務|所屬|工作|承辦|業務)(單位|部門|科室|處室|系所)": ("department", 1),
    }.items()
]
_SOMEONE_ELSES = re.compile(
    simplify(
        "傳真|住|家|宅|行動|移動|手機|緊急|私人|個人|代理|職代|主管|經理|助理|配偶|英文|舊|原|車|其他|主要|回撥|無線|總機|[a-z]"
    )
)
_NOT_TO_DIAL = re.compile("^(?:电话|phone|tel)(?:传真|住家|住宅|家|宅|手机|行动|fax|home|mobile)$")
_CHOSEN = -1
_LONGEST_HEADER = 40

Block = dict[str, list[int]]
"""Where the cells of each column are. A printed list often has several blocks side by side."""


def _key(header: str) -> str:
    return re.sub(r"[\W_]", "", search_key(header)).replace("连络", "联络")


@lru_cache(maxsize=1 << 12)
def meaning(header: str) -> tuple[str, int] | None:
    """The column and rank of a header, which may be numbered, annotated or bilingual: 分機2, 姓名(必填)."""
    if len(header) > _LONGEST_HEADER:
        return None
    key = _key(header)
    bare = _key(re.sub(r"[(（\[].*?[)）\]]", "", header)).rstrip("0123456789")
    chinese = re.sub("[a-z]", "", bare)
    halves = [_key(half) for half in re.split("[/／]", header)]
    either = halves[0] if all(half in _MEANINGS for half in halves) else ""
    if known := next((_MEANINGS[k] for k in (key, bare, chinese, either) if k in _MEANINGS), None):
        return None if known[0] == "extension" and _NOT_TO_DIAL.search(key) else known
    return (
        None if _SOMEONE_ELSES.search(bare) else next((found for form, found in _FORMS if form.fullmatch(bare)), None)
    )


class Headers:
    """Recognises header rows. `chosen` maps a header, or a column's number or letter, to one of COLUMNS or IGNORE."""

    def __init__(self, chosen: Mapping[str, str]) -> None:
        for column in chosen.values():
            if column not in (*COLUMNS, IGNORE):
                raise DataError(f"there is no column called {column}; there are {', '.join((*COLUMNS, IGNORE))}")
        places = {header: _position(header) for header in chosen}
        self._by_place = {place: chosen[header] for header, place in places.items() if place is not None}
        self._worded = [header for header, place in places.items() if place is None]
        self._by_text = {_key(header): chosen[header] for header in self._worded}

    def blocks(self, row: Sequence[str]) -> list[Block]:
        """Empty unless the row is a header."""
        worded = {place: found for place, cell in enumerate(row) if cell and (found := self._meaning(cell))}
        if self._by_place and any(cell.isdigit() and len(cell) > 1 for cell in row):
            return []
        meanings = _with_name_parts(worded, row) | {
            place: (column, _CHOSEN) for place, column in self._by_place.items()
        }
        columns = {column for column, _ in meanings.values()} - {IGNORE}
        named = "name" in columns or {"surname", "given_name"} <= columns
        alone = sum(map(bool, row)) == 1 and len(row) == 1
        if not worded or not ((named and (len(columns) > 1 or alone)) or {"department", "extension"} <= columns):
            return []
        return _arrange(meanings, row)

    def blocks_by_place(self) -> list[Block]:
        """For a list with no header row."""
        if "name" not in self._by_place.values() or self._by_text:
            return []
        return _arrange({place: (column, _CHOSEN) for place, column in self._by_place.items()}, ())

    def missing_from(self, row: Sequence[str]) -> list[str]:
        return [header for header in self._worded if _key(header) not in map(_key, row)]

    def ignores(self, place: int, header: str) -> bool:
        return IGNORE in (self._by_place.get(place), self._by_text.get(_key(header)))

    def count(self, row: Sequence[str]) -> int:
        return sum(self._meaning(cell) is not None for cell in row if cell)

    def _meaning(self, header: str) -> tuple[str, int] | None:
        if self._by_text and (column := self._by_text.get(_key(header))):
            return column, _CHOSEN
        return meaning(header)


def _position(header: str) -> int | None:
    if header.isascii() and header.isdigit() and int(header):
        return int(header) - 1
    return ord(header) - ord("A") if len(header) == 1 and "A" <= header <= "Z" else None


def _with_name_parts(meanings: dict[int, tuple[str, int]], row: Sequence[str]) -> dict[int, tuple[str, int]]:
    """Beside 姓氏, 名字 is the given name; and beside both, an address book's 關鍵字 is no name."""
    if ("surname", 0) not in meanings.values():
        return meanings
    meanings = meanings | {
        p: ("given_name", 0) for p, (_, rank) in meanings.items() if rank > 0 and _key(row[p]) == "名字"
    }
    whole = ("given_name", 0) in meanings.values()
    return {place: (c, rank) for place, (c, rank) in meanings.items() if not (whole and c == "name" and rank > 0)}


def _arrange(meanings: dict[int, tuple[str, int]], row: Sequence[str]) -> list[Block]:
    best: dict[str, int] = {}
    for column, rank in meanings.values():
        best[column] = min(rank, best.get(column, rank))
    kept = [(place, c) for place, (c, rank) in sorted(meanings.items()) if rank == best[c] and c != IGNORE]
    # A column that is there once, as in 單位 姓名 分機 姓名 分機, belongs to every block.
    counts = Counter(column for _, column in kept)
    once = [item for item in kept if counts[item[1]] == 1] if counts["name"] == counts["extension"] > 1 else []
    repeated = [item for item in kept if item not in once]
    columns = [column for _, column in repeated]
    width = next(w for w in range(1, len(columns) + 1) if columns == columns[:w] * (len(columns) // w))
    width = width if width > 1 else len(columns)
    starts = range(0, len(columns), width)
    inner = range(repeated[0][0], repeated[-1][0])

    def shared_with(start: int) -> list[tuple[int, str]]:
        """A column among those of one block is that block's alone."""
        end = repeated[start + width][0] if start + width < len(repeated) else inner.stop
        return [(p, c) for p, c in once if p not in inner or c == "department" or repeated[start][0] < p < end]

    return [_block(sorted(shared_with(start) + repeated[start : start + width]), row) for start in starts]


def _block(columns: list[tuple[int, str]], row: Sequence[str]) -> Block:
    block: Block = {}
    for place, column in columns:
        block.setdefault(column, []).append(place)
    for column, places in block.items():
        if len(places) > 1 and column == "title":
            block[column] = sorted(places, key=lambda place: place < len(row) and row[place].isascii())[:1]
        elif column == "department":
            # Beside 單位, a column headed Department is its translation, not a unit within it.
            block[column] = [place for place in places if place < len(row) and not row[place].isascii()] or places
        elif len(places) > 1 and column not in _MAY_REPEAT:
            # Beside 姓名, a column headed Name holds the English one.
            chinese = [place for place in places if place < len(row) and not row[place].isascii()]
            if len(chinese) != 1:
                numbers = " and ".join(str(place + 1) for place in places)
                raise DataError(f"columns {numbers} are each a {column}; choose with --column {column}={places[0] + 1}")
            block[column] = chinese
    return block
