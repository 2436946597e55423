"""The shorter ways in which callers say a title or a department."""

import re
from functools import lru_cache

from data.directory import Department, Term
from data.readings import read_text
from data.readings.folding import simplify
from dialog.understanding.words import TITLES

_RANKS = re.compile("^(副|助理|代理|兼任|专任|特聘|讲座|客座|名誉|主治|资深|高级)(?=..)")
_TITLE_JOINS = re.compile(r"[、,，/／;；]|兼(?!任)")
_UNIT_SUFFIX = re.compile("(?<=..)(研究所|学系|学院|中心|部门|[系所处组室部科课])$")
_SYNONYMS = {"医师": ("医生", "大夫"), "医生": ("医师", "大夫"), "总经理": ("总",), "董事长": ("董",)}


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
    suffixes = [(term, len(found[0])) for term in full if (found := _UNIT_SUFFIX.search(simplify(term.text)))]
    bare = (Term(term.text[:-size], tuple(reading[:-size] for reading in term.readings)) for term, size in suffixes)
    return (*full, *bare)
