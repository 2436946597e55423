from dataclasses import asdict

import numpy as np
import pytest

from spotter.calibration import calibration_file, load_calibration
from spotter.decision import Decision
from spotter.matching import find
from spotter.near.chance import near_address
from spotter.spotting import open_spotter
from spotter.storage import write_arrays
from spotter.vocabulary import Vocabulary
from tests.spotter.scripted import hear, keyword, target

NAMES = ("wu3 jian4 zhang1", "lin2 zhi4 ming2", "chen2 shu1 fen1", "wang2 hua2")
VOCABULARY = Vocabulary([target(name) for name in NAMES], [keyword("lao3 shi1")])


@pytest.fixture(scope="module")
def spot():
    spotter = open_spotter("compact")
    return lambda script, vocabulary=VOCABULARY: spotter.spot(hear(script), vocabulary)


@pytest.mark.parametrize("said", ["wu3 jian4 bang1", "lin2 zhi4 ling2", "wang2 hua2 sheng1"])
def test_a_name_one_syllable_from_a_listed_one_is_asked_about(spot, said):
    spotting = spot(said)
    assert spotting.decision is Decision.CONFIRM
    assert spotting.candidates[0].near > 0.05
    assert sum(candidate.confidence + candidate.near for candidate in spotting.candidates) <= 1 + 1e-9


@pytest.mark.parametrize("said", ["wu3 jian4 zhang1", "lin2 zi4 ming2", "lin2 zhi4 min2", "wang2 hua2 lao3 shi1"])
def test_the_name_itself_is_not_suspected_even_in_an_accent(spot, said):
    assert spot(said).candidates[0].near < 0.05


def test_a_listed_rival_is_not_also_counted_as_an_unlisted_one(spot):
    both = Vocabulary([target("wu3 jian4 zhang1"), target("wu3 jian4 bang1")])
    assert spot("wu3 jian4 zhang1|bang1", both).candidates[0].near < spot("wu3 jian4 zhang1|bang1").candidates[0].near


def test_only_the_surname_of_an_address_is_doubted():
    def chance(said):
        hearing = hear(said)
        return near_address(hearing, VOCABULARY, find(hearing, [keyword("wang2 zhu3 ren4")])[0], 1)

    assert chance("wang2 zhu3 ren4") < 0.02
    assert chance("wang2 zhu3 ren2") < 0.05
    assert chance("huang2 zhu3 ren4") > 0.3


def test_a_calibration_file_without_near_weights_borrows_the_packaged_ones(tmp_path):
    packaged = load_calibration("whisper", None)
    older = {name: array for name, array in asdict(packaged).items() if name not in ("near_weights", "address_weights")}
    write_arrays(tmp_path / calibration_file("whisper"), older | {"listed_weights": np.ones(12)})
    loaded = load_calibration("whisper", tmp_path)
    assert (loaded.listed_weights == 1).all()
    assert loaded.near_weights == pytest.approx(packaged.near_weights)
