import pytest

from data.readings import character_readings, read_name, read_text
from data.readings.folding import search_key
from data.readings.spelling import bases, toned_syllables
from data.readings.surnames import SURNAME_READINGS, surname_length
from data.readings.text import MOST_READINGS
from data.readings.usage import DIGITS, IN_GIVEN_NAMES, LETTERS, POLYPHONES, TAIWAN, WORDS
from spotter.syllables import BASES


def spelt(term):
    return [" ".join(reading) for reading in term.readings]


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("會計室", "kuai4 ji4 shi4"),
        ("音樂學系", "yin1 yue4 xue2 xi4"),
        ("银行", "yin2 hang2"),
        ("學生會長", "xue2 sheng1 hui4 zhang3"),
        ("不是", "bu2 shi4"),
        ("不好", "bu4 hao3"),
        ("等一下", "deng3 yi2 xia4"),
        ("一起", "yi4 qi3"),
        ("第一會議室", "di4 yi1 hui4 yi4 shi4"),
        ("統一企業", "tong3 yi1 qi4 ye4"),
        ("李老師", "li3 lao3 shi1"),
        ("您好，請問？", "nin2 hao3 qing3 wen4"),
        ("ＥＭＢＡ", "yi1 ai2 mu5 bi1 ei1"),
        ("B2", "bi1 er4"),
        ("305室", "san1 ling2 wu3 shi4"),
        ("xiao3 ming2", "xiao3 ming2"),
        ("ㄒㄧㄠˇ ㄇㄧㄥˊ", "xiao3 ming2"),
    ],
)
def test_text_is_spoken_as(text, reading):
    assert spelt(read_text(text))[0] == reading


def test_two_digits_may_be_counted():
    assert "shi2 er4 lou2" in spelt(read_text("12樓"))


@pytest.mark.parametrize(
    ("name", "reading"),
    [
        ("曾國城", "zeng1 guo2 cheng2"),
        ("单雄信", "shan4 xiong2 xin4"),
        ("解曉東", "xie4 xiao3 dong1"),
        ("仇英", "qiu2 ying1"),
        ("區家明", "ou1 jia1 ming2"),
        ("尉遲恭", "yu4 chi2 gong1"),
        ("万俟文", "mo4 qi2 wen2"),
        ("李君子", "li3 jun1 zi3"),
        ("王一明", "wang2 yi4 ming2"),
        ("王一", "wang2 yi1"),
        ("王組長", "wang2 zu3 zhang3"),
        ("陳長文", "chen2 chang2 wen2"),
        ("張乾", "zhang1 qian2"),
    ],
)
def test_name_is_spoken_as(name, reading):
    assert spelt(read_name(name))[0] == reading


def test_callers_may_use_the_everyday_reading_of_a_surname():
    assert spelt(read_name("曾明")) == ["zeng1 ming2", "ceng2 ming2"]


def test_each_locale_speaks_its_own_reading_and_accepts_the_others():
    taiwan, mainland = "zeng1 shu2 wei2", "zeng1 shu1 wei1"
    assert spelt(read_name("曾淑薇", "zh-TW"))[:2] == [taiwan, mainland]
    assert spelt(read_name("曾淑薇", "zh-CN"))[:2] == [mainland, taiwan]


def test_many_polyphones_do_not_multiply_without_end():
    assert len(read_text("樂，長，重，行，朝，都，" * 8).readings) == MOST_READINGS


@pytest.mark.parametrize("name", ["王?明", "王\ue000明", "王\ufffd", "さくら", "★"])
def test_name_that_cannot_be_pronounced_has_no_reading(name):
    assert read_name(name).readings == ()


@pytest.mark.parametrize(
    ("name", "length"),
    [
        ("王明", 1),
        ("王建科", 1),
        ("歐陽文", 2),
        ("陳林美玉", 2),
        ("文書組", 0),
        ("皮膚科", 0),
        ("總機", 0),
        ("John", 0),
    ],
)
def test_people_are_told_from_places(name, length):
    assert surname_length(name) == length


def test_character_has_its_current_readings_but_no_archaic_one():
    assert set(character_readings("長")) == {"zhang3", "chang2"}
    assert "qi2" in character_readings("期")
    assert character_readings("，") == ()


@pytest.mark.parametrize(
    "pair", ["峯峰", "啓啟", "恒恆", "温溫", "黄黃", "彦彥", "凃涂", "堃坤", "喆哲", "陳陈", "Ａa"]
)
def test_variants_share_a_search_key(pair):
    assert search_key(pair[0]) == search_key(pair[1])


def test_the_spotter_knows_every_syllable_that_can_come_out():
    tables = (SURNAME_READINGS, IN_GIVEN_NAMES, WORDS, LETTERS, DIGITS)
    listed = {s for table in tables for readings in table.values() for reading in readings for s in reading}
    assert {*listed, *TAIWAN.values(), *(s for options in POLYPHONES.values() for s in options)} <= toned_syllables()
    assert bases() <= set(BASES)
