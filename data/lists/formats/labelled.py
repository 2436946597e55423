"""Text in which each value follows its label, as PowerShell's Format-List writes and as people type: 姓名：王明."""

import re
from collections.abc import Iterator

from data.lists.formats.records import sheet_of_records
from data.lists.headers import meaning
from data.lists.sheet import Sheet, check_cell_count

_LABEL = re.compile(r"(?:^|(?<=[\s,，;；、]))([^\W\d][\w]{0,39})[ \t]*[:：]", re.MULTILINE)
_SAMPLE = 2000


def is_labelled(text: str) -> bool:
    """It has labels for a name and a number, and most of its lines start with a label."""
    lines = [line.strip() for line in text[:_SAMPLE].split("\n") if line.strip()]
    labelled = sum(bool(_LABEL.match(line)) for line in lines)
    return labelled > len(lines) / 2 and _is_whole(_LABEL.findall(text[:_SAMPLE]))


def _is_whole(labels: list[str]) -> bool:
    return {"name", "extension"} <= {found[0] for label in labels if (found := meaning(label))}


def read_labelled(text: str) -> Sheet:
    check_cell_count(text.count(":") + text.count("："))
    return sheet_of_records(list(_records(text)))


def _records(text: str) -> Iterator[dict[str, str]]:
    """One ends at an empty line, with a line that is a whole one, or where a label comes again."""
    record: dict[str, str] = {}
    for line in text.split("\n"):
        _, *pieces = _LABEL.split(line.strip())
        for label, value in zip(pieces[::2], pieces[1::2], strict=True):
            if label in record:
                yield record
                record = {}
            record[label] = value.strip(" \t\u3000,，;；、")
        if record and (not line.strip() or _is_whole(pieces[::2])):
            yield record
            record = {}
    if record:
        yield record
