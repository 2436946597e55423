"""What becomes of one request that has been read out, in a whole simulated call."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

import numpy as np

from app.console.trial.wordings import Wording
from app.receptionist import Receptionist
from dialog.meaning import Context, Question
from dialog.simulation import SimulatedLine
from spotter import channel
from spotter.features import Samples

Verdict = Literal["direct", "asked", "missed", "wrong", "declined"]
"""`asked` is reached after a question. `declined` is that nobody was rung for a name that is not listed."""
_LEVEL = 10 ** (-24 / 20)
_MOST_QUESTIONS = 2


@dataclass(frozen=True)
class Result:
    wording: Wording
    verdict: Verdict
    heard: str
    taken_for: str
    """The best candidate, if any."""


def over_a_line(samples: Samples) -> Samples:
    narrow = channel.band_limited(samples, *channel.TELEPHONE_BAND)
    return channel.through_codec(narrow * np.float32(_LEVEL / channel.active_level(narrow)), "ULAW")


def judge(receptionist: Receptionist, wording: Wording, samples: Samples) -> Result:
    """The caller says it once, answers questions truthfully by key, and never objects to a transfer."""
    line, questions = SimulatedLine(receptionist.answer()), 0
    line.answer(samples)
    first = next((turn for turn in line.call.turns if turn.kind == "speech"), None)
    while (asked := line.call.awaiting) and questions < _MOST_QUESTIONS and (key := _key(asked, line, wording)):
        line.answer(key)
        questions += 1
    line.finish()
    record = line.call.record("", datetime.now(UTC))
    outcome, callee = record.outcome, record.callee
    verdict: Verdict = "missed" if wording.extensions else "declined"
    if callee and outcome in ("transferred", "announced"):
        verdict = "wrong" if callee.extension not in wording.extensions else "asked" if questions else "direct"
    best = first.candidates[0] if first and first.candidates else None
    return Result(wording, verdict, first.heard if first else "", f"{best.name} {best.extension or ''}" if best else "")


def _key(asked: Context, line: SimulatedLine, wording: Wording) -> str | None:
    right = [party.extension in wording.extensions for party in asked.offered]
    if asked.question is Question.CHOICE:
        return str(right.index(True) + 1) if any(right) else None
    if asked.question is Question.CONFIRM:
        return "1" if any(right or (number in line.call.prompt for number in wording.extensions)) else "2"
    return None
