"""Simulated calls in which every word of the caller's is a recorded human's."""

from dataclasses import replace

import numpy as np
import pytest

from app.directories import load_directory
from app.settings import Settings
from data.readings import read_text
from dialog.meaning import Question
from spotter.audio import read_audio
from tests.dialog.office import NEVER_SURE, ending, entry, office


@pytest.fixture(scope="module")
def listed(speech):
    return load_directory(Settings(), speech / "dev" / "directory-1275.csv")


@pytest.fixture(scope="module")
def sentence(cases):
    """A sentence with 南京大学 in it, and that entry's extension."""
    case = next(case for case in cases if case["audio"].name == "embedded-01b7fd7b.wav")
    return read_audio(case["audio"]), case["extension"]


@pytest.fixture(scope="module")
def shop():
    return office(
        entry("图书馆", None, "310", person=False),
        entry("办公室", None, "320", person=False),
        entry("医院", None, "5278", person=False),
        entry("王大同", "银行", "401", "经理"),
        entry("李文華", "银行", "402", "秘书"),
        entry("張志強", "学校", "501", "经理"),
    )


def test_a_name_inside_a_sentence_is_found_and_put_through(dial, listed, sentence):
    line = dial(listed)
    line.answer(sentence[0])
    assert "為您轉接" in line.call.prompt
    assert ending(line) == ("transferred", sentence[1])


@pytest.mark.parametrize("word", ["是", "是的", "对", "好", "没错"])
def test_a_confirmation_answered_yes(dial, listed, sentence, recorded, word):
    line = dial(listed, accept=NEVER_SURE)
    line.answer(sentence[0])
    assert line.call.awaiting.question is Question.CONFIRM
    assert not line.dialled
    line.answer(recorded(word))
    assert ending(line) == ("transferred", sentence[1])
    assert line.call.record("", None).confirmed


@pytest.mark.parametrize("word", ["不是", "不对", "不要"])
def test_an_entry_that_was_declined_is_not_offered_again(dial, shop, recorded, word):
    line = dial(shop, accept=NEVER_SURE)
    for turn in (recorded("图书馆"), recorded(word), recorded("图书馆")):
        line.answer(turn)
    assert sum("图书馆" in text for _, text in line.call.transcript) == 1
    assert ending(line) == ("hung_up", None)


def test_no_with_a_correction_in_the_same_breath(dial, shop, recorded):
    line = dial(shop)
    line.answer(recorded("图书馆"))
    line.answer(recorded("不是", "是", "医院"))
    assert ending(line) == ("transferred", "5278")


def test_namesakes_are_told_apart_by_a_department_in_the_same_sentence(dial, speech, cases):
    directory = load_directory(Settings(), speech / "dev" / "directory-namesakes.csv")
    chosen = [case for case in cases if case["condition"] == "multi"][:8]
    first_named = []
    for case in chosen:
        line = dial(directory)
        line.answer(read_audio(case["audio"]))
        first_named.append([party.extension for party in line.call.awaiting.offered] == [case["extension"]])
    assert sum(first_named) >= 6


def test_namesakes_are_asked_for_their_department(dial, listed, sentence, recorded):
    wanted = next(entry for entry in listed.entries if entry.extensions == (sentence[1],))
    twins = [
        replace(wanted, extensions=(f"70{n}",), department=replace(wanted.department, name=read_text(department)))
        for n, department in enumerate(["银行", "医院", "图书馆"])
    ]
    line = dial(office(*listed.entries, *twins))
    line.answer(sentence[0])
    assert "哪個單位" in line.call.prompt
    line.answer(recorded("图书馆"))
    assert ending(line) == ("transferred", "702")


def test_unknown_names_end_with_the_operator(dial, listed, cases):
    outcomes = []
    for case in [case for case in cases if case["condition"] == "absent"][:8]:
        line = dial(listed, accept=0.95)
        while not line.call.ended:
            line.answer("2" if line.call.awaiting and line.call.awaiting.offered else read_audio(case["audio"]))
        outcomes.append((ending(line), len(line.call.turns) <= 6))
    assert outcomes == [(("operator", "9"), True)] * 8


def test_a_role_in_a_department(dial, shop, recorded):
    line = dial(shop, accept=NEVER_SURE)
    line.answer(recorded("银行", "经理"))
    assert "王大同" in line.call.prompt


@pytest.mark.parametrize("word", ["人工", "专人"])
def test_the_operator_in_the_middle_of_a_confirmation(dial, shop, recorded, word):
    line = dial(shop, accept=NEVER_SURE)
    line.answer(recorded("图书馆"))
    line.answer(recorded(word))
    assert ending(line) == ("operator", "9")


def test_repeat_help_start_over_and_goodbye(dial, shop, recorded):
    line = dial(shop, accept=NEVER_SURE)
    line.answer(recorded("图书馆"))
    question = line.call.prompt
    line.answer(recorded("重复"))
    assert line.call.prompt == question
    line.answer(recorded("帮助"))
    assert "請按一" in line.call.prompt
    assert line.call.prompt.endswith(question)
    line.answer(recorded("重新"))
    assert line.call.prompt == "請問您要找哪一位？"
    line.answer(recorded("再见"))
    assert line.call.ended
    assert not line.dialled


def test_thanks_in_the_moment_before_a_transfer_are_consent(dial, shop, recorded):
    line = dial(shop, accept=0.5)
    line.answer(recorded("图书馆"))
    line.answer(recorded("谢谢"))
    assert line.dialled == ["310"]


def test_asking_for_the_number(dial, shop, recorded):
    line = dial(shop)
    line.answer(recorded("图书馆", "电话", "多少"))
    assert line.call.prompt.count("310") == 2
    assert ending(line) == ("announced", "310")


def test_a_spoken_extension_with_a_pause_between_groups(dial, shop, recorded):
    line = dial(shop, accept=NEVER_SURE)
    line.answer(np.concatenate([recorded("五", "二"), np.zeros(7000, np.float32), recorded("七", "八")]))
    assert "5278" in line.call.prompt
    line.answer(recorded("对"))
    assert ending(line) == ("transferred", "5278")


def test_a_spoken_number_that_is_one_digit_from_a_listed_one_is_not_dialled(dial, shop, recorded):
    line = dial(shop)
    line.answer(recorded("五", "二", "三", "八"))
    assert "查不到分機5238" in line.call.prompt
    assert ending(line) == ("hung_up", None)
