"""The short names that a department plausibly has, from how Chinese abbreviates.

A short name keeps the kind of unit and shrinks the subject, nearly always to two characters: one of its words
(電機系), or a character from each of two (資工系). Those are usually the first of their words, and the words are
usually the first two. Each departure from the usual has a cost, and the cheapest candidates are the guesses.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

from data.directory import Department, Locale, Term
from data.readings import read_text
from data.readings.folding import simplify
from data.units import customs
from data.units.wording import Span, segmentations, subject_and_kind

MOST_GUESSES = 12
"""For one department. Each is one more keyword to listen for."""
_DEAREST = 2.2
_RIVAL_MARGIN = 0.75
"""A guess that fits another department better by this much is that one's alone."""
_LONGEST_SUBJECT = 20
_REMARK = re.compile(r"[(（].*?[)）]|[^\u3400-\u9fff、]+$")
_HAN = re.compile("[\u3400-\u9fff、]+")
_WIDER_UNIT = re.compile(
    simplify("^.{2,}?(大學|學院|醫院|公司|政府|學系|中心|[處局部館])(?=.{2,}[系所處組室部科課股心院館]$)")
)
_NUMBERED = re.compile("第?[一二三四五六七八九十]+$|第[一二三四五六七八九十]")

Places = tuple[int, ...]


class Abbreviation(NamedTuple):
    text: str
    cost: float
    """0 or less where custom has settled it, and up to 1 for the regular patterns."""
    places: Places = ()
    """Of its first characters in the full name, whose readings they keep: 會 in 會資系 is kuai4."""


@lru_cache(maxsize=1 << 12)
def abbreviations(name: str) -> tuple[Abbreviation, ...]:
    """The likeliest first, in the name's own script."""
    name = _REMARK.sub("", name)
    if not _HAN.fullmatch(name):
        return ()
    candidates = list(_candidates(name, 0))
    if wider := _WIDER_UNIT.match(simplify(name)):
        # 總務處出納組 is called 出納組.
        start = wider.end()
        narrower = Abbreviation(name[start:], 0, tuple(range(start, len(name))))
        candidates = [narrower, *_candidates(name, start), *(c._replace(cost=c.cost + 1.5) for c in candidates)]
    candidates = [c._replace(cost=-1.0) if simplify(c.text) in customs.FAVOURITES else c for c in candidates]
    best: dict[str, Abbreviation] = {}
    for candidate in sorted(candidates, key=lambda candidate: candidate.cost):
        if candidate.text != name and candidate.cost <= _DEAREST:
            best.setdefault(candidate.text, candidate)
    return tuple(best.values())[:MOST_GUESSES]


def guess_short_names(
    departments: Iterable[Department], locale: Locale = "zh-TW"
) -> dict[Department, tuple[Term, ...]]:
    """For each department, the likeliest first. One guess may fit several, but none is a name or alias in use."""
    options = {department: abbreviations(department.name.text) for department in departments}
    taken = {simplify(term.text) for department in options for term in (department.name, *department.aliases)}
    cheapest: defaultdict[str, float] = defaultdict(lambda: _DEAREST)
    for guess in (guess for guesses in options.values() for guess in guesses):
        cheapest[guess.text] = min(cheapest[guess.text], guess.cost)
    return {
        department: tuple(
            _pronounced(guess, department.name, locale)
            for guess in guesses
            if simplify(guess.text) not in taken and guess.cost < cheapest[guess.text] + _RIVAL_MARGIN
        )
        for department, guesses in options.items()
    }


def _pronounced(guess: Abbreviation, name: Term, locale: Locale) -> Term:
    """As its characters sound in the full name, and as they would be read by someone who does not know it."""
    plain = read_text(guess.text, locale).readings[:1]
    inherited = [
        (*(full[place] for place in guess.places), *own[len(guess.places) :])
        for full in name.readings[:2]
        if len(full) == len(_REMARK.sub("", name.text))
        for own in plain
    ]
    return Term(guess.text, tuple(dict.fromkeys([*inherited, *plain])))


def _candidates(name: str, start: int) -> Iterator[Abbreviation]:
    key = simplify(name)
    subject, kind = subject_and_kind(key[start:])
    if len(subject) > _LONGEST_SUBJECT:
        return

    def in_script(word: str) -> str:
        return simplify(word) if key == name and _is_simplified(name) else word

    def made(places: Places, ending: str, cost: float) -> Abbreviation:
        places = tuple(start + place for place in places)
        return Abbreviation("".join(name[place] for place in places) + ending, cost, places)

    endings = [in_script(word) for word in customs.KINDS.get(kind, ())] or [name[len(name) - len(kind) :]]
    for places, cost in _stems(subject, kind):
        stem = "".join(subject[place] for place in places)
        for rank, ending in enumerate(endings):
            yield made(places, ending, cost + 0.4 * rank)
        if kind == "部" and (stem.removesuffix("科") in customs.MEDICAL_SUBJECTS or subject.endswith("医学")):
            yield made(places, "" if stem.endswith("科") else "科", cost + 0.3)
        if kind in ("学系", "系") and cost <= 0 and len(stem) > 1:
            yield made(places, "所", max(cost, 0) + 2)  # A department's graduate institute shares its office.
    if len(subject) > 1 + (kind == "院") or kind == "学院":
        for rank, ending in enumerate(customs.AFTER_ONE_CHARACTER.get(kind, ())):
            yield made((0,), in_script(ending), 1.1 + 0.2 * rank)
    if kind == "科" and len(subject) > 2 and subject[-1] in "内外":
        yield made((0, len(subject) - 1), "", 0.9)
    for other in customs.OTHER_NAMES.get(subject, ()):
        yield Abbreviation(in_script(other) + endings[0], 1.2)
    if key.endswith("图书馆") and len(subject) > 2:
        yield made((0, len(subject) - 2), "", 0.8)  # 總圖, 醫圖.
        yield Abbreviation(name[-3:], 1.5)


def _is_simplified(name: str) -> bool:
    """A name such as 人力中心 is the same in both scripts, and counts as Traditional."""
    return len(name.encode("big5", "ignore")) < 2 * len(name) or not set(name).isdisjoint("与机术万党")


def _stems(subject: str, kind: str) -> Iterator[tuple[Places, float]]:
    whole = tuple(range(len(subject)))
    if len(subject) > 1 and not (subject.endswith("学") and kind.startswith("学")):
        yield whole, 0.0 if len(subject) == 2 else 1.4 if len(subject) <= 4 else 2.0
    if len(subject) <= 2 or _NUMBERED.search(subject):
        return
    if kind == "科" and subject[-1] in "内外":
        # 心臟血管內科 is 心內科 or 心臟內科.
        yield (0, whole[-1]), 0.1
        yield (0, 1, whole[-1]), 0.6
    for words, doubt in segmentations(subject):
        for places, cost in (*_whole_words(subject, words), *_contractions(subject, words)):
            yield places, cost + doubt


def _whole_words(subject: str, words: Sequence[Span]) -> Iterator[tuple[Places, float]]:
    for number, (start, end) in enumerate(words):
        word = subject[start:end]
        if len(word) > 1 and (number == 0 or word not in customs.EMPTY_WORDS):
            settled = number == 0 and (word in customs.STANDING_ALONE or subject[end:] == "学")
            yield tuple(range(start, end)), -0.2 if settled else 0.7 if number == 0 else 1.3 + 0.1 * number
        if len(word) > 2 and number == 0:
            yield (start, start + 1), 1.0  # 離退處 of 離退休工作處.
    for rank, pair in enumerate(combinations(words[:4], 2) if len(words) > 2 else ()):
        if subject[slice(*pair[0])] not in customs.EMPTY_WORDS or rank == 0:
            yield (*range(*pair[0]), *range(*pair[1])), 1.5 + 0.3 * rank


def _contractions(subject: str, words: Sequence[Span]) -> Iterator[tuple[Places, float]]:
    for size in (2, 3, 4):
        for numbers in combinations(range(min(len(words), 6)), size):
            skipped = numbers[-1] + 1 - size
            shape = 0.5 + 0.7 * (size - 2) + 0.35 * skipped + 0.4 * (numbers[0] > 0)
            if size == len(words):
                shape = min(shape, 1.2)
            for picks in product(*(_characters(subject, words[number]) for number in numbers)):
                places = tuple(place for place, _ in picks)
                cost = shape + sum(cost for _, cost in picks) + 0.5 * (picks[0][1] > 0.5)
                settled = "".join(subject[place] for place in places) in customs.CONTRACTIONS
                yield places, min(cost / 2 - 0.9, 0.9) - 0.4 * (size > 2) if settled else cost


def _characters(subject: str, word: Span) -> list[tuple[int, float]]:
    """Those that may stand for the word."""
    start, end = word
    later = 0.3 if subject[start:end] in customs.KNOWN_BY_SECOND else 0.7 if end - start > 2 else 1.3
    return [(start, 0.0), *((place, later) for place in range(start + 1, end) if subject[place] != "学")]
