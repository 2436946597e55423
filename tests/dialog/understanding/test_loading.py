"""A site's additions to the grammar."""

import pytest

from dialog.errors import DialogError
from dialog.understanding.grammar.loading import load_grammar, standard_grammar
from dialog.understanding.roster import Roster
from tests.dialog.scripted import OPERATOR, Talk


@pytest.fixture
def extended(tmp_path):
    def load(text):
        (tmp_path / "words.toml").write_text(text, encoding="utf-8")
        return load_grammar(tmp_path / "words.toml")

    return load


def test_a_sites_words_rules_and_characters_are_understood(extended, college, roster):
    grammar = extended("""
        [words]
        operator = "小幫手"
        [clauses.caller]
        "person 來電" = 5
        [characters]
        "章" = "章魚的"
    """)
    own = Roster(college, grammar)
    assert (Talk(roster, "請轉小幫手").reaches, Talk(own, "請轉小幫手").reaches) == (None, OPERATOR)
    assert (Talk(roster, "王小明來電").reaches, Talk(own, "王小明來電").reaches) == ("101", None)
    assert "章魚的章" in Talk(own, "張志明").prompt
    assert "小幫手" not in [term.text for term in standard_grammar().words["operator"]]


def test_a_site_can_make_a_longer_word_harmless(extended, college):
    urgent = {"119": ["火災"]}
    own = Roster(college, extended('[words]\nsmall_talk = "火災保險"'), urgent)
    assert (Talk(own, "我要問火災保險").reaches, Talk(own, "這裡有火災").reaches) == (None, "119")


def test_a_word_may_be_given_its_readings(extended):
    assert extended('[words]\nyes = "著=zhao2/zhuo2"').words["yes"][0].readings == (("zhao2",), ("zhuo2",))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("[word]", "no table called word"),
        ("words = 1", "words must be a table"),
        ('[words]\noperater = "小幫手"', "did you mean operator"),
        ('[words]\noperator = ["小幫手"]', "one text, with spaces"),
        ('[words]\nyes = "안녕"', "cannot pronounce"),
        ('[words]\nyes = "好=xyz9"', "好=xyz9"),
        ('[words]\nurgent = "救命"', "from the directory or the settings"),
        ('[words]\nparty = "某人"', "both a class of words and a phrase"),
        ('[characters]\n"王小" = "大小的"', "not one character"),
        ('[clauses.calller]\n"person" = 1', "no clause called calller"),
        ('[clauses.caller]\n"persn 來電" = 1', "did you mean person"),
        ('[clauses.caller]\n"person" = "high"', "must be a number"),
        ('[clauses.caller]\n"person" = nan', "must be a number"),
        ('[clauses.caller]\n"person? ，" = 1', "cannot be left out"),
        ('[clauses.caller]\n"person ，*" = 1', "only words can repeat"),
        ('[clauses.caller]\n"person??" = 1', "not of the form"),
        ('[clauses.caller]\n"@later person" = 1', "no question called @later"),
        ('[phrases.person]\n"party 本人" = 1', "made of itself"),
        ("[words", "words.toml"),
    ],
)
def test_a_mistake_is_named(extended, text, complaint):
    with pytest.raises(DialogError, match=complaint):
        extended(text)


def test_a_file_that_cannot_be_read(tmp_path):
    with pytest.raises(DialogError, match="cannot be read"):
        load_grammar(tmp_path / "absent.toml")
    (tmp_path / "big5.toml").write_bytes('[words]\nyes = "好"'.encode("big5"))
    with pytest.raises(DialogError, match="not UTF-8"):
        load_grammar(tmp_path / "big5.toml")
