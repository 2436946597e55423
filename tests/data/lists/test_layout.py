"""Headers, and sheets that were laid out for people."""

import pytest

from data.cards import Card
from data.errors import DataError
from tests.data.lists.samples import CLEAN, HEADER, ROWS, as_lines


@pytest.mark.parametrize(
    "header",
    [
        "姓　名,系所,校內分機",
        "姓名,部门,分机号码",
        " NAME ,Dept.,Ext.",
        "Full Name,Department,Phone",
        "姓名 Name,單位(必填),分機1",
        "ｎａｍｅ,單位/部門,電話",
    ],
)
def test_headers(read, header):
    assert read(header + "\n" + as_lines(ROWS)).cards == CLEAN


def test_columns_in_any_order(read):
    assert read(as_lines(row[::-1] for row in [HEADER, *ROWS])).cards == CLEAN


def test_extension_is_preferred_to_telephone_and_unused_columns_are_named(read):
    found = read("序號,姓名,電話,分機,Name\n1,王明,06-2757575,62501,Ming Wang\n")
    assert found.cards == [Card("王明", "", ("62501",))]
    assert "columns not used: 序號, 電話, Name" in found.notices[0]


def test_other_headers_are_asked_about_and_can_be_mapped(read):
    text = "同仁,所在,號\n" + as_lines(ROWS)
    with pytest.raises(DataError, match=r"row 1 has 同仁, 所在, 號.*--column name=1"):
        read(text)
    assert read(text, columns={"同仁": "name", "所在": "department", "號": "extension"}).cards == CLEAN


def test_list_with_no_header_is_mapped_by_number_or_letter(read):
    assert read(as_lines(ROWS), columns={"1": "name", "B": "department", "3": "extension"}).cards == CLEAN


def test_unknown_headers_are_no_entry_when_columns_are_given_by_number(read):
    found = read("同仁,所在,號\n" + as_lines(ROWS), columns={"1": "name", "2": "department", "3": "extension"})
    assert found.cards == CLEAN
    assert found.notices == ["row 1: skipped, as it is above the list: 同仁, 所在, 號"]


def test_entry_above_the_header_is_not_dropped_in_silence(read):
    assert "row 2: skipped" in read(as_lines([["電話簿"], ROWS[0], HEADER, ROWS[1]])).notices[0]


def test_mapping_a_header_that_is_not_there(read):
    with pytest.raises(DataError, match="no column is headed 大樓"):
        read(as_lines([HEADER, *ROWS]), columns={"大樓": "related"})


def test_two_name_columns_are_ambiguous(read):
    text = "姓名,承辦人,分機\n王明,李華,1\n"
    with pytest.raises(DataError, match="row 1: columns 1 and 2 are each a name; choose with --column"):
        read(text)
    assert read(text, columns={"2": "name"}).cards == [Card("李華", "", ("1",))]


def test_titles_gaps_repeated_headers_and_footers(read):
    title = ["國立某某大學 電話簿", "", ""]
    rows = [title, [], HEADER, *ROWS[:2], ["", "", ""], title, HEADER, *ROWS[2:], ["合計", "", "4"], ["製表：2024/1/1"]]
    found = read(as_lines(rows))
    assert found.cards == CLEAN
    assert [notice.split(":")[0] for notice in found.notices] == ["row 11", "row 12"]


def test_header_in_two_rows(read):
    assert read("姓名,單位,電話,\n,,專線,分機\n王明,註冊組,2757575,62501\n").cards == [
        Card("王明", "註冊組", ("62501",))
    ]


def test_blocks_side_by_side(read):
    assert read(as_lines([HEADER * 2, ROWS[0] + ROWS[2], ROWS[1] + ROWS[3]])).cards == CLEAN


def test_departments_as_headings_between_rows(read):
    text = "資訊工程學系,\n姓名,分機\n王明,62501\n許功蓋,62502\n註冊組,\n陳怡君,0123\n會議室,50120\n"
    assert read(text).cards == CLEAN


def test_heading_row_above_rows_that_name_their_department(read):
    assert read(as_lines([HEADER, ["資訊工程學系"], *ROWS[:2], ["", "註冊組", ""], *ROWS[2:]])).cards == CLEAN


def test_merged_cells_saved_as_csv(read):
    text = as_lines([HEADER, *([name, "" if n % 2 else unit, number] for n, (name, unit, number) in enumerate(ROWS))])
    found = read(text)
    assert found.cards == CLEAN
    assert "row 3" in found.notices[0]
    assert "--no-fill-down" in found.notices[0]
    assert [card.department for card in read(text, fill_down=False).cards] == ["資訊工程學系", "", "註冊組", ""]


def test_empty_department_stays_empty_where_others_are_written_out(read):
    text = as_lines([HEADER, *ROWS, ["總機", "", "9"]])
    assert read(text).cards[-1].department == ""
    assert read(text, fill_down=True).cards[-1].department == "註冊組"


@pytest.mark.parametrize(
    "text", ["姓名,單位,分機\n王明,註冊組,1\n總機,,9\n", "name,department,extension\n王明,註冊組,1\n李華,,2\n"]
)
def test_empty_department_that_is_unlikely_to_be_merged(read, text):
    found = read(text)
    assert found.cards[1].department == ""
    assert "row 3: the department is empty here, and was left empty" in found.notices[0]


def test_ditto_marks(read):
    assert (
        read(as_lines([HEADER, ROWS[0], ["許功蓋", "〃", "62502"], ROWS[2], ["會議室", "同上", "50120"]])).cards
        == CLEAN
    )


def test_two_levels_of_department(read):
    cards = read("一級單位,二級單位,姓名,分機\n教務處,註冊組,王明,1\n,,李華,2\n總務處,,張三,3\n").cards
    assert [(c.department, c.related) for c in cards] == [("註冊組", ("教務處",))] * 2 + [("總務處", ())]


def test_surname_and_given_name_apart(read):
    assert [card.name for card in read("Last Name,First Name,Ext\n王,明,1\nMiller,John,2\n").cards] == [
        "王明",
        "John Miller",
    ]


def test_list_of_departments_alone(read):
    assert read("單位,分機\n註冊組,50120\n").cards == [Card("註冊組", "註冊組", ("50120",))]


def test_unknown_header_of_the_names_does_not_make_a_list_of_departments(read):
    text = "同仁,單位,分機\n" + as_lines(ROWS)
    with pytest.raises(DataError, match="--column name=同仁"):
        read(text)
    assert read(text, columns={"同仁": "ignore"}).cards[0].name == "資訊工程學系"


def test_number_with_no_name_is_listed_by_its_post_or_reported(read):
    found = read("單位,職稱,姓名,分機\n註冊組,組長,,50120\n註冊組,,王明,1\n,,,50121\n")
    assert found.cards[0] == Card("組長", "註冊組", ("50120",))
    assert found.notices == [
        "row 2: there is no name, so it is listed as 組長",
        "row 4: skipped, as it has no name: 50121",
    ]


def test_repeated_row_is_listed_once_but_namesakes_both(read):
    found = read(as_lines([HEADER, ROWS[0], ROWS[0], ["王明", "資訊工程學系", "62509"]]))
    assert [card.extensions for card in found.cards] == [("62501",), ("62509",)]
    assert "repeats row 2" in found.notices[0]


def test_all_bad_rows_are_named_at_once(read):
    with pytest.raises(DataError, match=r"(?s)12 rows cannot be read.*row 2: .*row 11: .*and 2 more"):
        read("姓名,分機\n" + "王明,問總機\n" * 12)
