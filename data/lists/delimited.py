"""CSV and its relatives, whatever stands between the cells."""

import csv
import io
import re

from data.errors import DataError
from data.lists import limits
from data.lists.extensions import is_extension
from data.lists.guessing import guess_columns
from data.lists.headers import Headers
from data.lists.sheet import Sheet, check_cell_count, check_row_count
from data.readings.surnames import surname_length

_WIDE_GAP = "  "
_ANY_GAP = " "
_SEPARATORS = (",", "\t", ";", "|", "，", "；", _WIDE_GAP, _ANY_GAP)
_DECLARED = re.compile(r'"?sep=(.)"?[ ,;\t]*(?=\n)', re.IGNORECASE)
_SAMPLE_LINES = 60
_KEYWORD_AND_NUMBER = re.compile(r"(.*\S)[ \u3000]+(#?[0-9０-９]+)")
_LEADS_TO_NUMBER = re.compile(
    r"\s*(?:[:：=＝→]|[.…·．_\-－—─]{2,}|…|\s[-－—–]\s)\s*|\s+(?=\S*[0-9０-９])|(?=[(（#＃]|分機|分机)"
)
_NAME_THEN_DIGITS = re.compile(r"([^\x00-\x7f０-９]{2,4})[-－]?([0-9０-９]{3,})")
_DIGITS_THEN_NAME = re.compile(r"([0-9０-９]{3,6})[\s:：-]*([^\x00-\x7f０-９]{2,4})")
_BULLET = re.compile(r"^(?:[-*•●]|\d{1,3}[.、)])\s+|^\d{1,3}[.、](?=\D)")
_LONGEST_LINE = 200
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_PHRASE = re.compile(r'"([^"]*)"|([A-Za-z][A-Za-z.\'-]*(?: [A-Za-z][A-Za-z.\'-]*)+(?!\S)|\S+)')
_PADDED = re.compile(r"(?<!\S)[^\x00-\x7f\s](?:\s+[^\x00-\x7f\s](?!\S))+")


def read_delimited(text: str, headers: Headers) -> Sheet:
    check_row_count(text.count("\n") - 1)
    if declared := _DECLARED.match(text):
        return Sheet(_split(text[declared.end() :], declared[1]), delimited=True)
    lines = text.lstrip().split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    separator = _by_header(lines, headers) or _by_presence(lines)
    rows = _split(text, separator) if separator else _keyword_lines(text, headers)
    return Sheet(rows, delimited=True)


def _by_header(lines: list[str], headers: Headers) -> str | None:
    """The separator that brings out the most headers in one line. Counting separators is misled by title rows."""
    counts = {s: max(headers.count(_split_line(line[:2000], s)) for line in lines) for s in _SEPARATORS}
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] > 1 else None


def _by_presence(lines: list[str]) -> str | None:
    filled = [line for line in lines if line.strip() and not line.startswith("#")]
    counts = {s: sum(s in line for line in filled) for s in _SEPARATORS if s not in (_WIDE_GAP, _ANY_GAP)}
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] * 2 >= max(len(filled), 1) else None


def _keyword_lines(text: str, headers: Headers) -> list[list[str]]:
    """One keyword a line, perhaps with its number; or columns between spaces, if that is what the words are."""
    check_cell_count(_count_words(text))
    lines = [re.sub(r'^"(.*)"$', r"\1", line.strip()) for line in text.split("\n")]
    pairs = [_keyword_and_number(line) for line in lines]
    columns = [[*_words(keyword, keep_phrases=True), *number] for keyword, *number in pairs]
    as_told = bool(headers.blocks_by_place())
    if as_told or (any(len(row) > 2 for row in columns) and guess_columns(Sheet(columns))):
        return columns
    return pairs


def _keyword_and_number(line: str) -> list[str]:
    """王明 62501, 王明：62501, 王明……62501 or 王明(分機62501). 會議室305 is one keyword."""
    if line.isalpha() or len(line) > _LONGEST_LINE or line.startswith("#"):
        return [line]
    line = _BULLET.sub("", line)
    if (match := _DIGITS_THEN_NAME.fullmatch(line)) and surname_length(match[2]):
        return [match[2], match[1]]
    for gap in _LEADS_TO_NUMBER.finditer(line):
        number = line[gap.end() :]
        number = number[1:-1] if number.startswith(("(", "（")) and number.endswith((")", "）")) else number
        if gap.start() and is_extension(number) and not (gap[0].isspace() and _is_room_then_number(number)):
            return [line[: gap.start()], number]
    if match := _KEYWORD_AND_NUMBER.fullmatch(line):
        return list(match.groups())
    match = _NAME_THEN_DIGITS.fullmatch(line)
    return list(match.groups()) if match and surname_length(match[1]) else [line]


def _is_room_then_number(text: str) -> bool:
    """In 會議室 3 62501 the 3 belongs to the keyword, but in 王明 62501 62502 both are numbers."""
    first, *others = text.split()
    return (
        first.isdigit()
        and first[0] != "0"
        and len(others) == 1
        and others[0].isdigit()
        and len(first) != len(others[0])
    )


def _words(line: str, keep_phrases: bool) -> list[str]:
    """王　明 is one word. With `keep_phrases`, so is John Miller."""
    line = _PADDED.sub(lambda padded: "".join(padded[0].split()), line)
    return [quoted or bare for quoted, bare in (_PHRASE if keep_phrases else _WORD).findall(line)]


def _count_words(text: str) -> int:
    return sum(1 for _ in re.finditer(r"\S+", text)) if len(text) > 2 * limits.CELLS else 0


def _split_line(line: str, separator: str) -> list[str]:
    if separator == _WIDE_GAP:
        return re.split(" {2,}", line.strip())
    if separator == _ANY_GAP:
        return _words(line, keep_phrases=False)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _split(text: str, separator: str) -> list[list[str]]:
    check_cell_count(_count_words(text) if separator.isspace() and separator != "\t" else text.count(separator))
    if separator in (_WIDE_GAP, _ANY_GAP):
        return [_split_line(line, separator) for line in text.split("\n")]
    try:
        return _split_strictly(text, separator)
    except DataError:
        # A space after a closing quote is harmless, but the strictness that finds unclosed quotes refuses it.
        return _split_strictly(re.sub(f'" +(?={re.escape(separator)}|\n)', '"', text), separator)


def _split_strictly(text: str, separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        for row in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True):
            rows.append(row)
    except csv.Error as error:
        cause = "a cell is far too long, or its" if "limit" in str(error) else "a"
        raise DataError(f'row {len(rows) + 1}: {cause} quotation mark (") is not closed; close or remove it') from None
    return rows
