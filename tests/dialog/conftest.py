"""A receptionist for each test, around one spotter and one voice."""

from dataclasses import replace

import pytest

from app import receptionist as receptionist_module
from app.directories import load_directory
from app.receptionist import Receptionist, load_speaker, speak
from app.recognition import load_spotter
from app.settings import Settings
from data.sample import SAMPLE_DIRECTORY
from dialog.simulation import SimulatedLine
from spotter.decision import Thresholds
from tests.dialog.recorded import RecordedWords


@pytest.fixture(scope="session")
def spotter():
    return load_spotter(Settings(recognition={"model": "whisper"}))


@pytest.fixture(scope="session")
def speaker():
    return load_speaker(Settings())


@pytest.fixture(scope="session")
def synthesised(speaker):
    """Text in the built-in voice. It shows that a behaviour works, and is no evidence of accuracy."""
    return lambda text: speak(speaker, text, Settings())


@pytest.fixture(scope="session")
def recorded(speech):
    """Words in a human's voice."""
    return RecordedWords(speech).say


@pytest.fixture(scope="session")
def university():
    return load_directory(Settings(), SAMPLE_DIRECTORY)


@pytest.fixture
def dial(spotter, speaker, university, monkeypatch):
    """Rings a receptionist. Other keywords are settings of the `[dialog]` table."""
    monkeypatch.setattr(receptionist_module, "load_speaker", lambda settings: speaker)

    def ring(directory=university, *, accept=0.8, echo=None, background=None, now=None, top=None, **dialog):
        settings = Settings(dialog={"operator": "9"} | dialog, **top or {})
        listener = replace(spotter, thresholds=Thresholds(accept=accept))
        return SimulatedLine(
            Receptionist(settings, directory, listener, warm=False).answer(now), echo=echo, background=background
        )

    return ring
