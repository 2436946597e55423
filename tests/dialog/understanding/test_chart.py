"""The parser alone, over mentions that are written out. There is no sound."""

import pytest

from dialog.understanding.grammar.chart import parse
from dialog.understanding.grammar.loading import standard_grammar
from dialog.understanding.grammar.patterns import Moment
from dialog.understanding.mentions import Mention, Utterance
from dialog.understanding.parsing import SYLLABLE_GAIN
from dialog.understanding.requests import requests

LISTED = {
    "name": ["王小明", "林志明"],
    "department": ["資工系", "總務處", "出納組"],
    "surname": ["王", "林", "施"],
    "given": ["小明"],
    "duty": ["成績單"],
    "digits": ["六二五零一", "六二六零一"],
}


def written(text, fits=None):
    """Every word of the grammar and of LISTED, wherever its characters stand. `fits` spoils some."""
    grammar, plain = standard_grammar(), text.replace("，", "")
    words = [(symbol, term.text) for symbol, terms in grammar.words.items() for term in terms]
    words += [(symbol, word) for symbol, listed in LISTED.items() for word in listed]
    words += [("syllable", character) for character in set(plain)]
    mentions = []
    for symbol, word in words:
        fit = (fits or {}).get(word, 0.0)
        gain = fit + SYLLABLE_GAIN * len(word) - grammar.cost(symbol)
        starts = [start for start in range(len(plain)) if plain.startswith(word, start)]
        mentions += [Mention(symbol, word, tuple(word), start, start + len(word), fit, gain) for start in starts]
    pauses = {len(text[:at].replace("，", "")) for at, character in enumerate(text) if character == "，"}
    return Utterance(len(plain), tuple(mentions), frozenset(pauses))


def parsed(text, *moments, fits=None):
    return parse(standard_grammar(), written(text, fits), moments or {Moment.REQUEST})


def roles(text, *moments):
    clauses = parsed(text, *moments).clauses
    return {m.text: "wanted" if c.label.wants else str(c.label) for c in clauses for m in c.entities if len(m.text) > 1}


@pytest.mark.parametrize(
    ("text", "role"),
    [
        ("你好，我是林志明，請幫我接王小明", "caller"),
        ("王小明在嗎，我叫林志明", "caller"),
        ("麻煩轉王小明，就說是林志明找他", "caller"),
        ("林志明叫我來找王小明", "third_party"),
        ("我是林志明的學生，想找王小明", "third_party"),
        ("林志明沒人接，那轉王小明", "third_party"),
        ("不是林志明，是王小明", "denied"),
        ("不要轉林志明，轉王小明", "denied"),
        ("我要找王小明，不是林志明", "denied"),
        ("林志明，呃，說錯了，王小明", "replaced"),
        ("我要找林志明，不是，王小明", "replaced"),
        ("接林志明，等一下，還是接王小明好了", "replaced"),
    ],
)
def test_the_part_that_the_other_name_plays(text, role):
    assert roles(text) == {"林志明": role, "王小明": "wanted"}


def test_departments_and_numbers_have_roles_too():
    assert roles("我這裡是資工系，幫我接出納組") == {"資工系": "caller", "出納組": "wanted"}
    assert roles("六二五零一，不對，六二六零一") == {"六二五零一": "replaced", "六二六零一": "wanted"}
    assert roles("不用轉總機，我要找王小明") == {"總機": "denied", "王小明": "wanted"}


def test_unknown_words_around_a_clause_change_nothing():
    short, long = parsed("找王小明"), parsed("颱風過境屋頂漏水找王小明修繕防水工程")
    assert [c.score for c in short.clauses if c.entities] == [c.score for c in long.clauses if c.label.wants]
    assert short.mostly_explained
    assert not long.mostly_explained


def test_a_badly_heard_cue_leaves_the_role_in_doubt():
    clear, faint = (parsed("我是王小明", fits={"我是": fit}).clauses[-1] for fit in (0.0, -4.0))
    assert clear.label == faint.label == "caller"
    assert faint.margin < 3 < clear.margin


def test_a_rule_waits_for_its_question():
    assert [str(clause.label) for clause in parsed("好的", Moment.YES_OR_NO).clauses] == ["yes"]
    assert not parsed("好的").labelled("yes")


@pytest.mark.parametrize(
    ("text", "joined"),
    [
        ("王小明，資工系的那位", [["王小明", "資工系"]]),
        ("總務處出納組", [["總務處", "出納組"]]),
        ("姓施的，在資工系", [["施", "資工系"]]),
        ("林志明你好，我找王小明", [["王小明"], ["林志明"]]),
        ("王小明，幫我轉出納組", [["出納組"], ["王小明"]]),
    ],
)
def test_clauses_about_one_person_are_one_request_and_the_plainest_comes_first(text, joined):
    assert [[mention.text for mention in request.mentions] for request in requests(parsed(text))] == joined


def test_an_empty_turn():
    assert parsed("").clauses == ()
