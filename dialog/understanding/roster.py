"""A directory, compiled into every way of asking for someone in it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, lru_cache

from data.directory import Department, Directory, Entry, Term
from data.readings import read_text
from dialog.party import Party, listed_parties
from dialog.targets import entry_target, term_keyword
from dialog.understanding import words
from dialog.understanding.forms import department_forms, title_forms
from dialog.understanding.words import Kind
from spotter.keywords import Keyword, Reading, Target
from spotter.vocabulary import Lexicon, Vocabulary

_OFFICES = ("系辦", "系辦公室", "辦公室", "所辦", "系办", "系办公室", "办公室", "所办")
_UNREADABLE = {"嗯": "en1", "呃": "e4", "喔": "o1", "掰掰": "bai1 bai1", "喂": "wei2"}
"""Interjections, to which a dictionary gives no syllable or the wrong one."""


@cache
def common_words() -> dict[Reading, tuple[Kind, int | None]]:
    """Each reading's kind and, for a choice, its index."""
    table: list[tuple[str, Kind, int | None]] = [(" ".join((*words.HONORIFICS, *words.TITLES)), Kind.TITLE, None)]
    table += [(texts, kind, None) for kind, texts in (words.CARRIERS | words.COMMANDS).items()]
    table += [(texts, Kind.CHOICE, index) for index, texts in words.CHOICES.items()]
    return {
        reading: (kind, index)
        for texts, kind, index in table
        for text in texts.split()
        for reading in term_keyword(read_text(_UNREADABLE.get(text, text)))
    }


class Roster:
    def __init__(self, directory: Directory) -> None:
        parties = listed_parties(directory.entries)
        self.extensions = frozenset(number for p in parties for entry in p.entries for number in entry.extensions)
        """All that may be dialled, besides the operator."""
        self.extensions_in_order = sorted(self.extensions)
        self.named = [party for party in parties if not party.is_department]
        """In the order of the vocabulary's targets. A department's own line is found as the department."""
        targets = [_target(party) for party in self.named]
        self.vocabulary = Vocabulary(targets, [(reading,) for reading in common_words()])
        self._by_name: dict[Reading, list[Party]] = defaultdict(list)
        for party, target in zip(self.named, targets, strict=True):
            for reading in target.primary:
                self._by_name[reading].append(party)
        described: dict[tuple[Kind, Reading], dict[Party, None]] = defaultdict(dict)
        for party in parties:
            for description in _descriptions(party):
                described[description][party] = None
        for kind, reading in described:
            if kind is Kind.DEPARTMENT:
                described[kind, reading] |= dict.fromkeys(self.called(reading))
        self.described = {description: tuple(found) for description, found in described.items()}
        """Whom each department, title and form of address fits."""
        self.descriptions = list(described)
        self.lexicon = Lexicon([(reading,) for _, reading in self.descriptions])

    def called(self, reading: Reading) -> tuple[Party, ...]:
        """The namesakes and homophones with this name."""
        return tuple(self._by_name.get(reading, ()))

    def alike(self, party: Party) -> tuple[Party, ...]:
        """The party, with its namesakes and homophones."""
        others = (other for reading in term_keyword(party.entry.name) for other in self.called(reading))
        return tuple(dict.fromkeys((party, *others)))


def is_office(party: Party) -> bool:
    """It answers for its department."""
    name, department = party.entry.name.text, party.entry.department
    if party.entry.surname_length or department is None:
        return party.is_department
    return name in _offices(department) or party.is_department


@lru_cache(maxsize=4096)
def _offices(department: Department) -> frozenset[str]:
    return frozenset(_OFFICES) | {form.text + office for form in department_forms(department) for office in _OFFICES}


def _target(party: Party) -> Target:
    targets = [entry_target(_with_short_forms(entry)) for entry in party.entries]
    return Target(
        tuple(dict.fromkeys(reading for target in targets for reading in target.primary)),
        tuple(dict.fromkeys(keyword for target in targets for keyword in target.secondaries)),
    )


def _with_short_forms(entry: Entry) -> Entry:
    department = entry.department and Department(entry.department.name, department_forms(entry.department))
    titles = title_forms(entry.title) if entry.title else ()
    return replace(entry, department=department, related=(*titles, *entry.related))


def _descriptions(party: Party) -> Iterator[tuple[Kind, Reading]]:
    for entry in party.entries:
        places = department_forms(entry.department) if entry.department else ()
        own_aliases = entry.aliases if party.is_department else ()
        yield from ((Kind.DEPARTMENT, reading) for reading in _keyword((*places, *own_aliases)))
        titles = title_forms(entry.title) if entry.title else ()
        yield from ((Kind.TITLE, reading) for reading in _keyword((*titles, *entry.related)) if len(reading) > 1)
        if entry.surname_length:
            yield from ((Kind.ADDRESS, reading) for reading in _addresses(entry, titles))


def _addresses(entry: Entry, titles: tuple[Term, ...]) -> Iterator[Reading]:
    """王主任 and 王先生; 小明主任 and 小明老師."""
    names, size = term_keyword(entry.name), entry.surname_length
    for surname in {name[:size] for name in names}:
        yield from (surname + title for title in _keyword(titles) + _spoken(words.HONORIFICS))
    # One given name and two titles each keep a large directory's lexicon small.
    if names and len(given := names[0][size:]) > 1:
        yield from (given + title for title in _keyword(titles[-1:])[:1] + _spoken(("老師",)))


@lru_cache(maxsize=4096)
def _keyword(terms: tuple[Term, ...]) -> Keyword:
    return term_keyword(*terms)


@cache
def _spoken(texts: tuple[str, ...]) -> Keyword:
    return term_keyword(*map(read_text, texts))
