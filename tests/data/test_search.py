import pytest

from data.cards import Card, DepartmentCard
from data.pronouncing import pronounce
from data.search import find_entries

CARDS = [
    Card("王小明", "資訊工程學系", ("62501",), "教授"),
    Card("汪曉明", "", ("50120",)),
    Card("呂文峯", "資訊工程學系", aliases=("Kevin",), related=("格致樓",)),
]
ENTRIES = pronounce(enumerate(CARDS), [DepartmentCard("資訊工程學系", ("資工系",))], "zh-TW").entries


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("小明", [0]),
        ("吕文峰", [2]),
        ("wang xiao ming", [0, 1]),
        ("WangXiaoming", [0, 1]),
        ("wang1", [1]),
        ("wáng xiǎo", [0]),
        ("ㄨㄤ ㄒㄧㄠˇ", [1]),
        ("wxm", [0, 1]),
        ("lü", [2]),
        ("kevin", [2]),
        ("資工", [0, 2]),
        ("資工 wang", [0]),
        ("格致", [2]),
        ("６２５０１", [0]),
        ("ang", []),
        (".*", []),
    ],
)
def test_find(query, found):
    assert [entry.id for entry in find_entries(ENTRIES, query)] == found
