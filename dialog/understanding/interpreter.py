"""Reads one turn in two ways, as a name among other words and as other words alone, and keeps the better."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from dialog.meaning import Context, Guess, Meaning, Question
from dialog.party import Party
from dialog.understanding.descriptions import describe, fitting, narrow
from dialog.understanding.digits import find_digits, spell
from dialog.understanding.parsing import Word, best_cover, gain, stray_starts
from dialog.understanding.roster import Roster, common_words
from dialog.understanding.words import Kind
from spotter.features import SAMPLE_RATE, Samples, Seconds
from spotter.hearing import Hearing
from spotter.keywords import Reading
from spotter.matching import find, match_of
from spotter.spotting import Candidate, Spotter

# In nats. An answer that was asked for may fit worse than a word that nothing led us to expect.
_EXPECTED_COST, _COMMON_COST, _NAME_COST = 0.5, 2.5, 5.0
_DESCRIPTION_COSTS = {Kind.TITLE: 2.0, Kind.DEPARTMENT: 3.5, Kind.ADDRESS: 4.0}
_WORST_FIT_A_SYLLABLE = -2.0
_WORST_FIT_SLACK = -2.0
_SHORTLIST = 80
_CANDIDATES = 40
_PRECEDENCE = (Kind.OPERATOR, Kind.START_OVER, Kind.HELP, Kind.REPEAT, Kind.NO, Kind.WAIT, Kind.GOODBYE, Kind.YES)
_EXPECTED = {Question.REQUEST: (), Question.DETAIL: (Kind.NO,), Question.CHOICE: (Kind.CHOICE, Kind.NO)}
_LAST_FINAL: Seconds = 0.12
"""A match ends at the spike of its last FINAL, and the sound runs on for about this long."""


class Interpreter:
    def __init__(self, spotter: Spotter, roster: Roster) -> None:
        self._spotter = spotter
        self._roster = roster

    def understand(self, samples: Samples, context: Context) -> Meaning:
        hearing = self._spotter.hear(samples)
        if not hearing.best_path:
            return Meaning()
        heard = self._words(hearing, context.question)
        digits = find_digits(hearing, self._roster.extensions)
        alone = best_cover([*heard, digits[0]] if digits else heard)
        unnamed = self._without_name(hearing, alone, heard, context)
        if digits and digits[0] in alone and _mostly_explained(hearing, alone):
            unnamed = self._as_digits(unnamed, *digits)
        candidates = self._spotter.spot(hearing, self._roster.vocabulary, _CANDIDATES).candidates
        if not candidates:
            return unnamed
        name = candidates[0].primary
        around = best_cover(w for w in heard if w.kind is not Kind.ADDRESS and not w.match.overlaps(name))
        lead = gain(name, _NAME_COST) + sum(w.gain for w in around) - sum(w.gain for w in alone)
        if lead > 0 or not _mostly_explained(hearing, alone) or _says_nothing(unnamed):
            return self._with_name(hearing, candidates, around, context)
        if not unnamed.guesses:
            return unnamed
        # A name that lost narrowly to a department that sounds like it stays in as a rival.
        share = math.exp(lead) / (1 + math.exp(lead))
        rivals = [replace(g, confidence=g.confidence * share) for g in self._guesses(candidates, around, context.pool)]
        rivals = [rival for rival in rivals if all(rival.parties != guess.parties for guess in unnamed.guesses)]
        left = 1 - sum(rival.confidence for rival in rivals)
        described = [replace(guess, confidence=guess.confidence * left) for guess in unnamed.guesses]
        return replace(unnamed, guesses=_best_first(described + rivals))

    def _as_digits(self, meaning: Meaning, word: Word, confidence: float) -> Meaning:
        number = spell(word.match.reading)
        return Meaning(
            meaning.heard,
            digits=number,
            digits_confidence=confidence if meaning.all_understood else confidence / 2,
            # Callers pause between groups of digits, so a number that is not listed may not be whole.
            unfinished=number not in self._roster.extensions,
            all_understood=meaning.all_understood,
        )

    def _words(self, hearing: Hearing, question: Question) -> list[Word]:
        """Every word but a name that may have been said, each at its best place."""
        expected = _EXPECTED.get(question, (Kind.YES, Kind.NO))
        common = {reading: kind for reading, (kind, _) in common_words().items() if _in_play(kind, reading, expected)}
        found = [
            Word(common[m.reading], m, _EXPECTED_COST if common[m.reading] in expected else _COMMON_COST)
            for m in find(hearing, [(reading,) for reading in common])
        ]
        rows, verified = self._roster.lexicon.look_up(hearing, _SHORTLIST)
        for index, row in enumerate(rows):
            for owner in self._roster.lexicon.owners(row).tolist():
                kind, _ = self._roster.descriptions[owner]
                found.append(Word(kind, match_of(verified, index, owner), _DESCRIPTION_COSTS[kind]))
        return [w for w in found if w.match.fit > _WORST_FIT_SLACK + _WORST_FIT_A_SYLLABLE * len(w.match.reading)]

    def _with_name(
        self, hearing: Hearing, candidates: Sequence[Candidate], around: list[Word], context: Context
    ) -> Meaning:
        name = candidates[0].primary
        strays = stray_starts(hearing, [name, *(word.match for word in around)])
        refuses = _opens_with_no(hearing, around)
        if refuses and self._roster.named[candidates[0].target] in context.offered:
            # In 不是王小明，是林志明 the two names would share one confidence, so what follows is heard again alone.
            rest = hearing.samples[int((name.end + _LAST_FINAL) * SAMPLE_RATE) :]
            if sum(heard.start >= name.frames.stop for heard in hearing.best_path) > 1:
                correction = self.understand(rest, Context(pool=_remaining(context)))
                return replace(correction, heard=hearing.syllables, command=Kind.NO)
        return Meaning(
            hearing.syllables,
            command=Kind.NO if refuses else None,
            wish=_wish(around),
            guesses=self._guesses(candidates, around, context.pool),
            unfinished=_breaks_off(around, [name.frames.start, *strays], after_name=True),
            all_understood=len(strays) <= 1,
        )

    def _guesses(self, candidates: Sequence[Candidate], around: list[Word], pool: Sequence[Party]) -> tuple[Guess, ...]:
        """Those who sound alike share one guess, unless a department or a title was clearly said."""
        shares: dict[Reading, float] = defaultdict(float)
        for candidate in candidates:
            shares[candidate.primary.reading] += candidate.confidence
        details = [word for word in around if fitting(self._roster, word)]
        confidences: dict[tuple[Party, ...], float] = defaultdict(float)
        contradicted = set()
        for reading, share in shares.items():
            parties, contradicts = self._roster.called(reading), False
            for word in sorted(details, key=lambda word: word.kind is not Kind.DEPARTMENT):
                narrowed = narrow(self._roster, parties, [word])
                contradicts |= not narrowed and word.kind is Kind.DEPARTMENT
                parties = narrowed or parties
            parties = tuple(party for party in parties if party in pool and not details) or parties
            confidences[parties] += share
            if contradicts:
                contradicted.add(parties)
        return _best_first([Guess(parties, share, parties in contradicted) for parties, share in confidences.items()])

    def _without_name(self, hearing: Hearing, said: list[Word], heard: list[Word], context: Context) -> Meaning:
        strays = stray_starts(hearing, [word.match for word in said])
        refuses = _opens_with_no(hearing, said)
        if not _mostly_explained(hearing, said):
            return Meaning(hearing.syllables, command=Kind.NO if refuses else None)
        kinds = {word.kind for word in said}
        command = next((kind for kind in _PRECEDENCE if kind in kinds), None)
        if command is Kind.YES and len(strays) > (len(hearing.best_path) > 2):
            command = None  # 是 before a name that we do not know is no consent.
        pool = _remaining(context) if command is Kind.NO else context.pool
        # A bare 一 chooses only where it is all that was said; 那一位 is not the first.
        choices = [
            common_words()[w.match.reading][1]
            for w in said
            if w.kind is Kind.CHOICE and (len(w.match.reading) > 1 or len(hearing.best_path) == 1)
        ]
        guesses = _best_first(describe(self._roster, said, heard, pool, len(strays)))
        return Meaning(
            hearing.syllables,
            command=command,
            choice=choices[-1] if choices else None,
            wish=_wish(said),
            guesses=guesses,
            # 會計系的 is a whole answer once there are people to choose from.
            unfinished=not (guesses and pool) and _breaks_off(said, strays, after_name=command is not None),
            all_understood=not strays,
        )


def _in_play(kind: Kind, reading: Reading, expected: Sequence[Kind]) -> bool:
    """A choice or a one-syllable answer counts only after a question that it could answer."""
    if kind is Kind.CHOICE:
        return kind in expected
    return kind not in (Kind.YES, Kind.NO) or len(reading) > 1 or Kind.NO in expected


def _says_nothing(meaning: Meaning) -> bool:
    """The words leave syllables over and ask for nothing, as when 金利奇 is taken for 經理 and a stray."""
    asks = meaning.command or meaning.choice is not None or meaning.wish or meaning.guesses or meaning.digits
    return not (asks or meaning.all_understood or meaning.unfinished)


def _mostly_explained(hearing: Hearing, said: Sequence[Word]) -> bool:
    """Short words turn up by chance in any long sentence, so they count only where they make up most of it."""
    strays, syllables = len(stray_starts(hearing, [word.match for word in said])), len(hearing.best_path)
    return bool(said) and (2 * strays < syllables or (strays == 1 and syllables == 2))


def _opens_with_no(hearing: Hearing, said: Sequence[Word]) -> bool:
    refusal = next((word.match for word in said if word.kind is Kind.NO), None)
    if refusal is None:
        return False
    strays = stray_starts(hearing, [word.match for word in said])
    return len(refusal.reading) > 1 and sum(start < refusal.frames.start for start in strays) <= 1


def _remaining(context: Context) -> tuple[Party, ...]:
    return tuple(party for party in context.pool if party not in context.offered)


def _wish(said: Sequence[Word]) -> Kind | None:
    """In 幫我轉王老師的分機 the verb decides."""
    return next((kind for kind in (Kind.TRANSFER, Kind.NUMBER) if any(word.kind is kind for word in said)), None)


def _breaks_off(said: Sequence[Word], other_starts: Sequence[int], after_name: bool) -> bool:
    """The last thing said is a word that promises more. After a name or an answer, 轉 promises nothing."""
    promising = (Kind.LEAD_IN,) if after_name else (Kind.LEAD_IN, Kind.TRANSFER)
    return bool(said) and said[-1].kind in promising and said[-1].match.frames.start > max(other_starts, default=-1)


def _best_first(guesses: Sequence[Guess]) -> tuple[Guess, ...]:
    return tuple(sorted(guesses, key=lambda guess: -guess.confidence))
