"""A unit written with those above it: 總務處/出納組."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

from data.readings.folding import simplify
from data.units.wording import subject_and_kind

ARROW = " > "
"""What we write between the steps of a path. No name has it, as some have a slash."""

_ARROWS = re.compile(r"\s*(?:->|[>＞→»›])+\s*")
_SLASHES = re.compile(r"\s*[/／\\＼]+\s*")
_GAPS = re.compile(r"[\s\-－—–_·・]+")
_WHOLE = re.compile(simplify("(公司|集團|大學|學校|醫院|政府|公所|銀行|總部|分行|分院|校區|院區|廠|事業群|事業部)$"))
_SHORTEST_FIRM = 4
# What each kind of unit is divided into.
_HOLDS = {
    simplify(wider): tuple(simplify(narrower).split())
    for wider, narrower in {
        "院": "系 所 中心 部 科 室 組 學程 班",
        "局": "處 科 室 股 組 課 隊 中心 所",
        "署": "處 科 室 組 中心",
        "處": "組 科 課 室 股 隊 部 中心",
        "部": "處 科 課 組 室 股 隊 中心",
        "中心": "部 處 科 課 組 室",
        "館": "組 課 室",
        "系": "辦公室 實驗室 研究室 系辦 班",
        "所": "辦公室 實驗室 研究室 課 股",
        "室": "組 科 課 股",
        "科": "股 組",
        "課": "股 組",
    }.items()
}


@lru_cache(maxsize=1 << 12)
def split_path(text: str) -> tuple[str, ...]:
    """The widest unit first; a single step if it is no path. 資工系/電機系 is none, as neither holds the other."""
    text = text.strip()
    if len(steps := _steps(_ARROWS, text)) > 1:
        return steps
    steps = _steps(_SLASHES, text)
    rooted = _SLASHES.match(text) is not None or "\\" in text
    if (
        (rooted and steps)
        or (len(steps) > 1 and _descends(steps))
        or _starts_with_firm(steps)
        or (len(steps) > 2 and not _are_peers(steps))
    ):
        return steps
    steps = _steps(_GAPS, text)
    return steps if len(steps) > 1 and all(len(step) > 1 for step in steps) and _descends(steps) else (text,)


def common_root(cells: Iterable[str]) -> str:
    """The firm that every path in a column starts with, which shows that they are paths whatever it is called."""
    paths = [steps for cell in set(cells) if len(steps := _steps(_SLASHES, cell)) > 1]
    roots = {steps[0] for steps in paths}
    return paths[0][0] if len(paths) > 1 and len(roots) == 1 and not _kind(simplify(paths[0][0])) else ""


def split_parents(text: str) -> list[tuple[str, ...]]:
    """The paths in a cell of parents, which has ; between several."""
    return [split_path(path) for path in re.split("[;；]", text) if path.strip()]


def _steps(separator: re.Pattern[str], text: str) -> tuple[str, ...]:
    return tuple(filter(None, separator.split(text)))


def _descends(steps: tuple[str, ...]) -> bool:
    keys = [simplify(step) for step in steps]
    if _WHOLE.search(keys[0]) and not keys[-1].isascii():
        return len(keys) > 2 or keys[0][-1] != keys[-1][-1] or keys[0].endswith(("事业部", "总部"))
    return all(
        any(wider.endswith(kind) and narrower.endswith(parts) for kind, parts in _HOLDS.items())
        for wider, narrower in pairwise(keys)
    )


def _starts_with_firm(steps: tuple[str, ...]) -> bool:
    """A firm's name, such as 格致科技, need not say that it is one."""
    if len(steps) < 2 or len(steps[0]) < _SHORTEST_FIRM or steps[0].isascii():
        return False
    return not _kind(simplify(steps[0])) and bool(_kind(simplify(steps[-1])))


def _kind(key: str) -> str:
    return subject_and_kind(key)[1]


def _are_peers(steps: tuple[str, ...]) -> bool:
    """Of the same kind, or all of the kinds in which a teacher holds posts."""
    kinds = {simplify(step[-1]) for step in steps}
    return len(kinds) == 1 or kinds <= set("系所程心")
