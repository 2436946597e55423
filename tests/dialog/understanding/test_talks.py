"""Whole conversations in text: the interpreter and the state machine together, with every syllable heard as written."""

import random

import pytest

from dialog.meaning import Context, Question
from dialog.understanding.roster import Roster
from spotter.syllables import UNIT_NAMES
from tests.dialog.office import entry, office
from tests.dialog.scripted import OPERATOR, Talk, understood
from tests.spotter.scripted import hear, posteriors


@pytest.fixture
def talk(roster):
    return lambda turns, **options: Talk(roster, *turns.split("|"), **options)


@pytest.mark.parametrize(
    ("turns", "extension"),
    [
        ("你好，我是林國華，請幫我接王小明", "101"),
        ("我是數學系的施順中，我找王小明", "101"),
        ("我姓林，麻煩轉資工系", "100"),
        ("林國華叫我找王小明", "101"),
        ("林國華，呃，說錯了，王小明", "101"),
        ("不是林國華，是王小明", "101"),
        ("林國華|不是，王小明", "101"),
        ("林國華|不是林國華，是王小明", "101"),
        ("王小明|不是林國華，是王小明", "101"),
        ("數學系，不對，資工系", "100"),
        ("總務處出納組", "410"),
        ("總務處的文書組", "420"),
        ("教務處文書組", "520"),
        ("校長室", "601"),
        ("資工系主任辦公室", "102"),
        ("我要找總務長", "401"),
        ("總務處的黃組長", "411"),
        ("請轉註冊組，我要申請成績單", "510"),
        ("李老師|數學系的", "203"),
        ("數學系|不是，我要找李老師", "203"),
        ("資工系的王老師，不對，是李老師", "103"),
        ("張志明，弓長張", "104"),
        ("張志明|立早章", "105"),
        ("張志明|弓長的那個", "104"),
        ("陳怡君|不是第一個，是第二個", "302"),
        ("不是一零一，是二零一|對", "201"),
    ],
)
def test_who_is_reached(talk, turns, extension):
    assert talk(turns).reaches == extension


@pytest.mark.parametrize(
    ("turns", "name"),
    [
        ("我要找數學系一位姓施的", "施順中"),
        ("請問美玲姐在嗎", "李美玲"),
        ("醫工系", "生物醫學工程學系"),
        ("醫工系的陳怡君", "陳怡君"),
        ("我想問退費的事", "出納組"),
        ("林國華你好，我想找王小明", "王小明"),
        ("我是王小明的太太，他在嗎", "王小明"),
        ("王小明，不是林國華", "王小明"),
        ("王小明，等一下", "王小明"),
        ("王小明，請幫我接海洋館", "王小明"),
        ("數學系的王小明", "王小明"),
        ("教務處出納組", "出納組"),
        ("數學系，颱風把屋頂吹壞漏水嚴重", "數學系"),
        ("不是數學系的陳怡君，是醫工系的", "陳怡君"),
        ("張志明|不是弓長張", "章志明"),
        ("王小明|先不要轉", "王小明"),
        ("王小明|什麼", "王小明"),
        ("王小明|我們今天", "王小明"),
    ],
)
def test_a_guess_is_asked_about(talk, turns, name):
    conversation = talk(turns)
    assert (conversation.question, conversation.offered) == (Question.CONFIRM, [name])


def test_of_two_names_in_doubt_the_other_is_offered_next(talk):
    assert talk("林國華你好，我想找王小明|不是").offered == ["林國華"]


@pytest.mark.parametrize("turn", ["你好，我是王小明", "我不要找王小明", "王小明，啊，不對"])
def test_someone_who_is_not_wanted_is_not_offered(talk, turn):
    assert talk(turn).prompt == "請問您要找哪一位？"


def test_a_caller_who_has_only_given_their_own_name_is_waited_for(roster):
    assert [understood(roster, text).unfinished for text in ("我是王小明", "王小明，不對", "找王小明")] == [
        True,
        True,
        False,
    ]


@pytest.mark.parametrize("turns", ["數學系一位姓郭的", "數學系的趙德彪", "數學系|我要找姓郭的"])
def test_a_search_that_fails_says_what_was_understood(talk, turns):
    conversation = talk(turns)
    assert conversation.prompt == "數學系沒有找到這位，要轉系辦公室嗎？"
    assert conversation.say("好").reaches == "200"


@pytest.mark.parametrize("turns", ["數學系|不是|邱主任", "數學系|邱主任|邱主任"])
def test_an_earlier_department_does_not_shut_everyone_else_out(talk, turns):
    assert talk(turns).offered == ["邱玲夢"]


def test_a_request_that_was_not_made_out_is_no_consent(talk):
    assert talk("王小明|請幫我轉，海洋生物館的鯨魚").reaches is None


def test_a_surname_that_nobody_has(talk):
    assert talk("我要找姓郭的").prompt.startswith("沒有找到姓郭的。")
    assert talk("我要找姓何的").prompt.startswith("沒有找到姓何的。")  # She is unlisted.


def test_a_name_one_syllable_from_a_listed_one_is_said_to_be_so(talk):
    assert talk("請轉王小玲").prompt == "沒有找到完全相同的名字，您要找的是資訊工程學系王小明教授嗎？"
    assert talk("請轉王小玲|請轉王小玲").reaches is None


def test_a_name_among_known_words_is_asked_about_if_another_syllable_was_heard_better(roster):
    def doubted(last_syllable):
        heard = posteriors(f"qing3 zhuan3 lin2 guo2 {last_syllable}")
        frame = heard.units[:, UNIT_NAMES.index("h")].argmax()
        heard.units[frame, UNIT_NAMES.index("h")] *= 0.8
        return understood(roster, hear(heard)).guesses[0].doubtful

    assert [doubted("hua2"), doubted("hua2|gua2")] == [False, True]


def test_homophones_are_spelt_only_where_no_department_tells_them_apart(talk):
    assert "第一位，資訊工程學系張志明助教。弓長張。第二位，資訊工程學系章志明助教。立早章。" in talk("張志明").prompt
    apart = Roster(office(entry("張志明", "數學系", "1"), entry("章志明", "資工系", "2")))
    assert "弓長" not in Talk(apart, "張志明").prompt


def test_a_private_number_does_not_tell_namesakes_apart():
    twins = Roster(office(entry("陳怡君", None, "711"), entry("陳怡君", None, "722", listing="transfer_only")))
    prompt = Talk(twins, "陳怡君").prompt
    assert ("711" in prompt, "722" in prompt) == (True, False)


def test_a_task_is_named_in_its_confirmation(talk):
    conversation = talk("請問成績單要找誰")
    assert conversation.prompt == "關於成績單，您要找的是註冊組，對嗎？"
    assert conversation.say("嗯").reaches == "510"


@pytest.mark.parametrize(
    "turns",
    [
        "你好，我是王小明，請幫我接總機",
        "我不要跟機器講",
        "颱風把屋頂吹壞漏水嚴重快轉人工屋裡泡水",
        "有沒有人可以跟我講話",
        "我剛剛打給註冊組沒人接，幫我轉總機",
        "我不知道要找誰",
        "陳怡君|找個人來接電話",
        "王小明|不要，我要真人",
    ],
)
def test_asking_for_a_person(talk, turns):
    assert talk(turns).reaches == OPERATOR


@pytest.mark.parametrize("turn", ["總機你好，請轉王小明", "不用轉總機，我要找王小明", "我做人工智慧，想找王小明"])
def test_the_operator_is_only_mentioned(talk, turn):
    assert talk(turn).reaches == "101"


def test_a_word_for_the_operator_in_an_unrelated_sentence_is_asked_about(talk):
    conversation = talk("這批瓷磚全靠人工燒製而成")
    assert conversation.prompt == "您要轉接總機，對嗎？"
    assert conversation.say("對").reaches == OPERATOR
    assert talk("這批瓷磚全靠人工燒製而成|不是|王小明|對").reaches == "101"


@pytest.mark.parametrize("answer", ["嗯", "那就幫我轉過去", "好啊，麻煩你了", "[si4]"])
def test_consent_after_the_number(talk, answer):
    assert talk(f"王小明的分機幾號|{answer}").reaches == "101"


@pytest.mark.parametrize("answer", ["先不用我記下來了", "好，我知道了", "不用轉了，謝謝", "2"])
def test_the_number_was_all_that_was_wanted(talk, answer):
    after = talk(f"王小明的分機幾號|{answer}")
    assert (after.question, after.conversation.outcome) == (Question.ANYTHING_ELSE, "announced")
    assert after.say("我還要找王小明").offered == ["王小明"]


def test_no_after_a_number_declines_that_entry(talk):
    after = talk("王小明的分機幾號|不是")
    assert (after.conversation.outcome, after.conversation.callee) == ("hung_up", None)
    assert "王小明" not in after.say("王小明").prompt


def test_asking_for_the_number_in_place_of_the_transfer(talk):
    after = talk("王小明|不用轉跟我講分機就好")
    assert (after.prompt.count("101"), after.question, after.reaches) == (2, Question.ANYTHING_ELSE, None)
    assert talk("王小明的分機幾號|幾號").prompt.count("101") == 2
    assert "601" not in talk("高天成|不用轉跟我講分機就好").prompt


@pytest.mark.parametrize("turns", ["救命", "王小明|救命啊", "實驗室這邊發生火災了快一點", "陳怡君|火災"])
def test_an_urgent_word_is_put_through_at_once(talk, turns):
    conversation = talk(turns)
    assert (conversation.question, conversation.reaches) == (None, "119")


def test_urgent_words_are_off_until_set_and_can_be_denied(college, talk):
    assert Talk(Roster(college), "救命").reaches is None
    assert talk("不是火災，我找王小明").reaches == "101"
    assert talk("119").reaches is None


def test_a_badly_heard_urgent_word_is_asked_about(talk):
    conversation = talk("[jiu3 ming4]")
    assert conversation.prompt == "請問是緊急狀況嗎？"
    assert conversation.say("是").reaches == "119"


def test_an_urgent_transfer_that_fails_says_what_to_do_and_tries_the_operator(talk):
    conversation = talk("救命")
    conversation.reply = conversation.conversation.transfer_failed()
    assert ("緊急求救電話" in conversation.prompt, "119" in conversation.prompt) == (True, False)
    assert conversation.reaches == OPERATOR


@pytest.mark.parametrize("question", [Question.REQUEST, Question.CONFIRM])
def test_what_is_said_to_us(roster, question):
    ours = ["請轉資工系", "姓施的", "我是王小明", "成績單", "總機", "一零一", "我要找王小明", "救命"]
    others = ["颱風過境造成山區道路中斷", "他對這部電影的評價不高", "晚餐想吃牛肉麵還是水餃", "王小明"]
    assert [text for text in ours + others if understood(roster, text, Context(question)).says_something] == ours


@pytest.mark.parametrize("question", Question)
def test_any_jumble_of_words_has_a_meaning(roster, question):
    chance = random.Random(question.value)
    readings = [reading for reading in roster.glossary.readings if len(reading) < 5]
    listed = [
        r
        for r, senses in zip(roster.glossary.readings, roster.glossary.senses, strict=True)
        if senses[0].symbol in ("name", "department", "given")
    ]
    context = Context(question, tuple(roster.named[:2]), tuple(roster.named[:5]))
    for _ in range(12):
        words = (chance.choice(chance.choice([readings, readings, listed])) for _ in range(chance.randint(1, 6)))
        meaning = understood(roster, "".join(f"[{' '.join(w)}]{chance.choice(['', '，'])}" for w in words), context)
        assert sum(guess.confidence for guess in meaning.guesses) <= 1 + 1e-6
        assert tuple(syllable for part in meaning.parse for syllable in part.syllables) == meaning.heard


def test_the_parse_is_shown_word_by_word(roster):
    shown = [(part.text, part.role) for part in understood(roster, "我是林國華，颱風，找資工系的王小明").parse]
    assert shown == [
        ("我是", "cue"), ("林國華", "caller"), ("", ""), ("找", "cue"), ("資工系", "qualifier"), ("的", "cue"),
        ("王小明", "wanted"),
    ]  # fmt: skip
