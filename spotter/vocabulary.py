"""Targets and carrier words, compiled for search."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from spotter.hearing import Hearing
from spotter.keywords import Keyword, Reading, Target
from spotter.search import KeywordTree, viterbi_scores
from spotter.syllables import BASES, NO_SYLLABLE, TONES, Codes, encode_all
from spotter.trellis import IMPOSSIBLE
from spotter.verification import Verified, verify

_MOST_VERIFIED = 30
_HEAD_START = 10.0
_LARGEST_GROUP = 500
_NO_ROWS = np.zeros(0, np.intp)
_TYPICALITY_SMOOTHING = 200
_UNLIKE_THE_LIST = 0.4


class Lexicon:
    """Keywords in a tree, with each distinct reading in it once."""

    def __init__(self, keywords: Sequence[Keyword]) -> None:
        rows: dict[Reading, int] = {}
        pairs = [(rows.setdefault(r, len(rows)), n) for n, keyword in enumerate(keywords) for r in keyword if r]
        by_row = np.array(pairs, np.intp).reshape(-1, 2)
        by_row = by_row[np.argsort(by_row[:, 0], kind="stable")]
        self._rows, self._owners = by_row.T.copy()
        self._first_owner = np.searchsorted(self._rows, np.arange(len(rows) + 1))
        self.codes = encode_all(list(rows))
        self.tree = KeywordTree(self.codes)

    def owners(self, row: int) -> NDArray[np.intp]:
        """The keywords that have this reading."""
        return self._owners[self._first_owner[row] : self._first_owner[row + 1]]

    def rows_of(self, keywords: NDArray[np.intp]) -> NDArray[np.intp]:
        """The readings of these keywords."""
        return np.unique(self._rows[np.isin(self._owners, keywords, kind="table")])

    def look_up(
        self, hearing: Hearing, shortlist: int | None, favoured: NDArray[np.intp] = _NO_ROWS
    ) -> tuple[NDArray[np.intp], Verified]:
        """Search the lattice, rescore the shortlist against fillers, and verify the best. Rows come best first.

        With no shortlist, every reading is rescored. `favoured` rows are rescored whatever the
        search made of them, and get a head start toward verification.
        """
        rows = np.arange(len(self.codes)) if shortlist is None else self.tree.search(hearing.fuzzy, shortlist)[0]
        return self.rescore(hearing, np.union1d(rows, favoured), favoured)

    def rescore(
        self, hearing: Hearing, rows: NDArray[np.intp], favoured: NDArray[np.intp] = _NO_ROWS
    ) -> tuple[NDArray[np.intp], Verified]:
        """The second half of `look_up`, for rows that were found in another way."""
        aligned = hearing.scores.align_anywhere(self.codes[rows])
        promise = viterbi_scores(aligned) + _HEAD_START * np.isin(rows, favoured)
        kept = np.argsort(-promise, kind="stable")[: min(_MOST_VERIFIED, (aligned.fit > IMPOSSIBLE).sum())]
        verified = verify(hearing, aligned.select(kept))
        order = np.argsort(-verified.evidence, kind="stable")
        return rows[kept[order]], verified.select(order)


class Vocabulary:
    """Compile once and use for any number of recordings.

    `carriers` are the words expected around a keyword, such as "please put me through to". Like
    secondary keywords, they compete with the primary keywords for the same stretch of speech.
    """

    def __init__(self, targets: Sequence[Target], carriers: Sequence[Keyword] = ()) -> None:
        numbers: dict[Keyword, int] = {}
        self.relations = [tuple(numbers.setdefault(s, len(numbers)) for s in target.secondaries) for target in targets]
        """For each target, its secondary keywords' numbers in `context`."""
        self._members: list[list[int]] = [[] for _ in numbers]
        for index, related in enumerate(self.relations):
            for number in related:
                self._members[number].append(index)
        self.secondary_count = len(numbers)
        self.carrier_count = len(carriers)
        self.primaries = Lexicon([target.primary for target in targets])
        self.context = Lexicon([*numbers, *carriers])
        weights = np.array([target.weight for target in targets], float)
        self.log_priors = np.log(weights / weights.sum()) if targets else weights
        codes = self.primaries.codes
        self._counts = [
            np.bincount(c[c != NO_SYLLABLE], minlength=len(BASES) * TONES) for c in (codes[:, :1], codes[:, 1:])
        ]

    def related_rows(self, secondaries: Iterable[int]) -> NDArray[np.intp]:
        """The primary readings that go with these secondary keywords, but for those too common to narrow anything."""
        groups = (self._members[number] for number in secondaries)
        targets = [target for group in groups if len(group) <= _LARGEST_GROUP for target in group]
        return self.primaries.rows_of(np.array(targets)) if targets else _NO_ROWS

    def syllable_shares(self, place: int, surprisals: NDArray[np.float32]) -> NDArray[np.float64]:
        """How likely each toned syllable is at this place of an unlisted name: as in the list, or as in any speech."""
        counts, in_speech = self._counts[min(place, 1)], np.exp(-surprisals)
        in_names = (counts + _TYPICALITY_SMOOTHING * in_speech) / (counts.sum() + _TYPICALITY_SMOOTHING)
        return np.asarray((1 - _UNLIKE_THE_LIST) * in_names + _UNLIKE_THE_LIST * in_speech, float)

    def typicality(self, reading: Codes, surprisals: NDArray[np.float32]) -> float:
        """How much likelier a listed reading is as "a name like the listed ones" than as running speech, in logs.

        王 and 明 are common in a directory, so hearing them says less about which name was meant.
        """
        total = 0.0
        for position, code in enumerate(reading):
            counts, in_speech = self._counts[min(position, 1)], np.exp(-surprisals[code])
            in_names = (counts[code] - 1 + _TYPICALITY_SMOOTHING * in_speech) / (counts.sum() + _TYPICALITY_SMOOTHING)
            total += np.log(in_names / in_speech)
        return float(total)
