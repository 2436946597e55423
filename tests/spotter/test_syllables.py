import pytest

from spotter.errors import SpotterError
from spotter.syllables import BASES, NO_SYLLABLE, PARTS, TONES, decode, encode, encode_all, with_third_tone_sandhi


@pytest.mark.parametrize(
    ("base", "parts"),
    [
        ("zhuang", ("zh", "uang")),
        ("si", ("s", "iz")),
        ("shi", ("sh", "ir")),
        ("xi", ("x", "i")),
        ("xuan", ("x", "van")),
        ("lv", ("l", "v")),
        ("bo", ("b", "uo")),
        ("wei", ("_u", "ui")),
        ("yun", ("_v", "vn")),
        ("er", ("_e", "er")),
    ],
)
def test_spelling_gives_way_to_sound(base, parts):
    assert PARTS[base] == parts


def test_no_two_syllables_share_their_units():
    assert len(set(PARTS.values())) == len(PARTS)


def test_every_code_round_trips():
    codes = range(len(BASES) * TONES)
    assert [encode(decode(code)) for code in codes] == list(codes)


@pytest.mark.parametrize("syllable", ["", "wang", "wang6", "Wang2", "王", "2", "xang1"])
def test_a_bad_syllable_is_named(syllable):
    with pytest.raises(SpotterError, match=f"'{syllable}' is not"):
        encode(syllable)


def test_short_readings_are_padded():
    assert encode_all([["a1"], ["a2", "a3"]]).tolist() == [[0, NO_SYLLABLE], [1, 2]]


@pytest.mark.parametrize(
    ("cited", "spoken"),
    [("li3 lao3 shi1", "li2 lao3 shi1"), ("li3 xiao3 mei3", "li2 xiao2 mei3"), ("li3 ming2", "li3 ming2"), ("", "")],
)
def test_third_tone_sandhi(cited, spoken):
    assert with_third_tone_sandhi(cited.split()) == tuple(spoken.split())
