"""The part of a written name that people say."""

import re

from data.readings.folding import VARIATION_SELECTOR
from data.readings.names import is_masked
from data.readings.surnames import surname_length

_HAN = "\u3400-\u9fff\uf900-\ufaff\U00020000-\U000323af"
_PLAIN = re.compile("[\u3400-\u9fff]*")
_REMARK = re.compile(r"\s*[(（\[【〔].*?[)）\]】〕]")
_CHINESE = f"[{_HAN}](?:[{_HAN}?？\ue000-\uf8ff·‧・．•、]*[{_HAN}?？\ue000-\uf8ff])?"
_ONE_RUN = re.compile(f"(?P<before>[^{_HAN}]*)(?P<chinese>{_CHINESE})(?P<after>[^{_HAN}]*)")
_ACTING = re.compile("[-－—_/／,， ]*(代理|暫代|暂代|職代|兼任|兼辦|兼|借調|借调|留停|留職停薪|育嬰假|產假|产假)$")
_LATIN_WORD = re.compile("[A-Za-zÀ-ÿ][a-zà-ÿ'’]+|[A-Z]{5,}")
_JOINERS = " /／|-－—_,，\n"


def said_aloud(name: str) -> str:
    """Without remarks, marks and a second name in Latin letters: 王小明 of 王小明(代理), 王小明* or Kevin王小明."""
    if len(name) <= 4 and _PLAIN.fullmatch(name):
        return name
    name = VARIATION_SELECTOR.sub("", name)
    name = _REMARK.sub("", name).strip() or name
    if (acting := _ACTING.search(name)) and acting.start() > 2 and surname_length(name[: acting.start()]):
        name = name[: acting.start()]
    match = _ONE_RUN.fullmatch(name)
    if match is None or (is_masked(name) and len(name) <= 3):
        return name
    chinese, rest = match["chinese"], match["before"] + match["after"]
    # 高階EMBA is one name, though 高階 could be a person's.
    apart = len(chinese) > 2 or match["after"].startswith(" ") or _LATIN_WORD.search(rest) is not None
    return chinese if apart and surname_length(chinese) else chinese_half(name)


def chinese_half(text: str) -> str:
    """Of a text that is given in two languages. EMBA辦公室 and Apple 維修中心 are in one."""
    match = _ONE_RUN.fullmatch(text)
    if match is None or len(match["chinese"]) < 2:
        return text
    before, after = match["before"], match["after"]
    if not before and (_LATIN_WORD.search(after) or (after[:1] in "\n(（/" and after.strip("()（）/\n").isalpha())):
        return match["chinese"] if not any(map(str.isdigit, after)) else text
    translated = len(_LATIN_WORD.findall(before)) > 1 or before.rstrip(" ").endswith(("\n", "/", "(", "（"))
    return match["chinese"] if translated and not after.strip(")）" + _JOINERS) else text
