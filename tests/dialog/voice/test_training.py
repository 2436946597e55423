"""Training on a corpus that the built-in voice itself speaks."""

import numpy as np
import pytest
import soundfile

from app.errors import AppError
from app.voice_training import train_voice
from dialog.voice.builtin import SOUND_FILE, BuiltInVoice
from dialog.voice.phrase import Phrase
from dialog.voice.tokens import STATES
from dialog.voice.training.segmentation import best_path


@pytest.fixture
def corpus(tmp_path):
    rows, voice = ["audio\tspeaker\tkind\ttext\tpinyin"], BuiltInVoice()
    for index, pinyin in enumerate(["ni2 hao3 ma5", "wang2 xiao3 ming2", "qing3 shao1 hou4", "zai4 jian4"]):
        soundfile.write(tmp_path / f"{index}.wav", voice.speak(Phrase("", tuple(pinyin.split()))) / 10, 8000)
        rows.append(f"{index}.wav\treader\tcontinuous\t\t{pinyin}")
    (tmp_path / "utterances.tsv").write_text("\n".join(rows))
    return tmp_path


@pytest.mark.parametrize(("cost", "pauses"), [(1.0, True), (1000.0, False)])
def test_a_pause_is_taken_only_if_it_earns_its_cost(cost, pauses):
    truth = np.arange(3 * STATES).repeat(2)
    scores = -(truth[:, None] != np.arange(3 * STATES)).astype(np.float32)
    path = best_path(scores, np.array([False, True, False]), cost)
    assert np.array_equal(path, truth) == pauses
    assert set(path // STATES) == ({0, 1, 2} if pauses else {0, 2})


def test_training_resumes_and_gives_a_voice_that_speaks(corpus, tmp_path):
    torch = pytest.importorskip("torch", reason="needs the train extra")
    updates = []
    for minutes in 0.001, 0.001, None:
        spent = torch.load(tmp_path / "work" / "voice.pt")["spent"] if updates else 0
        train_voice(corpus, 1, [], minutes or spent / 60 + 0.005, tmp_path / "work", tmp_path / "voice")
        updates.append(torch.load(tmp_path / "work" / "voice.pt")["updates"])
    assert updates[0] == updates[1] < updates[2]
    assert BuiltInVoice(tmp_path / "voice").speak(Phrase("", ("ni3", "hao3"))).any()
    assert b"MatMulInteger" in (tmp_path / "voice" / SOUND_FILE).read_bytes()
    with pytest.raises(AppError, match="not among the speakers"):
        train_voice(corpus, 1, ["nobody"], 0.001, tmp_path / "work", tmp_path / "voice")
