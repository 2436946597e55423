import numpy as np
import pytest

from spotter.calibration import load_tone_models
from spotter.frames import frame_scores
from spotter.pitch import PitchTrack
from spotter.prosody import UNKNOWN, contour, prosodic_frames, tone_contexts, viterbi
from spotter.syllables import encode_all
from spotter.training.tone_models import fit_hmm, precision_factors
from tests.spotter.scripted import posteriors


def test_the_contour_against_orthonormalised_powers():
    final = np.random.default_rng(0).standard_normal((17, 4))
    basis, triangle = np.linalg.qr(np.vander(np.linspace(-1, 1, 17), 4, increasing=True))
    basis *= np.sign(triangle.diagonal()) / np.sqrt(17)
    assert contour(final) == pytest.approx([*final[:, 0] @ basis, *final[:, 2] @ basis, np.log(17)])


def test_the_kernel_against_hmmlearn():
    random = np.random.default_rng(0)
    finals = [random.standard_normal((length, 4)).cumsum(axis=0) for length in random.integers(6, 20, 40)]
    hmm = fit_hmm(finals)
    model = np.log(hmm.transmat_.clip(1e-300)), hmm.means_, precision_factors(hmm.covars_)
    assert [viterbi(final, *model) for final in finals] == pytest.approx([hmm.decode(final)[0] for final in finals])


def test_contexts_have_sandhi_and_open_ends():
    before, tones, after = tone_contexts(encode_all([("li3", "xiao3", "ming2"), ("wang2", "li4")]))
    assert (tones[0] + 1).tolist() == [2, 3, 2]
    assert (before[1, :2].tolist(), after[1, :2].tolist()) == ([UNKNOWN, 1], [3, UNKNOWN])


@pytest.mark.parametrize(
    ("tone", "octaves"),
    [(1, [0.25, 0.25, 0.25]), (2, [-0.15, -0.12, 0.2]), (3, [-0.15, -0.4, -0.45]), (4, [0.35, 0.1, -0.25])],
)
def test_a_textbook_contour_verifies_its_own_tone_best(tone, octaves):
    scores = frame_scores(posteriors("ma1"))
    hops = 4 * len(scores.ratios)
    sounding = (np.arange(hops) >= 10) & (np.arange(hops) < 32)
    pitch = np.interp(np.arange(hops), [12, 22, 32], octaves)
    frames = prosodic_frames(PitchTrack(200 * 2**pitch, np.where(sounding, 0.75, 0.2), np.where(sounding, -0.7, -5)))
    frames[:, 0] = pitch  # As if the rest of the utterance had put the speaker's mean at 200 Hz.
    ratios = load_tone_models(None).verify(frames, scores.align_whole(encode_all([[f"ma{t}"] for t in "1234"])))
    assert ratios.sum(axis=(1, 2)).argmax() + 1 == tone
