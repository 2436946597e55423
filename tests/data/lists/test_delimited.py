"""Text files: encodings, separators and plain keyword lists."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from data.cards import Card
from data.errors import DataError
from data.lists import limits
from data.lists.reading import read_list
from tests.data.lists.samples import CLEAN, HEADER, ROWS, as_lines

TEXT = as_lines([HEADER, *ROWS])
PIECES = st.sampled_from(
    [*HEADER, *ROWS[0], *',,,\n\n\n\t ";:=#~/(〃', "\nFN:", "\nTEL:", "\nEND:VCARD\n", "\ncn:", "\nsn:"]
)


@pytest.mark.parametrize("header", [HEADER, ["name", "department", "extension"]])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp950", "gb18030"])
def test_encoding_is_detected(read, header, encoding):
    assert read(as_lines([header, *ROWS]).encode(encoding)).cards == CLEAN


def test_simplified_gbk_is_not_taken_for_big5(read):
    assert read("name,ext\n张伟,1\n刘洋,2\n陈静,3\n".encode("gbk")).cards[0].name == "张伟"


def test_encoding_that_cannot_be_told_is_asked_for(read):
    content = "name,ext\nRenée,1\n".encode("cp1252")
    with pytest.raises(DataError, match="--encoding"):
        read(content)
    assert read(content, encoding="cp1252").cards[0].name == "Renée"


def test_damaged_utf8_names_its_row(read):
    with pytest.raises(DataError, match="row 6 is not valid utf-8"):
        read(TEXT.encode() + b"\xe7\x8e,x,1\n")


def test_big5_user_defined_character_is_kept_and_reported(read):
    found = read("姓名,分機\n王".encode("cp950") + b"\xfa\x40" + "明,1\n李?,2\n".encode("cp950"))
    assert [card.name for card in found.cards] == ["王\ue000明", "李?"]
    assert "row 2" in found.notices[0]
    assert "U+E000" in found.notices[0]
    assert "row 3: 李? has ? in it" in found.notices[1]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("separator", [",", "\t", ";", "|", "，", ", ", " ", "    "])
def test_separators_and_line_ends(read, separator, end):
    assert read(as_lines([HEADER, *ROWS], separator, end)).cards == CLEAN


def test_separator_is_not_taken_from_a_title(read):
    assert (
        read("通訊錄, 一, 二, 三, 四, 五, 六, 七, 八, 九, 十, 十一\n" + as_lines([HEADER, *ROWS], ";")).cards == CLEAN
    )


def test_excels_separator_line(read):
    assert read("sep=;\n" + as_lines([HEADER, *ROWS], ";")).cards == CLEAN


def test_quoted_cells(read):
    assert read('name,ext\n"Lee, ""Jo""" , "1\n2"\n').cards == [Card('Lee, "Jo"', "", ("1", "2"))]


def test_unclosed_quote_does_not_swallow_the_rest(read):
    with pytest.raises(DataError, match="row 3: a quotation mark"):
        read('name,ext\n王明,1\n"李華,2\n張三,3\n')


def test_unquoted_separator_does_not_shift_cells(read):
    with pytest.raises(DataError, match="row 2: it has more cells than the header"):
        read("name,ext\n王明,62501,62502\n")


def test_plain_keyword_list(read):
    found = read("# 關鍵詞\n王　明\n\n註冊組\n")
    assert found.cards == [Card("王明"), Card("註冊組")]
    assert "gives no extensions" in found.notices[0]


@pytest.mark.parametrize("separator", [" ", "\t", ","])
def test_keyword_list_with_numbers(read, separator):
    assert read(f"王 明{separator}62501\n註冊組{separator}0123\n").cards == [
        Card("王明", "", ("62501",)),
        Card("註冊組", "", ("0123",)),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no entries"),
        (b"name,extension\n", "no entries"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x01", "neither text nor a workbook"),
        (b"name,ext\nab\x00c,1\n", "row 2 has the control character U.0000"),
        (b"<html><table>", "web page"),
        ("name,ext\n" + "王" * 101 + ",1\n", "row 2: .* longer than 100"),
    ],
)
def test_what_is_no_list_is_refused(read, content, message):
    with pytest.raises(DataError, match=message):
        read(content)


@settings(derandomize=True, database=None, deadline=None, max_examples=300, suppress_health_check=list(HealthCheck))
@given(
    start=st.sampled_from(["", "姓名,單位,分機\n", "BEGIN:VCARD\n", "dn: cn=a\n"]), pieces=st.lists(PIECES, max_size=25)
)
def test_any_text_is_read_or_refused(read, start, pieces):
    try:
        cards = read(start + "".join(pieces)).cards
    except DataError:
        return
    assert all(card.name and all(n.lstrip("+*").isdigit() for n in card.extensions) for card in cards)


def test_missing_file(tmp_path):
    with pytest.raises(DataError, match=r"absent\.csv: it cannot be read"):
        read_list(tmp_path / "absent.csv")


def test_file_beyond_the_size_limit(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(DataError, match="larger than 100 MB"):
        read_list(tmp_path / "big.csv")


def test_file_beyond_the_row_limit(read):
    with pytest.raises(DataError, match="more than 500,000 rows"):
        read("name,ext\n" + "a,1\n" * (limits.ROWS + 1))
