"""Parents, from a list to the directory and back."""

import pytest

from data.editing import edit_department, select_department
from data.errors import DataError
from data.lists.writing import write_list
from data.pronouncing import pronounce
from data.store import directory_of
from data.units.paths import split_path


def lines(directory):
    def line(unit):
        return [*line(unit.parent), unit.name.text] if unit else []

    return ["/".join(line(entry.department)) for entry in directory.entries]


def lines_of(found):
    return lines(pronounce(enumerate(found.cards), found.departments, "zh-TW"))


def edit(office, name, aliases=None, parent=None):
    office.change(lambda contents: edit_department(contents, select_department(contents, name), aliases, None, parent))


@pytest.mark.parametrize(
    "text",
    ["總務處/出納組", "總務處 > 出納組", "總務處\\出納組", "總務處－出納組", "總務處\n出納組", "/總務處/出納組/"],
)
def test_path(text):
    assert split_path(text) == ("總務處", "出納組")


@pytest.mark.parametrize(
    "text",
    [
        "資工系/電機系",
        "資工系/電機系/醫工所",
        "R&D/QA",
        "總 務 處",
        "生物醫學\n工程學系",
        "Human Resources",
        "甲廠/乙廠",
    ],
)
def test_no_path(text):
    assert split_path(text) == (text,)


@pytest.mark.parametrize(
    "text",
    [
        "一級單位,二級單位,姓名,分機\n總務處,出納組,王明,1\n總務處,總務處,李華,2\n",
        "單位,上級單位,姓名,分機\n出納組,總務處,王明,1\n總務處,,李華,2\n",
        "單位,姓名,分機\n總務處/出納組,王明,1\n總務處,李華,2\n",
    ],
)
def test_parent_from_columns_or_a_path(read, text):
    assert lines_of(read(text)) == ["總務處/出納組", "總務處"]


def test_person_on_two_paths(read):
    found = read("姓名,部门,座机\n王明,格致公司/研发中心/测试部;格致公司/市场部,1\n")
    assert lines_of(found) == ["格致公司/研发中心/测试部", "格致公司/市场部"]


def test_units_of_one_name_keep_their_own_parents(read):
    found = read("姓名,單位,分機\n王明,教務處/綜合組,1\n李華,學務處/綜合組,2\n")
    assert lines_of(found) == ["教務處/綜合組", "學務處/綜合組"]


def test_circle_across_two_lists_ends(office):
    office.load("姓名,單位,分機\n王明,甲部>乙部,1\n")
    office.load("姓名,單位,分機\n李華,乙部>甲部,2\n", keep=True)
    assert lines(directory_of(office.contents, "zh-TW")) == ["甲部/乙部", "乙部/甲部"]


def test_parent_set_by_hand_outlasts_imports(office):
    text = "姓名,單位,分機\n王明,總務處/出納組,1\n"
    office.load(text)
    with pytest.raises(DataError, match="總務處 cannot be part of 出納組"):
        edit(office, "總務處", parent="出納組")
    edit(office, "出納組", parent="財務處")
    office.load(text)
    assert lines(directory_of(office.contents, "zh-TW")) == ["財務處/出納組"]


def test_export_keeps_units_that_have_no_entry(office, read, tmp_path):
    office.load("姓名,單位,分機,業務\n王明,格致大學/學生事務處/綜合組,1,兵役、請假\n李華,格致大學/教務處/綜合組,2,\n")
    edit(office, "學生事務處", aliases="學務處")
    write_list(tmp_path / "export.csv", office.cards, office.contents.current_departments())
    found = read((tmp_path / "export.csv").read_bytes())
    assert found.cards == office.cards
    assert set(found.departments) == set(office.contents.current_departments())
