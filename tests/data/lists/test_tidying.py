"""Cells and rows as offices type them."""

import pytest

from data.errors import DataError
from data.lists.extensions import parse_extensions
from data.lists.people import split_title


def rows(found):
    return [" ".join(filter(None, (card.department, card.name, *card.extensions))) for card in found.cards]


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "07-5550123(310)",
            "(07)555-0123（310）",
            "5550123[310]",
            "07-555-0123,310",
            "07-555-0123, 310",
            "075550123;310",
        ),
        *("07-555-0123p310", "07-555-0123*310", "07-555-0123-310", "07-5550123 310", "+886 7 555 0123 310"),
        *(
            "310(傳真:555-0199)",
            "07-5550123(分機310)",
            "310 傳真5550199",
            "0755-5550-0123-310",
            "總機:07-5550123 分機:310",
        ),
    ],
)
def test_extension_after_the_switchboards_number(cell):
    assert parse_extensions(cell) == ("310",)


@pytest.mark.parametrize(
    ("cell", "numbers"),
    [
        ("310(555-0123)", "310 5550123"),
        ("310 (320)", "310 320"),
        ("310(專線07-5550123)", "310 075550123"),
        ("310 555-0123", "310 5550123"),
        ("310 (07)555-0123", "310 075550123"),
        ("分機310 專線555-0123", "310 5550123"),
        ("310(日) 320(夜)", "310 320"),
        ("07-5550123(310、320)", "310 320"),
        ("310 ::: 320", "310 320"),
        ("5550123; 310", "5550123 310"),
        ("07-555-0123~4", "075550123 075550124"),
        ("+886(7)555-0123", "+88675550123"),
        ("+86 755 5550 0123", "+8675555500123"),
        ("+86-138-0000-0123", "+8613800000123"),
        ("138 0000 0123", "13800000123"),
        ("400-555-0123", "4005550123"),
        ("0900-000-123", "0900000123"),
        ("待補", ""),
    ],
)
def test_numbers_are_neither_run_together_nor_cut_up(cell, numbers):
    assert parse_extensions(cell) == tuple(numbers.split())


@pytest.mark.parametrize(
    ("cell", "name", "title"),
    [
        ("副處長張文華", "張文華", "副處長"),
        ("主治醫師：張文", "張文", "主治醫師"),
        ("張副處長文華", "張文華", "副處長"),
        ("歐陽主任文華", "歐陽文華", "主任"),
        ("張文 助理教授", "張文", "助理教授"),
        ("張文華助理教授", "張文華", "助理教授"),
        ("张文华总经理", "张文华", "总经理"),
    ],
)
def test_title_comes_off_the_name(cell, name, title):
    assert split_title(cell) == (name, title)


@pytest.mark.parametrize(
    "cell",
    ["張主任", "歐陽主任", "張副主任", "主任秘書", "校長室", "張主任辦公室", "張經理秘書", "高級工程師", "總經理車位"],
)
def test_post_or_room_is_no_name_with_a_title(cell):
    assert split_title(cell) == (cell, "")


@pytest.mark.parametrize("names", ["張文華 李淑美", "張文華　李淑美", "張文華李淑美", "組長張文華、李淑美"])
def test_two_people_in_a_cell(read, names):
    assert rows(read(f"姓名,分機\n{names},310 320\n")) == ["張文華 310", "李淑美 320"]


@pytest.mark.parametrize("name", ["歐陽 文華", "張 文華", "張文華 管理員"])
def test_one_person_with_a_space(read, name):
    assert len(read(f"姓名,分機\n{name},310 320\n").cards) == 1


@pytest.mark.parametrize("cell", ["會計室 Accounting Office", "會計室(Accounting)", '"Accounting Office\n會計室"'])
def test_bilingual_department(read, cell):
    assert rows(read(f"姓名,單位,分機\n張文,{cell},310\n")) == ["會計室 張文 310"]


def test_entities_vacancies_faxes_and_dittos(read):
    text = "單位,職稱,姓名,分機\n會計室,專員,<b>張&#x5586;</b>,310\n會計室,同上,從缺,〃\n"
    text += "會計室,,（待補）,330\n會計室,,傳真機,339\n"
    assert rows(read(text)) == ["會計室 張喆 310", "會計室 專員 310"]


def test_overlong_title_and_odd_phonetic_field_are_reported_and_the_file_is_read(read):
    found = read(f"姓名,職稱,拼音,分機\n張文,專員（{'文書' * 60}）,Chang Wun,310\n")
    assert (found.cards[0].title, found.cards[0].reading, len(found.notices)) == ("專員", "", 2)


@pytest.mark.parametrize(
    "text",
    [
        "姓氏,名字,分機\n張,文,310\n",
        "Surname,Name,Ext\n張,文,310\n",
        "姓名,電話,辦公分機\n張文,5550123,310\n",
        "姓名,分機,辦公電話\n張文,,310\n",
        "同仁姓名,代理人姓名,公務連絡電話,住家電話\n張文,李華,310,7\n",
        "姓　名　分機\n張　文　310\n",
        *(
            "張文：310",
            "張文 …… 310",
            "1. 張文(分機310)",
            "張文310",
            "310 張文",
            "張文 07-5550123轉310",
            "- 張文 - 310",
        ),
    ],
)
def test_headers_and_lines(read, text):
    assert rows(read(text)) == ["張文 310"]


@pytest.mark.parametrize("separator", [",", " ", "　"])
def test_columns_with_no_header_are_told_by_what_they_hold(read, separator):
    found = read("張文華,專員,會計室,310\n李淑美,組長,人事室,320\n".replace(",", separator))
    assert rows(found) == ["會計室 張文華 310", "人事室 李淑美 320"]
    assert "1 as the name, 2 as the title" in found.notices[0]


@pytest.mark.parametrize(
    "heading",
    [
        "（二）人事室,",
        "2.人事室,",
        "■ 人事室,",
        "〔人事室〕,",
        "人事室：,",
        "人事室 Fax:555-0199,",
        "人事室,傳真:555-0199",
    ],
)
def test_heading_that_is_set_off(read, heading):
    assert rows(read(f"姓名,分機\n會計室,\n張文,310\n{heading}\n李華,320\n")) == ["會計室 張文 310", "人事室 李華 320"]


def test_headings_within_headings_and_with_their_own_number(read):
    found = read("姓名,分機\n一、總務處,\n出納組,\n張文,310\n營繕組,320\n李華,321\n會議室,329\n二、人事室,\n王明,330\n")
    assert rows(found) == [
        "出納組 張文 310",
        "營繕組 營繕組 320",
        "營繕組 李華 321",
        "營繕組 會議室 329",
        "人事室 王明 330",
    ]
    assert {card.name: card.parent for card in found.departments if card.parent} == dict.fromkeys(
        ["出納組", "營繕組"], "總務處"
    )


@pytest.mark.parametrize(
    "text",
    [
        "會計室,,人事室,\n{header}\n張文,1,王明,3\n李華,2,陳美,4\n",
        "會計室,,人事室,\n{header}\n張文,1,王明,3\n會計室,,人事室,\n{header}\n李華,2,陳美,4\n",
        "{header}\n會計室,,人事室,\n張文,1,王明,3\n李華,2,陳美,4\n",
        "{header}\n會計室,,,\n張文,1,李華,2\n人事室,,,\n王明,3,陳美,4\n",
        "會計室,,,\n{header}\n張文,1,李華,2\n人事室,,,\n{header}\n王明,3,陳美,4\n",
        "{header}\n會計室,,人事室,\n張文,1,王明,3\n李華,2,,\n,,陳美,4\n",
        "單位,{header}\n會計室,張文,1,李華,2\n人事室,王明,3,,\n人事室,,,陳美,4\n",
    ],
)
def test_departments_of_blocks_side_by_side(read, text):
    found = read(text.format(header="姓名,分機,姓名,分機"))
    assert set(rows(found)) == {"會計室 張文 1", "會計室 李華 2", "人事室 王明 3", "人事室 陳美 4"}


def test_text_in_the_extensions_column_is_still_refused(read):
    with pytest.raises(DataError, match="row 2"):
        read("姓名,分機\n張文,同上\n")


@pytest.mark.parametrize(
    "text",
    [
        "會計室\n張文 310\n人事室\n李華 320\n",
        "1,會計室,張文,310\n2,人事室,李華,320\n",
        "姓名：張文 單位：會計室 分機：310\n姓名：李華，單位：人事室，分機：320\n",
        "\nName   : 張文\nDepartment : 會計室\nPhone : 310\n\nName : 李華\nDepartment : 人事室\nPhone : 320\n",
        "姓名,單位,Department,分機\n張文,會計室,Accounting,310\n李華,人事室,Personnel,320\n",
        "姓名,單位,分機\n張文,一、會計室,310\n李華,人事室(傳真:555-0199),320\n",
        "姓名,單位,分機\n張文,格致/會計室,310\n李華,格致/人事室,320\n",
    ],
    ids=["headings", "serial", "labels", "format-list", "translated", "trimmed", "root"],
)
def test_other_ways_to_give_the_department(read, text):
    assert rows(read(text)) == ["會計室 張文 310", "人事室 李華 320"]
