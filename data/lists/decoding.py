"""Bytes to text, for files that do not say how they are encoded."""

import codecs
import re
from functools import cache

from data.errors import DataError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
_SAMPLE_BYTES = 1 << 16
_LINE_END = re.compile("\r\r\n|\r\n?|[\x85\u2028]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b]")
# Words that a list is likely to hold, and that the wrong code page is most unlikely to produce.
_TELLING = re.compile("姓名|分機|分机|單位|单位|部門|部门|電話|电话|職稱|职务|主任|中心|學系|学院|辦公|办公")
# The ée of Renée in a Western code page reads as one character.
_IN_LATIN_WORD = re.compile(r"[A-Za-z][^\x00-\x7f](?![^\x00-\x7f])")
_LEAST_PLAUSIBILITY = 0.6
_LEAST_LEAD = 0.1
_NOT_TEXT = "the file is damaged, or neither text nor a workbook; save it again as .xlsx or .csv"
_CURE = "save it as UTF-8, or name its encoding with --encoding (such as cp950, gb18030 or cp1252)"


def _user_defined(error: UnicodeError) -> tuple[str, int]:
    """Big5 leaves room for an office's own characters (造字), for which Python's codec has no mapping."""
    if isinstance(error, UnicodeDecodeError) and len(pair := error.object[error.start : error.start + 2]) == 2:
        lead, trail = pair
        # Windows numbers the four areas in this order from U+E000.
        leads = [*range(0xFA, 0xFF), *range(0x8E, 0xA1), *range(0x81, 0x8E), *range(0xC6, 0xC9)]
        trails = [*range(0x40, 0x7F), *range(0xA1, 0xFF)]
        if lead in leads and trail in trails:
            return chr(0xE000 + leads.index(lead) * len(trails) + trails.index(trail)), error.start + 2
    raise error


codecs.register_error("big5-user-defined", _user_defined)


def decode(content: bytes, encoding: str | None = None) -> str:
    """Every line ends in \\n."""
    encoding = encoding or _detect(content)
    try:
        text = _decode_as(content, encoding)
    except LookupError:
        raise DataError(f"there is no encoding called {encoding}; {_CURE}") from None
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise DataError(f"row {line} is not valid {encoding}, so the file may be damaged; {_CURE}") from None
    # DOS ended a file with Ctrl-Z, and some exports pad theirs.
    text = _LINE_END.sub("\n", text.replace("\ufeff", "").rstrip("\x1a\x00"))
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise DataError(f"row {line} has the control character U+{ord(control[0]):04X}; {_NOT_TEXT}")
    return text


def _decode_as(content: bytes, encoding: str) -> str:
    if codecs.lookup(encoding).name in ("cp950", "big5"):
        return content.decode("cp950", "big5-user-defined")
    return content.decode(encoding)


def _detect(content: bytes) -> str:
    if marked := next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None):
        return marked
    sample = content[:_SAMPLE_BYTES].rstrip(b"\0")
    if b"\0" in sample:
        # In UTF-16 every separator, digit and line end has a zero byte, all on the same side.
        even, odd = sample[::2].count(0), sample[1::2].count(0)
        if max(even, odd) >= max(sample.count(b"\n") // 2, 2 * min(even, odd) + 2):
            return "utf-16-le" if odd > even else "utf-16-be"
        return "latin-1"  # Any byte is valid in it, so the zero is what will be reported.
    as_utf8 = content.decode("utf-8", "replace")
    # A few bad bytes among many good characters are damage, which is better reported than read as Big5.
    if as_utf8.count("\ufffd") * 10 <= len(as_utf8) - len(as_utf8.encode("ascii", "ignore")):
        return "utf-8"
    (lower, _), (higher, best) = sorted((_plausibility(content, name), name) for name in ("cp950", "gb18030"))
    if higher < _LEAST_PLAUSIBILITY or higher - lower < _LEAST_LEAD:
        raise DataError(f"it is not UTF-8, and its encoding cannot be told from what it holds; {_CURE}")
    return best


def _plausibility(content: bytes, encoding: str) -> float:
    """Most Big5 is also valid GB18030, and the reverse, but comes out as rare characters.

    General detectors need running prose, which a short list of names is not.
    """
    try:
        text = _decode_as(content, encoding)[:_SAMPLE_BYTES]
    except UnicodeDecodeError:
        return 0.0
    foreign = [character for character in text if not character.isascii()]
    everyday = sum(map(_is_everyday, foreign)) - len(_IN_LATIN_WORD.findall(text))
    return everyday / max(len(foreign), 1) + bool(_TELLING.search(text))


@cache
def _is_everyday(character: str) -> bool:
    """Both standards put their frequent characters in a first level of their own."""
    if character == "\u3000" or "！" <= character <= "～" or "、" <= character <= "】" or "ㄅ" <= character <= "ㄩ":
        return True
    big5, gb = character.encode("big5", "ignore"), character.encode("gb2312", "ignore")
    return b"\xa4\x40" <= big5 <= b"\xc6\x7e" or b"\xb0\xa1" <= gb <= b"\xd7\xf9"
