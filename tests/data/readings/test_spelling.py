import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pypinyin.contrib.tone_convert import to_tone
from pypinyin.style.bopomofo import BopomofoConverter

from data.errors import DataError
from data.readings.spelling import parse_reading, parse_readings, toned_syllables

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)
full_tones = st.lists(st.sampled_from(sorted(s for s in toned_syllables() if s[-1] != "5")), min_size=1, max_size=5)


def zhuyin(syllable):
    return BopomofoConverter().to_bopomofo(to_tone(syllable))


@pytest.mark.parametrize(
    "written",
    [
        "Wáng Xiǎomíng",
        "WANG2 XIAO3-MING2",
        "wang2xiao3ming2",
        "ｗａｎｇ２　ｘｉａｏ３　ｍｉｎｇ２",
        "ㄨㄤˊ ㄒ一ㄠˇ ㄇㄧㄥˊ",
    ],
)
def test_one_name_in_many_spellings(written):
    assert parse_reading(written) == ("wang2", "xiao3", "ming2")


@pytest.mark.parametrize(
    ("written", "reading"),
    [
        ("lǚ lü3 lu:3 lv3", "lv3 lv3 lv3 lv3"),
        ("lue4 jv2 xüe2", "lve4 ju2 xue2"),
        ("hǎo de", "hao3 de5"),
        ("hao3 de0", "hao3 de5"),
        ("ㄏㄠˇ ˙ㄉㄜ ㄉㄜ˙", "hao3 de5 de5"),
        ("ㄗㄥ", "zeng1"),
        ("fāngàn", "fan1 gan4"),
        ("fāng'àn", "fang1 an4"),
        ("xīān", "xi1 an1"),
    ],
)
def test_fine_points(written, reading):
    assert parse_reading(written) == tuple(reading.split())


def test_several_readings():
    assert parse_readings("le4 / yuè; le4") == (("le4",), ("yue4",))


@pytest.mark.parametrize("written", ["wang xiao ming", "wang7", "wnag2", "xiaoming2", "ㄅㄆˊ", "王", "2", "a" * 5000])
def test_what_is_no_reading_is_refused(written):
    with pytest.raises(DataError):
        parse_reading(written)


def test_every_syllable_reads_back_from_marks_and_from_zhuyin():
    for syllable in (s for s in toned_syllables() if s[-1] != "5"):
        assert parse_reading(to_tone(syllable)) == parse_reading(zhuyin(syllable)) == (syllable,)


@seeded
@given(full_tones, st.sampled_from([" ", "　", "-", ", ", ""]), st.sampled_from([str, str.upper, str.title]))
def test_digits_read_back_however_they_are_joined(syllables, joint, case):
    assert parse_reading(case(joint.join(syllables))) == tuple(syllables)


@seeded
@given(full_tones)
def test_marks_read_back_when_joined_by_the_rules_of_pinyin(syllables):
    word = "".join("'" * (place > 0 and s[0] in "aeo") + to_tone(s) for place, s in enumerate(syllables))
    assert parse_reading(word) == tuple(syllables)


@seeded
@given(full_tones)
def test_zhuyin_needs_a_space_only_after_a_first_tone(syllables):
    assert parse_reading("".join(zhuyin(s) + " " * s.endswith("1") for s in syllables)) == tuple(syllables)


@seeded
@given(st.text("aeinguvüǎēxzh0125 '-:ㄅㄧㄥˊ˙王") | st.text())
def test_anything_is_read_as_syllables_or_refused(written):
    try:
        reading = parse_reading(written)
    except DataError:
        return
    assert reading
    assert toned_syllables().issuperset(reading)
