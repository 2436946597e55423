"""Spots in many recordings, in this process or in several, and answers in order."""

import multiprocessing
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from app.directories import load_directory
from app.errors import AppError
from app.recognition import Listing, choose_model, compile_listing, load_spotter
from app.settings import Settings
from data.directory import Directory
from spotter.audio import read_audio
from spotter.errors import AudioError
from spotter.features import Samples
from spotter.spotting import Spotter

Answer = dict[str, Any]
"""A line of `chahao spot --json`."""
Relist = Callable[[Directory], Directory]

_CANDIDATES_SHOWN = 3
_NEAR_SHOWN = 0.05
_RECORDINGS_A_TASK = 8
_in_this_worker: list[tuple[Spotter, Listing, Listing | None]] = []


@dataclass(frozen=True)
class Recording:
    path: str
    degrade: Callable[[Samples], Samples] | None = None
    twice: bool = False
    """It is also spotted in the directory that `relist` makes, and that answer is added as `relisted`."""


def spot_recordings(
    settings: Settings, file: Path | None, recordings: Sequence[Recording], jobs: int, relist: Relist | None = None
) -> Iterator[Answer]:
    """A recording that cannot be read is rejected with an `error`, and the others are still answered."""
    # Chosen here, so that a notice about the model is printed once and not by each process.
    recognition = settings.recognition.model_copy(update={"model": choose_model(settings.recognition)})
    settings = settings.model_copy(update={"recognition": recognition})
    jobs = min(jobs, len(recordings))
    if jobs <= 1:
        yield from map(partial(_answer, *_load(settings, file, relist)), recordings)
        return
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"))
    try:
        yield from pool.map(
            partial(_answer_in_worker, settings, file, relist), recordings, chunksize=_RECORDINGS_A_TASK
        )
    finally:
        pool.shutdown(cancel_futures=True)


def format_answer(answer: Answer) -> str:
    lines = [f"{answer['audio']}: {answer['decision']}"]
    for candidate in answer["candidates"][:_CANDIDATES_SHOWN]:
        who = " ".join(filter(None, (candidate["name"], candidate["department"], candidate["extension"])))
        lines.append(f"  {candidate['confidence']:6.1%}  {who}")
    if answer.get("near", 0) >= _NEAR_SHOWN:
        lines.append(f"  {answer['near']:6.1%}  an unlisted name, one syllable from the first")
    return "\n".join(lines)


def _load(settings: Settings, file: Path | None, relist: Relist | None) -> tuple[Spotter, Listing, Listing | None]:
    directory = load_directory(settings, file)
    listing = compile_listing(directory)
    if not listing.entries:
        raise AppError(
            f"{file or 'the database'} lists nobody: run `chahao import FILE`, or name a list with --directory"
        )
    return load_spotter(settings), listing, compile_listing(relist(directory)) if relist else None


def _answer(spotter: Spotter, listing: Listing, relisted: Listing | None, recording: Recording) -> Answer:
    try:
        samples = read_audio(Path(recording.path))
    except AudioError as error:
        return {"audio": recording.path, "decision": "reject", "candidates": [], "error": str(error)}
    hearing = spotter.hear(recording.degrade(samples) if recording.degrade else samples)
    answer = {"audio": recording.path} | listing.describe(spotter.spot(hearing, listing.vocabulary))
    if relisted and recording.twice:
        answer["relisted"] = relisted.describe(spotter.spot(hearing, relisted.vocabulary))
    return answer


def _answer_in_worker(settings: Settings, file: Path | None, relist: Relist | None, recording: Recording) -> Answer:
    # Loaded by the first task and not by an initializer, whose errors would not reach the user.
    if not _in_this_worker:
        _in_this_worker.append(_load(settings, file, relist))
    return _answer(*_in_this_worker[0], recording)
