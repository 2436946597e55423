"""Writes terra.txt: `python -m data.readings.write_terra terra_pinyin.dict.yaml` (Debian: rime-data-terra-pinyin)."""

import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import opencc

from data.readings.spelling import numbered
from data.readings.terra import TABLE

_CREDIT = """\
# Written by `python -m data.readings.write_terra`, from the dictionary of Rime's Terra Pinyin (地球拼音),
# copyright GONG Chen and Kunki Chiu, under the LGPL, version 3. It draws on Chewing and moedict.tw.
"""
_ITEMS_A_LINE = 12


def disagreements(dictionary: str) -> Iterator[tuple[str, str]]:
    """Only where Terra has one reading in use, and pypinyin has that one too, further down."""
    from pypinyin.pinyin_dict import pinyin_dict

    in_use = defaultdict(list)
    for character, *columns in (line.split("\t") for line in dictionary.splitlines()):
        if len(character) == 1 and columns and columns[1:] != ["0%"]:
            in_use[character].append(columns[0])
    traditional = opencc.OpenCC("s2t")
    for character, (reading, *others) in sorted(in_use.items()):
        # Big5 has 价 and 洁 as rare characters of their own, but in a list they are Simplified ones.
        if not others and character.encode("big5", "ignore") and traditional.convert(character) == character:
            _, *later = map(numbered, pinyin_dict.get(ord(character), "").split(","))
            if reading in later:
                yield character, reading


if __name__ == "__main__":
    items = ["=".join(item) for item in disagreements(Path(sys.argv[1]).read_text(encoding="utf-8"))]
    rows = (" ".join(items[start : start + _ITEMS_A_LINE]) for start in range(0, len(items), _ITEMS_A_LINE))
    TABLE.write_text(_CREDIT + "\n".join(rows) + "\n", encoding="utf-8")
