"""A second dictionary's reading, for the Traditional characters on which pypinyin's first choice is not in it.

pypinyin often puts an archaic reading first (縝 chen1, 珩 hang2). Rime's Terra Pinyin follows usage in Taiwan.
"""

from functools import cache
from pathlib import Path

TABLE = Path(__file__).with_name("terra.txt")


@cache
def terra_readings() -> dict[str, str]:
    lines = TABLE.read_text(encoding="utf-8").splitlines()
    return {item[0]: item[2:] for line in lines if not line.startswith("#") for item in line.split()}
