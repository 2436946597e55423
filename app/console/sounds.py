"""Audio to and from the browser."""

import io
import tempfile
import threading
from pathlib import Path

import numpy as np
import soundfile
from starlette.responses import Response

from app.console.visit import Visit
from app.errors import AppError
from dialog.pcm import to_samples
from spotter.audio import read_audio
from spotter.errors import AudioError
from spotter.features import SAMPLE_RATE, Samples, Seconds

_FAINTEST_PEAK = 0.005
_drawing = threading.Lock()
"""matplotlib's settings are the whole process's."""


def as_wav(samples: Samples) -> bytes:
    file = io.BytesIO()
    soundfile.write(file, np.clip(samples, -1, 1), SAMPLE_RATE, "PCM_16", format="WAV")
    return file.getvalue()


def sound(pcm: bytes) -> Response:
    return Response(as_wav(to_samples(pcm)), media_type="audio/wav")


def uploaded_speech(visit: Visit, longest: Seconds) -> Samples:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "upload"
        path.write_bytes(visit.upload()[1])
        try:
            samples = read_audio(path, longest)
        except AudioError as error:
            raise AppError(str(error).removeprefix(f"{path}: ")) from None
    if np.abs(samples).max(initial=0) < _FAINTEST_PEAK:
        raise AppError(visit.t("錄音裡沒有聲音，請檢查麥克風。", "The recording is silent. Check the microphone."))
    return samples


def picture(visit: Visit, pcm: bytes) -> Response:
    """What `chahao explain` draws."""
    from app.explanation.analysis import analyse_recording
    from app.explanation.picture import draw

    receptionist, listing = visit.office.receptionist(), visit.office.snapshot().listing
    explanation = analyse_recording(receptionist.spotter, listing, to_samples(pcm), None, receptionist.roster)
    with _drawing, tempfile.TemporaryDirectory() as folder:
        draw(explanation, "", Path(folder) / "turn.png")
        return Response((Path(folder) / "turn.png").read_bytes(), media_type="image/png")
