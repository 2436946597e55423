import pytest

from spotter.decision import Thresholds


@pytest.mark.parametrize(
    ("confidences", "decision"),
    [([], "reject"), ([0.1], "reject"), ([0.15, 0.15], "confirm"), ([0.5, 0.5], "confirm"), ([0.9, 0.01], "accept")],
)
def test_decisions(confidences, decision):
    assert Thresholds(accept=0.9, reject=0.2).decide(confidences) == decision


def test_a_near_name_is_asked_about_however_low_the_confidence():
    assert Thresholds().decide([0.01], near=0.9) == "confirm"
