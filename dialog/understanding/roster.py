"""A directory, compiled into every way of asking for someone in it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property, lru_cache

from data.directory import Department, Directory, Entry, Term
from data.readings import read_name
from data.readings.folding import simplify
from data.readings.surnames import COMMONEST
from dialog.party import Party, listed_parties
from dialog.targets import entry_target, term_keyword
from dialog.understanding import words
from dialog.understanding.finding.glossary import Glossary
from dialog.understanding.forms import department_forms, duty_forms, head_forms, title_forms
from dialog.understanding.grammar.loading import Grammar, read_word, standard_grammar
from dialog.understanding.mentions import Entity, Sense
from dialog.understanding.spelling import spelling_apart, spellings
from dialog.understanding.units import answers_for_department, lineage, unit_names
from dialog.understanding.words import Kind
from dialog.unit import Unit
from spotter.keywords import Keyword, Reading, Target
from spotter.vocabulary import Lexicon, Vocabulary

_GUESS_COST, _SHORT_GUESS_COST = 1.0, 2.5
"""In nats, how much less likely a guessed abbreviation is than a name that the list gives. Many have two syllables."""


@cache
def common_words() -> dict[Reading, tuple[Kind, int | None]]:
    """The commands and carriers: each reading's kind and, for a choice, its index."""
    table: list[tuple[str, Kind, int | None]] = [(" ".join((*words.HONORIFICS, *words.TITLES)), Kind.TITLE, None)]
    table += [(texts, kind, None) for kind, texts in (words.CARRIERS | words.COMMANDS).items()]
    table += [(texts, Kind.CHOICE, index) for index, texts in words.CHOICES.items()]
    readings = {term.text: term.readings for terms in standard_grammar().words.values() for term in terms}
    return {reading: (kind, index) for texts, kind, index in table for t in texts.split() for reading in readings[t]}


class Roster:
    def __init__(
        self, directory: Directory, grammar: Grammar | None = None, urgent: Mapping[str, Sequence[str]] | None = None
    ) -> None:
        """`urgent` gives, for an extension, the words that reach it at once."""
        self.grammar = grammar or standard_grammar()
        parties = listed_parties(directory.entries)
        self._places = {party: place for place, party in enumerate(parties)}
        self.extensions = frozenset(number for p in parties for entry in p.entries for number in entry.extensions)
        """All that may be dialled, besides the operator and for urgent words."""
        self.extensions_in_order = sorted(self.extensions)
        self.named = [party for party in parties if not party.is_department]
        """In the order of the vocabulary's targets. A department's own line is found as the department."""
        targets = [_target(party) for party in self.named]
        self.vocabulary = Vocabulary(targets, [(reading,) for reading in common_words()])
        self.units: dict[Reading, list[Unit]] = {}
        self.guessed: set[Reading] = set()
        """The readings among `units` that are only plausible abbreviations."""
        self.urgent: dict[Reading, str] = {}
        self._fits: dict[tuple[str, Reading], dict[Party, None]] = defaultdict(dict)
        self._senses: dict[tuple[str, Reading], Sense] = {}
        for party, target in zip(self.named, targets, strict=True):
            self._add(Entity.NAME, Term(party.entry.name.text, target.primary), [party])
        self._add_units(parties)
        self._add_descriptions(parties)
        self._add_spellings(parties)
        for extension, texts in (urgent or {}).items():
            for term in map(read_word, texts):
                self._add(Entity.URGENT, term, [])
                self.urgent |= dict.fromkeys(term.readings, extension)
        self.glossary = Glossary(self.grammar, ((reading, sense) for (_, reading), sense in self._senses.items()))

    def fitting(self, symbol: str, reading: Reading) -> tuple[Party, ...]:
        """Whom a name, a department, a title, a duty or part of a name fits."""
        return tuple(self._fits.get((symbol, reading), ()))

    def holders(self, extension: str) -> list[Party]:
        return [party for party in self._places if any(extension in entry.extensions for entry in party.entries)]

    def called(self, reading: Reading) -> tuple[Party, ...]:
        """The namesakes and homophones with this name."""
        return self.fitting(Entity.NAME, reading)

    def alike(self, party: Party) -> tuple[Party, ...]:
        """The party, with its namesakes and homophones."""
        others = (other for reading in term_keyword(party.entry.name) for other in self.called(reading))
        return tuple(dict.fromkeys((party, *others)))

    def spell(self, name: str, homophones: Sequence[str]) -> list[Term]:
        return spelling_apart(name, homophones, self.grammar)

    def in_order(self, parties: Iterable[Party]) -> tuple[Party, ...]:
        """As the directory lists them."""
        return tuple(sorted(parties, key=self._places.__getitem__))

    @cached_property
    def described(self) -> dict[tuple[Kind, Reading], tuple[Party, ...]]:
        """Whom each department, title and form of address fits."""
        kinds = {Entity.DEPARTMENT.value: Kind.DEPARTMENT, Entity.TITLE.value: Kind.TITLE}
        found = {(kinds[s], reading): dict(fits) for (s, reading), fits in self._fits.items() if s in kinds and fits}
        honorifics = _keyword(self.grammar.words["honorific"])
        for party in self._places:
            for symbol, part in _name_parts(party.entry):
                styles = (*_keyword(_titles(party.entry)), *(honorifics if symbol is Entity.SURNAME else ()))
                for address in (name + style for name in part.readings for style in styles):
                    found.setdefault((Kind.ADDRESS, address), {})[party] = None
        return {description: tuple(fits) for description, fits in found.items()}

    @cached_property
    def descriptions(self) -> list[tuple[Kind, Reading]]:
        return list(self.described)

    @cached_property
    def lexicon(self) -> Lexicon:
        """Of the descriptions."""
        return Lexicon([(reading,) for _, reading in self.descriptions])

    def _add(self, symbol: Entity, term: Term, parties: Iterable[Party], added_cost: float = 0.0) -> None:
        for reading in term.readings:
            if (symbol, reading) not in self._senses:
                self._senses[symbol, reading] = Sense(symbol, term.text, self.grammar.cost(symbol) + added_cost)
            self._fits[symbol, reading].update(dict.fromkeys(parties))

    def _add_units(self, parties: Sequence[Party]) -> None:
        spoken_for = {reading for terms in self.grammar.words.values() for term in terms for reading in term.readings}
        for term, unit, guessed in unit_names(parties, self.called):
            for reading in term_keyword(term):
                in_use = reading in self.units or self.called(reading) or reading in spoken_for
                if guessed and in_use and reading not in self.guessed:
                    continue
                if unit not in self.units.setdefault(reading, []):
                    self.units[reading].append(unit)
                    cost = guessed * (_GUESS_COST if len(reading) > 2 else _SHORT_GUESS_COST)
                    self._add(Entity.DEPARTMENT, Term(term.text, (reading,)), self.in_order(unit.members), cost)
                if guessed:
                    self.guessed.add(reading)

    def _add_descriptions(self, parties: Sequence[Party]) -> None:
        fits: dict[tuple[Entity, Term], list[Party]] = defaultdict(list)
        for party in parties:
            for entry in party.entries:
                for description in _descriptions(entry):
                    fits[description].append(party)
        for (symbol, term), found in fits.items():
            self._add(symbol, Term(term.text, term_keyword(term)), found)
        for surname in _commonest_surnames():
            self._add(Entity.SURNAME, surname, [])

    def _add_spellings(self, parties: Sequence[Party]) -> None:
        written_with = defaultdict(list)
        for party in parties:
            for character in set(simplify(party.entry.name.text)) if party.entry.surname_length else ():
                written_with[character].append(party)
        for character, term in spellings(self.grammar):
            self._add(Entity.SPELLING, term, written_with[character])


def is_office(party: Party) -> bool:
    """It answers for its department."""
    return answers_for_department(party)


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


def _descriptions(entry: Entry) -> Iterator[tuple[Entity, Term]]:
    # A list with a path of departments also gives the wider ones as related words.
    wider = {department.name.text for department in lineage(entry.department)}
    related = (term for term in entry.related if term.text not in wider)
    yield from ((Entity.TITLE, term) for term in (*_titles(entry), *related))
    yield from ((Entity.DUTY, term) for duty in entry.duties for term in duty_forms(duty))
    yield from _name_parts(entry)


def _titles(entry: Entry) -> tuple[Term, ...]:
    if entry.title is None:
        return ()
    return (*title_forms(entry.title), *(head_forms(entry.title, entry.department) if entry.department else ()))


def _name_parts(entry: Entry) -> Iterator[tuple[Entity, Term]]:
    """A given name of one syllable is never said alone."""
    if size := entry.surname_length:
        text, names = entry.name.text, term_keyword(entry.name)
        yield Entity.SURNAME, Term(text[:size], tuple(dict.fromkeys(name[:size] for name in names)))
        given = tuple(dict.fromkeys(name[size:] for name in names if len(name) > size + 1))
        yield Entity.GIVEN, Term(text[size:], given)


@cache
def _commonest_surnames() -> list[Term]:
    """They are listened for though nobody has them, so that 姓郭的 is not bent into another name."""
    return [read_name(surname, surname=1) for surname in "".join(COMMONEST.split())]


@lru_cache(maxsize=4096)
def _keyword(terms: tuple[Term, ...]) -> Keyword:
    return term_keyword(*terms)
