import re

import numpy as np
import pytest
import soundfile

from data.readings.folding import simplify
from dialog.errors import DialogError
from dialog.party import Party
from dialog.pcm import FRAME_BYTES, frame_powers
from dialog.prompts.pieces import Piece, number_pieces, text_pieces
from dialog.prompts.prompt import Prompt
from dialog.prompts.script import Script, standard_texts
from dialog.prompts.speaker import Speaker
from dialog.voice.phrase import Phrase
from tests.dialog.office import entry
from tests.dialog.sounds import buzz

TSENG = Party((entry("曾小明", "會計室", "62501", "主任"),))


def spoken(pieces):
    return [
        piece.recording.name if piece.recording else " ".join(piece.phrase.syllables)
        for piece in pieces
        if piece.recording or piece.phrase
    ]


class CountingVoice:
    def __init__(self):
        self.asked = []

    def speak(self, phrase):
        self.asked.append(phrase)
        return np.pad(buzz(0.5) / 50, 4000)


def test_both_locales_have_the_same_prompts_and_slots():
    slots = [
        {name: set(re.findall(r"\{\w+\}", text)) for name, text in standard_texts(where).items()}
        for where in ("zh-TW", "zh-CN")
    ]
    assert slots[0] == slots[1]
    assert all(simplify(text) == text for text in standard_texts("zh-CN").values())


def test_names_and_departments_are_spoken_from_their_readings():
    pieces = Script("zh-TW", {}).pieces(Prompt("transferring", TSENG))
    assert spoken(pieces) == ["wei4 nin2 zhuan3 jie1", "kuai4 ji4 shi4", "zeng1 xiao3 ming2 zhu3 ren4"]


def test_the_polyphones_in_the_prompts_are_read_rightly():
    for locale in "zh-TW", "zh-CN":
        said = " | ".join(spoken(Script(locale, {}).fixed()))
        assert all(
            words in said for words in ("chong2 fu4", "hai2 xu1 yao4", "cha2 hao4", "qing3 an4 yi1", "wei4 nin2")
        )
        assert "wei2 nin2" not in said


def test_a_number_is_read_digit_by_digit():
    assert spoken(number_pieces("1012", "zh-TW")) == ["yi1 ling2 yi1 er4"]
    assert spoken(number_pieces("10#", "zh-CN")) == ["yao1 ling2 jing3"]
    assert spoken(number_pieces("2757575", "zh-TW")) == ["er4 qi1 wu3", "qi1 wu3 qi1 wu3"]


def test_a_clause_may_be_spelt_out():
    assert spoken(text_pieces("您好，zhang3 geng1 yi1 yuan4。", "zh-TW")) == ["nin2 hao3", "zhang3 geng1 yi1 yuan4"]


def test_a_text_can_be_changed_or_emptied():
    script = Script("zh-TW", {"confirm": "{name}嗎？", "greeting": ""})
    assert script.text(Prompt("confirm", TSENG)) == "曾小明主任嗎？"
    assert script.pieces(Prompt("greeting")) == []


@pytest.mark.parametrize(
    ("texts", "complaint"),
    [
        ({"greting": "您好"}, "did you mean greeting"),
        ({"greeting": "{name}您好"}, "its slots are: none"),
        ({"number_private": "{number}"}, "its slots are: {department}, {name}"),
        ({"confirm": "{name"}, "cannot be filled"),
        ({"greeting": "안녕"}, "cannot pronounce"),
    ],
)
def test_a_mistake_in_a_text_is_named(texts, complaint):
    with pytest.raises(DialogError, match=complaint):
        Script("zh-TW", texts)


def test_recordings_stand_for_a_prompt_a_stretch_or_a_digit(tmp_path):
    for name in "transferring.wav", "try_later-2.flac", "1.wav", "notes.txt":
        (tmp_path / name).touch()
    script = Script("zh-TW", {}, tmp_path)
    assert spoken(script.pieces(Prompt("transferring", TSENG))) == ["transferring.wav"]
    assert spoken(script.pieces(Prompt("try_later", number="12")))[1:] == [
        "1.wav",
        "er4",
        "try_later-2.flac",
        "1.wav",
        "er4",
    ]


def test_a_misnamed_recording_is_refused(tmp_path):
    (tmp_path / "welcome.wav").touch()
    with pytest.raises(DialogError, match="not named after a prompt"):
        Script("zh-TW", {}, tmp_path)


def test_a_piece_is_synthesised_once_trimmed_and_levelled():
    voice = CountingVoice()
    speaker, piece = Speaker(voice), Piece(Phrase("好", ("hao3",)), pause=0.2)
    pcm = speaker.render(piece)
    assert speaker.render(piece) == pcm
    assert len(voice.asked) == 1
    assert len(pcm) // FRAME_BYTES == pytest.approx(35, abs=2)
    assert 10 * np.log10(frame_powers(pcm)[:25].mean()) == pytest.approx(-20, abs=2)


def test_a_recording_of_a_name_that_is_gone_falls_back_on_the_voice(tmp_path, caplog):
    voice, file = CountingVoice(), tmp_path / "name.wav"
    soundfile.write(file, buzz(1), 8000)
    piece = Piece(Phrase("好", ("hao3",)), 0, file)
    Speaker(voice).render(piece)
    assert not voice.asked
    file.unlink()
    assert Speaker(voice).render(piece)
    assert "name.wav" in caplog.text
