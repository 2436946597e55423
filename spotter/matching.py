"""Where a keyword was heard, and exhaustive matching for small closed sets such as yes and no."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spotter.features import Seconds, frame_time
from spotter.hearing import Hearing
from spotter.keywords import Keyword, Reading
from spotter.syllables import NO_SYLLABLE, decode, encode_all
from spotter.trellis import IMPOSSIBLE
from spotter.verification import Verified, verify


@dataclass(frozen=True)
class Match:
    keyword: int
    reading: Reading
    frames: range
    """A network marks a FINAL early, so with one this ends before the last syllable does."""
    fit: float
    """The log ratio, tones included, to the best free string of syllables; 0 at best."""
    evidence: float
    """The log odds against arbitrary speech, which grow with the length of a reading that fits."""
    parts: tuple[float, ...]
    """The terms of `evidence.PARTS`, before weighting."""

    @property
    def start(self) -> Seconds:
        return frame_time(self.frames.start)

    @property
    def end(self) -> Seconds:
        return frame_time(self.frames.stop)

    def overlaps(self, other: "Match") -> bool:
        return self.frames.start < other.frames.stop and other.frames.start < self.frames.stop


def match_of(verified: Verified, row: int, keyword: int) -> Match:
    codes = [code for code in verified.alignments.codes[row].tolist() if code != NO_SYLLABLE]
    steps, per_frame = verified.alignments.steps[row], verified.alignments.steps_per_frame
    return Match(
        keyword,
        tuple(map(decode, codes)),
        range(steps[0, 0, 0] // per_frame, steps[len(codes) - 1, 1, 1] // per_frame),
        float(verified.fit[row]),
        float(verified.evidence[row]),
        tuple(verified.parts[row].tolist()),
    )


def find(hearing: Hearing, keywords: Sequence[Keyword]) -> list[Match]:
    """Each keyword's best reading at its best place, in the keywords' order; none for one too long to fit."""
    owners = [index for index, keyword in enumerate(keywords) for _ in keyword]
    verified = verify(hearing, hearing.scores.align_anywhere(encode_all([r for keyword in keywords for r in keyword])))
    best = {owners[row]: row for row in np.argsort(verified.evidence) if verified.evidence[row] > IMPOSSIBLE}
    return [match_of(verified, best[keyword], keyword) for keyword in sorted(best)]
