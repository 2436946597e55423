import codecs
import csv
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from data.cards import Card, DepartmentCard
from data.errors import DataError
from data.lists.fields import make_cards
from data.lists.reading import read_list
from data.lists.writing import write_list

FORMULAS = [Card("=1+1", "@SUM(A1)", ("+88662757575",), "-2+3", ("=A1",)), Card("'0"), Card("王明", "", ("0123",))]
DEPARTMENTS = [DepartmentCard("@SUM(A1)", ("+A1",))]

awkward = st.sampled_from(
    ["姓名", "分機", "合計", "同上", "註冊組", "王小明教授", "無", '="1"', "'1", "#1", "_x0041_", "1.0"]
)
texts = st.text("王小明峯系組𠀀\ue000?aB é01=+-@'\",;、|/\\\t\n　<&", max_size=6) | awkward | st.text(max_size=4)
rows = st.fixed_dictionaries(
    {"name": texts},
    optional={
        **dict.fromkeys(["department", "title", "aliases", "related"], texts),
        "extension": st.lists(st.from_regex(r"[+*]?[0-9]{1,12}", fullmatch=True), max_size=3).map("; ".join),
        "reading": st.sampled_from(["wang2 ming2", "lǚ / ㄌㄜˋ"]),
        "kind": st.sampled_from(["person", "place"]),
        "listing": st.sampled_from(["transfer_only", "unlisted"]),
        "recording": st.sampled_from(["a b.wav", "/names/王.wav"]),
    },
)


def check_round_trip(path, typed):
    """Of whatever can get into the directory."""
    try:
        cards = list(dict.fromkeys(card for cells in typed for card in make_cards(cells, Path())))
    except DataError:
        assume(False)
    described = {card.department: DepartmentCard(card.department, card.aliases, card.reading) for card in cards}
    departments = [department for name, department in described.items() if name]
    write_list(path, cards, departments)
    found = read_list(path)
    assert found.cards == cards
    assert found.departments == departments


def seeded(examples):
    return settings(
        derandomize=True, database=None, deadline=None, max_examples=examples, suppress_health_check=list(HealthCheck)
    )


@seeded(200)
@given(typed=st.lists(rows, min_size=1, max_size=4), name=st.sampled_from(["list.csv", "list.tsv"]))
def test_text_round_trip(tmp_path, typed, name):
    check_round_trip(tmp_path / name, typed)


@seeded(12)
@given(typed=st.lists(rows, min_size=4, max_size=8))
def test_workbook_round_trip(tmp_path, typed):
    check_round_trip(tmp_path / "list.xlsx", typed)


def test_csv_is_marked_as_utf8_and_has_no_formula(tmp_path):
    write_list(tmp_path / "list.csv", FORMULAS, DEPARTMENTS)
    content = (tmp_path / "list.csv").read_bytes()
    assert content.startswith(codecs.BOM_UTF8)
    assert not [
        cell for row in csv.reader(content.decode().splitlines()) for cell in row if cell.startswith(tuple("=+-@"))
    ]
    assert read_list(tmp_path / "list.csv").cards == FORMULAS


def test_every_workbook_cell_is_text(tmp_path):
    write_list(tmp_path / "list.xlsx", FORMULAS, DEPARTMENTS)
    sheet = openpyxl.load_workbook(tmp_path / "list.xlsx").active
    assert {cell.data_type for row in sheet for cell in row if cell.value is not None} == {"s"}
    assert (sheet["A2"].value, sheet["C4"].value, sheet["C4"].number_format) == ("=1+1", "0123", "@")


def test_failed_export_leaves_the_old_file(tmp_path):
    def failing():
        yield Card("王明")
        raise OSError(28, "No space left on device")

    (tmp_path / "list.csv").write_text("old")
    with pytest.raises(DataError, match="No space left"):
        write_list(tmp_path / "list.csv", failing(), [])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_unknown_suffix(tmp_path):
    with pytest.raises(DataError, match=r"must end in \.xlsx"):
        write_list(tmp_path / "list.doc", [], [])
