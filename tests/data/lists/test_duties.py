import pytest

from data.lists.duties import split_duties
from data.pronouncing import pronounce


@pytest.mark.parametrize(
    "cell",
    [
        "成績單、休學",
        "1.成績單\n2.休學\n3.其他臨時交辦事項",
        "1.成績單2.休學",
        "一、成績單。二、休學。",
        "(1)成績單 (2)休學",
        "成績單；" + "很" * 101 + "；休學",
    ],
)
def test_duties_in_many_forms(cell):
    assert split_duties(cell) == ("成績單", "休學")


@pytest.mark.parametrize("header", ["業務", "工作職掌", "岗位职责", "Duties"])
def test_duties_reach_the_directory(read, header):
    found = read(f"姓名,分機,{header}\n王明,1,宿舍\n")
    [duty] = pronounce(enumerate(found.cards), [], "zh-TW").entries[0].duties
    assert (duty.text, duty.readings[0]) == ("宿舍", ("su4", "she4"))
