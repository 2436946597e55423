"""Callers' recordings as a speech folder, for evaluating and training on a site's own lines.

A caller's yes is the only label there is. It says who was wanted, not what was said around the name,
so only a bare name can be trained on.
"""

import wave
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from app.errors import AppError
from data.call_log import CallLog
from data.calls import Callee, CallRecord
from data.contents import Contents
from data.directory import Entry, Locale, Reading
from data.lists.writing import write_list
from data.store import directory_of, read_contents
from spotter.features import SAMPLE_RATE

_CASE_COLUMNS = ("audio", "condition", "extension", "name", "kind", "speaker", "text")
_UTTERANCE_COLUMNS = ("audio", "corpus", "speaker", "kind", "seconds", "text", "pinyin", "pinyin_source")
_SAMPLE_BYTES = 2


@dataclass(frozen=True, slots=True)
class Spoken:
    entry: Entry | None
    """None for a name that is not listed."""
    samples: bytes
    bare_name: Reading | None
    """The name's reading, if nothing else was said."""


def export_recordings(log: CallLog, folder: Path, locale: Locale, *, train: bool) -> tuple[int, int]:
    """How many went to `dev/` and to `train/`. No caller is in both, and no caller's number is written."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise AppError(f"{folder} is not an empty folder; name a new one")
    contents = read_contents(log.database)
    by_caller = defaultdict(list)
    for caller, request in _confirmed_requests(log, directory_of(contents, locale).entries):
        by_caller[caller].append(request)
    if not by_caller:
        raise AppError("no confirmed call has a recording; callers are recorded only while calls.record is true")
    return write_speech_folder(folder, list(by_caller.values()), contents, train=train)


def request_for(entry: Entry, samples: bytes, heard: str) -> Spoken:
    return Spoken(entry, samples, _reading_said(entry, heard.split()))


def write_speech_folder(
    folder: Path, by_speaker: Sequence[Sequence[Spoken]], contents: Contents, *, train: bool
) -> tuple[int, int]:
    """With `train`, every second speaker's bare names go to `train/`, and nothing of theirs to `dev/`."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    cases: list[Sequence[str]] = []
    utterances: list[Sequence[str]] = []
    for number, requests in enumerate(by_speaker, 1):
        speaker = f"caller{number:05}"
        bare = [request for request in requests if request.bare_name]
        if train and bare and number % 2 == 0:
            utterances += [_utterance(folder / "train", speaker, n, request) for n, request in enumerate(bare, 1)]
        else:
            cases += [_case(folder / "dev", speaker, n, request) for n, request in enumerate(requests, 1)]
    _write_table(folder / "dev" / "cases.tsv", [_CASE_COLUMNS, *cases])
    cards = [entry.card for entry in contents.current_entries()]
    write_list(folder / "dev" / "directory.csv", cards, contents.current_departments())
    if utterances:
        _write_table(folder / "train" / "utterances.tsv", [_UTTERANCE_COLUMNS, *utterances])
    return len(cases), len(utterances)


def _confirmed_requests(log: CallLog, entries: Sequence[Entry]) -> Iterator[tuple[str, Spoken]]:
    """For each confirmed call to someone still listed, the first turn that had them among its candidates."""
    listed = {
        (entry.name.text, entry.department.name.text if entry.department else ""): entry
        for entry in entries
        if entry.extensions and entry.listing != "unlisted"
    }
    by_number = {(entry.name.text, entry.extensions[0]): entry for entry in entries if entry.extensions}
    for record in reversed(log.read()):
        callee = record.callee
        if callee is None or not record.confirmed or _identity(callee) not in listed:
            continue
        entry = by_number.get((callee.name, callee.extension or ""), listed[_identity(callee)])
        number = _first_request(record, callee)
        if number is not None and (samples := log.audio(record.id, number)):
            request = request_for(entry, samples, record.turns[number].heard)
            yield record.caller or record.id, request


def _identity(callee: Callee) -> tuple[str, str]:
    return callee.name, callee.department or ""


def _first_request(record: CallRecord, callee: Callee) -> int | None:
    for number, turn in enumerate(record.turns):
        if turn.kind == "speech" and turn.decision and _identity(callee) in map(_identity, turn.candidates):
            return number
    return None


def _reading_said(entry: Entry, heard: Sequence[str]) -> Reading | None:
    """As many syllables as the name has, and most of them its own; 王主任 is not 王小明."""

    def agreement(reading: Reading) -> int:
        return sum(ours[:-1] == theirs[:-1] for ours, theirs in zip(reading, heard, strict=True))

    best = max((reading for reading in entry.name.readings if len(reading) == len(heard)), key=agreement, default=None)
    return best if best and agreement(best) * 2 > len(best) else None


def _case(folder: Path, speaker: str, number: int, request: Spoken) -> Sequence[str]:
    entry = request.entry
    audio = _write_audio(folder, speaker, number, request.samples)
    if entry is None:
        return audio, "absent", "", "", "person", speaker, ""
    condition, text = ("word", entry.name.text) if request.bare_name else ("embedded", "")
    kind = "person" if entry.surname_length else "place-or-body"
    return audio, condition, entry.extensions[0], entry.name.text, kind, speaker, text


def _utterance(folder: Path, speaker: str, number: int, request: Spoken) -> Sequence[str]:
    audio = _write_audio(folder, speaker, number, request.samples)
    seconds = f"{len(request.samples) / _SAMPLE_BYTES / SAMPLE_RATE:.2f}"
    pinyin = " ".join(request.bare_name or ())
    return (
        audio,
        "calls",
        speaker,
        "word",
        seconds,
        request.entry.name.text if request.entry else "",
        pinyin,
        "dictionary",
    )


def _write_audio(folder: Path, speaker: str, number: int, samples: bytes) -> str:
    name = f"audio/{speaker}-{number}.wav"
    (folder / "audio").mkdir(parents=True, exist_ok=True)
    with wave.open(str(folder / name), "wb") as file:
        file.setparams((1, _SAMPLE_BYTES, SAMPLE_RATE, 0, "NONE", ""))
        file.writeframes(samples)
    return name


def _write_table(path: Path, rows: Sequence[Sequence[str]]) -> None:
    path.write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf-8")
