from dataclasses import replace

import numpy as np
import pytest

from dialog.understanding.digit_loop.grammar import digits_of, opening_of
from dialog.understanding.digit_loop.prior import NumberPrior
from dialog.understanding.digits import find_digits, spell
from dialog.understanding.parsing import Word
from dialog.understanding.words import Kind
from spotter.features import HOPS_PER_FRAME, MARGIN_FRAMES
from spotter.matching import find
from tests.spotter.scripted import FRAMES_A_SYLLABLE, hear, keyword

OFFICE = frozenset({"4444", "4193", "193", "5501", "501", "6625", "66225", "6250", "6550", "1070", "2193"})
_SAID = "零一二三四五六七八九么兩洞拐個十百千萬"
_SOUNDS = "ling2 yi1 er4 san1 si4 wu3 liu4 qi1 ba1 jiu3 yao1 liang3 dong4 guai3 ge4 shi2 bai3 qian1 wan4"
SYLLABLES = dict(zip(_SAID, _SOUNDS.split(), strict=True))


def reading(text):
    return tuple(SYLLABLES[character] for character in text)


def heard(script):
    """As `hear`, in which `.` is a sound that goes on with no mark from the network, and `_` is a silence."""
    hearing = hear(script.replace("_", "."))
    slots = np.repeat([-5.0 * (slot == "_") for slot in script.split()], FRAMES_A_SYLLABLE * HOPS_PER_FRAME)
    energy = np.pad(slots, MARGIN_FRAMES * HOPS_PER_FRAME, constant_values=-9)
    return replace(hearing, pitch=replace(hearing.pitch, energy=energy))


def number(script, extensions=OFFICE):
    word, confidence = find_digits(heard(script), extensions)
    return spell(word.match.reading), confidence


@pytest.mark.parametrize(
    ("text", "digits"),
    [
        ("六兩五洞", "6250"),
        ("么洞拐洞", "1070"),
        ("六兩個五零", "6550"),
        ("四個四", "4444"),
        ("六千兩百五十", "6250"),
        ("六千兩百五", "6250"),
        ("六十二五十", "6250"),
        ("一千零七十", "1070"),
        ("六千零五", "6005"),
        ("六萬二千五百零一", "62501"),
        ("十五", "15"),
    ],
)
def test_ways_to_say_a_number(text, digits):
    assert digits_of(reading(text)) == digits
    assert all(opening_of(reading(text[:end])) is not None for end in range(1, len(text)))
    assert number(" ".join(reading(text)))[0] == digits


@pytest.mark.parametrize("text", ["個五", "百五", "六百二五", "六兩個", "六百千"])
def test_what_is_no_number(text):
    assert digits_of(reading(text)) is None


@pytest.mark.parametrize(
    ("script", "digits"),
    [
        ("shi4 shi4 shi4 shi4", "4444"),
        ("shi4 yi1 jiu3 shan1", "4193"),
        ("wu3 . lin2 yi1", "5501"),
        ("wu3 _ ling2 yi1", "501"),
        ("er4 . jiu3 san1", "2193"),
        ("liu4 liu4 er4 wu3", "6625"),
        ("liu4 liu4 _ _ _ _ er4 wu3", "6625"),
    ],
)
def test_accents_repeats_and_pauses(script, digits):
    assert number(script)[0] == digits


def test_a_clear_listed_number_is_sure():
    assert number("liu4 er4 wu3 ling2")[1] > 0.95


def test_a_clear_unlisted_number_stays_as_said():
    assert number("liu4 er4 ba1 ling2")[0] == "6280"


def test_a_number_that_the_list_chose_is_never_sure():
    digits, confidence = number("liu4 er4 wu3|ba1 ling2")
    assert digits == "6250"
    assert confidence < 0.9


def test_the_end_of_a_carrier_is_not_a_digit():
    hearing = heard("fen1 ji1|qi1 ba1 ba1 san1")
    carrier = Word(Kind.LEAD_IN, find(hearing, [keyword("fen1 ji1")])[0], 0)
    word, _ = find_digits(hearing, OFFICE, [carrier])
    assert spell(word.match.reading) == "883"
    assert not word.match.overlaps(carrier.match)


@pytest.mark.parametrize("script", ["wang2 xiao3 ming2", "_", "ba1"])
def test_other_speech_is_no_number(script):
    found = find_digits(heard(script), OFFICE)
    assert found is None or found[0].gain < 0


def test_an_unlisted_number_is_likelier_at_the_length_of_the_listed_ones():
    four, five = (NumberPrior(frozenset({listed})) for listed in ("1111", "11111"))
    assert four.of("7890") > five.of("7890")
    assert four.of("1111") > four.of("1112") > four.of("7890")


def test_an_office_with_no_numbers():
    assert number("liu4 er4 wu3", frozenset())[0] == "625"


def test_a_name_is_no_number_even_where_there_are_only_two():
    found = find_digits(heard("yin2 lin2 zhi4 ming2 bu4 jian4"), frozenset({"101", "102"}))
    assert found is None or found[0].gain < -3
