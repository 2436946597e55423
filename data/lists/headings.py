"""Rows that name the department of the rows below them."""

import re
from collections.abc import Sequence

from data.lists.cells import visible
from data.lists.headers import Block
from data.lists.people import is_person
from data.readings.folding import simplify
from data.readings.spoken import chinese_half
from data.short_names import is_department
from data.units.paths import ARROW, split_path

_NUMERAL = "[一二三四五六七八九十壹貳參肆伍陸柒捌玖拾]{1,3}"
_NUMBERING = re.compile(
    rf"(?:(?:{_NUMERAL}|\d\d?|[A-Z])[、.．:：)） ]|[(（](?:{_NUMERAL}|\d\d?)[)）]|[■□●○◎◆◇★☆▲►▶#*]+)\s*"
)
_ENCLOSED = re.compile(r"[【〔\[《〈<「『=\-－—]+\s*(.+?)\s*[】〕\]》〉>」』=\-－—]+(.*)", re.DOTALL)
_DETAILS = r"(?:傳真|传真|電話|电话|專線|专线|總機|总机|代表號|地址|地點|地点|位置|fax|tel|共?\s*\d+\s*人)"
_TRAILING = re.compile(rf"\s*[(（].*|\s*{_DETAILS}.*|\s*[:：]\s*$", re.IGNORECASE | re.DOTALL)
_ASIDE = re.compile(rf"[(（]?\s*{_DETAILS}", re.IGNORECASE)
_SENTENCE = re.compile(simplify("[，。,:：]|請|如有|製表|更新|備註|說明|注意"))
_ROOM = re.compile(simplify("(會議|辦公|教|休息|閱覽|實驗|研究|值班|長|主任|收發|警衛|檔案)室$"))
_ALWAYS_PARTS = tuple("组科课股系所")
_LONGEST = 30


def heading_of(cells: Sequence[str]) -> str:
    """The department that a row's filled cells name, less its numeral, brackets and fax number; or nothing."""
    if not cells or not all(_ASIDE.match(cell) for cell in cells[1:]):
        return ""
    text = visible(cells[0])
    if numbered := _NUMBERING.match(text):
        text = text[numbered.end() :]
    if enclosed := _ENCLOSED.fullmatch(text):
        text = "".join(enclosed.groups())
    text = chinese_half(text if is_department(text) else _TRAILING.sub("", text))
    name = text if text.isascii() or len(split_path(text)) > 1 else "".join(text.split())
    if not name or len(name) > _LONGEST or _SENTENCE.search(simplify(name)):
        return ""
    set_off = (enclosed or (numbered and not numbered[0][0].isascii())) and name[0].isalpha() and not is_person(name)
    return name if is_department(name) or set_off else ""


def without_trimmings(cell: str) -> str:
    """A department's cell, less a heading's numeral or fax number. 生輔組(台北) stays whole."""
    numbered = _NUMBERING.match(cell)
    trimmed = (numbered and not numbered[0][0].isalpha()) or re.search(
        rf"^{_NUMERAL}、|^【|{_DETAILS}\W*\d", cell, re.IGNORECASE
    )
    return (trimmed and heading_of([cell])) or cell


def heading_with_number(name: str, under_a_heading: bool) -> str:
    """The department that an entry's own name starts: one that is set off, or is a unit in a list of headings."""
    heading = heading_of([name])
    plain = heading == "".join(name.split())
    return heading if heading and not _ROOM.search(simplify(heading)) and (under_a_heading or not plain) else ""


def below(above: str, heading: str) -> str:
    """The path of a heading, given that of the one before it: 出納組 after 總務處 is part of it."""
    # A 室 or a 中心 after a 處 is as often its peer.
    steps = list(split_path(above)) if above and simplify(heading).endswith(_ALWAYS_PARTS) else []
    while steps and len(split_path(f"{steps[-1]}/{heading}")) == 1:
        steps.pop()
    return ARROW.join([*steps, heading])


def headings_over(blocks: Sequence[Block], row: Sequence[str]) -> list[str]:
    """For each block of columns, what the row has over it. Nothing unless the row is all headings."""
    ends = [max(place for places in own.values() for place in places) + 1 for own in own_columns(blocks)]
    spans = zip([0, *ends[:-1]], [*ends[:-1], None], strict=True)
    over = [[cell for cell in row[start:end] if cell] for start, end in spans]
    headings = [heading_of(cells) for cells in over]
    if not any(headings):
        return []
    # Beside 註冊組, 櫃台 is a heading too.
    named = [
        h or (cells[0] if len(cells) == 1 and cells[0].isalpha() else "")
        for h, cells in zip(headings, over, strict=True)
    ]
    return named if all(bool(name) == bool(cells) for name, cells in zip(named, over, strict=True)) else []


def own_columns(blocks: Sequence[Block]) -> list[Block]:
    """Each block without the columns that all of them share."""
    shared = [column for column, places in blocks[0].items() if all(b.get(column) == places for b in blocks[1:])]
    return [{c: places for c, places in block.items() if c not in shared or len(blocks) == 1} for block in blocks]
