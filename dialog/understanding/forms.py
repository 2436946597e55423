"""The shorter ways in which callers say a title, a department or a duty."""

import re
from collections.abc import Iterable
from functools import lru_cache

from data.directory import Department, Term
from data.readings import read_text
from data.readings.folding import simplify
from dialog.understanding.words import TITLES

_RANKS = re.compile("^(副|助理|代理|兼任|专任|特聘|讲座|客座|名誉|主治|资深|高级)(?=..)")
_TITLE_JOINS = re.compile(r"[、,，/／;；]|兼(?!任)")
_UNIT_SUFFIX = re.compile("(?<=..)(研究所|学系|学院|中心|部门|[系所处组室部科课])$")
_SYNONYMS = {"医师": ("医生", "大夫"), "医生": ("医师", "大夫"), "总经理": ("总",), "董事长": ("董",)}
_SYNONYMS |= {f"{unit}长": (unit,) for unit in "处局科院队"}  # On the mainland 李處長 is 李處.
_CONJUNCTIONS = re.compile("以及|[及与和暨或之等的、/]")
_OFFICIALESE = re.compile(
    "办理|负责|受理|协助|处理|综理|承办|各项|各类|各种|有关|相关|其他|临时|交办|本校|全校|学生|教职员工?|业务|事宜|事项|事务|作业"
    "|工作|管理|申请|核发|发放|补发|服务|咨询|谘询|审核|审查|规划|维护|执行|登记|推动"
)
_LONGEST_DUTY = 10


@lru_cache(maxsize=4096)
def title_forms(title: Term) -> tuple[Term, ...]:
    """The title itself, each of several joined ones, and those without 副 and the like: 副系主任, 系主任, 主任."""
    texts = []
    for part in filter(None, _TITLE_JOINS.split(simplify(title.text))):
        plain = _RANKS.sub("", part)
        heads = [head for head in map(simplify, TITLES) if plain.endswith(head)]
        texts += [part, plain, *heads, *_SYNONYMS.get(plain, ())]
    return (title, *map(read_text, dict.fromkeys(texts)))


def is_deputy(title: Term) -> bool:
    return title.text.startswith("副")


@lru_cache(maxsize=4096)
def department_forms(department: Department) -> tuple[Term, ...]:
    """Its name and aliases, and each without its suffix: 資工系, 資工."""
    full = (department.name, *department.aliases)
    return (*full, *without_suffixes(full))


def without_suffixes(terms: Iterable[Term]) -> tuple[Term, ...]:
    suffixes = [(term, len(found[0])) for term in terms if (found := _UNIT_SUFFIX.search(simplify(term.text)))]
    return tuple(Term(term.text[:-size], tuple(r[:-size] for r in term.readings)) for term, size in suffixes)


def head_forms(title: Term, department: Department) -> tuple[Term, ...]:
    """The 處長 of 教務處 is the 教務長."""
    if simplify(title.text) != "处长":
        return ()
    names = (term.text for term in (department.name, *department.aliases))
    return tuple(read_text(f"{name[:2]}長") for name in names if len(name) == 3 and simplify(name[2]) == "处")


@lru_cache(maxsize=4096)
def duty_forms(duty: Term) -> tuple[Term, ...]:
    """Each of its parts, and those without the officialese: for 辦理宿舍申請及退宿 a caller says 宿舍 or 退宿."""
    texts = []
    for part in _between(_CONJUNCTIONS, duty.text):
        if cores := _between(_OFFICIALESE, part):
            texts += [part, *cores]
    return tuple(
        read_text(text) for text in dict.fromkeys([duty.text, *texts]) if texts and 1 < len(text) <= _LONGEST_DUTY
    )


def _between(separator: re.Pattern[str], text: str) -> list[str]:
    """The stretches that it leaves, in the text's own script."""
    edges = [0, *(edge for found in separator.finditer(simplify(text)) for edge in found.span()), len(text)]
    return [text[start:stop] for start, stop in zip(edges[::2], edges[1::2], strict=True) if start < stop]
