"""A person's name, out of what is written with it and the parts that it is given in."""

import re
from functools import lru_cache

from data.readings.folding import simplify
from data.readings.names import ALL_HAN
from data.readings.surnames import is_common_surname, surname_length

_HAN = re.compile("[\u3400-\u9fff\U00020000-\U000323af]")
_RANKS = "代理|兼任|專任|專案|約聘|約僱|特聘|講座|客座|名譽|榮譽|資深|高級|首席|主治|住院|主任|助理|行政|研究|執行"
_POSTS = """
    (?:[校院所處組科課股局署部廳館廠店里村鄰鄉鎮市區縣隊站班會社園]
    |董事|理事|執行|秘書|教務|學務|總務|研發|護理|護士|財務)長
    |系主任|主任|主委|主席|主管
    |教授|講師|老師|教師|導師|教官|助教|助理|特助
    |秘書|經理|協理|襄理|總監|總裁|顧問|幹事|書記
    |(?:醫|藥|護理|工程|技|律|會計|設計|管理|心理|社工|營養|治療)師
    |醫生|護士|技士|技正|技佐|技工|工友|司機|參事|視察|編審
    |(?:專|組|科|課|辦事|管理|研究|事務|佐理|技術|委|議|職|雇|館|稽查)員|專門委員|先生|小姐|女士|博士
"""
_TITLE = simplify(f"(?:{_RANKS}|副|總){{0,2}}(?:{''.join(_POSTS.split())})")
_IS_TITLE = re.compile(f"(?:{_TITLE})(?:兼.*)?")
_HAS_TITLE = re.compile(_TITLE)
_BEFORE = re.compile(rf"(?P<title>{_TITLE})[\s:：\-－/／]*(?P<name>[^\s:：]\s?\S\S?\S?)")
_AFTER = [
    re.compile(rf"(?P<name>\w\s?\w{{{more}}})(?P<gap>[\s\-－/／]*)(?P<title>{_IS_TITLE.pattern})") for more in (1, 2, 3)
]
_WITHIN = re.compile(rf"(?P<surname>\S\S??)\s*(?P<title>{_TITLE})\s*(?P<given>\S\S?)")
_NO_GIVEN_NAME = re.compile(simplify("信箱|專線|座車|官邸|分機|電話|傳真|夫人"))
_VACANT = re.compile(
    simplify(
        r"(?:[懸從出暫空職]?缺額?|[待徵招][聘補定派才募]|甄[選補]|暫無|未定|無人?|無此人)中?|vacant|vacancy|tb[ad]|n/a|[-—–－/]+"
    )
)
_FAX = re.compile(simplify(r".*(?:傳真(?:機|號碼|電話|專線)?|\bfax|(?<![a-z])fax(?: no\.?| number)?)\d?"))
_BRACKETS = "()（）[]【】<>〈〉 "


def join_name(surname: str, given: str) -> str:
    return surname + given if _HAN.search(surname + given) else f"{given} {surname}".strip()


def full_name(shown: str, surname: str, given: str, middle: str = "") -> str:
    """The name to be shown, unless the parts are Chinese and it is not, or it has them in the Western order."""
    if _HAN.match(surname) and not given and len(shown) <= 2 and not shown.startswith(surname):
        shown, given = "", shown  # Beside Surname, Name is the given name.
    if _HAN.search(surname + given):
        # An address book splits 林可安 into 林, 可 and 安, but a middle name in Latin letters is another name.
        joined = join_name(surname, (middle if _HAN.search(middle) else "") + given)
        reordered = sorted(re.sub(r"[\s,，]", "", shown)) == sorted(joined)
        return joined if reordered or shown == given or not _HAN.search(shown) else shown
    return shown or " ".join(filter(None, (given, middle, surname)))


def is_title(text: str) -> bool:
    return _IS_TITLE.fullmatch(simplify(text)) is not None


def is_person(text: str) -> bool:
    return surname_length(text) > 0 and not is_title(text)


@lru_cache(maxsize=1 << 10)
def is_vacancy(name: str) -> bool:
    return _VACANT.fullmatch(simplify(name.strip(_BRACKETS).lower())) is not None


def is_fax(name: str) -> bool:
    """陳傳真 would be a person."""
    if len(name) <= 3 and "真" not in name and not name.isascii():
        return False
    key = simplify(name.strip(_BRACKETS + ":：").lower())
    return _FAX.fullmatch(key) is not None and not (len(key) == 3 and is_common_surname(key[0]))


def split_title(text: str) -> tuple[str, str]:
    """The name and the title of 組長林可安, 林可安 組長 or 林組長可安. 王主任 and 資工系主任 stay whole."""
    key = simplify(text)
    if not _HAS_TITLE.search(key):
        return text, ""

    def part(match: re.Match[str], group: str) -> str:
        return "".join(text[slice(*match.span(group))].split())

    if (match := _BEFORE.fullmatch(key)) and _is_surely_a_name(name := part(match, "name")):
        return name, part(match, "title")
    for match in filter(None, (pattern.fullmatch(key) for pattern in _AFTER)):
        # Without a gap, 高級工程師 and 歐陽主任 would each start with a name of two characters.
        if _is_surely_a_name(name := part(match, "name")) and (len(name) > 2 or match["gap"]) and not is_title(text):
            return name, part(match, "title")
    if (match := _WITHIN.fullmatch(key)) and not _HAS_TITLE.search(match["given"]):
        name = part(match, "surname") + part(match, "given")
        if _is_surely_a_name(name) and surname_length(name) == len(match["surname"]):
            return name, part(match, "title")
    return text, ""


def _is_surely_a_name(text: str) -> bool:
    plausible = is_person(text) and not _HAS_TITLE.search(key := simplify(text)) and not _NO_GIVEN_NAME.search(key)
    return plausible and (len(text) > 2 or is_common_surname(text[0]))


def split_people(text: str, numbers: int = 0) -> list[str]:
    """Names with only spaces between them, or with nothing where there are as many `numbers`. 歐陽 文峯 is one."""
    words = text.split()
    whole = "".join(words)
    if len(words) > 1 and not surname_length(whole) and all(len(word) > 1 and is_person(word) for word in words):
        return words
    size = len(whole) // max(numbers, 1)
    if numbers > 1 and size in (2, 3) and size * numbers == len(whole) and ALL_HAN.fullmatch(whole):
        names = [whole[start : start + size] for start in range(0, len(whole), size)]
        if all(map(is_person, names)) and not surname_length(whole):
            return names
    return [text]
