"""A folder of transcribed recordings: `utterances.tsv`, the audio it lists, and `noise/`."""

import csv
import zlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from spotter.audio import read_audio
from spotter.errors import SpotterError
from spotter.features import Samples, Seconds
from spotter.syllables import is_syllable

_COLUMNS = ("audio", "speaker", "kind", "text", "pinyin")
_HELD_OUT_ONE_IN = 6
_HELD_OUT_MOST_UTTERANCES = 60
_LONGEST: Seconds = 24.0
"""Slowed and padded, a recording must still fit in Whisper's 30 s."""
_LONGEST_NOISE: Seconds = 600.0


@dataclass(frozen=True)
class Utterance:
    audio: str
    speaker: str
    kind: str
    """`continuous`, `word` or `syllable`."""
    text: str
    syllables: tuple[str, ...]
    boundaries: tuple[Seconds, ...] = ()
    """Where each syllable starts and the last one ends; empty until a model has aligned them."""


@dataclass(frozen=True)
class Corpus:
    folder: Path
    training: tuple[Utterance, ...]
    held_out: tuple[Utterance, ...]
    """Sentences by speakers who are kept for model selection and calibration."""

    def sentences(self, most_a_speaker: int | None = None) -> list[Utterance]:
        """The training sentences, from each speaker's first `most_a_speaker` recordings if that is given."""
        said: Counter[str] = Counter()
        chosen = []
        for utterance in self.training:
            said[utterance.speaker] += 1
            if utterance.kind == "continuous" and (most_a_speaker is None or said[utterance.speaker] <= most_a_speaker):
                chosen.append(utterance)
        return chosen

    def samples(self, utterance: Utterance) -> Samples:
        return read_audio(self.folder / utterance.audio, _LONGEST)

    def noises(self) -> list[Samples]:
        return [read_audio(path, _LONGEST_NOISE) for path in sorted(self.folder.glob("noise/*"))]


def load_corpus(folder: Path, labels: Path | None = None) -> Corpus:
    """Read a corpus, with the labels of `write_labels` in place of its own if they are given."""
    own = _read_labels(folder / "utterances.tsv")
    held_out = _held_out_speakers(own)
    utterances = _read_labels(labels) if labels else own
    return Corpus(
        folder,
        tuple(u for u in utterances if u.speaker not in held_out),
        tuple(u for u in utterances if u.speaker in held_out),
    )


def write_labels(path: Path, utterances: Iterable[Utterance]) -> None:
    rows = [(*_COLUMNS, "boundaries")] + [
        (u.audio, u.speaker, u.kind, u.text, " ".join(u.syllables), " ".join(f"{t:.2f}" for t in u.boundaries))
        for u in utterances
    ]
    path.write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf-8")


def _read_labels(path: Path) -> list[Utterance]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as stream:
            reader = csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE, restval="")
            if missing := [column for column in _COLUMNS if column not in (reader.fieldnames or ())]:
                raise SpotterError(f"{path} lacks the column {missing[0]!r}")
            rows = list(reader)
    except (OSError, UnicodeDecodeError) as error:
        raise SpotterError(f"cannot read {path}: {error}") from error
    utterances = [
        Utterance(
            row["audio"],
            row["speaker"],
            row["kind"],
            row["text"],
            tuple(row["pinyin"].split()),
            tuple(map(float, row.get("boundaries", "").split())),
        )
        for row in rows
    ]
    # Erhua and interjections such as 嗯 have no INITIAL and FINAL.
    usable = [u for u in utterances if u.syllables and all(map(is_syllable, u.syllables))]
    if not usable:
        raise SpotterError(f"{path} lists no recording with usable pinyin")
    return usable


def _held_out_speakers(utterances: list[Utterance]) -> set[str]:
    """A fixed sixth of the speakers; those who said the most are too valuable to set aside."""
    counts = Counter(u.speaker for u in utterances)
    chosen = {
        speaker
        for speaker, count in counts.items()
        if count <= _HELD_OUT_MOST_UTTERANCES and zlib.crc32(speaker.encode()) % _HELD_OUT_ONE_IN == 0
    }
    return chosen if len(chosen) < len(counts) else set()
