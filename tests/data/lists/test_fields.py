"""What one cell may hold."""

from pathlib import Path

import pytest

from data.cards import Card, DepartmentCard
from data.errors import DataError
from data.lists.extensions import parse_extensions
from data.lists.fields import make_cards


def cards(**cells):
    return make_cards(cells, Path("/office"))


@pytest.mark.parametrize(
    "cell",
    [
        *("６２５０１", "#62501", "＃ 62501", "Ext. 62501", "x62501", "分機：62501", "62501(辦公室)", " 62501\u200b"),
        *("06-2757575轉62501", "(06)275-7575 #62501", "+886-6-2757575 ext 62501", "06-2757575,62501", "2757575-62501"),
        *("06-2757575，分機62501", "tel:+886-6-2757575;ext=62501", "06-2757575 轉分機 62501", "06-2757575(分機62501)"),
        *("62501.0", "62,501", "62,501.00", "6.2501E+04", "62501、62509(傳真)", "62501 / FAX 62509"),
    ],
)
def test_one_extension_in_many_forms(cell):
    assert parse_extensions(cell) == ("62501",)


@pytest.mark.parametrize(
    "cell",
    [
        *("62501、62502", "62501,62502", "62501/62502", "62501 62502", "62501\n62502", "62501或62502", "#62501 #62502"),
        *("62501~2", "62501-62502", "62501/02", "06-2757575轉62501、62502"),
    ],
)
def test_two_extensions_in_many_forms(cell):
    assert parse_extensions(cell) == ("62501", "62502")


@pytest.mark.parametrize(
    ("cell", "numbers"),
    [
        ("0123", ["0123"]),
        ("0098~0100", ["0098", "0099", "0100"]),
        ("101,102", ["101", "102"]),
        ("*97", ["*97"]),
        ("(02) 2345-6789", ["0223456789"]),
        ("+886 6 275 7575", ["+88662757575"]),
        ("無", []),
        ("—", []),
    ],
)
def test_other_numbers(cell, numbers):
    assert list(parse_extensions(cell)) == numbers


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("2024-03-12 00:00:00", "turned into a date"),
        ("3月12日", "turned into a date"),
        ("8.86E+11", "lost digits"),
        ("2345 6789", "one number or two"),
        ("62.501", "not an extension"),
        ("62501-71000", "not an extension"),
        ("62O01", "not an extension"),
        ("1@elsewhere.example", "not an extension"),
        ("1" * 21, "too long"),
    ],
)
def test_doubtful_number_is_never_guessed(cell, message):
    with pytest.raises(DataError, match=message):
        parse_extensions(cell)


@pytest.mark.parametrize("cell", ['="0123"', "'0123"])
def test_guards_for_leading_zeros(read, cell):
    assert read(f"name\text\n王明\t{cell}\n").cards[0].extensions == ("0123",)


@pytest.mark.parametrize(
    ("cell", "name"),
    [
        ("王　明", "王明"),
        (" 王 小 明\u200b", "王小明"),
        ("John\xa0 Miller", "John Miller"),
        ("ＥＭＢＡ", "EMBA"),
        ("范文峯", "范文峯"),
    ],
)
def test_name_loses_its_padding_and_nothing_else(cell, name):
    assert cards(name=cell) == [Card(name)]


@pytest.mark.parametrize("cell", ["資工系、電機系", "資工系/電機系", "資工系; 電機系", "資工系\n電機系"])
def test_one_person_in_several_departments(cell):
    assert [card.department for card in cards(name="王明", department=cell)] == ["資工系", "電機系"]


def test_department_with_a_comma_in_its_name():
    assert len(cards(name="王明", department="運動、健康與休閒學系")) == 1


def test_several_people_in_a_cell():
    assert cards(name="王小明、李大華", extension="1、2") == [Card("王小明", "", ("1",)), Card("李大華", "", ("2",))]


def test_title_after_the_name():
    assert cards(name="王小明 副教授") == [Card("王小明", title="副教授")]
    assert cards(name="資工系主任") == [Card("資工系主任")]


@pytest.mark.parametrize("cell", ["zeng1 yue4", "Zēng Yuè", "ㄗㄥ ㄩㄝˋ", "Zeng Yue", "zengyue"])
def test_reading(cell):
    assert cards(name="曾樂", reading=cell)[0].reading == "zeng1 yue4"


def test_reading_with_no_tones_that_is_not_the_names(read):
    with pytest.raises(DataError, match=r"row 2: .* has no tones; write it like"):
        read("name,ext,reading\n曾樂,1,li si\n")


@pytest.mark.parametrize(
    ("cell", "listing"), [("", "public"), ("Transfer only", "transfer_only"), ("不公開", "unlisted")]
)
def test_listing(cell, listing):
    assert cards(name="王明", listing=cell)[0].listing == listing


def test_mistyped_listing_does_not_make_an_entry_public():
    with pytest.raises(DataError, match="public or transfer_only or unlisted"):
        cards(name="王明", listing="unlsited")


def test_recording_is_found_from_the_lists_folder():
    assert cards(name="王明", recording="names/wang.wav")[0].recording == "/office/names/wang.wav"


def test_departments_own_columns(read):
    found = read("姓名,單位,單位簡稱,單位讀音\n王明,會計室,會計、主計室,\n李華,會計室,,kuài jì shì\n")
    assert found.departments == [DepartmentCard("會計室", ("會計", "主計室"), "kuai4 ji4 shi4")]


@pytest.mark.parametrize(
    ("row", "notice"),
    [
        ("さくら,1,,", "さくら cannot be pronounced; give it a reading"),
        ("John,1,,", "letter by letter; give it an alias"),
        ("王小明,1,wang2 ming2,", "3 characters, but its reading has 2"),
        ("王小明,,,", "has no extension"),
        ("王小明,1,,absent.wav", "the recording of 王小明 is not at"),
    ],
)
def test_entry_that_needs_attention_is_kept_and_reported(read, row, notice):
    found = read(f"name,ext,reading,recording\n{row}\n")
    assert len(found.cards) == 1
    assert found.notices[0].startswith("row 2: ")
    assert notice in found.notices[0]


def test_letters_and_aliases_need_no_attention(read):
    assert read("name,ext,aliases\nEMBA,1,\nJohn,2,約翰\n").notices == []
