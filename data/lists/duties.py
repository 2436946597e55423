"""A cell of duties, which is often a numbered list in prose, as the tasks that a caller might name."""

import re

from data.lists import limits
from data.lists.cells import clean_optional, visible
from data.readings.folding import simplify

_NUMERAL = "(?:[0-9０-９]{1,2}|[一二三四五六七八九十]{1,2})"
_NUMBERING = re.compile(rf"(?:^|(?<=[\s。;；])){_NUMERAL}[.．、)）](?![0-9])|[(（]{_NUMERAL}[)）]|[①-⒛•●■◆※]")
_RUN_ON_NUMBERING = re.compile(r"(?<=[^\x00-\x7f])[0-9]{1,2}[.．](?![0-9])")
_BREAKS = re.compile("[;；、,，。|\r\n]")
_SAYS_NOTHING = re.compile("(其他|其它|临时|主管|长官|上级)+(临时)?(交办|指派)(之|的)?(事项|业务|工作|任务)?|其他|其它")


def split_duties(cell: str) -> tuple[str, ...]:
    """A piece too long to be a keyword is prose that no caller would repeat, and is left out."""
    pieces = _BREAKS.split(_RUN_ON_NUMBERING.sub("\n", _NUMBERING.sub("\n", visible(cell))))
    duties = (clean_optional(piece) for piece in pieces if len(piece) <= limits.TEXT_LENGTH)
    return tuple(dict.fromkeys(duty for duty in duties if duty and not _SAYS_NOTHING.fullmatch(simplify(duty))))
