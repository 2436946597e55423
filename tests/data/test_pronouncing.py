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
