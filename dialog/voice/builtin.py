"""The built-in voice: syllables → state durations → vocoder parameters → samples."""

from pathlib import Path

import numpy as np
import onnxruntime
import scipy.fft

from dialog.errors import DialogError
from dialog.voice import vocoder
from dialog.voice.phrase import Phrase
from dialog.voice.tokens import COMMA, INITIAL_STATES, STATES, STOP, Durations, Tokens, tokenise, unroll
from spotter.features import Samples
from spotter.syllables import with_third_tone_sandhi

PACKAGED = Path(__file__).parent / "weights"
TIMING_FILE, SOUND_FILE = "timing.onnx", "sound.onnx"

_PACE = 0.92
"""A little slower than the recordings, for a listener on a telephone."""
_CAREFUL_PACE = 0.78
"""For digits and lone syllables, which have no context to be guessed from."""
_EDGE_STATE_STEPS = 2
_VOWEL_STATES = np.arange(INITIAL_STATES, STATES - 1)
_SILENCE = 2 * vocoder.FLOOR
# A network trained on a mean error gives flatter pitch and blunter formants than any speaker has.
_PITCH_RANGE = 1.2
_SHARPENING = 1.2
_TILT_CEPSTRA = 2


class BuiltInVoice:
    def __init__(self, folder: Path = PACKAGED, speed: float = 1.0) -> None:
        self._timing, self._sound = _load(folder / TIMING_FILE), _load(folder / SOUND_FILE)
        self._speed = speed * _PACE

    def speak(self, phrase: Phrase) -> Samples:
        tokens = tokenise([STOP, *with_third_tone_sandhi(phrase.syllables), STOP if phrase.final else COMMA])
        speed = self._speed * (_CAREFUL_PACE if phrase.careful or len(phrase.syllables) == 1 else 1)
        indices, positions = unroll(tokens, self._durations(tokens, speed))
        parameters = self._sound.run(None, {"tokens": tokens, "indices": indices, "positions": positions})[0]
        token, state = indices[:, 0], indices[:, 1] % STATES
        # Readers let a sentence's last vowel fade into breath, which a telephone line would lose.
        parameters[np.isin(state, _VOWEL_STATES), vocoder.VOICING] = 1
        parameters[(token == 0) | (token == len(tokens) - 1), vocoder.ENVELOPE] = _SILENCE
        return vocoder.synthesise(_enlivened(parameters))

    def _durations(self, tokens: Tokens, speed: float) -> Durations:
        expected = np.maximum(self._timing.run(None, {"tokens": tokens})[0] / speed, 1.0, dtype=np.float64)
        expected[[0, -1]] = _EDGE_STATE_STEPS
        # Rounding the ends, not the lengths, keeps the errors from adding up.
        ends: Durations = np.floor(expected.cumsum() + 0.5).astype(np.int64)
        ends[-1] += ends[-1] % 2  # The sound network takes steps in pairs.
        return np.diff(ends, prepend=0).reshape(expected.shape)


def _enlivened(parameters: vocoder.Parameters) -> vocoder.Parameters:
    """Widen the pitch range, and deepen the formants at an unchanged power."""
    pitch, envelope = parameters[:, vocoder.PITCH], parameters[:, vocoder.ENVELOPE]
    cepstra = scipy.fft.dct(envelope, norm="ortho")
    cepstra[:, _TILT_CEPSTRA:] *= _SHARPENING
    sharp = scipy.fft.idct(cepstra, norm="ortho")
    sharp += np.log(np.exp(envelope).sum(axis=1) / np.exp(sharp).sum(axis=1))[:, None]
    wide = pitch.mean() + _PITCH_RANGE * (pitch - pitch.mean())
    return np.column_stack([wide, parameters[:, vocoder.VOICING], sharp])


def _load(file: Path) -> onnxruntime.InferenceSession:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    try:
        return onnxruntime.InferenceSession(file.read_bytes(), options, providers=["CPUExecutionProvider"])
    except Exception as error:  # onnxruntime's errors share no narrower base.
        raise DialogError(f"cannot load the voice from {file}: {error}") from error
