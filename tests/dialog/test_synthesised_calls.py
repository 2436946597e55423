"""Simulated calls with a synthesised caller, for words of which there is no recording."""

from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
import soundfile

from dialog.meaning import Question
from dialog.pcm import to_samples
from tests.dialog.office import NEVER_SURE, ending, entry, office


def converse(line, synthesised, *turns):
    for turn in turns:
        line.answer(turn if turn is None or turn.isascii() else synthesised(turn))
    return line


def named(line):
    return [party.extension for party in line.call.awaiting.offered]


@pytest.mark.parametrize(
    ("request_", "extension"),
    [
        ("請幫我轉資工系的王小明老師", "62501"),
        ("喂，你好，麻煩接林志明教授，電機系的", "62601"),
        ("那個，我要找會計系的陳怡君", "64801"),
        ("陳怡君助教", "64801"),
        ("歷史系姜美玲", "63901"),
        ("資工系的邱主任", "62502"),
        ("資工系的小明老師", "62501"),
        ("資訊工程學系", "62500"),
        ("麻煩轉資工系", "62500"),
        ("我要找資工系辦", "62500"),
        ("資工系主任", "62502"),
        ("教務處處長", "66601"),
        ("我要找校長", "66501"),
        ("請轉教官室", "66701"),
        ("米約翰", "63802"),
        ("曾淑薇老師", "64101"),
        ("王明華", "65301"),
        ("總機，麻煩轉註冊組", "67600"),
        ("我是林志明，請幫我接王小明", "62501"),
        ("林志明，不對，我要找王小明", "62501"),
        ("教務處註冊組", "67600"),
        ("我想申請成績單", "67600"),
    ],
)
def test_ways_of_asking(dial, synthesised, request_, extension):
    assert named(converse(dial(), synthesised, request_)) == [extension]


def test_carrier_words_are_nobodys_name(dial, synthesised):
    lookalikes = office(
        entry("麻凡", None, "101"), entry("邦沃", None, "102"), entry("秦文", None, "103"), entry("王小明", None, "104")
    )
    assert named(converse(dial(lookalikes), synthesised, "請問，麻煩幫我轉王小明")) == ["104"]
    line = converse(dial(lookalikes), synthesised, "麻煩幫我轉")
    assert line.call.awaiting.question is Question.REQUEST


def test_a_department_that_does_not_fit_the_name_is_confirmed(dial, synthesised):
    line = converse(dial(accept=0.2), synthesised, "法律系的林志明")
    assert line.call.awaiting.question is Question.CONFIRM
    assert "電機工程學系" in line.call.prompt


def test_a_department_with_no_line_of_its_own_asks_for_a_name(dial, synthesised):
    staff = office(
        *(entry(name, "採購部", f"20{n}") for n, name in enumerate(["王大同", "李文華", "張志強", "吳美麗"]))
    )
    line = converse(dial(staff), synthesised, "採購部")
    assert "全名" in line.call.prompt
    assert named(converse(line, synthesised, "張志強")) == ["202"]


def test_a_common_surname_asks_for_the_department(dial, synthesised):
    line = converse(dial(), synthesised, "我要找王教授")
    assert "哪個單位" in line.call.prompt
    assert named(converse(line, synthesised, "資工系的")) == ["62501"]


def test_the_number_is_read_twice_and_then_offered(dial, synthesised):
    line = converse(dial(), synthesised, "請問林志明的分機幾號")
    assert line.call.prompt.count("62601") == 2
    assert line.call.awaiting.question is Question.CONNECT
    assert not line.dialled
    assert ending(converse(line, synthesised, "好的")) == ("transferred", "62601")


def test_a_caller_who_only_wanted_the_number(dial, synthesised):
    line = converse(dial(), synthesised, "林志明的電話是多少", "不用了", "沒有了")
    assert line.call.ended
    assert ending(line) == ("announced", "62601")


def test_an_office_that_announces_still_transfers_when_asked(dial, synthesised):
    assert ending(converse(dial(action="announce"), synthesised, "林志明")) == ("announced", "62601")
    assert ending(converse(dial(action="announce"), synthesised, "請幫我轉林志明")) == ("transferred", "62601")


@pytest.mark.parametrize("correction", ["不是，是林志明", "不對，我要找林志明", "不是王明華，是林志明"])
def test_objecting_with_a_correction(dial, synthesised, correction):
    line = converse(dial(), synthesised, "王明華")
    assert line.call.awaiting.question is Question.OBJECTION
    # The voice's 林 may be heard as 明, and the name is then asked about; 1 agrees either way.
    assert named(converse(line, synthesised, correction)) == ["62601"]
    assert ending(converse(line, synthesised, "1")) == ("transferred", "62601")


@pytest.mark.parametrize("objection", ["等一下", "不是", "今天天氣很好", "張三豐", "2"])
def test_after_anything_but_consent_silence_no_longer_transfers(dial, synthesised, objection):
    assert not converse(dial(), synthesised, "王明華", objection, None).dialled


@pytest.mark.parametrize("consent", ["好的，謝謝", "1"])
def test_consent_transfers_at_once(dial, synthesised, consent):
    assert converse(dial(), synthesised, "王明華", consent).dialled == ["65301"]


def test_yes_before_an_unknown_name_is_no_consent(dial, synthesised):
    assert not converse(dial(accept=NEVER_SURE), synthesised, "王明華", "是張三豐").dialled


@pytest.mark.parametrize(
    ("answer", "extension"),
    [("第二個", "64801"), ("最後一位", "67601"), ("3", "67601"), ("會計學系的那一位", "64801"), ("助教", "64801")],
)
def test_choosing_among_namesakes(dial, synthesised, answer, extension):
    line = converse(dial(), synthesised, "陳怡君")
    assert named(line) == ["63801", "64801", "67601"]
    assert ending(converse(line, synthesised, answer)) == ("transferred", extension)


def test_a_caller_who_does_not_know_the_department_is_offered_three_at_a_time(dial, synthesised):
    departments = ["外文系", "會計系", "註冊組", "圖書館", "數學系"]
    line = dial(office(*(entry("陳怡君", department, f"70{n}") for n, department in enumerate(departments))))
    assert named(converse(line, synthesised, "陳怡君", "不知道")) == ["700", "701", "702"]
    assert named(converse(line, synthesised, "都不是")) == ["703", "704"]


def test_an_entry_named_like_a_department_answers_for_it(dial, synthesised):
    directory = office(entry("圖書館", "教務處", "300", person=False), entry("王大同", "圖書館", "301"))
    assert named(converse(dial(directory), synthesised, "請轉圖書館")) == ["300"]


def test_homophones_are_never_guessed_between(dial, synthesised):
    line = converse(dial(accept=0.2), synthesised, "江美玲")
    assert sorted(named(line)) == ["63901", "64401"]
    assert ending(line) == ("hung_up", None)


def test_a_person_in_two_departments_is_one_person(dial, synthesised):
    assert named(converse(dial(), synthesised, "醫工系的林志明")) == ["62601"]


def test_a_repeated_try_adds_to_the_first(dial, synthesised):
    line = converse(dial(accept=NEVER_SURE), synthesised, "法律系的林志明", "法律系的林志明", "1")
    assert line.call.record("", None).callee.confidence > line.call.turns[1].candidates[0].confidence


@pytest.mark.parametrize(("digits", "extension"), [("六二五零一", "62501"), ("幫我轉分機六二六零幺", "62601")])
def test_a_spoken_extension(dial, synthesised, digits, extension):
    assert ending(converse(dial(), synthesised, digits, "1")) == ("transferred", extension)


@pytest.mark.parametrize(
    ("turns", "outcome"),
    [
        (["62501"], ("transferred", "62501")),
        (["62501#"], ("transferred", "62501")),
        (["0"], ("operator", "9")),
        (["9"], ("operator", "9")),
        (["陳怡君", "0"], ("operator", "9")),
        (["陳怡君", "62601"], ("transferred", "62601")),
        (["陳怡君", "我要找總機"], ("operator", "9")),
        (["625*62601"], ("transferred", "62601")),
        (["5512345670"], ("hung_up", None)),
        (["67101"], ("hung_up", None)),
    ],
)
def test_keys_and_the_operator_at_any_moment(dial, synthesised, turns, outcome):
    assert ending(converse(dial(), synthesised, *turns)) == outcome


def test_key_1_is_yes_even_where_extensions_begin_with_1(dial, synthesised):
    directory = office(entry("林志明", None, "101"), entry("王大同", None, "102"))
    assert converse(dial(directory, accept=NEVER_SURE), synthesised, "林志明", "1").dialled == ["101"]
    assert converse(dial(directory, accept=NEVER_SURE), synthesised, "林志明", "102").dialled == ["102"]


def test_silence_and_no_match_escalate_and_the_third_failure_goes_to_the_operator(dial, synthesised):
    for turn, first, second in (
        (None, "抱歉，我沒有聽到", "還是沒有聽到"),
        ("今天天氣很好", "沒有聽清楚", "還是沒有聽懂"),
    ):
        line = dial(office(entry("林志明", None, "101")))
        assert first in converse(line, synthesised, turn).call.prompt
        assert second in converse(line, synthesised, turn).call.prompt
        assert "分機號碼" in line.call.prompt
        assert ending(converse(line, synthesised, turn)) == ("operator", "9")


def test_with_no_operator_the_third_failure_is_a_goodbye(dial, synthesised):
    line = converse(dial(operator=None), synthesised, "0")
    assert "沒有總機" in line.call.prompt
    converse(line, synthesised, None, None)
    assert line.call.ended
    assert "再見" in line.call.prompt
    assert ending(line) == ("hung_up", None)


def test_a_failed_transfer_reads_out_the_extension(dial, synthesised):
    line = dial()
    line.transfers_connect = False
    assert converse(line, synthesised, "林志明", None).call.prompt.count("62601") == 2
    assert ending(line) == ("announced", "62601")


def test_a_number_that_is_not_public_is_never_read(dial, synthesised):
    line = dial()
    line.transfers_connect = False
    converse(line, synthesised, "請問高天成的分機幾號", "1")
    assert line.dialled == ["66501"]
    assert not any("66501" in text for _, text in line.call.transcript)


def test_an_unlisted_entry_is_never_found(dial, synthesised):
    line = converse(dial(), synthesised, "人事室的何靜宜", "何靜宜")
    assert "何靜宜" not in str(line.call.turns) + line.call.prompt


def test_an_entry_with_no_extension(dial, synthesised):
    line = converse(dial(office(entry("林志明", None, None), entry("王大同", None, "102"))), synthesised, "林志明")
    assert "沒有登記分機" in line.call.prompt
    assert ending(line) == ("hung_up", None)


@pytest.mark.parametrize(
    ("utc", "is_open"), [("2027-03-01 01:00", True), ("2027-03-01 10:00", False), ("2027-03-02 01:00", False)]
)
def test_office_hours_are_in_the_offices_time_zone(dial, synthesised, utc, is_open):
    line = dial(
        now=datetime.fromisoformat(utc).replace(tzinfo=ZoneInfo("UTC")),
        top={"timezone": "Asia/Taipei"},
        hours=["mon-fri 08:00-17:00"],
        holidays=["2027-03-02"],
        closed_operator="8",
    )
    assert ("下班" in line.call.prompt) != is_open
    assert converse(line, synthesised, "0").dialled == ["9" if is_open else "8"]


def test_a_mainland_office(dial, synthesised):
    line = converse(dial(top={"locale": "zh-CN"}), synthesised, "请帮我转人工服务")
    assert line.call.prompt == "正在为您转接人工服务，请稍等。"


def test_recordings_replace_a_prompt_and_a_name(dial, synthesised, tmp_path):
    tone = np.sin(np.arange(16000) * 2 * np.pi * 1000 / 8000) / 4
    (tmp_path / "prompts").mkdir()
    for file in "prompts/greeting.wav", "name.wav":
        soundfile.write(tmp_path / file, tone, 8000)
    directory = office(entry("林志明", None, "101", recording=tmp_path / "name.wav"), entry("王大同", None, "102"))
    line = converse(dial(directory, recordings=tmp_path / "prompts", prompts={"ask": "請說。"}), synthesised, "林志明")
    spectra = np.abs(np.fft.rfft(to_samples(b"".join(line.played)).reshape(-1, 160))) ** 2
    assert np.sum(spectra[:, 20] > 0.99 * spectra.sum(axis=1)) == 200
    assert line.call.turns[0].prompt.endswith("請說。")


def test_callers_are_told_of_recording_and_only_then_recorded(dial, synthesised):
    plain = converse(dial(), synthesised, "林志明")
    recorded = converse(dial(top={"calls": {"record": True}}), synthesised, "林志明")
    assert ["錄音" in line.call.turns[0].prompt for line in (plain, recorded)] == [False, True]
    assert plain.call.turns[0].audio is None
    assert len(recorded.call.turns[0].audio) > 2 * 0.5 * 8000
