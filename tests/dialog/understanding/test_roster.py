"""The ways in which a directory can be asked for."""

import pytest

from data.readings import read_text
from dialog.understanding.descriptions import describe, narrow
from dialog.understanding.forms import duty_forms
from dialog.understanding.parsing import Word
from dialog.understanding.roster import Roster
from dialog.understanding.spelling import spelling_apart
from dialog.understanding.words import Kind
from spotter.matching import Match
from tests.dialog.office import entry, office
from tests.dialog.scripted import OPERATOR, Talk


def reading(text):
    return read_text(text).readings[0]


def extensions(parties):
    return sorted(party.extension for party in parties)


def test_a_unit_holds_the_units_within_it(roster):
    (unit,) = roster.units[reading("總務處")]
    assert extensions(unit.staff) == ["400", "401", "402"]
    assert extensions(unit.members) == ["400", "401", "402", "410", "411", "420"]
    assert extensions(unit.offices) == ["400"]


def test_nothing_of_an_unlisted_entry_can_be_heard(roster):
    texts = {sense.text for senses in roster.glossary.senses for sense in senses}
    assert {"高天成", "天成", "成績單"} <= texts
    assert texts.isdisjoint({"何靜宜", "靜宜", "機密文件"})
    assert roster.fitting("surname", ("he2",)) == ()


@pytest.mark.parametrize(
    ("duty", "said"),
    [
        ("辦理宿舍申請及退宿", {"宿舍", "退宿"}),
        ("成绩单核发", {"成绩单"}),
        ("學生證", {"學生證"}),
        ("教職員工停車證管理", {"停車證"}),
    ],
)
def test_a_duty_is_asked_for_by_its_core(duty, said):
    assert said <= {term.text for term in duty_forms(read_text(duty))}


def test_officialese_alone_is_no_duty():
    assert duty_forms(read_text("其他臨時交辦事項")) == ()


def test_an_entry_takes_the_place_of_a_common_word_for_the_operator(roster):
    shop = Roster(office(entry("客服", None, "700", person=False), entry("王小明", None, "101")))
    assert (Talk(roster, "請轉客服").reaches, Talk(shop, "請轉客服").reaches) == (OPERATOR, "700")


def test_a_department_that_is_a_plain_entry_has_its_abbreviations():
    talk = Talk(Roster(office(entry("課外活動指導組", None, "700", person=False))), "請轉課指組")
    assert talk.prompt == "您要找的是課外活動指導組，對嗎？"


@pytest.mark.parametrize(
    ("name", "others", "spelt"),
    [
        ("張志明", ["章志明"], ["弓長張"]),
        ("章志明", ["张志明"], ["立早章"]),
        ("張志明", ["章志明", "張志銘"], ["弓長張", "明天的明"]),
        ("張志明", ["張志明"], []),
        ("張志茗", ["張志明"], []),
    ],
)
def test_a_name_is_spelt_only_where_it_differs(name, others, spelt):
    assert [term.text for term in spelling_apart(name, others)] == spelt


def test_descriptions_can_be_given_as_the_spotters_words(roster):
    def word(kind, text, start):
        return Word(kind, Match(0, reading(text), range(start, start + 10), 0.0, 10.0, ()), 3.5)

    said = [word(Kind.DEPARTMENT, "數學系", 0), word(Kind.ADDRESS, "李老師", 10)]
    (guess,) = describe(roster, said, said, (), 0)
    assert extensions(guess.parties) == extensions(narrow(roster, roster.named, said)) == ["203"]
    assert len(roster.lexicon.codes) == len({reading for _, reading in roster.descriptions})
