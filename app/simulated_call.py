"""`chahao call`: turns from the command line, and the call that they made, as JSON or text."""

from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from app.directories import load_directory
from app.errors import AppError
from app.receptionist import Receptionist, load_speaker, speak
from app.settings import Settings
from dialog.call import Call
from dialog.keypad import KEYS
from dialog.simulation import CallerTurn, Echo, SimulatedLine, simulate
from spotter.audio import read_audio
from spotter.channel import active_level
from spotter.features import SAMPLE_RATE, Samples, Seconds
from spotter.storage import replacing

_FORMATS = {".wav": "WAV", ".flac": "FLAC", ".mp3": "MP3", ".ogg": "OGG"}
_LONGEST_BACKGROUND: Seconds = 600.0
_USUAL_CALLER = 10 ** (-24 / 20)
"""The level that a background is set against in a call with no speech."""


def run_call(
    settings: Settings,
    list_file: Path | None,
    turns: list[str],
    transfers_connect: bool,
    echo: Echo | None = None,
    background: Path | None = None,
    background_db: float = -15.0,
) -> SimulatedLine:
    """`background_db` is from the caller's speech."""
    parsed = [_parse_turn(turn, settings) for turn in turns]
    room = _background(background, background_db, parsed) if background else None
    receptionist = Receptionist(settings, load_directory(settings, list_file), warm=False)
    return simulate(receptionist.answer(), parsed, transfers_connect, echo, room)


def _background(path: Path, db: float, turns: list[CallerTurn]) -> Samples:
    samples = read_audio(path, _LONGEST_BACKGROUND)
    if not samples.any():
        raise AppError(f"{path} is silent, so it cannot be a background")
    caller = next((active_level(turn) for turn in turns if isinstance(turn, np.ndarray)), _USUAL_CALLER)
    return samples * np.float32(caller * 10 ** (db / 20) / active_level(samples))


def _parse_turn(turn: str, settings: Settings) -> CallerTurn:
    kind, _, rest = turn.partition(":")
    if turn == "silence":
        return None
    if kind == "say":
        return speak(load_speaker(settings), rest, settings)
    if kind != "key":
        return read_audio(Path(turn))
    if not rest or not KEYS.issuperset(rest):
        raise AppError(f"{turn}: keys are digits, * and #, as in key:62501")
    return rest


def describe(call: Call) -> dict[str, Any]:
    record = call.record("", datetime.now(UTC))
    return {
        "outcome": record.outcome,
        "extension": record.callee and record.callee.extension,
        "name": (record.callee and record.callee.name) or None,
        "department": record.callee and record.callee.department,
        "detail": record.detail,
        "seconds": record.duration,
        "turns": [
            {
                "prompt": turn.prompt,
                "kind": turn.kind,
                "heard": turn.heard,
                "decision": turn.decision,
                "candidates": [asdict(candidate) for candidate in turn.candidates],
                "parse": [asdict(part) for part in meaning.parse] if meaning else [],
            }
            for turn, meaning in zip(record.turns, call.meanings, strict=True)
        ],
        "transcript": [{"speaker": speaker, "text": text} for speaker, text in call.transcript],
    }


def format_call(described: dict[str, Any]) -> str:
    lines = [f"{line['speaker']:>6}: {line['text']}" for line in described["transcript"]]
    ending = (described["outcome"].replace("_", " "), described["extension"], described["name"])
    return "\n".join([*lines, " ".join(filter(None, ending))])


def write_audio(path: Path, samples: Samples) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise AppError(f"{path}: the name must end in one of {', '.join(_FORMATS)}")
    if path.is_dir():
        raise AppError(f"{path} is a folder")
    with replacing(path) as scratch, scratch.open("wb") as stream:
        soundfile.write(stream, samples, SAMPLE_RATE, format=_FORMATS[path.suffix.lower()])
