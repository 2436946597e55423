import pytest

from spotter.frames import frame_scores
from spotter.training.labels import choose_readings
from tests.spotter.scripted import posteriors


@pytest.mark.parametrize(
    ("heard", "given", "alternatives", "chosen"),
    [
        pytest.param("yin2 hang2", "yin2 xing2", [(), ("xing2", "hang2")], "yin2 hang2", id="polyphone"),
        pytest.param("yi2 ge4", "yi1 ge4", [("yi2", "yi4"), ()], "yi2 ge4", id="yi"),
        pytest.param("ni2 hao3", "ni3 hao3", [(), ()], "ni2 hao3", id="sandhi"),
        pytest.param("ni3 . hao3", "ni3 hao3", [(), ()], "ni3 hao3", id="no sandhi across a pause"),
        pytest.param("yin2 hang2|xing2", "yin2 xing2", [(), ("hang2",)], "yin2 xing2", id="a tie keeps the label"),
        pytest.param("ling4 huang1", "yin2 xing2", [(), ()], "yin2 xing2", id="nothing is invented"),
    ],
)
def test_choices(heard, given, alternatives, chosen):
    assert choose_readings(frame_scores(posteriors(heard)), given.split(), alternatives) == tuple(chosen.split())
