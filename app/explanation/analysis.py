"""Gathers what `chahao explain` shows."""

from dataclasses import dataclass, replace

import numpy as np

from app.errors import AppError
from app.recognition import Listing
from data.directory import Directory, Entry
from dialog.meaning import Context, Meaning
from dialog.targets import entry_target
from dialog.understanding.interpreter import Interpreter
from dialog.understanding.roster import Roster
from spotter.decision import Decision, Thresholds
from spotter.evidence import PARTS
from spotter.features import Samples
from spotter.hearing import Hearing
from spotter.spotting import Candidate, Spotter
from spotter.vocabulary import Vocabulary

GROUPS = {
    "length": ("surprisal", "base_surprisal", "syllables"),
    "initials": ("initials",),
    "finals": ("finals",),
    "clarity": ("clarity",),
    "timing": ("leftover", "pauses"),
    "tones": ("tones",),
    "pitch": ("tone_hmm", "contour"),
}
"""The terms of the evidence, as they are shown."""
_SHOWN = 5


@dataclass(frozen=True)
class Row:
    place: int | None
    """From 1; None for an expected entry that the search never reached."""
    entry: Entry
    candidate: Candidate
    terms: dict[str, float]
    """GROUPS, then `context` and `prior`: log odds that add up to the candidate's score."""
    expected: bool

    @property
    def label(self) -> str:
        department = self.entry.department.name.text if self.entry.department else ""
        return " ".join(filter(None, (self.entry.name.text, department, *self.entry.extensions[:1])))


@dataclass(frozen=True)
class Explanation:
    model: str
    hearing: Hearing
    decision: Decision
    thresholds: Thresholds
    listed: float
    """The probability that anyone listed was asked for."""
    rows: tuple[Row, ...]
    meaning: Meaning = Meaning()  # noqa: RUF009 (it is frozen)
    """What a call would make of it as its first turn."""


def analyse_recording(
    spotter: Spotter, listing: Listing, samples: Samples, expect: str | None, roster: Roster | None = None
) -> Explanation:
    """The best candidates, and the `expect`ed entry wherever it came. A `roster` brings the site's own words."""
    entries, vocabulary = listing.entries, listing.vocabulary
    expected = {n for n, entry in enumerate(entries) if expect in (entry.name.text, *entry.extensions)}
    if expect is not None and not expected:
        raise AppError(f"no listed entry has the name or extension {expect}")
    hearing = spotter.hear(samples)
    result = spotter.spot(hearing, vocabulary, len(entries))
    shown: list[tuple[int | None, Candidate]] = [
        (place, candidate)
        for place, candidate in enumerate(result.candidates, 1)
        if place <= _SHOWN or candidate.target in expected
    ]
    for target in sorted(expected - {candidate.target for _, candidate in shown}):
        if (candidate := _scored_alone(spotter, hearing, listing, target)) is not None:
            shown.append((None, candidate))
    rows = tuple(
        Row(place, entries[c.target], c, _terms(hearing, c, vocabulary.log_priors[c.target]), c.target in expected)
        for place, c in shown
    )
    listed = sum(candidate.confidence for candidate in result.candidates)
    meaning = Interpreter(spotter, roster or Roster(Directory(entries))).interpret(hearing, Context())
    return Explanation(spotter.model.name, hearing, result.decision, spotter.thresholds, listed, rows, meaning)


def _scored_alone(spotter: Spotter, hearing: Hearing, listing: Listing, target: int) -> Candidate | None:
    """What an entry would have scored had it made the shortlist; None if it cannot fit in the recording."""
    alone = spotter.spot(hearing, Vocabulary([entry_target(listing.entries[target])])).candidates
    if not alone:
        return None
    score = alone[0].primary.evidence + float(listing.vocabulary.log_priors[target])
    return replace(alone[0], target=target, confidence=0.0, score=score)


def _terms(hearing: Hearing, candidate: Candidate, log_prior: float) -> dict[str, float]:
    weighted = dict(zip(PARTS, np.multiply(candidate.primary.parts, hearing.calibration.evidence_weights), strict=True))
    terms = {group: float(sum(weighted[part] for part in parts)) for group, parts in GROUPS.items()}
    return terms | {"context": candidate.score - candidate.primary.evidence - log_prior, "prior": float(log_prior)}
