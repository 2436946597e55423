import pytest

from data.cards import Card, DepartmentCard
from data.directory import Term
from data.pronouncing import pronounce_department, pronounce_entry


def entry(name, **fields):
    return pronounce_entry(1, Card(name, **fields), None, "zh-TW")


def test_own_reading_overrides_the_dictionary():
    assert entry("曾樂", reading="ceng2 yue4 / ceng2 le4").name == Term("曾樂", (("ceng2", "yue4"), ("ceng2", "le4")))
    assert pronounce_department(DepartmentCard("會計", reading="hui4 ji4"), "zh-TW").name.readings == (("hui4", "ji4"),)


@pytest.mark.parametrize("name", ["王小明(代理)", "王小明（兼）", "王小明 Kevin"])
def test_remark_is_shown_but_not_listened_for(name):
    assert entry(name).name == Term(name, (("wang2", "xiao3", "ming2"),))
    assert entry(name).surname_length == 1


def test_kind_overrides_the_shape_of_the_name():
    assert [entry("高爾夫").surname_length, entry("高爾夫", kind="place").surname_length] == [1, 0]
    assert [entry("王大同學").surname_length, entry("王大同學", kind="person").surname_length] == [0, 1]


def test_surname_never_takes_the_whole_reading():
    assert entry("王小明", reading="ming2").surname_length == 0


@pytest.mark.parametrize(
    "name",
    [
        "王小明Kevin",
        "Kevin 王小明",
        "王小明 WANG, HSIAO-MING",
        "王小明Mayaw‧Dongi",
        "(代)王小明",
        "王小明*",
        "王\ufe00小明",
    ],
)
def test_only_the_chinese_name_is_listened_for(name):
    assert (entry(name).name.readings, entry(name).surname_length) == ((("wang2", "xiao3", "ming2"),), 1)


def test_letters_that_are_part_of_a_name_stay():
    assert len(entry("高階EMBA").name.readings[0]) > 2


@pytest.mark.parametrize("name", ["王○明", "王O明", "王Ｘ明", "王*", "歐陽〇華"])
def test_masked_name_is_not_taken_for_another(name):
    assert entry(name).name.readings == ()


@pytest.mark.parametrize(
    ("name", "reading"),
    [
        ("陳振興", "chen2 zhen4 xing1"),
        ("黃冠文", "huang2 guan4 wen2"),
        ("林文澎", "lin2 wen2 peng2"),
        ("林\ufa11文", "lin2 qi2 wen2"),
        ("種文華", "chong2 wen2 hua2"),
        ("翟曾文華", "zhai2 zeng1 wen2 hua2"),
        ("秘書長", "mi4 shu1 zhang3"),
        ("王處長", "wang2 chu4 zhang3"),
        ("量子中心", "liang4 zi3 zhong1 xin1"),
        ("微電子所", "wei2 dian4 zi3 suo3"),
        ("復興分館", "fu4 xing1 fen1 guan3"),
        ("五金行", "wu3 jin1 hang2"),
    ],
)
def test_spoken_reading(name, reading):
    assert " ".join(entry(name).name.readings[0]) == reading
