"""Accuracy on a folder of recordings whose right answers are known."""

import csv
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from app.errors import AppError
from app.settings import Settings
from app.spotting_jobs import Answer, Recording, spot_recordings
from spotter import channel
from spotter.audio import read_audio
from spotter.features import SAMPLE_RATE, Samples

Table = dict[str, dict[str, float]]
"""For each condition, its number of `cases` and the percentages of MEASURES."""

MEASURES = ("top1_error", "top5_error", "top10_error", "right_accept", "wrong_accept", "rejected")
_BABBLE_DB = 10
_BABBLE_TALKERS = 6
_PACKET_LOSS = 0.05


@dataclass(frozen=True)
class Case:
    audio: Path
    condition: str
    extension: str
    """Empty if nobody listed is asked for."""


def read_cases(folder: Path) -> list[Case]:
    path = folder / "cases.tsv"
    try:
        with path.open(encoding="utf-8-sig", newline="") as stream:
            rows = list(csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE, restval=""))
        cases = [Case(folder / row["audio"], row["condition"], row["extension"]) for row in rows]
    except (OSError, UnicodeDecodeError) as error:
        raise AppError(f"cannot read {path}: {error}") from error
    except KeyError as error:
        raise AppError(f"{path} lacks the column {error}") from error
    if not cases:
        raise AppError(f"{path} lists no cases")
    return cases


def default_list(folder: Path) -> Path:
    for name in ("directory.csv", "directory-1275.csv"):
        if (folder / name).exists():
            return folder / name
    raise AppError(f"{folder} has no directory.csv: name the list file with --directory")


def spot_cases(settings: Settings, file: Path, cases: Sequence[Case], line: str, jobs: int) -> list[Answer]:
    answers = []
    for answer in spot_recordings(settings, file, recordings_over(line, cases), jobs):
        if "error" in answer:
            raise AppError(answer["error"])
        answers.append(answer)
    return answers


def recordings_over(line: str, cases: Sequence[Case]) -> list[Recording]:
    """The cases as heard over `line`, the same on every run."""
    if line == "as-recorded":
        return [Recording(str(case.audio)) for case in cases]
    # Babble must not say a listed name, so it is made of the recordings that have none.
    talk = tuple(case.audio for case in cases if not case.extension)
    if line == "babble" and not talk:
        raise AppError("babble is made from the cases that name nobody listed, and there are none")
    return [Recording(str(case.audio), partial(_degraded, line, talk, seed)) for seed, case in enumerate(cases)]


def accuracy(cases: Sequence[Case], answers: Sequence[Answer]) -> Table:
    """`named` pools every condition that has a right answer."""
    marks = defaultdict(list)
    for case, answer in zip(cases, answers, strict=True):
        ranked = [candidate["extension"] for candidate in answer["candidates"]]
        named, accepted = bool(case.extension), answer["decision"] == "accept"
        missed = [named and case.extension not in ranked[:top] for top in (1, 5, 10)]
        right = named and not missed[0]
        for condition in {case.condition, "named"} if named else {case.condition}:
            marks[condition].append(
                [*missed, accepted and right, accepted and not right, answer["decision"] == "reject"]
            )
    return {
        condition: {"cases": len(rows)} | dict(zip(MEASURES, (100 * np.mean(rows, axis=0)).tolist(), strict=True))
        for condition, rows in sorted(marks.items())
    }


def format_accuracy(table: Table) -> str:
    lines = [f"{'condition':10}{'cases':>6}" + "".join(f"{measure:>14}" for measure in MEASURES)]
    for condition, row in table.items():
        lines.append(f"{condition:10}{row['cases']:6}" + "".join(f"{row[measure]:14.1f}" for measure in MEASURES))
    return "\n".join(lines)


def _degraded(line: str, talk: Sequence[Path], seed: int, samples: Samples) -> Samples:
    random = np.random.default_rng(seed)
    if line == "gsm":
        return channel.through_codec(samples, "GSM610")
    if line == "packet-loss":
        return channel.with_packet_loss(samples, _PACKET_LOSS, random)
    speech = [read_audio(talk[index]) for index in random.integers(len(talk), size=3 * _BABBLE_TALKERS)]
    # Longer than needed, so that the talkers do not all start with the recording.
    babble = channel.babble(speech, _BABBLE_TALKERS, len(samples) / SAMPLE_RATE + 10, random)
    return channel.with_noise(samples, babble, _BABBLE_DB, random)
