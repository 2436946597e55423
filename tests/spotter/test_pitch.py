import numpy as np
import pytest

from spotter import channel
from spotter.pitch import track_pitch

MARGIN = 8


def telephone_voice(hertz):
    """Harmonics of a pitch given for each sample, with the lowest cut off by the line."""
    phase = 2 * np.pi * np.cumsum(hertz) / 8000
    harmonics = sum(np.sin(n * phase) / n * (n * hertz < 3800) for n in range(1, 40))
    return channel.band_limited(harmonics, *channel.TELEPHONE_BAND)


@pytest.mark.parametrize(("start", "end"), [(85, 85), (110, 160), (220, 220), (380, 230)])
def test_a_glide_is_followed_without_its_fundamental(start, end):
    hertz = np.geomspace(start, end, 4000)
    track = track_pitch(telephone_voice(hertz))
    assert track.hertz[MARGIN + 5 : MARGIN + 45] == pytest.approx(hertz[400:3600:80], rel=0.03)
    assert track.voicing[MARGIN + 5 : MARGIN + 45].min() > 0.5


def test_noise_is_unvoiced():
    noise = np.random.default_rng(0).standard_normal(8000).astype(np.float32)
    assert np.median(track_pitch(noise).voicing) < 0.35


def test_silence_gives_numbers():
    track = track_pitch(np.zeros(0, np.float32))
    assert np.isfinite([track.hertz, track.voicing, track.energy]).all()
