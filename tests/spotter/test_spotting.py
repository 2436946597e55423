"""The pipeline from scripted network output to a decision."""

from dataclasses import replace

import numpy as np
import pytest
from threadpoolctl import ThreadpoolController

from spotter.decision import Decision
from spotter.errors import AudioError
from spotter.keywords import Target
from spotter.spotting import open_spotter
from spotter.vocabulary import Vocabulary
from tests.spotter.scripted import hear, keyword, target

COMPUTING, HISTORY = "zi1 gong1 xi4", "li4 shi3 xi4"
OTHERS = [
    target(f"{surname} {given}", "wai4 wen2 xi4")
    for surname in ("zhang1", "huang2", "liu2", "cai4", "xu3", "guo1")
    for given in ("jun4 jie2", "shu2 fen1", "ya3 ting2", "guan4 yu3", "pei4 shan1")
]


@pytest.fixture(scope="module")
def spotter():
    return open_spotter("compact")


@pytest.fixture
def spot(spotter):
    return lambda heard, *targets, carriers=(): spotter.spot(hear(heard), Vocabulary([*targets, *OTHERS], carriers))


def test_a_clear_name_is_accepted(spot):
    result = spot("wang2 xiao3 ming2", target("wang2 xiao3 ming2"))
    assert (result.decision, result.candidates[0].target, result.candidates[0].coverage) == (Decision.ACCEPT, 0, 1)
    confidences = [candidate.confidence for candidate in result.candidates]
    assert len(confidences) == 10
    assert confidences == sorted(confidences, reverse=True)
    assert sum(confidences) <= 1


def test_speech_with_no_name_is_rejected_but_still_ranked(spot):
    result = spot("jin1 tian1 tian1 qi4 hen3 hao3")
    assert (result.decision, len(result.candidates)) == (Decision.REJECT, 10)


def test_an_unlisted_name_is_not_taken_for_its_neighbour(spot):
    assert spot("wang2 xiao3 hua2", target("wang2 xiao3 ming2")).decision is not Decision.ACCEPT


@pytest.mark.parametrize(("heard", "right"), [("wang2 ming2", 0), ("wang2 ming2 hua2", 1)])
@pytest.mark.parametrize("sentence", ["{}", "wo3 zhao3 {} lao3 shi1"])
def test_a_name_and_its_prefix(spot, heard, right, sentence):
    best, second, *_ = spot(sentence.format(heard), target("wang2 ming2"), target("wang2 ming2 hua2")).candidates
    assert best.target == right
    assert best.confidence > 20 * second.confidence


def test_tone_reorders(spot):
    pair = target("wang2 xiao3 ming2"), target("wang1 xiao3 ming2")
    assert [spot(f"{wang} xiao3 ming2", *pair).candidates[0].target for wang in ("wang2", "wang1")] == [0, 1]


def test_a_wrong_tone_lowers_confidence_but_does_not_veto(spot):
    right, wrong = (spot(f"{wang} xiao3 ming2", target("wang2 xiao3 ming2")) for wang in ("wang2", "wang4"))
    assert wrong.decision is not Decision.REJECT
    assert wrong.candidates[0].target == 0
    assert wrong.candidates[0].confidence < right.candidates[0].confidence


@pytest.mark.parametrize(
    ("heard", "name"), [("li2 xiao2 mei3", "li3 xiao3 mei3"), ("lin2 wei2 lao3 shi1", "lin2 wei3")]
)
def test_sandhi_is_no_mismatch(spot, heard, name):
    assert spot(heard, target(name)).candidates[0].primary.fit > -2.5


def test_any_reading_of_a_keyword_counts(spot):
    best = spot("ceng2 wen2 de2", Target(keyword("zeng1 wen2 de2", "ceng2 wen2 de2"))).candidates[0]
    assert (best.target, best.primary.reading) == (0, ("ceng2", "wen2", "de2"))


NAMESAKES = target("chen2 yi2 jun1", COMPUTING), target("chen2 yi2 jun1", HISTORY)


def test_namesakes_share_their_confidence(spot):
    result = spot("chen2 yi2 jun1", *NAMESAKES)
    assert result.decision is Decision.CONFIRM
    assert [candidate.confidence for candidate in result.candidates[:2]] == pytest.approx([0.5, 0.5], abs=0.04)


@pytest.mark.parametrize("sentence", ["{} de5 chen2 yi2 jun1", "chen2 yi2 jun1 {}"])
def test_a_department_tells_namesakes_apart(spot, sentence):
    best, second, *_ = spot(sentence.format(HISTORY), *NAMESAKES).candidates
    assert (best.target, second.target) == (1, 0)
    assert best.confidence > 50 * second.confidence
    assert [match.reading for match in best.secondaries] == [match.reading for match in second.others]
    assert len(best.secondaries) == 1


def test_a_name_beats_the_department_that_is_said_with_it(spot):
    targets = *NAMESAKES, target(HISTORY)
    assert spot(f"{HISTORY} chen2 yi2 jun1", *targets).candidates[0].target == 1
    assert spot(HISTORY, *targets).candidates[0].target == 2


def test_a_department_alone_does_not_name_its_members(spot):
    assert spot(HISTORY, *NAMESAKES).decision is Decision.REJECT


def test_a_carrier_phrase_does_not_become_a_name(spot):
    request, targets = "ma2 fan2 zhuan3 jie1 wu2 min3", (target("ma2 fan2 zhuan1"), target("wu2 min3"))
    assert spot(request.replace("zhuan3", "zhuan3|zhuan1"), *targets).candidates[0].target == 0
    best = spot(request, *targets, carriers=[keyword("ma2 fan2 zhuan3 jie1")]).candidates[0]
    assert (best.target, len(best.carriers), best.coverage) == (1, 1, 1)


def test_a_weight_is_a_prior(spot):
    often, seldom, *_ = spot(
        "li3 ming2", Target(keyword("li3 ming2")), Target(keyword("li3 ming2"), weight=3)
    ).candidates
    assert (often.target, often.confidence) == (1, pytest.approx(3 * seldom.confidence))


def test_a_close_call_gets_a_second_listen_and_a_clear_one_does_not(spotter):
    vocabulary, listens = Vocabulary([target("chen2 ming2"), target("chang2 ming2")]), []

    def best(first, second):
        hearing = replace(hear(first), again=lambda: listens.append(second) or hear(second))
        return spotter.spot(hearing, vocabulary).candidates[0].target

    assert [best("chen2|chang2 ming2", f"{second} ming2") for second in ("chen2", "chang2")] == [0, 1]
    assert best("chen2 ming2", "chang2 ming2") == 0
    assert len(listens) == 2


def test_an_empty_vocabulary(spotter):
    assert spotter.spot(hear("wang2 ming2"), Vocabulary([])).candidates == ()


@pytest.mark.parametrize("length", [0, 1, 16000])
def test_digital_silence_has_no_candidates(spotter, length):
    result = spotter.spot(spotter.hear(np.zeros(length, np.float32)), Vocabulary(OTHERS))
    assert (result.decision, result.candidates) == (Decision.REJECT, ())


@pytest.mark.parametrize("length", [1, 400, 24000])
def test_noise_is_rejected(spotter, length):
    noise = np.random.default_rng(0).standard_normal(length).astype(np.float32)
    assert spotter.spot(spotter.hear(noise), Vocabulary(OTHERS)).decision is Decision.REJECT


def test_too_long_a_recording(spotter):
    with pytest.raises(AudioError, match="28 s"):
        spotter.hear(np.zeros(29 * 8000, np.float32))


def test_one_blas_thread_is_used_and_the_host_program_keeps_its_own(spotter):
    blas, seen = ThreadpoolController().select(user_api="blas"), []

    class Watched:
        def posteriors(self, samples):
            seen.extend(library["num_threads"] for library in blas.info())
            return spotter.model.posteriors(samples)

    with blas.limit(limits=2):
        replace(spotter, model=Watched()).hear(np.ones(4000, np.float32))
        assert {library["num_threads"] for library in blas.info()} == {2}
    assert set(seen) == {1}
