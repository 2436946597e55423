"""The numbers to dial, from the many ways in which they are written."""

import re
import unicodedata
from decimal import Decimal

from data.errors import DataError
from data.lists import limits
from data.lists.cells import is_placeholder, visible

_LONGEST_RANGE = 20
_THROUGH_SWITCHBOARD = re.compile("[+(]?[0-9][0-9() -]{6,20}(?:[轉转#x]|分機|分机|ext[.]?) ?([0-9]{2,6})")
"""The commonest form but for bare digits, and so worth knowing at once."""
_DASHES = str.maketrans("‐‑‒–—−〜至", "------~~")
_REMARK = re.compile(r"\(([^()0-9]*)\)")
_FAX = re.compile("傳真|传真|fax|^f$")
_LABEL = re.compile(r"^(電話|电话|專線|专线|直撥|直拨|手機|手机|總機|总机|辦公室|办公室|傳真|传真|tel|fax|phone)[.: ]*")
# The switchboard's number, if any, and the word that leads from it to the extension.
_LEAD_IN = re.compile(r"^(?:\+?[0-9() .-]{6,})?(?:(?:再?按|轉|转|分機|分机|內線|内线|extension|ext|x|#)[.:= ]*)+")
_BEFORE_LEAD_IN = re.compile(r",+(?= *(?:轉|转|分機|分机|ext|x|#))|;(?=ext=)")
# A telephone's pause and wait. "5550100; 123" is how we write two numbers ourselves.
_PAUSE = re.compile(
    r"(?:(?<=\d{7})(?:[,;pw]+|\*)|(?<=\d{3}[- ]\d{4})(?:[,;pw]+ ?|\*)|(?<=-\d{7})[,;] |(?<=[-) ]\d{8}), )"
    r"(?=\d{2,6}(?![\d-]))"
)
_BRACKETS = str.maketrans("[]【】〔〕", "()()()")
_NUMBER_IN_BRACKETS = re.compile(
    r"(?P<outer>(?:\(\d{1,4}\))?[^()]*\d) *\((?P<inner>[^()\d]*(?:\(\d+\))?[^()\d]*\d[^()]*)\)(?![ -]*\d{3})"
)
_BETWEEN_LABELLED = re.compile(r"(?<=\d)(?: *\([^()\d]*\) *(?=\d)| *(?=專線|专线|直撥|直拨|手機|手机|傳真|传真|fax))")
_SEPARATORS = re.compile(r"[,;、|\r\n&]|:::|或|及|\bor\b")
_NONE_YET = re.compile("(?:暫|暂|尚)?(?:無|无)(?:分機|分机)?|待(?:補|补|定|設|设|裝|装)|未(?:定|設|设|裝|装)|tb[ad]")
_WHOLE_NUMBER = re.compile(r"0[1-9]\d{7,10}|\+?(?:886|86)\d{8,11}")
_LOCAL_NUMBER = re.compile(r"(?![48]00-|886-)[2-9]\d{2,3}-?\d{4}")
_OUTSIDE_DIGITS = 7
_DATE = re.compile(r"(19|20)\d\d[-/.]\d\d?[-/.]\d\d?\b.*|\d\d?[-/.]\d\d?[-/.](19|20)\d\d|\d+月\d+日")
_FLOAT = re.compile(r"(\d+)[.,]0{1,2}|(\d+)\.0+")
_SCIENTIFIC = re.compile(r"\d\.(\d+)e\+?(\d\d?)")
_THOUSANDS = re.compile(r"[1-9]\d?[, ]\d{3}(\.0+)?")
_RANGE = re.compile(r"(\d{3,6}) ?([-~]) ?(\d{1,6})")
_LAST_GROUP = re.compile(r"(?P<head>[+(]?\d[\d() -]*\d)[- ]+(?P<tail>\d{2,6})")
_EXTENSION_FIRST = re.compile(r"(?!(?:886|[48]00|1[3-9]\d) \d{4})([1-9]\d{2,5}) +(\(?0[\d() -]{8,}|\d{3,4}-?\d{4})")
_RUN_OF_LINES = re.compile(r"([+(]?\d[\d() -]{5,}\d) ?~ ?(\d{1,4})")
_TELEPHONE = re.compile(r"[+*]?\(?\d[\d() -]*|\+?\d{2,4}(\.\d{3,4}){2,}")


def parse_extensions(cell: str) -> tuple[str, ...]:
    """Of `06-2757575轉62501` only the extension is kept; a number with none is kept whole. Faxes are left out."""
    if cell.isascii() and cell.isdigit() and len(cell) <= limits.EXTENSION_LENGTH:
        return (cell,)
    if usual := _THROUGH_SWITCHBOARD.fullmatch(cell):
        return (usual[1],)
    text = visible(unicodedata.normalize("NFKC", cell)).lower().translate(_DASHES)
    text = re.sub(r"(?<=\d)#$", "", text)  # As it is keyed.
    if _DATE.fullmatch(text):
        raise DataError(f"the extension {cell!r} has been turned into a date; format the column as text and retype it")
    if whole := _spreadsheet_number(text):
        text = whole
    found: list[str] = []
    text = _PAUSE.sub(" #", _BEFORE_LEAD_IN.sub(" ", text.translate(_BRACKETS)))
    for part in _SEPARATORS.split("\n".join(map(_set_apart, text.splitlines()))):
        if not is_placeholder(part.strip()) and not _NONE_YET.fullmatch(part.strip()):
            found += _alternatives(part, cell)
    if any(len(number) > limits.EXTENSION_LENGTH for number in found):
        raise DataError(f"the extension {cell[:40]!r} is too long to dial; put ; between several")
    return tuple(dict.fromkeys(found))


def _set_apart(line: str) -> str:
    """Brackets after an outside number hold its extension, and after an extension another number."""
    if "(" in line:
        line = _NUMBER_IN_BRACKETS.sub(_unbracketed, line)
    return _BETWEEN_LABELLED.sub(lambda gap: gap[0] + ";", line)


def _unbracketed(match: re.Match[str]) -> str:
    outer, inner = match["outer"], match["inner"]
    last = _SEPARATORS.split(outer)[-1]
    outside = sum(map(str.isdigit, last)) >= _OUTSIDE_DIGITS and not re.search("[轉转#x]|分[機机]", last)
    leads_on = outside and re.match(r"\D*\d{2,6}(?![\d-])", inner) is not None and not _FAX.search(inner)
    return f"{outer} #{inner}" if leads_on else f"{outer};{inner}"


def _spreadsheet_number(text: str) -> str | None:
    """62501.0, 62,501 and 6.2501E+04, but not 101,102."""
    if match := _FLOAT.fullmatch(text):
        return match[1] or match[2]
    if _THOUSANDS.fullmatch(text):
        return re.sub(r"[, ]|\..*", "", text)
    if match := _SCIENTIFIC.fullmatch(text):
        if len(match[1]) < int(match[2]) or Decimal(text) != Decimal(text).to_integral_value():
            raise DataError(f"the extension {text!r} has lost digits; format the column as text and retype it")
        return str(int(Decimal(text)))
    return None


def _alternatives(part: str, cell: str) -> list[str]:
    """After a slash, one or two digits replace the end of the number before: 62501/2."""
    found: list[str] = []
    for piece in filter(None, map(str.strip, part.split("/"))):
        if found and piece.isdigit() and len(piece) <= 2 and len(found[-1]) >= len(piece) + 2:
            found.append(found[-1][: -len(piece)] + piece)
        elif not any(map(_FAX.search, (piece, *_REMARK.findall(piece)))):
            found += _numbers(_LEAD_IN.sub("", _LABEL.sub("", _REMARK.sub(" ", piece).strip())).strip(), cell)
    return found


def _numbers(text: str, cell: str) -> list[str]:
    if (match := _LAST_GROUP.fullmatch(text)) and _is_whole(match["head"]):
        return [match["tail"]]
    if match := _EXTENSION_FIRST.fullmatch(text):
        return [match[1], *_numbers(match[2], cell)]
    if match := _RUN_OF_LINES.fullmatch(text):
        first = _numbers(match[1], cell)[0]
        return _expand(first, match[2]) or [first]
    if (match := _RANGE.fullmatch(text)) and (run := _expand(match[1], match[3])):
        return run
    words = text.replace("#", " ").split()
    if len(words) > 1 and all(word.isdigit() and len(word) == len(words[0]) for word in words):
        if len(words) == 2 and len(words[0]) == 4 and words[0][:2] != words[1][:2]:
            raise DataError(f"{cell!r} may be one number or two; take out the space, or put ; in its place")
        return words
    doubtful = match and (len(match[3]) <= 2 or (len(match[1]) > 4 and len(match[3]) > 4))
    if doubtful or not text.isascii() or not _TELEPHONE.fullmatch(text):
        raise DataError(f"{cell[:40]!r} is not an extension; write digits, with ; between several")
    return [re.sub(r"\(0\)|[() .-]", "", text)]


def _is_whole(number: str) -> bool:
    """An outside number to which no digit can be added, so that what follows it is an extension."""
    digits = re.sub(r"\(0\)|[() -]", "", number)
    shortest = 12 if digits.startswith(("+86", "86")) else 0
    return bool(_LOCAL_NUMBER.fullmatch(number) or (_WHOLE_NUMBER.fullmatch(digits) and len(digits) >= shortest))


def is_extension(cell: str) -> bool:
    try:
        return bool(parse_extensions(cell))
    except DataError:
        return False


def _expand(first: str, end: str) -> list[str]:
    """62501~3 and 62501-62503; nothing if `end` is not just above `first`."""
    if len(end) > len(first):
        return []
    last = int(first[: len(first) - len(end)] + end)
    if not 0 < last - int(first) < _LONGEST_RANGE:
        return []
    return [str(number).zfill(len(first)) for number in range(int(first), last + 1)]
