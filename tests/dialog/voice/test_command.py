import sys

import pytest

from dialog.errors import DialogError
from dialog.prompts.pieces import Piece
from dialog.prompts.speaker import Speaker
from dialog.voice.builtin import BuiltInVoice
from dialog.voice.command import CommandVoice
from dialog.voice.phrase import Phrase

HELLO = Phrase("你好", ("ni3", "hao3"))
ENGINE = """
import sys, wave
open("given.txt", "wb").write(sys.stdin.buffer.read())
with wave.open(sys.argv[1] if sys.argv[1:] else sys.stdout.buffer, "wb") as out:
    out.setparams((1, 2, 16000, 16000, "NONE", ""))
    out.writeframes(bytes(range(250)) * 128)
"""


def python(code, *arguments, **options):
    return CommandVoice([sys.executable, "-S", "-c", code, *arguments], **options)


@pytest.mark.parametrize("arguments", [["{output}"], []])
def test_the_text_reaches_the_engine_as_data(tmp_path, arguments):
    text = "王$(touch made); `touch made` --help {output}"
    assert len(python(ENGINE, *arguments).speak(Phrase(text, ("wang2",)))) == 8000
    assert (tmp_path / "given.txt").read_text(encoding="utf-8") == text + "\n"
    assert not (tmp_path / "made").exists()


def test_an_engine_can_be_given_our_syllables(tmp_path):
    python(ENGINE, pinyin=True).speak(HELLO)
    assert (tmp_path / "given.txt").read_text() == "ni3 hao3\n"


@pytest.mark.parametrize(
    ("voice", "complaint"),
    [
        (CommandVoice(["./no-such-engine"]), "cannot be run"),
        (python("import sys; sys.exit('no model')"), "status 1: no model"),
        (python("print('hello')"), "no usable audio"),
        (python("import time; time.sleep(30)", timeout=0.2), "more than 0.2 s"),
    ],
)
def test_an_engine_that_fails_is_reported_and_in_a_call_the_built_in_voice_steps_in(voice, complaint, caplog):
    with pytest.raises(DialogError, match=complaint):
        Speaker(voice, BuiltInVoice()).keep(Piece(HELLO, 0))
    assert Speaker(voice, BuiltInVoice()).render(Piece(HELLO, 0))
    assert complaint in caplog.text
