"""The recordings that the voice learns from, as vocoder parameters."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from dialog.voice import vocoder
from spotter.storage import replacing
from spotter.syllables import with_third_tone_sandhi
from spotter.training.corpus import Corpus, Utterance

_MARGIN_STEPS = 10
_SPEECH_LEVEL = -4.5
"""Nepers of power below loud speech; what is quieter at either end is cut off."""


@dataclass(frozen=True)
class Recording:
    speaker: str
    syllables: tuple[str, ...]
    """As spoken, after sandhi."""
    parameters: vocoder.Parameters


def main_speakers(corpus: Corpus, count: int) -> list[str]:
    """Those who said the most syllables."""
    said: Counter[str] = Counter()
    for utterance in corpus.training:
        said[utterance.speaker] += len(utterance.syllables)
    return [speaker for speaker, _ in said.most_common(count)]


def analyse_speaker(corpus: Corpus, speaker: str, folder: Path) -> list[Recording]:
    """The analysis is kept in `folder`, so that a resumed run does not repeat it."""
    utterances = [utterance for utterance in corpus.training if utterance.speaker == speaker]
    kept = folder / f"{speaker.encode().hex()}.npz"
    analysed = dict(np.load(kept)) if kept.exists() else {}
    if missing := [utterance for utterance in utterances if utterance.audio not in analysed]:
        analysed |= {utterance.audio: _analyse(corpus, utterance) for utterance in missing}
        with replacing(kept) as scratch:
            np.savez(scratch, allow_pickle=False, **analysed)
    return [Recording(speaker, with_third_tone_sandhi(u.syllables), analysed[u.audio]) for u in utterances]


def _analyse(corpus: Corpus, utterance: Utterance) -> vocoder.Parameters:
    """The speech, with a margin on each side that ends in silence."""
    parameters = vocoder.analyse(corpus.samples(utterance))
    if parameters is None:
        return np.zeros((0, vocoder.WIDTH), np.float32)
    level = vocoder.level(parameters)
    first, last = np.flatnonzero(level > _SPEECH_LEVEL)[[0, -1]]
    speech = parameters[max(first - _MARGIN_STEPS, 0) : last + _MARGIN_STEPS]
    padded = np.pad(speech, ((_MARGIN_STEPS, _MARGIN_STEPS), (0, 0)), "edge")
    silence = np.r_[:_MARGIN_STEPS, -_MARGIN_STEPS:0]
    padded[silence, vocoder.VOICING] = 0
    padded[silence, vocoder.ENVELOPE] = parameters[level.argmin(), vocoder.ENVELOPE]
    return padded
