from dataclasses import replace

import numpy as np
import pytest

from dialog.understanding.ear import Ear
from spotter.features import frame_count
from spotter.spotting import open_spotter


class Counting:
    def __init__(self, model):
        self.name, self.seconds, self._model = model.name, 0, model

    def posteriors(self, samples):
        self.seconds += len(samples) / 8000
        return self._model.posteriors(samples)


@pytest.fixture
def model(spotter):
    return Counting(spotter.model)


@pytest.fixture
def ear(spotter, model):
    return Ear(replace(spotter, model=model))


@pytest.fixture(scope="module")
def phrases(synthesised):
    return [np.pad(synthesised(text), 1600) for text in ("我要找圖書館", "謝謝老師")]


def sounds(hearing):
    return [syllable[:-1] for syllable in hearing.syllables]


def test_a_phrase_that_was_heard_before_is_not_run_again(ear, model, phrases):
    first = ear.hear(phrases[0])
    spent = model.seconds
    both = ear.hear(np.concatenate(phrases))
    assert 0 < model.seconds - spent <= len(phrases[1]) / 8000 + 0.04
    assert sounds(both) == sounds(first) + sounds(ear.hear(phrases[1]))


def test_long_silences_are_not_run_and_stay_pauses(ear, model, phrases):
    silence = np.zeros(16000, np.float32)
    hearing = ear.hear(np.concatenate([silence, phrases[0], silence, phrases[1], silence]))
    assert model.seconds < sum(map(len, phrases)) / 8000 + 0.2
    assert len(hearing.syllables) == 10
    assert np.diff([heard.start for heard in hearing.best_path]).argmax() == 5


def test_a_faint_sound_is_heard_beside_the_speech_and_not_alone(ear, model, phrases):
    ear.hear(phrases[0])
    spent = model.seconds
    ear.hear(np.concatenate([phrases[0], phrases[1] / 10]))
    assert model.seconds - spent > spent


@pytest.mark.parametrize("name", ["compact", "hmm"])
def test_joined_phrases_stay_in_step_with_their_samples(name, phrases):
    ear = Ear(open_spotter(name))
    ear.hear(phrases[0][:-160])
    hearing = ear.hear(np.concatenate([phrases[0][:-160], phrases[1]]))
    assert len(hearing.scores.ratios) == frame_count(len(hearing.samples)) * hearing.scores.topology.steps_per_frame


@pytest.mark.parametrize("length", [0, 100, 8000])
def test_nothing_at_all(ear, length):
    assert [ear.hear(np.zeros(length, np.float32)).syllables for _ in range(2)] == [(), ()]
