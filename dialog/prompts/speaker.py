"""Turns pieces into audio at one level, and remembers them."""

import logging
from concurrent.futures import Future, ThreadPoolExecutor
from functools import lru_cache

import numpy as np

from dialog.errors import DialogError
from dialog.pcm import FRAME_BYTES, SILENCE, frame_powers, frames_in, to_pcm, to_samples
from dialog.prompts.pieces import Piece
from dialog.voice.phrase import Phrase, Voice
from spotter.audio import read_audio
from spotter.errors import AudioError
from spotter.features import Samples, Seconds

LONGEST_RECORDING: Seconds = 120.0
_LEVEL_DB = -20.0
"""Of active speech, below full scale: the usual level of a telephone prompt."""
_PEAK = 0.9
_ACTIVE_DB, _AUDIBLE_DB = -20.0, -42.0
"""Below the loudest frame."""
_REMEMBERED = 1024
"""At about 20 kB a piece."""
_COMMANDS_AT_ONCE = 8
_MOST_UNCLAIMED = 256

_log = logging.getLogger(__name__)


class Speaker:
    def __init__(self, voice: Voice, understudy: Voice | None = None) -> None:
        """`understudy` speaks whenever `voice` fails, so that a call is never left in silence."""
        self._voice = voice
        self._understudy = understudy
        self._kept: dict[Piece, bytes] = {}
        self._spoken = lru_cache(_REMEMBERED)(self._speak)
        self._background = ThreadPoolExecutor(_COMMANDS_AT_ONCE)
        self._under_way: dict[Piece, Future[bytes]] = {}

    def keep(self, piece: Piece) -> None:
        """Render it now and for good. Unlike `render` it covers up no failure, so that one shows at start-up."""
        if piece.recording:
            self._kept[piece] = _levelled(read_audio(piece.recording, LONGEST_RECORDING))
        elif piece.phrase and piece not in self._kept:
            self._kept[piece] = self._spoken(piece.phrase)

    def render(self, piece: Piece) -> bytes:
        """Whole frames, the pause included."""
        return (self._kept.get(piece) or self._sound(piece)) + SILENCE * frames_in(piece.pause)

    def render_if_ready(self, piece: Piece) -> bytes | None:
        """As `render`, but a voice that may fail may also be slow, so its pieces are made in the background."""
        if self._understudy is None or piece in self._kept or piece.phrase is None:
            return self.render(piece)
        if piece not in self._under_way:
            if len(self._under_way) >= _MOST_UNCLAIMED:  # Their callers have hung up or interrupted.
                self._under_way = {other: work for other, work in self._under_way.items() if not work.done()}
            self._under_way[piece] = self._background.submit(self.render, piece)
        return self._under_way.pop(piece).result() if self._under_way[piece].done() else None

    def _sound(self, piece: Piece) -> bytes:
        if piece.recording:
            try:
                return _levelled(read_audio(piece.recording, LONGEST_RECORDING))
            except AudioError as error:
                _log.warning("%s; the voice speaks instead", error)
        if piece.phrase is None:
            return b""
        try:
            return self._spoken(piece.phrase)
        except DialogError as error:
            if self._understudy is None:
                raise
            _log.warning("%s; the built-in voice speaks instead", error)
            return _levelled(self._understudy.speak(piece.phrase))

    def _speak(self, phrase: Phrase) -> bytes:
        return _levelled(self._voice.speak(phrase))


def _levelled(samples: Samples) -> bytes:
    """At the prompts' level, without the silence around it."""
    if not samples.any():
        return b""
    pcm = to_pcm(samples * (_PEAK / np.abs(samples).max()))
    powers = frame_powers(pcm)
    first, last = np.flatnonzero(powers > powers.max() * 10 ** (_AUDIBLE_DB / 10))[[0, -1]]
    active = powers[powers > powers.max() * 10 ** (_ACTIVE_DB / 10)].mean()
    gain = min(1.0, float(np.sqrt(10 ** (_LEVEL_DB / 10) / active)))
    return to_pcm(to_samples(pcm[first * FRAME_BYTES : (last + 1) * FRAME_BYTES]) * gain)
