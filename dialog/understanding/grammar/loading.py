"""Reads the standard grammar, and a site's additions to it."""

import math
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

from data.directory import Term
from data.errors import DataError
from data.readings import read_text
from data.readings.spelling import parse_readings
from dialog.errors import DialogError
from dialog.targets import term_keyword
from dialog.understanding.grammar.patterns import MARKS, Label, Rule, read_rule
from dialog.understanding.mentions import ENTITIES, SUPPLIED

_FOLDER = Path(__file__).parent
_STANDARD = (_FOLDER / "words.toml", _FOLDER / "characters.toml", _FOLDER / "rules.toml")
_TABLES = ("words", "characters", "costs", "phrases", "clauses")
_USUAL_COST = 2.5


@dataclass(frozen=True, eq=False)
class Grammar:
    words: Mapping[str, tuple[Term, ...]]
    """By class. A word that a rule spells out is a class of its own."""
    characters: Mapping[str, tuple[Term, ...]]
    """The ways to say how a character is written, less the character. The first is the one to speak."""
    costs: Mapping[str, float]
    phrases: Mapping[str, tuple[Rule, ...]]
    """Each uses only those before it."""
    clauses: Mapping[Label, tuple[Rule, ...]]

    def cost(self, symbol: str) -> float:
        return self.costs.get(symbol, _USUAL_COST)


@cache
def standard_words() -> dict[str, list[str]]:
    """As they are written, by class. This needs no dictionary, and so is quick."""
    classes = tomllib.loads(_STANDARD[0].read_text(encoding="utf-8"))["words"]
    return {name: [word.partition("=")[0] for word in words.split()] for name, words in classes.items()}


@cache
def standard_grammar() -> Grammar:
    return _Draft(*_STANDARD).finish()


def load_grammar(additions: Path | None) -> Grammar:
    """A site's words go before the standard ones, and its weight for a standard rule replaces that rule's."""
    return _Draft(*_STANDARD, additions).finish() if additions else standard_grammar()


def read_word(written: str) -> Term:
    """A word, perhaps with its readings: 嗯=en1/en4."""
    text, _, readings = written.partition("=")
    try:
        term = Term(text, parse_readings(readings)) if readings else read_text(text)
    except DataError as error:
        raise DialogError(f"{written}: {error}") from None
    if not term_keyword(term):
        raise DialogError(f"cannot pronounce {text!r}; give its reading, as in 總機=zong3-ji1")
    return Term(text, term_keyword(term))


class _Draft:
    def __init__(self, *files: Path) -> None:
        self._words: dict[str, tuple[Term, ...]] = {}
        self._characters: dict[str, tuple[Term, ...]] = {}
        self._costs: dict[str, float] = {}
        self._phrases: dict[str, dict[str, Rule]] = {}
        self._clauses: dict[Label, dict[str, Rule]] = {}
        self._order: dict[str, None] = {}
        """Phrases, each after those that it uses."""
        for file in files:
            try:
                self._add(tomllib.loads(file.read_text(encoding="utf-8-sig")))
            except OSError as error:
                raise DialogError(f"the grammar {file} cannot be read: {error.strerror}") from None
            except UnicodeDecodeError:
                raise DialogError(f"the grammar {file} is not UTF-8") from None
            except (tomllib.TOMLDecodeError, DialogError) as error:
                raise DialogError(f"the grammar {file}: {error}") from None

    def finish(self) -> Grammar:
        phrases = {name: tuple(self._phrases[name].values()) for name in self._order}
        clauses = {label: tuple(rules.values()) for label, rules in self._clauses.items()}
        return Grammar(self._words, self._characters, self._costs, phrases, clauses)

    def _add(self, tables: dict[str, Any]) -> None:
        if unknown := sorted(tables.keys() - set(_TABLES)):
            raise DialogError(f"there is no table called {unknown[0]}; they are {', '.join(_TABLES)}")
        for name, texts in _entries(tables, "words", str):
            if name in SUPPLIED:
                raise DialogError(f"words.{name} cannot be listed here; they come from the directory or the settings")
            self._words[name] = (*map(read_word, texts.split()), *self._words.get(name, ()))
        for character, texts in _entries(tables, "characters", str):
            if len(character) != 1:
                raise DialogError(f"characters.{character} is not one character")
            read_word(character)
            self._characters[character] = (*map(read_word, texts.split()), *self._characters.get(character, ()))
        for name, _ in _entries(tables, "phrases", dict):
            self._phrases.setdefault(name, {})
        if both := sorted(self._phrases.keys() & (self._words.keys() | ENTITIES)):
            raise DialogError(f"{both[0]} is both a class of words and a phrase")
        for name, cost in _entries(tables, "costs", float):
            self._costs[self._known(name)] = cost
        for name, _ in _entries(tables, "phrases", dict):
            self._phrases[name] |= self._rules(tables["phrases"], name)
        for name, _ in _entries(tables, "clauses", dict):
            if name not in set(Label):
                raise DialogError(f"there is no clause called {name}; they are {', '.join(Label)}")
            self._clauses.setdefault(Label(name), {}).update(self._rules(tables["clauses"], name))
        self._order = {}
        for name in self._phrases:
            self._put_in_order(name, ())
        self._check_words_are_used(tables)

    def _rules(self, tables: dict[str, Any], name: str) -> dict[str, Rule]:
        rules = {}
        for pattern, weight in _entries(tables, name, float):
            try:
                rule = rules[" ".join(pattern.split())] = read_rule(pattern, weight)
                for symbol in _symbols(rule):
                    if symbol.isascii():
                        self._known(symbol)
                    else:
                        self._words.setdefault(symbol, (read_word(symbol),))
            except DialogError as error:
                raise DialogError(f'the rule "{pattern}": {error}') from None
        return rules

    def _known(self, symbol: str) -> str:
        known = [*self._words, *self._phrases, *ENTITIES]
        if symbol not in known:
            close = get_close_matches(symbol, known, n=1)
            raise DialogError(f"nothing is called {symbol}" + (f"; did you mean {close[0]}?" if close else ""))
        return symbol

    def _put_in_order(self, name: str, users: tuple[str, ...]) -> None:
        if name in users:
            raise DialogError(f"the phrase {name} is made of itself")
        if name in self._phrases and name not in self._order:
            for rule in self._phrases[name].values():
                for symbol in _symbols(rule):
                    self._put_in_order(symbol, (*users, name))
            self._order[name] = None

    def _check_words_are_used(self, tables: dict[str, Any]) -> None:
        """A misspelt class would otherwise be a new one, which nothing listens for."""
        rules = [rule for table in (*self._phrases.values(), *self._clauses.values()) for rule in table.values()]
        used = {symbol for rule in rules for symbol in _symbols(rule)}
        if rules and (idle := sorted(tables.get("words", {}).keys() - used)):
            close = get_close_matches(idle[0], used, n=1)
            raise DialogError(f"no rule uses the words {idle[0]}" + (f"; did you mean {close[0]}?" if close else ""))


def _symbols(rule: Rule) -> Iterator[str]:
    return (symbol for element in rule.elements for symbol in element.symbols if symbol not in MARKS)


def _entries(tables: dict[str, Any], name: str, kind: type) -> Iterator[tuple[str, Any]]:
    table = tables.get(name, {})
    if not isinstance(table, dict):
        raise DialogError(f"{name} must be a table")
    for key, value in table.items():
        if not (type(value) in (int, float) and math.isfinite(value) if kind is float else isinstance(value, kind)):
            wanted = {str: "one text, with spaces between the words", float: "a number", dict: "a table"}[kind]
            raise DialogError(f"{name}.{key} must be {wanted}")
        yield key, value
