"""CSV and its relatives, whatever stands between the cells."""

import csv
import io
import re

from data.errors import DataError
from data.lists import limits
from data.lists.headers import Headers
from data.lists.sheet import Sheet, check_row_count

_WIDE_GAP = "  "
_SEPARATORS = (",", "\t", ";", "|", "，", "；", _WIDE_GAP, " ")
_DECLARED = re.compile(r'"?sep=(.)"?[ ,;\t]*(?=\n)', re.IGNORECASE)
_SAMPLE_LINES = 60
_KEYWORD_AND_NUMBER = re.compile(r"(.*\S)[ \u3000]+(#?[0-9０-９]+)")


def read_delimited(text: str, headers: Headers) -> Sheet:
    check_row_count(text.count("\n") - 1)
    if declared := _DECLARED.match(text):
        return Sheet(_split(text[declared.end() :], declared[1]), delimited=True)
    lines = text.lstrip().split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    separator = _by_header(lines, headers) or _by_presence(lines)
    rows = _split(text, separator) if separator else _keyword_lines(text)
    return Sheet(rows, delimited=True)


def _by_header(lines: list[str], headers: Headers) -> str | None:
    """The separator that brings out the most headers in one line. Counting separators is misled by title rows."""
    counts = {s: max(headers.count(_split_line(line[:2000], s)) for line in lines) for s in _SEPARATORS}
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] > 1 else None


def _by_presence(lines: list[str]) -> str | None:
    filled = [line for line in lines if line.strip() and not line.startswith("#")]
    counts = {s: sum(s in line for line in filled) for s in _SEPARATORS if s not in (_WIDE_GAP, " ")}
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] * 2 >= max(len(filled), 1) else None


def _keyword_lines(text: str) -> list[list[str]]:
    """One keyword a line, perhaps with its number after a space."""
    lines = [re.sub(r'^"(.*)"$', r"\1", line.strip()) for line in text.split("\n")]
    return [list(match.groups()) if (match := _KEYWORD_AND_NUMBER.fullmatch(line)) else [line] for line in lines]


def _split_line(line: str, separator: str) -> list[str]:
    if separator == _WIDE_GAP:
        return re.split(" {2,}", line.strip())
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _split(text: str, separator: str) -> list[list[str]]:
    if not separator.startswith(" ") and text.count(separator) > limits.CELLS:
        raise DataError(f"it has more than {limits.CELLS:,} cells, which is the limit")
    if separator == _WIDE_GAP:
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
