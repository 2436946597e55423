"""Looking entries up as an administrator types: by characters in either script, by number, or by sound."""

import re
from collections.abc import Callable, Iterable
from functools import cache, lru_cache

from data.directory import Entry, Term
from data.errors import DataError
from data.readings.folding import search_key
from data.readings.spelling import parse_reading

_key_of = lru_cache(100_000)(search_key)
"""The console searches the same texts again at every key that is typed."""


def find_entries(entries: Iterable[Entry], query: str) -> list[Entry]:
    """The whole query must fit one keyword of an entry, or each of its words must. Matches by name come first."""
    whole, words, key = _matcher(query), [_matcher(word) for word in query.split()], search_key(query)
    shared = cache(whole)

    def each_word_fits(terms: Iterable[Term]) -> bool:
        return all(any(map(word, terms)) for word in words)

    by_name, others, several = [], [], len(words) > 1
    for entry in entries:
        names = (entry.name, *entry.aliases)
        if any(map(whole, names)) or (several and each_word_fits(names)):
            by_name.append(entry)
            continue
        details, numbers = [*secondary_terms(entry), *entry.duties], entry.extensions
        if (
            any(map(shared, details))
            or any(key in _key_of(number) for number in numbers)
            or (several and each_word_fits([*names, *details, *(Term(number, ()) for number in numbers)]))
        ):
            others.append(entry)
    return by_name + others


def secondary_terms(entry: Entry) -> list[Term]:
    """An entry's row of the relation table: what a caller may add to the name to say which one is meant."""
    department = [entry.department.name, *entry.department.aliases] if entry.department else []
    return [*department, *([entry.title] if entry.title else []), *entry.related]


def _matcher(query: str) -> Callable[[Term], bool]:
    key = search_key(query)
    spelt = _as_pinyin(query, key)
    # From the start of a syllable; tones and spaces may be left out.
    sound = re.compile(r"\b" + "[1-5]? ?".join(spelt)) if spelt else None

    def matches(term: Term) -> bool:
        if key in _key_of(term.text):
            return True
        return sound is not None and any(
            sound.search(" ".join(reading))
            or (len(spelt) == len(reading) and spelt == "".join(syllable[0] for syllable in reading))
            for reading in term.readings
        )

    return matches


def _as_pinyin(query: str, key: str) -> str:
    letters = re.sub("['’-]", "", key).replace("ü", "v").replace("u:", "v")
    if re.fullmatch("[a-z][a-z1-5]*", letters):
        return letters
    try:
        return "".join(parse_reading(query)).replace("5", "")
    except DataError:
        return ""
