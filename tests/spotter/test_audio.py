import numpy as np
import pytest
import soundfile

from spotter.audio import read_audio
from spotter.errors import AudioError
from spotter.features import SAMPLE_RATE


def write_tone(path, rate=16000, seconds=2, channels=1, subtype=None):
    tone = 0.5 * np.sin(2 * np.pi * 440 * np.arange(int(rate * seconds)) / rate)
    soundfile.write(path, np.tile(tone[:, None], channels), rate, subtype)
    return path


@pytest.mark.parametrize(
    ("name", "subtype", "rate", "channels"),
    [
        ("a.wav", "PCM_16", 8000, 1),
        ("a.wav", "PCM_24", 96000, 2),
        ("a.wav", "FLOAT", 11025, 1),
        ("a.wav", "ULAW", 8000, 2),
        ("a.wav", "ALAW", 8000, 1),
        ("a.wav", "GSM610", 8000, 1),
        ("a.flac", "PCM_16", 22050, 2),
        ("a.mp3", "MPEG_LAYER_III", 44100, 2),
        ("a.ogg", "VORBIS", 32000, 1),
        ("a.ogg", "OPUS", 48000, 2),
    ],
)
def test_every_format_gives_the_same_tone(tmp_path, name, subtype, rate, channels):
    samples = read_audio(write_tone(tmp_path / name, rate, 2, channels, subtype))
    assert samples.dtype == np.float32
    assert len(samples) == pytest.approx(2 * SAMPLE_RATE, rel=0.05)
    assert np.abs(np.fft.rfft(samples[:SAMPLE_RATE])).argmax() == 440
    assert samples.std() == pytest.approx(0.35, rel=0.1)


@pytest.mark.parametrize("name", ["a.wav", "a.flac", "a.mp3"])
def test_a_file_that_breaks_off_gives_what_it_holds(tmp_path, name):
    path = write_tone(tmp_path / name, seconds=8)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert 2 * SAMPLE_RATE < len(read_audio(path)) < 5 * SAMPLE_RATE


def test_a_header_with_no_samples_is_an_empty_recording(tmp_path):
    assert len(read_audio(write_tone(tmp_path / "a.wav", seconds=0))) == 0


@pytest.mark.parametrize(
    ("content", "message"), [(b"", "empty"), (b"name,extension\n" * 50, "not readable"), (b"RIFF\0\0", "not readable")]
)
def test_what_is_not_audio(tmp_path, content, message):
    (tmp_path / "a.wav").write_bytes(content)
    with pytest.raises(AudioError, match=message):
        read_audio(tmp_path / "a.wav")


def test_a_missing_file_and_a_folder(tmp_path):
    for path, message in ((tmp_path / "gone.wav", "No such file"), (tmp_path, "directory")):
        with pytest.raises(AudioError, match=message):
            read_audio(path)


def test_the_length_limit_is_stated(tmp_path):
    assert len(read_audio(write_tone(tmp_path / "a.wav", 8000, 28))) == 28 * SAMPLE_RATE
    with pytest.raises(AudioError, match="limit of 28 s"):
        read_audio(write_tone(tmp_path / "a.wav", 8000, 28.01))


def test_samples_that_are_not_numbers(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.full(800, np.nan), 8000, "FLOAT")
    with pytest.raises(AudioError, match="not numbers"):
        read_audio(tmp_path / "a.wav")
