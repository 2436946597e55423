"""Every method with every kind of model, through the one spotter."""

from dataclasses import replace
from functools import cache
from typing import get_args

import numpy as np
import pytest

from app.directories import load_directory
from app.recognition import compile_listing
from app.settings import Settings
from app.settings.recognition import MethodName
from spotter.audio import read_audio
from spotter.decision import Decision
from spotter.papers.methods import METHODS
from spotter.spotting import open_spotter
from spotter.vocabulary import Vocabulary
from tests.spotter.scripted import target

spotter_of = cache(open_spotter)


def test_each_method_can_be_chosen_by_name():
    assert get_args(MethodName) == ("default", *METHODS)


@pytest.mark.parametrize("method", get_args(MethodName))
@pytest.mark.parametrize(("model", "fewest_right"), [("whisper", 12), ("hmm", 5)])
def test_recorded_names_are_found(speech, cases, model, fewest_right, method):
    spotter = replace(spotter_of(model), method=METHODS.get(method))
    listing = compile_listing(load_directory(Settings(), speech / "dev" / "directory-500.csv"))
    words = [case for case in cases if case["condition"] == "word"][::16][:20]
    answers = [listing.describe(spotter.spot(spotter.hear(read_audio(c["audio"])), listing.vocabulary)) for c in words]
    found = [[one["extension"] for one in answer["candidates"][:1]] for answer in answers]
    assert sum(best == [case["extension"]] for best, case in zip(found, words, strict=True)) >= fewest_right


@pytest.mark.parametrize("method", get_args(MethodName))
@pytest.mark.parametrize("model", ["compact", "hmm"])
def test_a_click_noise_and_an_empty_vocabulary(model, method):
    spotter = replace(spotter_of(model), method=METHODS.get(method))
    noise = np.random.default_rng(0).standard_normal(8000).astype(np.float32)
    for samples in (noise[:1], noise):
        for targets in ([], [target("wang2 xiao3 ming2", "zi1 gong1 xi4")]):
            assert spotter.spot(spotter.hear(samples), Vocabulary(targets)).decision is not Decision.ACCEPT
