"""Accuracy on a folder of recordings whose right answers are known."""

import csv
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from app.directories import load_directory
from app.errors import AppError
from app.measuring.lines import WITH_VOICES, degraded
from app.measuring.near_names import changeable, with_near_names
from app.settings import Settings
from app.spotting_jobs import Answer, Recording, spot_recordings

Table = dict[str, dict[str, float]]
"""For each condition, its number of `cases` and the percentages of MEASURES."""

MEASURES = ("top1_error", "top5_error", "top10_error", "right_accept", "wrong_accept", "rejected")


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


def spot_cases(
    settings: Settings, file: Path, cases: Sequence[Case], line: str, jobs: int, near: bool = False
) -> list[Answer]:
    """With `near`, a case that has a near name also gets the answer for a list of those, as `relisted`."""
    recordings, relist = recordings_over(line, cases), None
    if near:
        wanted = {case.extension for case in cases}
        changed = {entry.extensions[0] for entry in changeable(wanted, load_directory(settings, file))}
        recordings = [replace(r, twice=case.extension in changed) for r, case in zip(recordings, cases, strict=True)]
        relist = partial(with_near_names, changed)
    answers = []
    for answer in spot_recordings(settings, file, recordings, jobs, relist):
        if "error" in answer:
            raise AppError(answer["error"])
        answers.append(answer)
    return answers


def recordings_over(line: str, cases: Sequence[Case]) -> list[Recording]:
    """The cases as heard over `line`, the same on every run."""
    if line == "as-recorded":
        return [Recording(str(case.audio)) for case in cases]
    # Other voices must not say a listed name, so they come from the recordings that have none.
    talk = tuple(case.audio for case in cases if not case.extension)
    if line in WITH_VOICES and not talk:
        raise AppError(f"the {line} is made from the cases that name nobody listed, and there are none")
    return [Recording(str(case.audio), partial(degraded, line, talk, seed)) for seed, case in enumerate(cases)]


def accuracy(cases: Sequence[Case], answers: Sequence[Answer]) -> Table:
    """`named` pools every condition that has a right answer; `near` is those cases with only near names listed."""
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
        if decision := answer.get("relisted", {}).get("decision"):
            marks["near"].append([False] * 4 + [decision == "accept", decision == "reject"])
    return {
        condition: {"cases": len(rows)} | dict(zip(MEASURES, (100 * np.mean(rows, axis=0)).tolist(), strict=True))
        for condition, rows in sorted(marks.items())
    }


def format_accuracy(table: Table) -> str:
    lines = [f"{'condition':10}{'cases':>6}" + "".join(f"{measure:>14}" for measure in MEASURES)]
    for condition, row in table.items():
        lines.append(f"{condition:10}{row['cases']:6}" + "".join(f"{row[measure]:14.1f}" for measure in MEASURES))
    return "\n".join(lines)
