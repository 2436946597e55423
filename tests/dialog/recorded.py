"""Recorded humans saying the words of a conversation, for tests and benchmarks."""

import csv
from collections import defaultdict

import numpy as np

from spotter.audio import read_audio
from spotter.features import SAMPLE_RATE


class RecordedWords:
    """The isolated words and syllables of `train/`. The acoustic models have been trained on these voices."""

    def __init__(self, speech):
        self._files = defaultdict(dict)
        with (speech / "train" / "utterances.tsv").open(encoding="utf-8") as stream:
            for row in csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE):
                if row["kind"] != "continuous":
                    self._files[row["text"] or row["pinyin"]][row["speaker"]] = speech / "train" / row["audio"]

    def speakers(self, word):
        return sorted(self._files[word])

    def say(self, *words, speaker=None):
        """Simplified words or toned syllables, one after another."""
        files = [self._files[word][speaker or self.speakers(word)[0]] for word in words]
        return np.concatenate([np.pad(trimmed(read_audio(file)), SAMPLE_RATE // 25) for file in files])


def trimmed(samples):
    """From the first sound to the last, at a telephone's level."""
    power = np.convolve(samples**2, np.ones(160) / 160, "same")
    first, last = np.flatnonzero(power > power.max() / 3000)[[0, -1]]
    return samples[first:last] * np.float32(0.2 / np.sqrt(power.max()))
